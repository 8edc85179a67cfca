"""The declaration of `jolly-seber`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.methods.recapture.captures import sheets
from crabwise.core.methods.recapture.captures.exports import EXPORTS, history_exports
from crabwise.core.methods.recapture.captures.inputs import captures_from
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.captures.tables import HISTORIES, METHOD_B, data_tables
from crabwise.core.methods.recapture.captures.wording import scarcity_warnings
from crabwise.core.methods.recapture.jolly_seber import figures, tables, wording
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.jolly_seber import estimate_jolly_seber


def compute(inputs: Inputs[TimeSettings]) -> Result:
    captures = captures_from(inputs.sheets["captures"], inputs.settings)
    estimates = estimate_jolly_seber(captures)
    return Result(
        wording.answer(estimates.population),
        tables=[tables.occasions_table(captures, estimates), *data_tables(captures)],
        figures=figures.figures(captures, estimates),
        notes=[*scarcity_warnings(captures), *wording.warnings(captures, estimates)],
        exports=history_exports(captures),
    )


METHOD = Method(
    name="jolly-seber",
    assumptions="All animals, marked or not, are equally easy to catch and survive alike; tags are "
    "kept; occasions are brief; those that leave do not return.",
    procedure="Abundance, survival and recruitment were estimated by the Jolly–Seber model with "
    "the bias corrections of program JOLLY (Pollock and others 1990). The 95 % intervals are "
    "log-normal for abundance and survival, and normal for recruits.",
    references=(references.POLLOCK,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(
        SheetSpec(
            "captures",
            "Captures",
            LOG.guide,
            (*sheets.ANIMAL_LAYOUTS, sheets.METHOD_B),
            study_part="captures",
        ),
    ),
    settings_type=TimeSettings,
    tables=(tables.OCCASIONS, METHOD_B, HISTORIES),
    figures=figures.TITLES,
    exports=EXPORTS,
    example=Example("Simulated data", {"captures": "simulated-log.csv"}, {"occasions": "trip"}),
)
