"""The declaration of `popan`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures import shedding
from crabwise.core.methods.recapture.captures.exports import EXPORTS
from crabwise.core.methods.recapture.captures.figures import DATA_SERIES
from crabwise.core.methods.recapture.captures.notes import too_few_recaptures
from crabwise.core.methods.recapture.captures.tables import HISTORIES, METHOD_B
from crabwise.core.methods.recapture.models import goodness, results
from crabwise.core.methods.recapture.models.rate_tables import MEANS, OVER_INTERVALS, means_table
from crabwise.core.methods.recapture.models.sheets import SHEETS
from crabwise.core.methods.recapture.models.study import build_census, read_captures
from crabwise.core.methods.recapture.models.wording import number_estimates, rate_estimates
from crabwise.core.methods.recapture.popan import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.popan.inputs import follow_population
from crabwise.core.methods.recapture.popan.settings import PopanSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.cjs.goodness import goodness_of_fit


def compute(inputs: Inputs[PopanSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["captures"], inputs.settings
    study = build_census(inputs.sheets, *read_captures(data, settings.time))
    if not study.captures.m_array.any():
        return results.data_only(study, too_few_recaptures(study.captures, data))
    flow = yield from follow_population(study, settings)
    fitted, fit = flow.fitted, goodness_of_fit(study.captures)
    result = Result(
        wording.answer(flow),
        {tables.TOTAL.name: flow.total.at(0), **goodness.fit_values(fit.components)},
        [*tables.tables(flow), means_table(fitted, OVER_INTERVALS)],
        {"population": LazyFigure.of(figures.population_figure, flow)},
        list(notes.notes(flow, settings, fit)),
        [*number_estimates(fitted, tables.TOTAL, flow.total), *rate_estimates(fitted, "survival")],
        main_figure="population",
        main_table="totals",
        report_table="occasions",
        further_report_tables=["totals"] * (len(flow.seen) > 1),
        report_figures=["population"],
        procedure=partial(prose.describe_procedure, fitted),
    )
    survival = fitted.means["survival"]
    result = shedding.with_shedding(result, study.captures, survival, settings.shedding, True)
    tests = goodness.fit_table(fit.components, goodness.OF_GENERAL_MODEL)
    targets = {"population": tables.TOTAL, "survival": fitted.field("survival")}
    return (yield from results.complete(result, fitted, ("survival", "capture"), targets, [tests]))


METHOD = Method(
    name="popan",
    assumptions="Unmarked animals are as easy to catch as marked ones of their group; tags are "
    "kept; occasions are brief; those that leave do not return.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.SCHWARZ, references.CHOQUET),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=SHEETS,
    settings_type=PopanSettings,
    common_settings=(
        *("survival_effects", "capture_effects", "entry_effects", "groups"),
        *("occasions", "trip_gap_days", "breaks", "intervals", "time_unit"),
    ),
    next_steps=(
        NextStep(
            "Model survival (Cormack–Jolly–Seber)",
            "cjs",
            keeps=("groups", "intervals", "time_unit"),
        ),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=(*tables.VALUES, results.BEST_MODEL, *goodness.VALUES, *shedding.VALUES),
    tables=(
        tables.TOTALS,
        tables.OCCASIONS,
        tables.MODELS,
        MEANS,
        *results.TABLES,
        goodness.FIT,
        METHOD_B,
        HISTORIES,
    ),
    figures={
        "population": "Population and arrivals",
        "rates": "Survival and capture",
        **results.CAPTURE_FIGURES,
    },
    report_figures=("population",),
    data_series=DATA_SERIES,
    exports=EXPORTS,
    long=PopanSettings.is_long,
    example=Example(
        "Simulated data",
        {"captures": "simulated-season-log.csv", "effort": "simulated-season-effort.csv"},
        {"capture_effects": ("by:effort",)},
    ),
)
