"""The figures of `impact`."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    ErrorBars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Text,
    axis_for_amounts,
    stack_panels,
)
from crabwise.core.common.arrays import Array

Columns = Mapping[str, Array]


def over_time(own: Columns) -> Figure:
    order, panels = np.argsort(own["year"]), []
    for series, (name, label) in enumerate((("stock", "Stock"), ("eaten", "Eaten"))):
        axis, size = axis_for_amounts(label, own[name].max())
        x, y = own["year"][order], own[name][order] / size
        marks = (Line(x, y, colour=series, label=label), Points(x, y, colour=series, label=label))
        panels.append(Panel(name, Axis("Year", whole=True), axis, marks))
    return Figure(
        stack_panels(panels),
        title=own["group"][0] or "",
        caption="The stock, and the number eaten. Their scales differ.",
    )


def against_stock(own: Columns) -> Figure:
    (axis, size), y = axis_for_amounts("Stock", own["stock"].max()), own["percent_removed"]
    x, years = own["stock"] / size, [f"{year:.0f}" for year in own["year"]]
    marks: tuple[Mark, ...] = (
        ErrorBars(
            x, own["percent_removed_low"], own["percent_removed_high"], label="95 % interval"
        ),
        Points(x, y, years, label="Removed"),
        *(Text(x[at], y[at], f"  {years[at]}", "left") for at in range(len(x) * (len(x) <= 15))),
    )
    axes = (Axis(axis.label, range=(0, 1.15 * x.max() or 1)), Axis("Removed (%)", range=(0, None)))
    return Figure(
        (Panel("main", *axes, marks),),
        title=own["group"][0] or "",
        caption="The share of the stock that was eaten, against the stock. A predator regulates "
        "its prey only if this rises.",
    )
