"""The declaration of `closed`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures.exports import EXPORTS
from crabwise.core.methods.recapture.captures.figures import DATA_SERIES
from crabwise.core.methods.recapture.captures.notes import too_few_recaptures
from crabwise.core.methods.recapture.captures.tables import HISTORIES, METHOD_B
from crabwise.core.methods.recapture.closed import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.closed.inputs import count_population, read_study
from crabwise.core.methods.recapture.closed.settings import ClosedSettings
from crabwise.core.methods.recapture.models import results
from crabwise.core.methods.recapture.models.rate_tables import MEANS, means_table
from crabwise.core.methods.recapture.models.sheets import SHEETS
from crabwise.core.methods.recapture.models.wording import number_estimates, rate_estimates
from crabwise.core.methods.recapture.population import POPULATION
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY


def compute(inputs: Inputs[ClosedSettings]) -> Steps[Result]:
    study = read_study(inputs)
    if not study.captures.m_array.any():
        return results.data_only(study, too_few_recaptures(study.captures, study.data))
    census = yield from count_population(study, inputs.settings)
    fitted = census.fitted
    result = Result(
        wording.answer(census),
        tables.values(census),
        [
            *tables.tables(census),
            means_table(fitted, "Averaged over the models and the occasions."),
        ],
        {"population": LazyFigure.of(figures.population_figure, census)},
        list(notes.notes(census, inputs.settings)),
        [
            *number_estimates(fitted, POPULATION, census.numbers),
            *rate_estimates(fitted, "capture")[:1],
        ],
        main_figure="population",
        main_table="numbers",
        report_figures=["population"],
        procedure=partial(prose.describe_procedure, fitted),
    )
    return (yield from results.complete(result, fitted, ["capture"], {"population": POPULATION}))


METHOD = Method(
    name="closed",
    assumptions="No animal arrives, leaves or dies during the study; tags are kept; every animal "
    "has some chance of being caught.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.HUGGINS, references.PLEDGER, references.OTIS, references.CHAO),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=SHEETS,
    settings_type=ClosedSettings,
    common_settings=("capture_effects", "groups", "occasions", "trip_gap_days", "breaks"),
    next_steps=(
        NextStep("Let them come and go (POPAN)", "popan", keeps=("groups",)),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=(*tables.VALUES, results.BEST_MODEL),
    tables=(
        tables.NUMBERS,
        tables.MODELS,
        tables.FREQUENCIES,
        MEANS,
        *results.TABLES,
        METHOD_B,
        HISTORIES,
    ),
    figures={"population": "Population", "rates": "Chance of capture", **results.CAPTURE_FIGURES},
    report_figures=("population",),
    data_series=DATA_SERIES,
    exports=EXPORTS,
    long=ClosedSettings.is_long,
    example=Example(
        "Simulated data",
        {"captures": "simulated-week-log.csv"},
        {"capture_effects": ("Size", "by:occasion", "by:behaviour")},
    ),
)
