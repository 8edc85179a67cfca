"""The declaration of `cjs`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Field
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures.exports import EXPORTS, history_exports
from crabwise.core.methods.recapture.captures.inputs import captures_from
from crabwise.core.methods.recapture.captures.sheets import ANIMAL_LAYOUTS
from crabwise.core.methods.recapture.captures.tables import HISTORIES, METHOD_B, data_tables
from crabwise.core.methods.recapture.captures.wording import scarcity_warnings
from crabwise.core.methods.recapture.cjs import figures, tables, wording
from crabwise.core.methods.recapture.cjs.inputs import fit_models
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.cjs.goodness import goodness_of_fit


def compute(inputs: Inputs[CjsSettings]) -> Steps[Result]:
    settings = inputs.settings
    captures = captures_from(inputs.sheets["captures"], settings.time)
    summaries, exports = data_tables(captures), history_exports(captures)
    scarcity = list(scarcity_warnings(captures))
    if not captures.m_array.any():
        return Result(wording.NO_RECAPTURES, tables=summaries, notes=scarcity, exports=exports)
    models = yield from fit_models(captures, settings)
    best, goodness = models.ranked[0], goodness_of_fit(captures)
    return Result(
        wording.answer(best, captures.unit),
        {"model": best.model.name, "c_hat": goodness.c_hat, "fit_p": goodness.total.p},
        [
            tables.models_table(models, settings.c_hat),
            *tables.rate_tables(captures, models),
            tables.fit_table(goodness),
            *summaries,
        ],
        figures.figures(captures, models),
        [*scarcity, *wording.warnings(models, goodness, settings.c_hat)],
        exports,
    )


METHOD = Method(
    name="cjs",
    assumptions="Marked animals of a group survive alike and are equally easy to catch; tags are "
    "kept; occasions are brief; leaving for good counts as death.",
    procedure=wording.procedure,
    references=(references.LEBRETON,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(SheetSpec("captures", "Captures", LOG.guide, ANIMAL_LAYOUTS, study_part="captures"),),
    settings_type=CjsSettings,
    values=(
        Field("model", "Best model", "text"),
        Field("c_hat", "Estimated ĉ"),
        Field("fit_p", "Goodness of fit", "p"),
    ),
    tables=(
        tables.MODELS,
        tables.AVERAGED,
        tables.ESTIMATES,
        tables.FIT,
        METHOD_B,
        HISTORIES,
    ),
    figures=figures.TITLES,
    exports=EXPORTS,
    example=Example(
        "Simulated data",
        {"captures": "simulated-log.csv"},
        {"occasions": "trip", "groups": ("Sex",)},
    ),
)
