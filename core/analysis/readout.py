"""The text that describes the mark under the pointer."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Band, Bars, ErrorBars, Image, Line, Panel, Points
from crabwise.core.analysis.rendering import format_position, mark_numbers
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_significant, truncate

_HIT_RADIUS_PIXELS = 14
_LONGEST_NAME = 120


def describe_position(panel: Panel, x: float, y: float, pixel_size: tuple[float, float]) -> str:
    """Describe the mark at (x, y). `pixel_size` is in axis units, or decades on a log axis."""
    for kind in (Points, Bars, Line):
        nearest, found = float(_HIT_RADIUS_PIXELS), None
        for mark in panel.marks:
            if isinstance(mark, kind) and len(mark.x) and not mark.scenery:
                distances = _measure_distances(panel, mark, x, y, pixel_size)
                index = int(distances.argmin())
                if distances[index] < nearest:
                    nearest, found = distances[index], (mark, index)
        if found:
            return _describe_point(panel, *found)
    for mark in panel.marks:
        if isinstance(mark, Image) and (text := _describe_image_cell(panel, mark, x, y)):
            return text
    return ""


def _measure_distances(
    panel: Panel, mark: Points | Bars | Line, x: float, y: float, pixel_size: tuple[float, float]
) -> Floats:
    if isinstance(mark, Bars):
        inside = (abs(mark.x - x) <= mark.width / 2) & ((mark.y - y) * (mark.bottoms - y) <= 0)
        return np.where(inside, 0.0, np.inf)
    dx = _measure_offsets(panel.x, mark.x, x) / pixel_size[0]
    dy = _measure_offsets(panel.y, mark.y, y) / pixel_size[1]
    distances: Floats = np.nan_to_num(np.hypot(dx, dy), nan=np.inf)
    return distances


def _measure_offsets(axis: Axis, values: Floats, origin: float) -> Floats:
    if axis.scale == "log":
        return np.asarray(np.log10(np.where(values > 0, values, np.nan) / origin))
    return values - origin


def _describe_point(panel: Panel, mark: Points | Bars | Line, index: int) -> str:
    x, y = mark.x[index], mark.y[index]
    size = y - mark.bottoms[index] if isinstance(mark, Bars) else y
    name = mark.names[index] if isinstance(mark, Points) and len(mark.names) else ""
    lines = [
        " · ".join(filter(None, map(_shorten, [name, mark.label]))),
        _format_coordinate(panel.x, x),
        _format_coordinate(panel.y, size),
    ]
    if isinstance(mark, Points) and mark.values is not None:
        lines.append(
            f"{_shorten(panel.colour_bar) or 'Value'}: {format_significant(mark.values[index])}"
        )
    for other in panel.marks:
        if isinstance(other, ErrorBars | Band) and "y_low" in (numbers := mark_numbers(other)):
            low, high = numbers["y_low"], numbers["y_high"]
            for at in np.flatnonzero((numbers["x"] == x) & (low <= y) & (y <= high))[:1]:
                ends = (
                    f"{format_position(panel.y, low[at])} to {format_position(panel.y, high[at])}"
                )
                lines.append(f"{_shorten(other.label) or 'Interval'}: {ends}")
    return _join(lines)


def _format_coordinate(axis: Axis, value: float) -> str:
    return ": ".join(filter(None, map(_shorten, [axis.label, format_position(axis, value)])))


def _describe_image_cell(panel: Panel, image: Image, x: float, y: float) -> str:
    (left, right), (bottom, top) = image.x_edges, image.y_edges
    if not (left <= x < right and bottom <= y < top):
        return ""
    rows, columns = image.values.shape
    value = image.values[
        int((y - bottom) / (top - bottom) * rows), int((x - left) / (right - left) * columns)
    ]
    if not np.isfinite(value):
        return ""
    shown = format_significant(round(value, 9))
    coordinates = _format_coordinate(panel.x, x), _format_coordinate(panel.y, y)
    return _join([*coordinates, f"{_shorten(image.label) or 'Value'}: {shown}"])


def _shorten(text: str) -> str:
    return truncate(" ".join(text[: 2 * _LONGEST_NAME].split()), _LONGEST_NAME)


def _join(lines: list[str]) -> str:
    return "\n".join(filter(None, lines))
