"""The figures of `diet`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Mark,
    Panel,
    Points,
    category_axis,
    dodge,
    stack_panels,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Ints, safe_divide
from crabwise.core.methods.predation.diet.areas import Area
from crabwise.core.methods.predation.diet.comparisons import SURVEYED, Widths
from crabwise.core.methods.predation.diet.stomachs import Hauls
from crabwise.core.methods.predation.prey import year_name
from crabwise.core.methods.shared.maps import MapView, area_marks, corner_handles


def where_eaten(
    year: tuple[float, Ints, Area | None], hauls: Hauls, overlay: Sequence[Any]
) -> Figure:
    number, rows, area = year
    rows = rows[~np.isnan(hauls.points[rows]).any(axis=1)]
    points, own = hauls.points[rows], {name: v[rows].sum(axis=1) for name, v in hauls.sums.items()}
    percent, eaten = (
        np.nan_to_num(100 * safe_divide(own["prey"], own["content"])),
        own["with_prey"] > 0,
    )
    marks: list[Mark] = []
    if area:
        marks += area_marks(area.shape, colour=3, label="Consumption area", keyed=True)
    if (~eaten).any():
        x, y = points[~eaten].T
        marks.append(Points(x, y, small=True, colour=INK, label="Not eaten", keyed=True))
    if len(order := np.flatnonzero(eaten)[np.argsort(-percent[eaten])]):
        x, y = points[order].T
        names = [name and f"Haul {name}" for name in hauls.names[rows][order]]
        marks.append(Points(x, y, names, values=percent[order], bubbles=True))
    if (legs := own["with_legs"] > 0).any():
        x, y = points[legs].T
        marks.append(Points(x, y, hollow=True, colour=2, label="Legs only", keyed=True))
    # Every year has the same frame, so that years can be compared by eye.
    return MapView.around(hauls.points).figure(
        marks,
        overlay,
        year_name(number),
        "The prey's share of the stomach contents at each haul.",
        "By weight (%)",
        corner_handles("area", area.outline) if area else (),
    )


def by_year(diet: Table) -> Figure:
    years = [year_name(year) or "All" for year in diet.columns["year"]]
    axis, series = dodge("Year", years, diet.columns["size_group"].tolist())
    panels = []
    for name, label in (
        ("percent_weight", "By weight (%)"),
        ("percent_occurrence", "Occurrence (%)"),
    ):
        marks: list[Mark] = []
        for at, (group, rows, x) in enumerate(series):
            y, low, high = (diet.columns[name + end][rows] for end in ("", "_low", "_high"))
            marks.append(Bars(x, y, 0.8 / len(series), colour=at, label=f"{group} cm", keyed=True))
            marks.append(ErrorBars(x, low, high, colour=INK, label="95 % interval"))
        panels.append(Panel(name, axis, Axis(label, range=(0, None)), tuple(marks)))
    return Figure(
        stack_panels(panels),
        caption="The prey in the diet, by year and size of predator, with 95 % intervals from "
        "resampling the hauls.",
    )


def sizes(samples: Sequence[Widths], widest: float) -> Figure:
    step = next(
        step for step in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, widest / 25) if widest / step <= 25.001
    )
    edges, panels = step * np.arange(widest // step + 2), []
    for at, sample in enumerate(samples):
        heights = (
            100 * np.histogram(sample.widths, edges, weights=sample.counts)[0] / sample.counts.sum()
        )
        where = (
            "In the survey"
            if sample.source == SURVEYED
            else f"In predators of {sample.source} cm".replace("size cm", "size")
        )
        bars = Bars(
            edges[:-1] + step / 2, heights, step, pale=sample.source == SURVEYED, label=where
        )
        axes = (Axis("Width (mm)", range=(0, edges[-1])), Axis("Prey (%)", range=(0, None)))
        panels.append(
            Panel(f"sample-{at + 1}", *axes, (bars,), f"{where}, n = {sample.counts.sum():.0f}")
        )
    return Figure(
        stack_panels(panels),
        title=year_name(samples[0].year),
        caption=f"The prey's widths, in classes of {step:g} mm.",
    )


def temperature(table: Table) -> Figure:
    axis = category_axis("Year", [year_name(year) or "All" for year in table.columns["year"]])
    marks: list[Mark] = []
    for at, (name, label) in enumerate(
        (("eaten", "Where the prey was eaten"), ("uneaten", "Where it was not"))
    ):
        x = np.arange(len(table)) + 0.24 * (at - 0.5)
        mean, low, high = (table.columns[name + end] for end in ("", "_low", "_high"))
        marks.append(ErrorBars(x, low, high, colour=at, label="95 % interval"))
        marks.append(Points(x, mean, hollow=bool(at), colour=at, label=label, keyed=True))
    return Figure(
        (Panel("main", axis, Axis("Bottom temperature (°C)"), tuple(marks)),),
        caption="The mean bottom temperature of hauls with and without the prey, with 95 % "
        "intervals.",
    )
