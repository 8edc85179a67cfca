"""The declaration of `cjs`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Field
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures.exports import EXPORTS, history_exports
from crabwise.core.methods.recapture.captures.figures import DATA_SERIES, catches_figure
from crabwise.core.methods.recapture.captures.inputs import captures_from, name_grouping
from crabwise.core.methods.recapture.captures.notes import too_few_recaptures
from crabwise.core.methods.recapture.captures.sheets import ANIMAL_LAYOUTS, EFFORT_COLUMNS
from crabwise.core.methods.recapture.captures.tables import HISTORIES, METHOD_B, data_tables
from crabwise.core.methods.recapture.cjs import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.cjs.inputs import fit_models
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.columns import DESCRIPTIVE_COLUMNS
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.cjs.goodness import goodness_of_fit
from crabwise.core.recapture.cjs.means import mean_rates
from crabwise.core.recapture.open_support import supported_groups


def compute(inputs: Inputs[CjsSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["captures"], inputs.settings
    captures, grouping = captures_from(data, settings.time), name_grouping(data)
    summaries, exports = data_tables(captures), history_exports(captures)
    catches = {"catches": LazyFigure.of(catches_figure, captures)}
    if not captures.m_array.any():
        return Result(
            "", {}, summaries, catches, [too_few_recaptures(captures, data)], exports=exports
        )
    models = yield from fit_models(captures, settings)
    means = mean_rates(captures, models, supported_groups(captures))
    best, goodness = models.ranked[0], goodness_of_fit(captures)
    estimates = wording.key_estimates(captures, means)
    return Result(
        wording.answer(captures, models, means, grouping),
        {"model": best.model.name, "c_hat": goodness.c_hat, "fit_p": goodness.total.p},
        [
            tables.models_table(models, settings.c_hat, grouping),
            tables.means_table(captures, estimates),
            *tables.rate_tables(captures, models),
            tables.fit_table(goodness),
            *summaries,
        ],
        figures.figures(captures, models, grouping) | catches,
        list(notes.notes(data, settings, captures, models, means, goodness)),
        estimates=estimates,
        exports=exports,
        main_table="means",
        procedure=partial(prose.describe_procedure, captures, models, grouping, settings),
    )


METHOD = Method(
    name="cjs",
    assumptions="Marked animals of a group survive alike and are equally easy to catch; tags are "
    "kept; occasions are brief; leaving for good counts as death.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.LEBRETON,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(
        SheetSpec(
            "captures",
            "Captures",
            LOG.guide,
            ANIMAL_LAYOUTS,
            study_part="captures",
            unused=(*EFFORT_COLUMNS, *DESCRIPTIVE_COLUMNS),
        ),
    ),
    settings_type=CjsSettings,
    common_settings=(
        *("phi", "p", "groups"),
        *("occasions", "trip_gap_days", "breaks", "intervals", "time_unit"),
    ),
    setting_figures={"groups": "rates"},
    next_steps=(
        NextStep(
            "Estimate numbers too (Jolly–Seber)", "jolly-seber", keeps=("intervals", "time_unit")
        ),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=(
        Field("model", "Best model", "text"),
        Field("c_hat", "Estimated ĉ"),
        Field("fit_p", "Goodness of fit", "p"),
    ),
    tables=(
        tables.MODELS,
        tables.MEANS,
        tables.AVERAGED,
        tables.ESTIMATES,
        tables.FIT,
        METHOD_B,
        HISTORIES,
    ),
    figures=figures.TITLES,
    report_figures=("rates",),
    data_series=DATA_SERIES,
    exports=EXPORTS,
    example=Example(
        "Simulated data",
        {"captures": "simulated-log.csv"},
        {"occasions": "trip", "groups": ("Sex",)},
    ),
)
