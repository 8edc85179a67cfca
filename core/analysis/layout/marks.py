"""What both renderers do to a mark before they draw it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Band,
    ErrorBars,
    Guide,
    Image,
    Line,
    Mark,
    Panel,
    Points,
)
from crabwise.core.analysis.layout.drawing import Limits, PlacedPanel, View
from crabwise.core.analysis.rendering import Palette, compute_axis_range
from crabwise.core.common.arrays import Floats
from crabwise.core.common.colours import blend

# With more than this, points are smaller and error bars lose their caps.
MANY_POINTS = 30
_VERY_MANY_POINTS = 150
# Where zero stands on a log axis: below whatever can be seen.
_LOG_FLOOR = -99.0
_LOG_CELLS = 600


def to_view(axis: Axis, values: Any, *, floor: bool = False) -> Any:
    """Logarithms on a log axis. What has none leaves a gap or, with `floor`, runs off the end."""
    values = np.asarray(values, dtype=float)
    if axis.scale != "log":
        return values
    logs = np.log10(np.where(values > 0, values, np.nan))
    return np.where(values <= 0, _LOG_FLOOR, logs) if floor else logs


def from_view(axis: Axis, value: float) -> float:
    return float(10 ** min(max(value, -300), 300)) if axis.scale == "log" else value


def fit_view(panel: Panel) -> View:
    x, y = (to_view(getattr(panel, a), compute_axis_range(panel, a)).tolist() for a in "xy")
    return (x[0], x[1]), (y[0], y[1])


def select_points(mark: Points, rows: Any) -> Points:
    """Some of its points, in the colours and sizes that they had among the rest."""
    some = replace(mark, x=mark.x[rows], y=mark.y[rows], names=())
    if mark.values is None:
        return some
    scale = replace(mark.colour_scale, range=mark.limits())
    return replace(some, values=mark.values[rows], colour_scale=scale)


def prepare_marks(panel: Panel) -> Iterator[Mark]:
    """In the order of drawing: bands and lines under symbols, small bubbles under large ones."""
    marks = panel.marks
    first = next((at for at, mark in enumerate(marks) if isinstance(mark, Points)), len(marks))
    for mark in (*marks[:first], *sorted(marks[first:], key=lambda m: not isinstance(m, Band))):
        if isinstance(mark, Points) and mark.values is not None:
            order = (
                np.argsort(mark.values, kind="stable") if mark.bubbles else np.arange(len(mark.x))
            )
            yield select_points(mark, order[~np.isnan(mark.values[order])])
            continue
        yield mark
        if isinstance(mark, Line) and mark.symbol:
            step = 1 if len(mark.x) <= 2 * MANY_POINTS else len(mark.x) // 15
            yield symbols_of(mark, mark.x[::step], mark.y[::step])


def symbols_of(mark: Mark, x: Floats, y: Floats) -> Points:
    """Points in the mark's style."""
    hollow = isinstance(mark, Points) and mark.hollow
    style: dict[str, Any] = {"colour": mark.colour, "rgb": mark.rgb, "symbol": mark.symbol}
    return Points(x, y, hollow=hollow, series=mark.series, **style)


def point_scale(mark: Points, panel: Panel) -> float:
    """The size of its symbols, as a multiple of an ordinary point's."""
    if mark.values is not None:
        return 1
    count = max(len(mark.x), len(panel.x.categories))
    crowded = 1 if count <= MANY_POINTS else 0.7 if count <= _VERY_MANY_POINTS else 0.5
    if mark.small:
        # A cross needs some length to be told from a dot.
        return min(crowded, 0.7) if mark.symbol == "cross" else 0.35
    return crowded


def key_scale(mark: Mark) -> float:
    """The size of its symbol in a legend, where even a dot's shape must be made out."""
    if not (isinstance(mark, Points) and mark.small):
        return 1
    return 0.85 if mark.symbol == "cross" else 0.6


def outline_colour(mark: Points, palette: Palette) -> str:
    """A cross has no inside to leave empty, so a hollow one is pale instead."""
    if mark.hollow and mark.symbol == "cross":
        return blend(palette.mark_colour(mark), palette.paper, 0.45)
    return palette.stroke_colour(mark)


def spills_over(panel: Panel) -> bool:
    """Whether a point on the panel's very edge is drawn whole. A map's frame cuts it."""
    return panel.x.scale != "longitude"


def is_in_view(x: Floats, y: Floats, view: View) -> Any:
    inside = np.ones(len(x), bool)
    for values, (low, high) in zip((x, y), view, strict=True):
        slack = 1e-9 * (high - low)
        inside &= (low - slack <= values) & (values <= high + slack)
    return inside


def shade_image(image: Image, panel: Panel) -> tuple[Floats, Limits, Limits]:
    """Each cell's place on the colour bar, and the edges of cells that are equal in the view."""
    shades, edges = image.colour_scale.shades(image.values, image.limits()), []
    for dimension, axis, (low, high) in ((1, panel.x, image.x_edges), (0, panel.y, image.y_edges)):
        if axis.scale != "log":
            edges.append((low, high))
            continue
        cells = shades.shape[dimension]
        top = max(high, 1e-300)
        start, end = np.log10([low if low > 0 else top / cells / 100, top])
        centres = np.logspace(start, end, 2 * _LOG_CELLS + 1)[1::2]
        nearest = np.clip((centres - low) / (high - low) * cells, 0, cells - 1).astype(int)
        shades = shades.take(nearest, dimension)
        edges.append((start, end))
    return shades, edges[0], edges[1]


def outline_band(x: Floats, low: Floats, high: Floats) -> list[Floats]:
    """A ring for each stretch without a gap."""
    finite = np.flatnonzero(np.isfinite(x) & np.isfinite(low) & np.isfinite(high))
    runs = np.split(finite, np.flatnonzero(np.diff(finite) > 1) + 1)
    return [
        np.column_stack([np.r_[x[run], x[run][::-1]], np.r_[low[run], high[run][::-1]]])
        for run in runs
        if len(run)
    ]


def is_keyed_by_line(mark: Mark) -> bool:
    return isinstance(mark, Line | ErrorBars) or (isinstance(mark, Guide) and mark.to is None)


def find_edge_points(mark: Points, place: PlacedPanel, radius: float) -> Points | None:
    """Those whose symbols reach over the panel's edge, with x and y as places on the page."""
    if not spills_over(place.panel):
        return None
    x, y = to_view(place.panel.x, mark.x), to_view(place.panel.y, mark.y)
    rows = np.flatnonzero(is_in_view(x, y, place.view))
    (x, y), core = place.to_page(x[rows], y[rows]), place.box.padded(-radius)
    near = (x < core.left) | (x > core.right) | (y < core.top) | (y > core.bottom)
    return replace(select_points(mark, rows[near]), x=x[near], y=y[near]) if near.any() else None
