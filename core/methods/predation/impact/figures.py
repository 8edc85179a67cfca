"""The figures of `impact`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    Axis,
    Figure,
    Line,
    Panel,
    Points,
    Sample,
    axis_for_amounts,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.methods.predation.impact.inputs import PreyStock
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.methods.shared.placement import label_points

TITLES = {
    "removed": "Share removed, against the stock",
    "years": "Eaten beside the stock",
    "survivors": "Eaten beside the survivors",
}
DATA_SERIES = {"years": ("stock", "eaten"), "survivors": ("survivors", "eaten")}
_MOST_LABELLED = 40
_BESIDE = {
    "stock": "The stock and the amount of it that was eaten in each year, on different scales.",
    "survivors": "The amount that was eaten in each year, and the survivors of that year-class "
    "when they were surveyed, on different scales.",
}


def figures(stocks: Sequence[PreyStock]) -> dict[str, LazyFigure]:
    names = [stock.name for stock in stocks]
    found = {
        "removed": LazyFigure.each(_against_stock, names, stocks),
        "years": LazyFigure.each(_over_time, names, stocks, "stock"),
    }
    if rebuilt := [stock for stock in stocks if stock.removal.reconstructed.all()]:
        names = [stock.name for stock in rebuilt]
        found["survivors"] = LazyFigure.each(_over_time, names, rebuilt, "survivors")
    return found


def _against_stock(stock: PreyStock) -> Figure:
    removal, years = stock.removal, list(map(format_year, stock.removal.year))
    axis, unit = axis_for_amounts("Stock", removal.stock.max())
    x, y = removal.stock / unit, removal.percent.value
    marks = estimate_marks(x, removal.percent, series="removed", names=years, label="Removed")
    top = 1.1 * float(np.nanmax([y, removal.percent.high], initial=0)) or 1
    axes = (Axis(axis.label, range=(0, 1.2 * x.max() or 1)), Axis("Removed (%)", range=(0, top)))
    panel, points = Panel("main", *axes, tuple(marks)), marks[-1]
    caption = "Share of the stock that was eaten in each year, against the size of the stock."
    if not np.isnan(removal.percent.low).all():
        caption += " Error bars are 95 % intervals."
    if len(years) <= _MOST_LABELLED and isinstance(points, Points):
        labels = label_points(panel, points, series="year", label="Years")
        panel = replace(panel, marks=(*labels, *marks))
        caption += " Years are written where there is room."
    return Figure((panel,), title=stock.name, caption=caption, sample=Sample(len(years), "year"))


def _over_time(stock: PreyStock, beside: str) -> Figure:
    removal, panels = stock.removal.select(np.argsort(stock.removal.year)), []
    living = removal.stock - removal.eaten * (beside == "survivors")
    amounts = ((beside, beside.capitalize(), living), ("eaten", "Eaten", removal.eaten))
    for colour, (name, label, numbers) in enumerate(amounts):
        axis, unit = axis_for_amounts(label, numbers.max())
        marks = (
            Line(removal.year, numbers / unit, series=name, colour=colour, label=label),
            Points(removal.year, numbers / unit, series=name, colour=colour, label=label),
        )
        panels.append(Panel(name, Axis("Year", whole=True), axis, marks))
    return Figure(
        stack_panels(panels),
        title=stock.name,
        caption=_BESIDE[beside],
        sample=Sample(len(removal.year), "year"),
    )
