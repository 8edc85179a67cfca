"""The declaration of `multistate`."""

from dataclasses import replace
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
from crabwise.core.methods.recapture.models import goodness, results, sheets
from crabwise.core.methods.recapture.models.model_tables import models_spec, models_table
from crabwise.core.methods.recapture.models.rate_tables import MEANS, OVER_INTERVALS, means_table
from crabwise.core.methods.recapture.models.wording import rate_estimates
from crabwise.core.methods.recapture.multistate import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.multistate.inputs import fit_moves, mean_moves, read_study
from crabwise.core.methods.recapture.multistate.settings import WORDS, MultistateSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.models.moves import count_moves, goodness_within_states

_MODELS = models_spec(WORDS)
_CAPTURES = replace(
    sheets.CAPTURES,
    guide="Enter a row for each animal as it comes up, with its date, its site and its tag.",
    layouts=(LOG, sheets.histories_with("states")),
)


def compute(inputs: Inputs[MultistateSettings]) -> Steps[Result]:
    study, settings = read_study(inputs), inputs.settings
    if not study.captures.m_array.any():
        return results.data_only(study, too_few_recaptures(study.captures, study.data))
    fitted = yield from fit_moves(study, settings)
    data, moves = fitted.family.encounters, mean_moves(fitted)
    fit, seen = (
        goodness_within_states(data, study.histories.group[study.is_used]),
        count_moves(data),
    )
    tests = {name: fit.components[name] for name in ("3.SR", "3.Sm")}
    result = Result(
        wording.answer(fitted, moves),
        goodness.fit_values(tests),
        [
            tables.moves_table(study, moves, seen),
            means_table(fitted, OVER_INTERVALS),
            models_table(fitted, _MODELS),
        ],
        {"moves": LazyFigure.of(figures.moves_figure, fitted, moves)},
        list(notes.notes(fitted, settings, fit, tests, moves, seen)),
        rate_estimates(fitted, "survival", "leaving", "capture"),
        main_figure="moves",
        main_table="moves",
        further_report_tables=["means"],
        report_figures=["moves"],
        procedure=partial(prose.describe_procedure, fitted),
    )
    result = shedding.with_shedding(
        result, study.captures, fitted.means["survival"], settings.shedding
    )
    table = goodness.fit_table(tests, "Among the animals released from each site.")
    targets = {name: fitted.field(name) for name in ("survival", "leaving")}
    return (yield from results.complete(result, fitted, ("survival", "capture"), targets, [table]))


METHOD = Method(
    name="multistate",
    assumptions="Leaving for unsampled ground counts as death; a chance of moving is per gap, "
    "however long, and does not depend on where the animal was before; tags are kept.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.HESTBECK, references.CHOQUET),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(_CAPTURES, sheets.OCCASIONS, sheets.EFFORT),
    needs_sites=True,
    settings_type=MultistateSettings,
    common_settings=(
        *("state", "survival_effects", "capture_effects", "groups"),
        *("occasions", "trip_gap_days", "breaks", "intervals", "time_unit"),
    ),
    next_steps=(
        NextStep("Map the moves", "movement"),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=(results.BEST_MODEL, *goodness.VALUES, *shedding.VALUES),
    tables=(tables.MOVES, MEANS, _MODELS, *results.TABLES, goodness.FIT, METHOD_B, HISTORIES),
    figures={
        "moves": "Moves between sites",
        "rates": "Survival and capture",
        **results.CAPTURE_FIGURES,
    },
    report_figures=("moves",),
    data_series=DATA_SERIES,
    exports=EXPORTS,
    long=MultistateSettings.is_long,
    example=Example(
        "Simulated data",
        {"captures": "simulated-sites-log.csv"},
        {"capture_effects": ("by:state",)},
    ),
)
