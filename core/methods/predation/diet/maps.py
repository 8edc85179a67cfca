"""The maps of `diet`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    ColourScale,
    Figure,
    Mark,
    Points,
    Sample,
)
from crabwise.core.analysis.grids import MOST_PANELS, make_grid
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import format_large
from crabwise.core.methods.predation.diet.inputs import DietFindings, list_area_labels
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.subjects import (
    by_prey_and_year,
    by_prey_in_steps,
    name_subject,
)
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.methods.shared.map_scenery import area_marks
from crabwise.core.methods.shared.maps import (
    MANY_HAULS,
    MapView,
    choose_colour_scale,
    corner_handles,
    describe_colour_scale,
    zero_marks,
)
from crabwise.core.predation.stomachs import StomachHauls

# More years, and more prey, than these do not fit a page.
_MOST_ACROSS, _MOST_DOWN = 4, 6
_CAPTION = (
    "The prey's share by weight of the stomach contents at each haul, shown by the colour and "
    "size of its circle. Crosses are hauls where it was not eaten."
)


def maps(every: Sequence[DietFindings], settings: DietSettings) -> dict[str, LazyFigure]:
    """Single maps start with the latest year."""
    years = [format_year(d.year) for d in every[0].diets if d.hauls.has_position.any()]
    if not years:
        return {}
    pairs = [(each, year) for each in every for year in years[::-1]]
    found = {"map": by_prey_and_year(_map, pairs, settings)}
    if len(pairs) > 1:
        found["maps"] = _list_grids(every, years[-MOST_PANELS:], settings)
    return found


def _list_grids(
    every: Sequence[DietFindings], years: Sequence[str], settings: DietSettings
) -> LazyFigure:
    """All the prey together, in as many of the latest years as fit a page; and each by itself."""
    singly = by_prey_in_steps(lambda each: _side_by_side([each], years, settings), every)
    if not 1 < len(every) <= MOST_PANELS:
        return singly
    latest = years[-_MOST_ACROSS:] if len(every) <= _MOST_DOWN else years[-1:]
    return singly.with_pooled("All the prey", lambda: _side_by_side(every, latest, settings))


def _side_by_side(
    every: Sequence[DietFindings], years: Sequence[str], settings: DietSettings
) -> Steps[Figure]:
    scale = choose_colour_scale(np.concatenate([_percent_by_weight(each.hauls) for each in every]))
    pairs = list(product(every, years))
    panels = yield from map_steps(lambda pair: _map(*pair, settings, scale), pairs)
    drawn = {
        name_subject(*pair): replace(each, sample=None, title="")
        for pair, each in zip(pairs, panels, strict=True)
    }
    grid = make_grid(drawn if len(every) > 1 else dict(zip(years, drawn.values(), strict=True)), "")
    placed = every[0].hauls.select(every[0].hauls.has_position)
    shown = np.isin(list(map(format_year, placed.year)), years)
    return replace(
        grid,
        caption=grid.caption if shown.all() else f"{grid.caption} Earlier years are not shown.",
        columns=len(years) if len(every) > 1 and len(years) > 1 else grid.columns,
        sample=Sample(int(shown.sum()), "haul"),
    )


def map_stations(hauls: StomachHauls, settings: DietSettings) -> Figure:
    placed, marks = hauls.select(hauls.has_position), list[Mark]()
    for colour, own in enumerate(placed.split_by_year()):
        (x, y), year = own.points.T, format_year(own.year[0])
        names = [name and f"Haul {name}" for name in own.names]
        style: dict[str, Any] = {"group": year, "label": year or "Hauls", "keyed": bool(year)}
        small = len(placed.year) > MANY_HAULS
        marks.append(Points(x, y, names, small=small, series="hauls", colour=colour, **style))
    caption, sample = "The hauls from which stomachs were taken.", Sample(len(placed.year), "haul")
    return MapView.around(placed.points).figure(marks, settings.overlay, "", caption, sample)


def _percent_by_weight(hauls: StomachHauls) -> Floats:
    totals = hauls.totals.sum(axis=1)
    return np.nan_to_num(100 * safe_divide(totals.prey_g, totals.content_g))


def _map(
    findings: DietFindings, year: str, settings: DietSettings, grid_scale: ColourScale | None = None
) -> Figure:
    """The frame and the kind of scale suit every year, so that years can be compared by eye."""
    diet = next(each for each in findings.diets if format_year(each.year) == year)
    every_year = findings.hauls
    hauls, area = diet.hauls.select(diet.hauls.has_position), diet.area
    totals, eaten = hauls.totals.sum(axis=1), hauls.has_prey
    percent = _percent_by_weight(hauls)
    scale = grid_scale or choose_colour_scale(_percent_by_weight(every_year))
    is_small = grid_scale is not None
    is_crowded = max(len(each.hauls.year) for each in findings.diets) > MANY_HAULS
    marks: list[Mark] = []
    if area:
        marks += area_marks(
            area.water, series="area", colour=3, label="Consumption area", keyed=True
        )
    marks += zero_marks(hauls.points[~eaten], "uneaten", "Not eaten", is_crowded)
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
                small=is_crowded or is_small,
                colour_scale=scale,
                series="eaten",
                label="Eaten",
            )
        )
    if totals.with_legs.any():
        x, y = hauls.points[totals.with_legs > 0].T
        marks.append(
            Points(
                x,
                y,
                hollow=True,
                small=is_small,
                series="legs",
                colour=2,
                label="Legs only",
                keyed=True,
            )
        )
    lines = dict(settings.year_lines).get(year, ())
    label = list_area_labels(findings.prey, diet.year)[0]
    figure = MapView.around(every_year.points).figure(
        marks,
        (*settings.overlay, *lines),
        year,
        " ".join([_CAPTION, *describe_colour_scale(scale)]),
        Sample(len(eaten), "haul"),
        "By weight (%)",
        corner_handles("areas", area.outline, label) if area else (),
    )
    return _with_size(figure, area.km2) if area and not is_small else figure


def _with_size(figure: Figure, km2: float) -> Figure:
    """In the legend, though not in a grid's, which all the years share."""
    (panel,), label = figure.panels, f"Consumption area, {format_large(km2)} km²"
    marks = (replace(m, label=label) if m.series == "area" and m.label else m for m in panel.marks)
    return replace(figure, panels=(replace(panel, marks=tuple(marks)),), cell=panel)
