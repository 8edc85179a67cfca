"""The declaration of `square`."""

from collections.abc import Mapping
from functools import partial
from statistics import fmean
from typing import Any

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, FieldSheet, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.square import figures, notes, prose, sheets, tables, wording
from crabwise.core.methods.recapture.square.diagram import sketch
from crabwise.core.methods.recapture.square.inputs import estimate_experiment
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[SquareSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["plots"], inputs.settings
    results = yield from estimate_experiment(data, settings)
    return Result(
        wording.answer(results),
        tables=[
            tables.plots_table(results, data, settings),
            tables.pooled_table(results, settings),
        ],
        figures=figures.figures(results, data.row_ids),
        notes=list(notes.notes(results, data, settings.alpha)),
        estimates=wording.key_estimates(results),
        subject=wording.subject(results),
        main_figure="treatments" if len(results.pools) > 1 else "",
        unused_settings=() if results.drift.simulated.any() else ("seed",),
        main_table="pooled",
        procedure=partial(prose.describe_procedure, results, settings.alpha),
    )


def _has_own_columns(result: Result) -> bool:
    """Whether the plots have anything to be compared by."""
    plots = result.table("plots")
    return len(plots) > 2 and not plots.columns.keys() <= {f.name for f in tables.PLOTS.fields}


def _as_guesses(result: Result, values: Mapping[str, Any]) -> dict[str, Any]:
    """The rates as means over the treatments, with the time and square that they are for."""
    pooled = result.table("pooled").columns
    hours, side_m = float(pooled["hours"][0]), float(pooled["side_m"][0])
    guesses = {"hours": hours, "side_m": side_m, "efficiency": values["efficiency"]}
    estimates = [*result.estimates, *(e for group in result.groups for e in group.result.estimates)]
    for name in ("mortality", "emigration"):
        if rates := [e.estimate.value for e in estimates if e.field.name == name]:
            guesses[name] = round(fmean(rates), 2)
    return guesses | {"sides": (side_m, 2 * side_m), "durations": (hours / 2, hours)}


METHOD = Method(
    name="square",
    assumptions="Survival is the same in all four squares; animals move at random, with no drift; "
    "marks are kept; the efficiency is as set.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.ETHERINGTON,),
    compute=compute,
    companion="square-diagram",
    field_sheet=FieldSheet(sketch, (SquareSettings.side_m, SquareSettings.hours)),
    sheets=(
        SheetSpec(
            "plots",
            "Plots",
            "Enter one row for each plot of four squares: the animals released in each square, "
            "which square was home and its colour, and then what you recaught in each square.",
            (sheets.BY_SQUARE, sheets.FROM_HOME),
        ),
    ),
    settings_type=SquareSettings,
    common_settings=("side_m", "hours", "efficiency", "pool_by", "numbering"),
    setting_figures={"pool_by": "treatments"},
    next_steps=(
        NextStep("Test the treatments (ANOVA)", "compare", "plots", applies=_has_own_columns),
        NextStep("Plan another experiment", "square-plan", settings=_as_guesses),
    ),
    tables=(tables.PLOTS, tables.POOLED),
    figures=figures.TITLES,
    report_figures=("treatments",),
    data_series={"recaptures": ("stayed", "recaught"), "design": ("home", "outline", "name")},
    example=Example(
        "Simulated data",
        {"plots": "simulated-square.csv"},
        {"pool_by": ("Size class", "Density", "Time of day")},
    ),
)
