"""The figure of `depletion`."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Band, Figure, Line, Mark, Panel, Points, Sample
from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.depletion import DepletionEstimator, DepletionFit, RemovalPasses
from crabwise.core.stats.estimate import Estimate

TITLES = {"decline": "Falling catch per effort"}


def decline_figure(
    passes: RemovalPasses, fit: DepletionFit | None, estimator: DepletionEstimator
) -> Figure:
    marks: list[Mark] = []
    if estimator == "leslie" or fit is None:
        x = passes.removed_before
        axes = (
            Axis("Catch removed before the pass"),
            Axis("Catch per unit of effort", range=(0, None)),
        )
        hint = "The Leslie regression line reaches zero at the initial population."
        if fit and fit.line:
            # The line runs on to zero, unless that would crowd the points into a corner.
            end = np.clip(np.nan_to_num(fit.extrapolated.value), x.max(), 3 * x.max())
            grid = np.linspace(0, end, 60)
            marks += _line_marks(grid, fit.line.predict(grid))
    else:
        x = passes.effort_before
        axes = Axis("Effort before the pass"), Axis("Catch per unit of effort", "log")
        hint = "The slope of the DeLury regression line is the catchability."
        if fit.line:
            grid = np.linspace(0, x.max(), 60)
            marks += _line_marks(grid, fit.line.predict(grid).transformed(np.exp))
    names = [f"Pass {row + 1}" for row in range(len(x))]
    marks.append(
        Points(x, passes.catch_per_effort, names, series="observed", label="Passes", keyed=True)
    )
    caption = "Catch per unit of effort in each pass, as the population is fished down."
    caption = f"{caption} {hint}" if fit and fit.line else caption
    if any(isinstance(mark, Band) for mark in marks):
        caption += " The band is the line's 95 % interval."
    return Figure(
        (Panel("main", *axes, tuple(marks)),), caption=caption, sample=Sample(len(x), "pass")
    )


def _line_marks(x: Floats, y: Estimate[Floats]) -> list[Mark]:
    line = Line(x, y.value, series="fit", colour=2, label="Fitted line", keyed=True)
    if np.isnan(y.low).all():
        return [line]
    band = Band(x, y.low, y.high, series="band", colour=1, label="95 % interval", keyed=True)
    return [band, line]
