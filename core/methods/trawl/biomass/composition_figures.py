"""The figures of `biomass` on the stock's sizes, sexes and classes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import error_bars, estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Guide,
    Mark,
    Panel,
    Sample,
    axis_for_amounts,
    axis_for_labels,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.grids import MOST_PANELS, make_grid, share_scales
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_exact, with_subject
from crabwise.core.methods.shared.figure_parts import histogram_outline, marks_by_label, sex_colour
from crabwise.core.methods.trawl.biomass.composition import StockComposition
from crabwise.core.methods.trawl.figures import ALL_SURVEYS
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.composition import SEXES, ClassTotal, SizeComposition

_SEX_LABELS = {"male": "Males", "female": "Females", "unknown": "Unsexed"}
# With more surveys than this, a row of panels for each would not fit a page.
_MOST_ROWS = 6
# Unsexed animals get panels if they are this share of any survey's.
_LEAST_UNSEXED = 0.02
# Limits beyond this many times the tallest bar would flatten the histogram, and are cut off.
_MOST_HEADROOM = 1.5


def composition_figures(
    stock: StockComposition, legal_mm: float | None, hauls: int
) -> dict[str, LazyFigure]:
    drawings = {}
    if stock.sizes:
        latest_first = stock.sizes[::-1]
        names = [ALL_SURVEYS] * (len(latest_first) > 1) + [_name(each) for each in latest_first]
        subjects = [stock.sizes] * (len(latest_first) > 1) + [[each] for each in latest_first]
        sizes = LazyFigure.each(_draw_sizes, names, subjects, stock, legal_mm)
        drawings["sizes"] = replace(sizes, pooled=ALL_SURVEYS)
    for name, totals, noun in (("classes", stock.classes, "class"), ("sexes", stock.sexes, "sex")):
        if totals:
            drawings[name] = LazyFigure.of(_draw_classes, totals, noun, hauls)
    return drawings


def _name(sizes: SizeComposition) -> str:
    return sizes.survey or "No survey"


class _SizePanels:
    """Draws any survey's sizes for the same sexes and in the same unit."""

    def __init__(self, stock: StockComposition, legal_mm: float | None) -> None:
        self.width, self.legal_mm = stock.class_width, legal_mm
        present = {sex for each in stock.sizes for sex in each.sex}
        unsexed = max(np.average(e.sex == "unknown", weights=e.animals.value) for e in stock.sizes)
        self.omits_unsexed = 0 < unsexed < _LEAST_UNSEXED
        self.sexes = [sex for sex in SEXES[: 3 - self.omits_unsexed] if sex in present]
        largest = max(each.animals.value.max() for each in stock.sizes)
        self.y, self.unit = axis_for_amounts("Animals", largest)
        if self.unit == 1 and largest >= 10_000:
            self.y, self.unit = replace(self.y, label="Animals (thousands)"), 1000
        highest = max(np.nan_to_num(each.animals.high).max() for each in stock.sizes)
        self.cuts_limits = highest > _MOST_HEADROOM * largest
        if self.cuts_limits:
            self.y = replace(self.y, range=(0, _MOST_HEADROOM * largest / self.unit))
        self.lengths = lengths = np.unique(np.concatenate([each.length for each in stock.sizes]))
        ends = max(lengths.min() - self.width, 0), lengths.max() + 2 * self.width
        self.x = Axis("Length (mm)", range=ends)

    def of_sex(self, sizes: SizeComposition, sex: str) -> Panel:
        rows = sizes.sex == sex
        # Every panel has every class, so that all their error bars are drawn alike.
        x, parts = self.lengths + self.width / 2, np.full((4, len(self.lengths)), np.nan)
        parts[:, self.lengths.searchsorted(sizes.length[rows])] = sizes.animals[rows].parts
        animals = Estimate(np.nan_to_num(parts[0]), *parts[1:]).scaled(1 / self.unit)
        label = "All animals" if self.sexes == ["unknown"] else _SEX_LABELS[sex]
        marks: list[Mark] = [
            Bars(
                x,
                animals.value,
                self.width,
                pale=True,
                series="abundance",
                group=sex,
                colour=sex_colour(sex),
                label=label,
            ),
            error_bars(
                x, animals, series="abundance", group=sex, colour=sex_colour(sex), faint=True
            ),
        ]
        if self.legal_mm and sex == "male":
            marks.append(Guide("x", self.legal_mm, series="legal", colour=INK, label="Legal size"))
        title = f"{label} (n = {sizes.measured[rows].sum():,.0f})"
        return Panel(sex, self.x, self.y, tuple(marks), title)

    def overlaid(self, sizes: SizeComposition) -> Panel:
        """Each sex as an outline, for a grid of many surveys."""
        marks = []
        for sex in (each for each in self.sexes if each in sizes.sex):
            rows = sizes.sex == sex
            edges = np.unique(
                np.append(sizes.length[rows], sizes.length[rows] + self.width).round(9)
            )
            heights = np.zeros(len(edges) - 1)
            heights[edges.searchsorted(sizes.length[rows])] = sizes.animals.value[rows] / self.unit
            style = {"series": "abundance", "group": sex, "label": _SEX_LABELS[sex], "keyed": True}
            marks.append(histogram_outline(edges, heights, colour=sex_colour(sex), **style))
        return Panel("main", self.x, self.y, tuple(marks))


def _draw_sizes(
    surveys: Sequence[SizeComposition], stock: StockComposition, legal_mm: float | None
) -> Figure:
    draw = _SizePanels(stock, legal_mm)
    caption = f"Size composition of the stock, in classes of {format_exact(draw.width)} mm."
    if draw.omits_unsexed:
        caption += " The few unsexed animals are not drawn."
    if len(surveys) > _MOST_ROWS:
        cells = {_name(each): Figure((draw.overlaid(each),)) for each in surveys[-MOST_PANELS:]}
        return make_grid(cells, caption)
    caption += " Error bars are 95 % intervals from the variation between hauls."
    if draw.cuts_limits:
        caption += " The widest may run off the top."
    if legal_mm and "male" in draw.sexes:
        caption += f" The vertical line is the legal size, {format_exact(legal_mm)} mm."
    sample = Sample(round(sum(each.measured.sum() for each in surveys)), "measured animal")
    if len(surveys) == 1:
        panels = stack_panels(share_scales([draw.of_sex(surveys[0], sex) for sex in draw.sexes]))
        cell = draw.overlaid(surveys[0])
        return Figure(panels, title=surveys[0].survey, caption=caption, sample=sample, cell=cell)
    grid = [
        replace(
            panel,
            name=f"{sex}/{_name(each)}",
            group=_name(each),
            title=with_subject(_name(each), panel.title),
        )
        for each in surveys
        for sex in draw.sexes
        for panel in [draw.of_sex(each, sex)]
    ]
    return Figure(share_scales(grid), len(draw.sexes), caption=caption, sample=sample, is_grid=True)


def _draw_classes(totals: Sequence[ClassTotal], noun: str, hauls: int) -> Figure:
    """Biomass above numbers: a bar for each class or, over several surveys, a series for each."""
    tonnes = Estimate.stack(each.tonnes for each in totals)
    animals = Estimate.stack(each.animals for each in totals)
    panels = [_class_panel("biomass", totals, noun, Axis("Biomass (t)", range=(0, None)), tonnes)]
    caption = f"Biomass by {noun}."
    if np.isfinite(animals.value).any():
        y, unit = axis_for_amounts("Animals", float(np.nanmax(animals.value)))
        panels.append(_class_panel("abundance", totals, noun, y, animals.scaled(1 / unit)))
        caption = f"(a) Biomass and (b) number of animals, by {noun}."
    caption += " Error bars are 95 % intervals."
    return Figure(stack_panels(panels), caption=caption, sample=Sample(hauls, "haul"))


def _class_panel(
    name: str, totals: Sequence[ClassTotal], noun: str, y: Axis, amounts: Estimate[Floats]
) -> Panel:
    groups = list(dict.fromkeys(each.name for each in totals))
    labels = [_SEX_LABELS[group] for group in groups] if noun == "sex" else groups
    colours = list(map(sex_colour, groups)) if noun == "sex" else list(range(len(groups)))
    if len(groups) == len(totals):
        marks = marks_by_label(groups, amounts, "bars", colours, series=name, label=y.label)
        return Panel(name, category_axis(noun.capitalize(), labels), y, tuple(marks))
    x, places = axis_for_labels("Survey", [each.survey or "No survey" for each in totals])
    room, marks = 0.5 * np.diff(np.unique(places)).min(), []
    for at, group in enumerate(groups):
        rows = np.array([each.name == group for each in totals])
        marks += estimate_marks(
            places[rows] + room * ((at + 0.5) / len(groups) - 0.5),
            amounts[rows],
            series=name,
            group=group,
            colour=colours[at],
            label=labels[at],
            keyed=True,
        )
    return Panel(name, x, y, tuple(marks))
