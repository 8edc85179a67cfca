"""The declaration of `robust`."""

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
from crabwise.core.methods.recapture.models.rate_tables import MEANS, means_table
from crabwise.core.methods.recapture.models.sheets import SHEETS
from crabwise.core.methods.recapture.robust import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.robust.inputs import follow_trips, read_study
from crabwise.core.methods.recapture.robust.settings import RobustSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.cjs.goodness import goodness_of_fit
from crabwise.core.recapture.models.sessions import pool_sessions


def compute(inputs: Inputs[RobustSettings]) -> Steps[Result]:
    study, settings = read_study(inputs), inputs.settings
    if not study.captures.m_array.any():
        return results.data_only(study, too_few_recaptures(study.captures, study.data))
    presence = yield from follow_trips(study, settings)
    fitted, trips = (
        presence.fitted,
        pool_sessions(presence.family, study.histories.group[study.is_used]),
    )
    # Animals that stay away would fail the other two tests, and are in the models.
    fit = goodness_of_fit(trips)
    tests = {name: fit.components[name] for name in ("3.SR", "3.Sm")}
    result = Result(
        wording.answer(presence),
        tables.values(presence) | goodness.fit_values(tests),
        [means_table(fitted, "Averaged over the models and the trips."), *tables.tables(presence)],
        {"population": LazyFigure.of(figures.population_figure, presence)},
        list(notes.notes(presence, settings, trips, fit, tests)),
        wording.key_estimates(presence),
        main_figure="population",
        main_table="means",
        further_report_tables=["sessions"],
        report_figures=["population"],
        procedure=partial(prose.describe_procedure, presence, settings),
    )
    result = shedding.with_shedding(
        result, study.captures, fitted.means["survival"], settings.shedding
    )
    table = goodness.fit_table(tests, "With each trip as one occasion.")
    judged = ["survival", *["leaving"] * ("gamma" in fitted.best.model.formulas)]
    targets = {name: fitted.field(name) for name in judged}
    return (yield from results.complete(result, fitted, [*judged, "capture"], targets, [table]))


METHOD = Method(
    name="robust",
    assumptions="No animal arrives, leaves or dies within a trip; those present are equally easy "
    "to catch; tags are kept; leaving for good counts as death.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.KENDALL, references.HUGGINS, references.CHOQUET),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=SHEETS,
    settings_type=RobustSettings,
    common_settings=(
        *("trip_gap_days", "sessions", "intervals", "time_unit", "emigration"),
        *("survival_effects", "capture_effects", "groups"),
    ),
    next_steps=(NextStep("Compare catch rates", "catch-rate"),),
    values=(*tables.VALUES, results.BEST_MODEL, *goodness.VALUES, *shedding.VALUES),
    tables=(
        MEANS,
        tables.SESSIONS,
        tables.MODELS,
        *results.TABLES,
        goodness.FIT,
        METHOD_B,
        HISTORIES,
    ),
    figures={
        "population": "Animals present",
        "rates": "Survival, absence and capture",
        **results.CAPTURE_FIGURES,
    },
    report_figures=("population",),
    data_series=DATA_SERIES,
    exports=EXPORTS,
    long=RobustSettings.is_long,
    example=Example(
        "Simulated data",
        {"captures": "simulated-trips-log.csv"},
        {"survival_effects": (), "capture_effects": ("by:trip",)},
    ),
)
