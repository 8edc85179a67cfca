"""The declaration of `jolly-seber`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.recapture.captures import shedding, sheets
from crabwise.core.methods.recapture.captures.exports import EXPORTS, history_exports
from crabwise.core.methods.recapture.captures.figures import DATA_SERIES
from crabwise.core.methods.recapture.captures.inputs import captures_from
from crabwise.core.methods.recapture.captures.tables import HISTORIES, METHOD_B, data_tables
from crabwise.core.methods.recapture.jolly_seber import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.jolly_seber.settings import JollySeberSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.columns import DESCRIPTIVE_COLUMNS
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.jolly_seber import average_occasions, estimate_jolly_seber


def compute(inputs: Inputs[JollySeberSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["captures"], inputs.settings
    captures = captures_from(data, settings)
    estimates = estimate_jolly_seber(captures)
    means = average_occasions(captures, estimates)
    yield Progress(0.3)
    data_summary = data_tables(captures)
    yield Progress(0.7)
    result = Result(
        wording.answer(captures, means),
        tables.values(means),
        [
            tables.occasions_table(captures, estimates),
            tables.means_table(means, captures.unit),
            *data_summary,
        ],
        figures.figures(captures, estimates, means.occasions),
        list(notes.notes(data, settings, captures, estimates, means)),
        estimates=wording.key_estimates(captures, means),
        exports=history_exports(captures),
        main_table="means",
        report_table="occasions",
        procedure=partial(prose.describe_procedure, captures, means),
    )
    return shedding.with_shedding(result, captures, means.survival, settings.shedding, True)


METHOD = Method(
    name="jolly-seber",
    assumptions="All animals, marked or not, are equally easy to catch and survive alike; tags are "
    "kept; occasions are brief; those that leave do not return.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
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
            unused=(*sheets.EFFORT_COLUMNS, *DESCRIPTIVE_COLUMNS, "group"),
        ),
    ),
    settings_type=JollySeberSettings,
    common_settings=("occasions", "trip_gap_days", "breaks", "intervals", "time_unit"),
    next_steps=(
        NextStep("Model survival (Cormack–Jolly–Seber)", "cjs", keeps=("intervals", "time_unit")),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=(*tables.VALUES, *shedding.VALUES),
    tables=(tables.OCCASIONS, tables.MEANS, METHOD_B, HISTORIES),
    figures=figures.TITLES,
    report_figures=("estimates",),
    data_series=DATA_SERIES,
    exports=EXPORTS,
    example=Example("Simulated data", {"captures": "simulated-log.csv"}, {"occasions": "trip"}),
)
