"""Putting a figure's categories, groups and panels in the user's order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Band,
    Bars,
    ErrorBars,
    Figure,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Text,
    category_axis,
)
from crabwise.core.analysis.rendering import unwrap_label
from crabwise.core.analysis.series import name_in_legend
from crabwise.core.common.arrays import Floats, Ints

T = TypeVar("T")
# Offsets from a category that differ by less are the same.
_DECIMALS = 6


def sort_by_order(items: Iterable[T], name: Callable[[T], str], order: Sequence[str]) -> list[T]:
    """Those that the order does not name, such as a new site, follow in their own order."""
    ranks = {label: at for at, label in enumerate(order)}
    return sorted(items, key=lambda item: ranks.get(name(item), len(ranks)))


def list_categories(figure: Figure) -> list[str]:
    axes = (axis for panel in figure.panels for axis in (panel.x, panel.y))
    return list(dict.fromkeys(unwrap_label(name) for axis in axes for name in axis.categories))


def list_legend(figure: Figure) -> list[str]:
    keyed = (mark for panel in figure.panels for mark in panel.marks if mark.keyed)
    return list(dict.fromkeys(map(name_in_legend, keyed)))


def order_panel(panel: Panel, order: Sequence[str]) -> Panel:
    for along in "xy":
        if getattr(panel, along).scale == "category":
            panel = _order_categories(_order_dodges(panel, along, order), along, order)
    places = [at for at, mark in enumerate(panel.marks) if isinstance(mark, Bars) and mark.keyed]
    bars = iter(sort_by_order((panel.marks[at] for at in places), name_in_legend, order))
    marks = (next(bars) if at in places else mark for at, mark in enumerate(panel.marks))
    return replace(panel, marks=tuple(marks))


def drop_emptied_categories(panel: Panel, before: Panel) -> Panel:
    """A category whose series is hidden leaves the axis, where it would read as zero."""
    for along in "xy":
        axis: Axis = getattr(panel, along)
        if axis.scale != "category":
            continue
        emptied = _list_filled(before, along) - _list_filled(panel, along)
        kept = [name for at, name in enumerate(axis.categories) if at not in emptied]
        if 0 < len(kept) < len(axis.categories):
            panel = _order_categories(panel, along, list(map(unwrap_label, kept)))
            ends = category_axis("", kept).range
            changes: dict[str, Any] = {along: replace(axis, categories=tuple(kept), range=ends)}
            panel = replace(panel, **changes)
    return panel


def _list_filled(panel: Panel, along: str) -> set[float]:
    fields = ((mark, _position_field(mark, along)) for mark in panel.marks)
    places = (np.atleast_1d(getattr(mark, field)) for mark, field in fields if field)
    return {place for each in places for place in np.unique(np.round(each)).tolist()}


def _position_field(mark: Mark, along: str) -> str:
    """The name of the field that holds its places along an axis; blank if it has none."""
    if isinstance(mark, ErrorBars):
        return "at" if mark.horizontal == (along == "y") else ""
    if isinstance(mark, Bars | Band):
        return "x" if along == "x" else ""
    return along if isinstance(mark, Line | Points | Text) and not mark.scenery else ""


def _move(mark: Mark, field: str, places: Floats) -> Mark:
    changes: dict[str, Any] = {field: float(places) if isinstance(mark, Text) else places}
    return replace(mark, **changes)


def _order_dodges(panel: Panel, along: str, order: Sequence[str]) -> Panel:
    """Series that stand side by side in each category swap their places."""
    offsets: dict[str, float] = {}
    names: dict[str, str] = {}
    for mark in panel.marks:
        if mark.keyed and (field := _position_field(mark, along)):
            places = np.atleast_1d(getattr(mark, field))
            own = np.unique((places - places.round()).round(_DECIMALS))
            if len(own) == 1:
                offsets[mark.series_id], names[mark.series_id] = own[0], name_in_legend(mark)
    if len(set(offsets.values())) < max(len(offsets), 2):
        return panel
    ordered = sort_by_order(sorted(offsets, key=offsets.__getitem__), names.__getitem__, order)
    wanted = dict(zip(ordered, sorted(offsets.values()), strict=True))
    shifts = {offsets[key]: wanted[key] - offsets[key] for key in offsets}

    def shift(mark: Mark) -> Mark:
        # By place, and not by series, so that the letters over a bar go with it.
        if not (field := _position_field(mark, along)):
            return mark
        places = np.asarray(getattr(mark, field), float)
        own = (places - places.round()).round(_DECIMALS)
        moves = sum((own == offset) * by for offset, by in shifts.items())
        return _move(mark, field, places + moves)

    return replace(panel, marks=tuple(map(shift, panel.marks)))


def _order_categories(panel: Panel, along: str, order: Sequence[str]) -> Panel:
    axis: Axis = getattr(panel, along)
    count = len(axis.categories)
    old = np.array(sort_by_order(range(count), lambda at: unwrap_label(axis.categories[at]), order))
    if np.array_equal(old, np.arange(count)):
        return panel
    changes: dict[str, Any] = {
        along: replace(axis, categories=tuple(axis.categories[at] for at in old)),
        "marks": tuple(_permute(mark, along, old) for mark in panel.marks),
    }
    return replace(panel, **changes)


def _permute(mark: Mark, along: str, old: Ints) -> Mark:
    """`old` has the category that each place now shows."""
    if isinstance(mark, Image) and mark.values.shape[along == "x"] == len(old):
        return replace(mark, values=mark.values.take(old, axis=int(along == "x")))
    if not (field := _position_field(mark, along)):
        return mark
    places = np.asarray(getattr(mark, field), float)
    is_path = isinstance(mark, Line | Band) and not np.isnan(places).any() and len(places) > 1
    other = getattr(mark, "y" if along == "x" else "x", places)
    if is_path and np.ptp(other) == 0 and len(places) == 2 and np.ptp(places) >= len(old) - 1:
        # A level that runs right across.
        return mark
    nearest = np.nan_to_num(places).round().clip(0, len(old) - 1).astype(int)
    moved = places + np.argsort(old)[nearest] - nearest
    mark = _move(mark, field, moved)
    if is_path and (np.diff(places) > 0).all():
        # It joins the categories, and must not double back.
        rows = np.argsort(moved, kind="stable")
        fields = ("x", "y") if isinstance(mark, Line) else ("x", "low", "high")
        return replace(mark, **{name: getattr(mark, name)[rows] for name in fields})
    return mark
