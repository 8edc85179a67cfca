"""The figures of `diet`."""

from collections.abc import Sequence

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
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.setting_kinds import Ring
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.figures import bars_by_year, year_labels
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.methods.shared.maps import MapView, area_marks, corner_handles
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
    found = {"years": LazyFigure.of(_shares, diet), "hauls": LazyFigure.of(_hauls, hauls)}
    if placed := [each for each in findings.diets[::-1] if each.hauls.has_position.any()]:
        years = [format_year(each.year) for each in placed]
        found["map"] = LazyFigure.each(_map, years, placed, hauls.points, settings.overlay)
    if samples := findings.width_samples:
        years = list(dict.fromkeys(format_year(sample.year) for sample in samples[::-1]))
        found["sizes"] = LazyFigure.each(_widths, years, years, samples)
    if len(temperatures):
        found["temperature"] = LazyFigure.of(_temperatures, temperatures)
    return found


def _map(diet: AnnualDiet, frame: Floats, overlay: Sequence[Ring]) -> Figure:
    """`frame` has every year's points, so that years can be compared by eye."""
    hauls, area = diet.hauls.select(diet.hauls.has_position), diet.area
    totals, eaten = hauls.totals.sum(axis=1), hauls.has_prey
    percent = np.nan_to_num(100 * safe_divide(totals.prey_g, totals.content_g))
    marks: list[Mark] = []
    if area:
        marks += area_marks(
            area.shape, series="area", colour=3, label="Consumption area", keyed=True
        )
    if not eaten.all():
        x, y = hauls.points[~eaten].T
        marks.append(
            Points(x, y, small=True, series="uneaten", colour=INK, label="Not eaten", keyed=True)
        )
    if len(order := np.flatnonzero(eaten)[np.argsort(-percent[eaten])]):
        x, y = hauls.points[order].T
        names = [name and f"Haul {name}" for name in hauls.names[order]]
        marks.append(Points(x, y, names, values=percent[order], bubbles=True, series="eaten"))
    if totals.with_legs.any():
        x, y = hauls.points[totals.with_legs > 0].T
        marks.append(
            Points(x, y, hollow=True, series="legs", colour=2, label="Legs only", keyed=True)
        )
    return MapView.around(frame).figure(
        marks,
        overlay,
        format_year(diet.year),
        "The prey's share of the stomach contents at each haul.",
        "By weight (%)",
        corner_handles("area", area.outline) if area else (),
    )


def _shares(diet: Table) -> Figure:
    years, groups, panels = diet.columns["year"], diet.columns["size_group"].tolist(), []
    for name, label in _SHARES.items():
        axis, marks = bars_by_year(years, groups, diet.estimate(name), "share", "{group} cm")
        panels.append(Panel(name, axis, Axis(label, range=(0, None)), marks))
    return Figure(
        stack_panels(panels),
        caption="The prey in the diet, by year and size of predator, with 95 % intervals from "
        "resampling the hauls.",
    )


def _hauls(hauls: StomachHauls) -> Figure:
    totals, names = hauls.totals.sum(axis=1), [name and f"Haul {name}" for name in hauls.names]
    points = Points(totals.content_g, totals.prey_g, names, series="hauls", label="Hauls")
    axes = (Axis("All food (g)", range=(0, None)), Axis("The prey (g)", range=(0, None)))
    return Figure(
        (Panel("main", *axes, (points,)),),
        caption="The weight of the prey in each haul's stomachs, against that of all their food.",
    )


def _widths(year: str, samples: Sequence[PreyWidthSample]) -> Figure:
    """One year's samples, in classes that suit those of every year."""
    widest = max(sample.widths.max() for sample in samples)
    steps = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, widest / 25)
    step = next(step for step in steps if widest / step <= 25.001)
    edges, panels = step * np.arange(widest // step + 2), []
    axes = (Axis("Width (mm)", range=(0, edges[-1])), Axis("Prey (%)", range=(0, None)))
    for at, sample in enumerate(each for each in samples if format_year(each.year) == year):
        n, source = sample.counts.sum(), _describe_source(sample)
        bars = Bars(
            edges[:-1] + step / 2,
            100 * np.histogram(sample.widths, edges, weights=sample.counts)[0] / n,
            step,
            pale=sample.from_survey,
            series="survey" if sample.from_survey else "eaten",
            group=sample.size_group,
            label=source,
        )
        panels.append(Panel(f"sample-{at + 1}", *axes, (bars,), f"{source}, n = {n:.0f}"))
    caption = f"The prey's widths, in classes of {step:g} mm."
    return Figure(stack_panels(panels), title=year, caption=caption)


def _describe_source(sample: PreyWidthSample) -> str:
    if sample.size_group:
        return f"In predators of {sample.size_group} cm"
    return "In the survey" if sample.from_survey else "In predators of any size"


def _temperatures(table: Table) -> Figure:
    axis = category_axis("Year", year_labels(table.columns["year"]))
    marks: list[Mark] = []
    for at, (name, label) in enumerate(_TEMPERATURES.items()):
        x, means = np.arange(len(table)) + 0.24 * (at - 0.5), table.estimate(name)
        marks += estimate_marks(
            x, means, series=name, colour=at, hollow=bool(at), label=label, keyed=True
        )
    return Figure(
        (Panel("main", axis, Axis("Bottom temperature (°C)"), tuple(marks)),),
        caption="The mean bottom temperature of hauls with and without the prey, with 95 % "
        "intervals.",
    )
