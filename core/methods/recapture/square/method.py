"""The declaration of `square`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, FieldSheet, Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.square import figures, notes, sheets, tables, wording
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
    )


METHOD = Method(
    name="square",
    assumptions="Survival is the same in all four squares; animals move at random, with no drift; "
    "marks are kept; the efficiency is as set.",
    procedure="Losses of marked animals from plots of four squares were partitioned into "
    "mortality and emigration by the method of Etherington and others (2003). Movement was "
    "modelled as a normal step and recaptures as multinomial, with flat priors. Estimates are "
    "posterior means with 95 % credible intervals, and plots were pooled by adding their "
    "log-likelihoods.",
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
    tables=(tables.PLOTS, tables.POOLED),
    figures=figures.TITLES,
    data_series={"recaptures": ("stayed", "recaught")},
    example=Example(
        "Simulated data",
        {"plots": "simulated-square.csv"},
        {"pool_by": ("Size class", "Density", "Time of day")},
    ),
)
