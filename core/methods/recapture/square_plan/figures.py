"""The figures of `square-plan`."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points, stack_panels
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_exact
from crabwise.core.recapture.square.simulation import SquareDesign
from crabwise.core.stats.groups import distinct_rows, group_means

TITLES = {
    "width": "Width of the intervals",
    "bias": "Bias",
    "inseparable": "Plots that cannot tell",
}
_RATES = {"mortality": "Mortality", "emigration": "Emigration"}


def figures(
    table: Table, designs: Sequence[SquareDesign], precision: float
) -> dict[str, LazyFigure]:
    """The x axis spans all the designs, so that it stays still while the table fills."""
    span = np.array([0.8 * designs[0].animals, 1.25 * designs[-1].animals])
    return {
        "width": LazyFigure.of(_widths, table, span, precision),
        "bias": LazyFigure.of(_biases, table, span),
        "inseparable": LazyFigure.of(_inseparable, table),
    }


def _widths(table: Table, span: Floats, precision: float) -> Figure:
    y = np.full(2, precision)
    wanted = Line(span, y, "dashed", series="reference", colour=INK, label="Wanted", keyed=True)
    axes = {rate: Axis(f"{name}, interval width", range=(0, None)) for rate, name in _RATES.items()}
    return Figure(
        _rate_panels(table, "width", axes, wanted),
        caption="The mean width of the pooled 95 % interval in simulated experiments, by the "
        "squares' side and the duration. The dashed line is the width that is wanted.",
    )


def _biases(table: Table, span: Floats) -> Figure:
    zero = Line(span, np.zeros(2), "dashed", series="reference", colour=INK, label="No bias")
    axes = {rate: Axis(f"{name}, bias") for rate, name in _RATES.items()}
    return Figure(
        _rate_panels(table, "bias", axes, zero),
        caption="The mean error of the pooled estimate in simulated experiments, by the squares' "
        "side and the duration. The dashed line is no bias.",
    )


def _inseparable(table: Table) -> Figure:
    x_axis = Axis("Animals released in each square", whole=True)
    y_axis = Axis("Share of plots", range=(0, None))
    return Figure(
        (Panel("main", x_axis, y_axis, tuple(_curves(table, "released", "inseparable"))),),
        caption="Share of simulated plots with no recapture of the home colour, which alone cannot "
        "tell death from leaving, by the squares' side and the duration.",
    )


def _rate_panels(
    table: Table, measure: str, y_axes: dict[str, Axis], reference: Line
) -> tuple[Panel, ...]:
    x_axis = Axis("Animals released for one treatment", "log", tuple(reference.x.tolist()))
    panels = [
        Panel(rate, x_axis, y_axis, (reference, *_curves(table, "animals", f"{rate}_{measure}")))
        for rate, y_axis in y_axes.items()
    ]
    return stack_panels(panels)


def _curves(table: Table, x_field: str, y_field: str) -> list[Mark]:
    """A curve for each side and duration, through the mean of the designs that share an x."""
    columns, marks = table.columns, list[Mark]()
    conditions, curve_of_row = distinct_rows(np.column_stack([columns["side_m"], columns["hours"]]))
    for curve, (side, hours) in enumerate(conditions):
        x, which = np.unique(columns[x_field][curve_of_row == curve], return_inverse=True)
        y = group_means(which, columns[y_field][curve_of_row == curve])
        label = f"{format_exact(side)} m, {format_exact(hours)} h"
        marks += [
            Line(x, y, series="design", group=label, colour=curve, label=label),
            Points(x, y, series="design", group=label, colour=curve, label=label, keyed=True),
        ]
    return marks
