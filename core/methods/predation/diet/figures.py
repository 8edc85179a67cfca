"""The figures of `diet`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.setting_kinds import Ring
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.tables import name_prey
from crabwise.core.methods.predation.figures import bars_by_year, year_labels
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.methods.shared.figure_parts import histogram_outline
from crabwise.core.methods.shared.map_scenery import area_marks
from crabwise.core.methods.shared.maps import (
    MANY_HAULS,
    MapView,
    choose_colour_scale,
    corner_handles,
    describe_colour_scale,
    zero_marks,
)
from crabwise.core.predation.comparisons import PreyWidthSample
from crabwise.core.predation.diet import AnnualDiet
from crabwise.core.predation.stomachs import StomachHauls

TITLES = {
    "map": "Map: where it is eaten",
    "years": "Diet by year and size",
    "hauls": "Each haul",
    "sizes": "Sizes of the prey",
    "temperature": "Temperature",
}
DATA_SERIES = {
    "map": ("eaten", "uneaten", "legs", "overlay"),
    "hauls": ("hauls",),
    "sizes": ("eaten", "survey"),
}
_SHARES = {"percent_weight": "By weight (%)", "percent_occurrence": "Occurrence (%)"}
_TEMPERATURES = {"eaten": "Where the prey was eaten", "uneaten": "Where it was not"}


def figures(
    hauls: StomachHauls,
    findings: DietFindings,
    diet: Table,
    temperatures: Table,
    settings: DietSettings,
) -> dict[str, LazyFigure]:
    """Those that are drawn for each year start with the latest."""
    found = {"years": LazyFigure.of(_shares, diet, hauls), "hauls": LazyFigure.of(_hauls, hauls)}
    if placed := [each for each in findings.diets[::-1] if each.hauls.has_position.any()]:
        years = [format_year(each.year) for each in placed]
        found["map"] = LazyFigure.each(_map, years, placed, hauls, settings.overlay)
    if samples := findings.width_samples:
        years = list(dict.fromkeys(format_year(sample.year) for sample in samples[::-1]))
        found["sizes"] = LazyFigure.each(_widths, years, years, samples)
    if len(temperatures):
        found["temperature"] = LazyFigure.of(_temperatures, temperatures, hauls)

    def add_prey(figure: Figure) -> Figure:
        return replace(figure, caption=f"{figure.caption} {name_prey(findings)}")

    return {name: drawing.map(add_prey) for name, drawing in found.items()}


def _percent_by_weight(hauls: StomachHauls) -> Floats:
    totals = hauls.totals.sum(axis=1)
    return np.nan_to_num(100 * safe_divide(totals.prey_g, totals.content_g))


def _map(diet: AnnualDiet, every_year: StomachHauls, overlay: Sequence[Ring]) -> Figure:
    """The frame and the kind of scale suit every year, so that years can be compared by eye."""
    hauls, area = diet.hauls.select(diet.hauls.has_position), diet.area
    totals, eaten = hauls.totals.sum(axis=1), hauls.has_prey
    percent, scale = _percent_by_weight(hauls), choose_colour_scale(_percent_by_weight(every_year))
    marks: list[Mark] = []
    if area:
        marks += area_marks(
            area.shape, series="area", colour=3, label="Consumption area", keyed=True
        )
    marks += zero_marks(hauls.points[~eaten], "uneaten", "Not eaten", len(eaten) > MANY_HAULS)
    if len(rows := np.flatnonzero(eaten)):
        x, y = hauls.points[rows].T
        names = [name and f"Haul {name}" for name in hauls.names[rows]]
        marks.append(
            Points(
                x,
                y,
                names,
                values=percent[rows],
                bubbles=True,
                small=len(eaten) > MANY_HAULS,
                colour_scale=scale,
                series="eaten",
                label="Eaten",
            )
        )
    if totals.with_legs.any():
        x, y = hauls.points[totals.with_legs > 0].T
        marks.append(
            Points(x, y, hollow=True, series="legs", colour=2, label="Legs only", keyed=True)
        )
    caption = (
        "The prey's share by weight of the stomach contents at each haul, shown by the colour and "
        "size of its circle. Crosses are hauls where it was not eaten."
    )
    return MapView.around(every_year.points).figure(
        marks,
        overlay,
        format_year(diet.year),
        " ".join([caption, *describe_colour_scale(scale)]),
        Sample(len(eaten), "haul"),
        "By weight (%)",
        corner_handles("area", area.outline) if area else (),
    )


def _shares(diet: Table, hauls: StomachHauls) -> Figure:
    years, groups, panels = diet.columns["year"], diet.columns["size_group"].tolist(), []
    for name, label in _SHARES.items():
        axis, marks = bars_by_year(years, groups, diet.estimate(name), "share", "{group} cm")
        panels.append(Panel(name, axis, Axis(label, range=(0, None)), marks))
    return Figure(
        stack_panels(panels),
        caption="The prey's share of the diet by weight, and of the stomachs in which it "
        "occurred, by year and length of predator. Error bars are 95 % intervals from resampling "
        "the hauls.",
        sample=Sample(round(hauls.totals.stomachs.sum()), "stomach"),
    )


def _hauls(hauls: StomachHauls) -> Figure:
    totals, names = hauls.totals.sum(axis=1), [name and f"Haul {name}" for name in hauls.names]
    points = Points(totals.content_g, totals.prey_g, names, series="hauls", label="Hauls")
    axes = (
        Axis("All food in the stomachs (g)", range=(0, None)),
        Axis("Prey in the stomachs (g)", range=(0, None)),
    )
    return Figure(
        (Panel("main", *axes, (points,)),),
        caption="The weight of the prey in each haul's stomachs, against that of all their food.",
        sample=Sample(len(names), "haul"),
    )


def _widths(year: str, samples: Sequence[PreyWidthSample]) -> Figure:
    """One year's samples, in classes that suit those of every year."""
    widest = max(sample.widths.max() for sample in samples)
    steps = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, widest / 25)
    step = next(step for step in steps if widest / step <= 25.001)
    edges, panels = step * np.arange(widest // step + 2), []
    axes = (Axis("Width (mm)", range=(0, edges[-1])), Axis("Prey (%)", range=(0, None)))
    shown, outlines = [each for each in samples if format_year(each.year) == year], []
    groups = list(dict.fromkeys(each.size_group for each in samples if each.size_group))
    for at, sample in enumerate(shown):
        n, source, group = sample.counts.sum(), _describe_source(sample), sample.size_group
        percent = 100 * np.histogram(sample.widths, edges, weights=sample.counts)[0] / n
        style: dict[str, Any] = {
            "series": "survey" if sample.from_survey else "eaten",
            "group": group,
            "colour": INK if sample.from_survey else groups.index(group) if group else len(groups),
            "label": source,
        }
        bars = Bars(edges[:-1] + step / 2, percent, step, pale=sample.from_survey, **style)
        panels.append(Panel(f"sample-{at + 1}", *axes, (bars,), f"{source}, n = {n:.0f}"))
        dash = "dotted" if sample.from_survey else "solid"
        outlines.append(histogram_outline(edges, percent, dash=dash, keyed=True, **style))
    return Figure(
        stack_panels(panels),
        title=year,
        caption=f"Widths of the prey, as percentages of each sample, in classes of {step:g} mm.",
        sample=Sample(round(sum(each.counts.sum() for each in shown)), "animal"),
        cell=Panel("main", *axes, tuple(outlines)) if panels[1:] else None,
    )


def _describe_source(sample: PreyWidthSample) -> str:
    if sample.size_group:
        return f"In predators of {sample.size_group} cm"
    return "In the survey" if sample.from_survey else "In predators of any size"


def _temperatures(table: Table, hauls: StomachHauls) -> Figure:
    axis = category_axis("Year", year_labels(table.columns["year"]))
    is_shown = np.isin(year_labels(hauls.year), axis.categories)
    marks: list[Mark] = []
    for at, (name, label) in enumerate(_TEMPERATURES.items()):
        x, means = np.arange(len(table)) + 0.24 * (at - 0.5), table.estimate(name)
        marks += estimate_marks(
            x, means, series=name, colour=at, hollow=bool(at), label=label, keyed=True
        )
    return Figure(
        (Panel("main", axis, Axis("Bottom temperature (°C)"), tuple(marks)),),
        caption="Mean bottom temperature at hauls where the prey was and was not eaten. Error bars "
        "are 95 % intervals.",
        sample=Sample(int((is_shown & np.isfinite(hauls.temperature)).sum()), "haul"),
    )
