"""A figure's series: listing them, colouring them by group, and restyling them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from msgspec import structs

from crabwise.core.analysis.figure import (
    INK,
    Annotation,
    Axis,
    Band,
    Bars,
    ErrorBars,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Text,
)
from crabwise.core.analysis.figure_edits import FigureEdits, GroupStyle, SeriesEdits
from crabwise.core.analysis.rendering import unwrap_label


@dataclass(frozen=True, eq=False)
class Series:
    id: str
    # The one that stands for it comes first.
    marks: tuple[Mark, ...]

    @property
    def main(self) -> Mark:
        return self.marks[0]

    @property
    def label(self) -> str:
        mark = self.main
        name = mark.label or mark.series.replace("_", " ").capitalize()
        return name if mark.group.casefold() in name.casefold() else f"{name}: {mark.group}"

    @property
    def group(self) -> str:
        """Blank if it is drawn in ink, whatever its group."""
        return self.main.group if _is_grouped(self.main) else ""

    @property
    def is_named_by_group(self) -> bool:
        """As "Males" is, and "Males, fitted" is not."""
        group, label = self.group.casefold(), unwrap_label(self.main.label).casefold()
        return bool(group) and label in (group, f"{group}s")

    @property
    def points(self) -> Points | None:
        return next((m for m in self.marks if isinstance(m, Points) and m.values is None), None)

    @property
    def line(self) -> Line | None:
        return next((mark for mark in self.marks if isinstance(mark, Line)), None)

    @property
    def has_own_colour(self) -> bool:
        """One that is coloured by its values has the colour scale instead."""
        return not isinstance(self.main, Image | Points) or self.main.values is None


def list_series(panels: Iterable[Panel]) -> list[Series]:
    found: dict[str, list[Mark]] = {}
    for mark in (mark for panel in panels for mark in panel.marks if not mark.scenery):
        found.setdefault(mark.series_id, []).append(mark)
    return [Series(key, tuple(sorted(marks, key=_rank))) for key, marks in found.items()]


def _rank(mark: Mark) -> tuple[bool, bool]:
    return isinstance(mark, ErrorBars | Band | Text | Annotation), not mark.keyed


def _is_grouped(mark: Mark) -> bool:
    return bool(mark.group) and mark.colour != INK


def find_group_slots(panels: Iterable[Panel]) -> dict[str, int]:
    """Each group's colour; or nothing, unless the colours are what tell the groups apart."""
    pairs = dict.fromkeys((m.group, m.colour) for p in panels for m in p.marks if _is_grouped(m))
    slots = dict(pairs.keys())
    return slots if len(pairs) == len(slots) == len(set(slots.values())) else {}


def recolour_groups(
    panels: Sequence[Panel], slots: Mapping[str, int], styles: Mapping[str, GroupStyle] = {}
) -> tuple[Panel, ...]:
    """Both are by group. Another series gives up its colour if a group now has that."""
    marks = [mark for panel in panels for mark in panel.marks if mark.colour != INK]
    others = {mark.colour for mark in marks if mark.group not in slots}
    taken = set(slots.values())
    newly = taken - {mark.colour for mark in marks if mark.group in slots}
    free = (slot for slot in range(len(others) + 2 * len(taken)) if slot not in taken | others)
    moved = dict(zip(sorted(others & newly), free, strict=False))

    def recolour(mark: Mark) -> Mark:
        if not (_is_grouped(mark) and mark.group in slots):
            return replace(mark, colour=moved[mark.colour]) if mark.colour in moved else mark
        style = styles.get(mark.group, GroupStyle())
        rgb, symbol = style.rgb or mark.rgb, style.symbol or mark.symbol
        is_same = (slots[mark.group], rgb, symbol) == (mark.colour, mark.rgb, mark.symbol)
        return mark if is_same else replace(mark, colour=slots[mark.group], rgb=rgb, symbol=symbol)

    return tuple(replace(panel, marks=tuple(map(recolour, panel.marks))) for panel in panels)


def name_groups(
    edits: FigureEdits, panels: Sequence[Panel], styles: Mapping[str, GroupStyle]
) -> FigureEdits:
    """The edits, with the names that groups have throughout the project. `styles` are by group."""
    series = dict(edits.series)
    for each in list_series(panels) if any(style.name for style in styles.values()) else ():
        name, own = styles.get(each.group, GroupStyle()).name, series.get(each.id, SeriesEdits())
        if name and own.name is None and each.is_named_by_group:
            series[each.id] = structs.replace(own, name=name)
    return structs.replace(edits, series=series)


def restyle_series(panel: Panel, edits: Mapping[str, SeriesEdits]) -> Panel:
    edited = {each.id: each for each in list_series([panel]) if each.id in edits}
    if not edited:
        return panel
    title, named = panel.title, set[str]()
    renamed: dict[str, str] = {}
    categories = {unwrap_label(name) for name in (*panel.x.categories, *panel.y.categories)}
    # A group that heads its panel, or has its own place on an axis, needs no legend.
    for each in edited.values():
        old, new, group = each.main.label, edits[each.id].name, each.main.group
        if new and old and group and title.startswith(old):
            title = new + title.removeprefix(old)
            named.add(each.id)
        elif new and group in categories and not each.main.keyed:
            renamed[group] = new
            named.add(each.id)
    marks: list[Mark] = []
    for mark in panel.marks:
        if not mark.scenery and (key := mark.series_id) in edited:
            marks += _restyle(mark, edited[key], edits[key], needs_key=key not in named)
        else:
            marks.append(mark)
    x, y = (rename_categories(axis, renamed) for axis in (panel.x, panel.y))
    return replace(panel, title=title, x=x, y=y, marks=tuple(marks))


def rename_categories(axis: Axis, names: Mapping[str, str]) -> Axis:
    return replace(axis, categories=tuple(names.get(unwrap_label(n), n) for n in axis.categories))


def _restyle(mark: Mark, series: Series, edits: SeriesEdits, needs_key: bool) -> Iterator[Mark]:
    if edits.hidden:
        return
    is_main = mark is series.main
    # Error bars on a bar stay in ink, to be seen.
    if edits.rgb and (mark.colour != INK or series.main.colour == INK):
        mark = replace(mark, rgb=edits.rgb)
    if edits.name is not None and (is_main or mark.label == series.main.label):
        # The user names a series to see it in the legend, and blanks its name to take it out.
        keyed = bool(edits.name) and (mark.keyed or (is_main and needs_key))
        mark = replace(mark, label=edits.name, keyed=keyed)
    is_points = isinstance(mark, Points) and mark.values is None
    if not (is_points or isinstance(mark, Line)):
        yield mark
        return
    assert isinstance(mark, Points | Line)
    shared = {n: getattr(mark, n) for n in ("series", "group", "label", "keyed", "colour", "rgb")}
    if edits.dash != "none":
        if isinstance(mark, Line):
            yield replace(mark, dash=edits.dash or mark.dash)
        elif edits.dash and not series.line:
            order = np.argsort(mark.x, kind="stable")
            line = Line(mark.x[order], mark.y[order], edits.dash, **shared)
            yield replace(line, keyed=mark.keyed and edits.symbol == "none")
    if edits.symbol != "none":
        if is_points:
            yield replace(mark, symbol=edits.symbol or mark.symbol)
        elif edits.symbol and not series.points:
            yield Points(mark.x, mark.y, symbol=edits.symbol, **shared)


def is_stacked(marks: Sequence[Mark]) -> bool:
    """Whether they are bars that stand on each other, at the same places."""
    bars = [mark for mark in marks if isinstance(mark, Bars)]
    return len(bars) == len(marks) > 1 and all(
        np.array_equal(upper.x, lower.x) and np.allclose(upper.bottoms, lower.y, equal_nan=True)
        for lower, upper in pairwise(bars)
    )


def restack(panel: Panel, before: Panel) -> Panel:
    """Stacked bars close up when one has been hidden or moved."""
    if not is_stacked([mark for mark in before.marks if isinstance(mark, Bars)]):
        return panel
    marks, top = list[Mark](), None
    for mark in panel.marks:
        if isinstance(mark, Bars):
            base = np.zeros(len(mark.x)) if top is None else top
            top = base + np.nan_to_num(mark.y - mark.bottoms)
            mark = replace(mark, y=top, base=base)
        marks.append(mark)
    return replace(panel, marks=tuple(marks))


def name_in_legend(mark: Mark) -> str:
    """What a keyed mark is ordered by."""
    return mark.group or unwrap_label(mark.label)
