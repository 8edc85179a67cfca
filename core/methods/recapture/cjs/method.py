"""The declaration of `cjs`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Field
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures import presentation, sheet
from crabwise.core.methods.recapture.captures.inputs import captures_from
from crabwise.core.methods.recapture.cjs import figures, tables, wording
from crabwise.core.methods.recapture.cjs.inputs import fit_models
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.sheet import LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.cjs.goodness import goodness_of_fit


def compute(inputs: Inputs[CjsSettings]) -> Steps[Result]:
    settings = inputs.settings
    captures = captures_from(inputs.sheets["captures"], settings.time)
    data_tables, exports = presentation.data_tables(captures), presentation.exports(captures)
    scarcity = list(presentation.scarcity(captures))
    if not captures.m_array.any():
        return Result(wording.NO_RECAPTURES, tables=data_tables, warnings=scarcity, exports=exports)
    models = yield from fit_models(captures, settings)
    best, goodness = models.ranked[0], goodness_of_fit(captures)
    return Result(
        wording.answer(best, captures.unit),
        {"model": best.model.name, "c_hat": goodness.c_hat, "fit_p": goodness.total.p},
        [
            tables.models_table(models, settings.c_hat),
            *tables.rate_tables(captures, models),
            tables.fit_table(goodness),
            *data_tables,
        ],
        figures.figures(captures, models),
        [*scarcity, *wording.warnings(models, goodness, settings.c_hat)],
        exports,
    )


METHOD = Method(
    name="cjs",
    question="How well do they survive?",
    title="Cormack–Jolly–Seber",
    assumptions="Marked animals of a group survive alike and are equally easy to catch; tags are "
    "kept; occasions are brief; leaving for good counts as death.",
    procedure=wording.procedure,
    references=(references.LEBRETON,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(
        SheetSpec(
            "captures",
            "Captures",
            LOG.guide,
            (LOG, sheet.HISTORIES, sheet.COLUMNS),
            study_part="captures",
        ),
    ),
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
        presentation.METHOD_B,
        presentation.HISTORIES,
    ),
    figures=figures.TITLES,
    exports=presentation.EXPORTS,
    example=Example(
        "Simulated data",
        {"captures": "simulated-log.csv"},
        {"occasions": "trip", "groups": ("Sex",)},
    ),
)
