"""The declaration of `square`, and its result."""

from typing import Any

import numpy as np

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, FieldSheet, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import SEED, Choice, Columns, Number
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.square import figures, results, sheet, tables, wording
from crabwise.core.methods.recapture.square.diagram import sketch
from crabwise.core.methods.recapture.square.plots import plots_from
from crabwise.core.methods.recapture.square.pooling import pool
from crabwise.core.methods.recapture.square.posterior_figure import joint_posterior
from crabwise.core.methods.recapture.square.settings import EFFICIENCY, HOURS, SIDE
from crabwise.core.methods.shared import references
from crabwise.core.stats.groups import group_rows

PLOTS = SheetSpec(
    "plots",
    "Plots",
    "Enter one row for each plot of four squares: the animals released in each square, which "
    "square was home and its colour, and then what you recaught in each square.",
    (sheet.BY_SQUARE, sheet.FROM_HOME),
)
SETTINGS = (
    SIDE,
    HOURS,
    EFFICIENCY,
    Columns(
        name="pool_by",
        label="Pool by",
        sheet="plots",
        default=(),
        help="Your treatment columns. Plots that agree in them are estimated together.",
        source="With none, all plots are pooled",
    ),
    Number(
        name="period_hours",
        label="Rescale rates to",
        unit="h",
        default=24,
        low=0.01,
        high=10_000,
        help="The period for the table of rescaled rates.",
        source="One day",
    ),
    Choice(
        name="numbering",
        label="Squares numbered",
        default="around",
        options={"around": "Round the plot", "rows": "Row by row"},
        when={"layout": (sheet.BY_SQUARE.name,)},
        help="How squares 1 to 4 lie when counts are written by square. It decides which "
        "are diagonal.",
        source="As in the diagram under the sheet",
    ),
    Number(
        name="alpha",
        label="Flag checks at p ≤",
        default=0.05,
        low=0.001,
        high=0.5,
        help="The level for the checks of drift and of agreement between pooled plots.",
        source="Convention",
    ),
    SEED,
)


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    data, settings = inputs.sheets["plots"], inputs.settings
    plots, by = plots_from(data, settings), data.chosen["pool_by"]
    # Pooled rates are stated for what the plots share, and where they differ for the settings.
    hours, side_m = (
        float(own[0]) if (own == own[0]).all() else settings[name]
        for name, own in (("hours", plots.hours), ("side_m", plots.side_m))
    )
    groups = group_rows(list(by.values()), len(plots))
    pools = [pool(plots, labels, rows, hours, side_m) for labels, rows in groups.items()]
    each = yield from results.plots_table(plots, data, settings)
    pooled = yield from results.pooled_table(plots, pools, list(by), hours, side_m, settings)
    study = figures.Study(plots, pools, list(by), each, pooled)

    subjects = [*(f"Plot {name}" for name in plots.names), *(f"{p.name} (pooled)" for p in pools)]
    periods = np.append(plots.hours, pooled.columns["hours"])

    def posterior_of(at: int) -> Figure:
        evidence = plots.evidence(at) if at < len(plots) else pools[at - len(plots)].evidence
        return joint_posterior(evidence, subjects[at], figures.period(periods[at : at + 1]))

    drawings = {
        "plots": LazyFigure.of(figures.by_plot, study),
        "posterior": LazyFigure(posterior_of, subjects, data.row_ids.tolist()),
        "treatments": LazyFigure.of(figures.by_treatment, study),
        "shares": LazyFigure.of(figures.shares_of_loss, study),
        "loss": LazyFigure.of(figures.loss_and_colonisation, study),
        "ratio": LazyFigure.of(figures.ratio_curve, study),
    }
    if not np.isnan(plots.planktonic).all():
        drawings["routes"] = LazyFigure.of(figures.routes, study)
    warnings = list(wording.warnings(each, pooled, settings["alpha"]))
    return Result(
        wording.answer(pooled), tables=[each, pooled], figures=drawings, warnings=warnings
    )


METHOD = Method(
    name="square",
    question="Did they die or leave?",
    title="Square within a square",
    assumptions="Survival is the same in all four squares; animals move at random, with no drift; "
    "marks are kept; the efficiency is as set.",
    procedure="Losses of marked animals from plots of four squares were partitioned into "
    "mortality and emigration by the method of Etherington and others (2003). Movement was "
    "modelled as a normal step and recaptures as multinomial, with flat priors. Estimates are "
    "posterior means with 95 % credible intervals, and plots were pooled by adding their "
    "log-likelihoods.",
    references=(references.ETHERINGTON,),
    compute=compute,
    field_sheet=FieldSheet(sketch, (SIDE, HOURS)),
    sheets=(PLOTS,),
    settings_type=untyped(SETTINGS),
    tables=(tables.PLOTS, tables.POOLED),
    figures={
        "plots": "Estimates by plot",
        "posterior": "Joint posterior",
        "treatments": "Mortality and emigration by treatment",
        "shares": "Shares of loss",
        "loss": "Loss and colonisation",
        "routes": "Benthic and planktonic emigration",
        "ratio": "Jackson's ratio r(ε)",
    },
    example=Example(
        "Simulated data",
        {"plots": "simulated-square.csv"},
        {"pool_by": ("Size class", "Density", "Time of day")},
    ),
)
