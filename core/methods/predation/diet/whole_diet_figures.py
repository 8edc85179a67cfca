"""The figures of `diet` that show every prey, or the main ones."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.text import truncate, with_true_signs
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.whole_diet import WholeDiet
from crabwise.core.methods.predation.diet.whole_diet_tables import MAIN_PREY_COUNT
from crabwise.core.methods.predation.figures import bars_by_year
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.methods.shared.figure_parts import label_outer_axes
from crabwise.core.predation.whole_diet import RankedPrey
from crabwise.core.stats.estimate import Estimate

_PANELS, _LONGEST_NAME, _COLOURS = 6, 48, 8
_IN_CELL, _LONGEST_IN_CELL = 5, 16
_INTERVALS = "Error bars are 95 % intervals that allow for the hauls."


def whole_diet_figures(diet: WholeDiet, settings: DietSettings) -> dict[str, LazyFigure]:
    if not diet.overall.grams.any():
        return {}
    fed = np.unique(diet.by_year.predators[diet.by_year.grams > 0])[::-1].tolist()
    years = fed if len(diet.years) > 1 else []
    names = ["All years", *(format_year(diet.years[at]) or "No year" for at in years)]
    ranking = LazyFigure.each(_ranking, names, [None, *years], diet)
    return {
        "composition": LazyFigure.of(_composition, diet, settings.prey_shown),
        "ranking": replace(ranking, pooled=names[0]),
        "main_prey": LazyFigure.of(_main_prey, diet),
    }


def _composition(diet: WholeDiet, most: int) -> Figure:
    """The prey with the largest mean shares are named, so that small predators' food counts too."""
    cells = diet.by_year_and_size
    percent = np.zeros((diet.stomachs.size, len(diet.names)))
    percent[cells.predators, cells.prey] = np.nan_to_num(cells.percent_weight.value)
    means = percent.mean(axis=0)
    eaten = np.argsort(-means, kind="stable")[: np.count_nonzero(means)]
    # One prey is better named than called the others.
    named, others = np.split(eaten, [most + (len(eaten) == most + 1)])
    colours = _choose_colours(diet.names[named].tolist(), diet.groups)
    layers: list[tuple[Floats, dict[str, Any]]] = [
        (percent[:, prey], {"series": "prey", "group": name, "label": name, "colour": colour})
        for colour, prey, name in sorted(zip(colours, named, diet.names[named], strict=True))
    ]
    caption = "The diet by weight, by year and length of predator."
    if len(others):
        style = {"series": "others", "label": "Other prey", "rgb": "#999999"}
        layers.append((percent[:, others].sum(axis=1), style | {"pale": True}))
        caption += f" The {len(named)} prey with the largest shares, on average, are named."
    heights = np.array([each for each, _ in layers])
    tops, places = (
        heights.cumsum(axis=0),
        np.arange(diet.stomachs.size).reshape(diet.stomachs.shape),
    )

    def draw(name: str, axis: Axis, sets: Ints, title: str) -> Panel:
        x = np.arange(float(len(sets)))
        bars = (
            Bars(x, top[sets], base=(top - height)[sets], keyed=True, **style)
            for top, height, (_, style) in zip(tops, heights, layers, strict=True)
        )
        return Panel(name, axis, Axis("By weight (%)", range=(0, 100)), tuple(bars), title)

    if len(diet.years) == 1:
        axis = category_axis("Predator length (cm)", diet.size_groups)
        panels = [draw("main", axis, places[0], format_year(diet.years[0]))]
    else:
        axis = category_axis("Year", [format_year(year) or "No year" for year in diet.years])
        panels = [
            draw(
                f"size-{size + 1}",
                axis,
                places[:, size],
                with_true_signs(f"Predators of {name} cm"),
            )
            for size, name in enumerate(diet.size_groups)
            if diet.stomachs[:, size].any()
        ]
    sample = Sample(round(diet.stomachs.sum()), "stomach")
    return Figure(
        stack_panels(panels), caption=caption, sample=sample, keeps_colours=bool(diet.groups)
    )


def _choose_colours(names: list[str], groups: Sequence[str]) -> list[int]:
    """A group keeps the colour of its place in the sheet, so that adding another moves none."""
    own = {group: at for at, group in enumerate(groups[:_COLOURS]) if group in names}
    free = (colour for colour in count() if colour not in own.values())
    return [own[name] if name in own else next(free) for name in names]


def _ranking(year: int | None, diet: WholeDiet) -> Figure:
    ranked = diet.overall if year is None else diet.by_year
    rows = np.flatnonzero(ranked.predators == (year or 0))[:MAIN_PREY_COUNT][::-1]
    names = diet.names[ranked.prey[rows]].tolist()
    stomachs = diet.stomachs if year is None else diet.stomachs[year]
    return Figure(
        (_ranked_panel(ranked, rows, [truncate(name, _LONGEST_NAME) for name in names]),),
        title="" if year is None else format_year(diet.years[year]),
        caption="The prey that made up most of the food by weight, and the share of the stomachs "
        f"in which each occurred. {_INTERVALS}",
        sample=Sample(round(stomachs.sum()), "stomach"),
        cell=_ranked_panel(ranked, rows[-_IN_CELL:], list(map(_shorten, names[-_IN_CELL:]))),
    )


def _shorten(name: str) -> str:
    """For a grid, where every panel has its own names. NOAA's have the common one in brackets."""
    return truncate(re.sub(r".+\((.+)\)$", r"\1", name), _LONGEST_IN_CELL)


def _ranked_panel(ranked: RankedPrey, rows: Ints, names: list[str]) -> Panel:
    """The rows run from the bottom up."""
    marks: list[Mark] = []
    shares = {
        "percent_weight": ("By weight", ranked.percent_weight[rows]),
        "percent_occurrence": ("Occurrence", ranked.percent_occurrence[rows]),
    }
    for at, (series, (label, share)) in enumerate(shares.items()):
        y = np.arange(len(rows)) + 0.16 - 0.32 * at
        own: dict[str, Any] = {"series": series, "colour": 2 * at}
        marks += [
            ErrorBars(y, share.low, share.high, horizontal=True, label="95 % interval", **own),
            Points(share.value, y, names, hollow=bool(at), label=label, keyed=True, **own),
        ]
    axis = Axis("Share of the food, or of the stomachs (%)", range=(0, None))
    return Panel("main", axis, category_axis("", names), tuple(marks))


def _main_prey(diet: WholeDiet) -> Figure:
    cells, sampled = diet.by_year_and_size, np.flatnonzero(diet.stomachs.ravel())
    year, size = np.divmod(sampled, len(diet.size_groups))
    groups, panels = [diet.size_groups[at] for at in size], []
    for rank, prey in enumerate(diet.overall.prey[:_PANELS].tolist(), 1):
        rows = np.flatnonzero(cells.prey == prey)
        # Where it was not found its share is 0, with no interval.
        parts = np.full((4, diet.stomachs.size), [[0], [np.nan], [np.nan], [np.nan]])
        parts[:, cells.predators[rows]] = cells.percent_weight[rows].parts
        value, se, low, high = parts[:, sampled]
        axis, marks = bars_by_year(
            diet.years[year], groups, Estimate(value, se, low, high), "share", "{group} cm"
        )
        title = truncate(diet.names[prey], _LONGEST_NAME)
        panels.append(
            Panel(f"prey-{rank}", axis, Axis("By weight (%)", range=(0, None)), marks, title)
        )
    columns = min(len(panels), 2)
    return Figure(
        label_outer_axes(panels, columns),
        columns,
        caption="The main prey's shares of the food by weight, by year and length of predator, "
        f"each on its own scale. {_INTERVALS}",
        sample=Sample(round(diet.stomachs.sum()), "stomach"),
    )
