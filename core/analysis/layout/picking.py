"""Finds the mark that the pointer is on."""

from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    Band,
    Bars,
    ErrorBars,
    Guide,
    Image,
    Line,
    Mark,
    Points,
    Polygon,
)
from crabwise.core.analysis.layout.drawing import Drawing, Label, PlacedPanel
from crabwise.core.analysis.layout.marks import outline_band, to_view
from crabwise.core.common.arrays import Floats

# In pixels. Anywhere inside an area counts as this far from it, so that what stands on it wins.
_REACH, _INSIDE_BAR, _INSIDE_AREA = 16, 6, 12
# A point wins over the line that runs through it.
_POINT_RADIUS = 5


def find_label(drawing: Drawing, x: float, y: float) -> Label | None:
    return next((each for each in reversed(drawing.labels) if each.box.contains(x, y)), None)


def find_mark(drawing: Drawing, x: float, y: float) -> Mark | None:
    """The one whose words or legend entry are there, or else the nearest that is within reach."""
    if (label := find_label(drawing, x, y)) and label.mark and not label.mark.scenery:
        return label.mark
    for swatch in drawing.swatches:
        if swatch.box.padded(_POINT_RADIUS).contains(x, y):
            return swatch.mark
    distances = {
        mark: _measure_distance(mark, place, x, y)
        for place in drawing.panels
        if place.box.padded(_POINT_RADIUS).contains(x, y)
        for mark in reversed(place.panel.marks)
        if not mark.scenery
    }
    nearest = min(distances, key=distances.__getitem__, default=None)
    return nearest if nearest and distances[nearest] <= _REACH else None


def _measure_distance(mark: Mark, place: PlacedPanel, at_x: float, at_y: float) -> float:
    """Everything is measured on the page, from the pointer."""

    def x(values: Any, floor: bool = False) -> Any:
        return place.to_page(to_view(place.panel.x, values, floor=floor), 0)[0] - at_x

    def y(values: Any, floor: bool = False) -> Any:
        return place.to_page(0, to_view(place.panel.y, values, floor=floor))[1] - at_y

    match mark:
        case Points():
            return _least(np.hypot(x(mark.x), y(mark.y))) - _POINT_RADIUS
        case Line():
            xs, ys = x(mark.x), y(mark.y)
            return _to_segments(xs[:-1], ys[:-1], xs[1:], ys[1:])
        case ErrorBars():
            across, along = (y, x) if mark.horizontal else (x, y)
            at = across(mark.at)
            return _to_segments(at, along(mark.low, True), at, along(mark.high, True))
        case Bars():
            left, right = (x(mark.x + side * mark.width / 2, True) for side in (-1, 1))
            is_inside = (left * right <= 0) & (y(mark.bottoms, True) * y(mark.y, True) <= 0)
            return _INSIDE_BAR if is_inside.any() else np.inf
        case Guide():
            ends = [mark.at, mark.at if mark.to is None else mark.to]
            start, end = (x if mark.along == "x" else y)(ends, True)
            return _INSIDE_AREA if start * end < 0 else _least(np.abs([start, end]))
        case Band():
            return _to_area(outline_band(x(mark.x), y(mark.low, True), y(mark.high, True)))
        case Polygon():
            return _to_area(
                [np.column_stack([x(r[:, 0], True), y(r[:, 1], True)]) for r in mark.rings]
            )
        case Image():
            is_inside = max(x(mark.x_edges, True).prod(), y(mark.y_edges, True).prod()) <= 0
            return _REACH if is_inside else np.inf
    return np.inf


def _least(distances: Floats) -> float:
    return float(np.fmin.reduce(distances, initial=np.inf))


def _to_segments(x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> float:
    with np.errstate(invalid="ignore", divide="ignore"):
        dx, dy = x1 - x0, y1 - y0
        share = np.clip(np.nan_to_num(-(x0 * dx + y0 * dy) / (dx**2 + dy**2)), 0, 1)
        return _least(np.hypot(x0 + share * dx, y0 + share * dy))


def _to_area(rings: list[Floats]) -> float:
    """Inside, a ray from the pointer crosses an odd number of edges."""
    crossings = 0
    for ring in rings:
        (x0, y0), (x1, y1) = ring.T, np.roll(ring, -1, axis=0).T
        crossings += int((((y0 > 0) != (y1 > 0)) & ((x0 * y1 > x1 * y0) == (y1 > y0))).sum())
    return _INSIDE_AREA if crossings % 2 else np.inf
