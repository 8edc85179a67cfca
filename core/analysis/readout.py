"""What the pointer is over in a panel, in words."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Band, Bars, ErrorBars, Image, Line, Panel, Points
from crabwise.core.analysis.rendering import format_position, mark_numbers
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_significant

_REACH_PIXELS = 14


def read_out(panel: Panel, x: float, y: float, pixel: tuple[float, float]) -> str:
    """Describe the mark at (x, y). `pixel` is a pixel's size, in decades on a log axis."""
    for kinds in (Points, Bars, Line):
        nearest, found = float(_REACH_PIXELS), None
        for mark in panel.marks:
            if isinstance(mark, kinds) and len(mark.x) and not mark.scenery:
                distances = _distances(panel, mark, x, y, pixel)
                index = int(distances.argmin())
                if distances[index] < nearest:
                    nearest, found = distances[index], (mark, index)
        if found:
            return _describe(panel, *found)
    for mark in panel.marks:
        if isinstance(mark, Image) and (text := _image_cell(panel, mark, x, y)):
            return text
    return ""


def _distances(
    panel: Panel, mark: Points | Bars | Line, x: float, y: float, pixel: tuple[float, float]
) -> Floats:
    if isinstance(mark, Bars):
        inside = (abs(mark.x - x) <= mark.width / 2) & ((mark.y - y) * (mark.bottoms - y) <= 0)
        return np.where(inside, 0.0, np.inf)
    across = _offset(panel.x, mark.x, x) / pixel[0]
    up = _offset(panel.y, mark.y, y) / pixel[1]
    distances: Floats = np.nan_to_num(np.hypot(across, up), nan=np.inf)
    return distances


def _offset(axis: Axis, values: Floats, origin: float) -> Floats:
    if axis.scale == "log":
        return np.log10(np.where(values > 0, values, np.nan) / origin)
    return values - origin


def _describe(panel: Panel, mark: Points | Bars | Line, index: int) -> str:
    x, y = mark.x[index], mark.y[index]
    size = y - mark.bottoms[index] if isinstance(mark, Bars) else y
    name = mark.names[index] if isinstance(mark, Points) and len(mark.names) else ""
    lines = [" · ".join(filter(None, [name, mark.label])), _pair(panel.x, x), _pair(panel.y, size)]
    if isinstance(mark, Points) and mark.values is not None:
        lines.append(f"{panel.colour_bar}: {format_significant(mark.values[index])}")
    for other in panel.marks:
        if isinstance(other, ErrorBars | Band) and "y_low" in (numbers := mark_numbers(other)):
            low, high = numbers["y_low"], numbers["y_high"]
            for at in np.flatnonzero((numbers["x"] == x) & (low <= y) & (y <= high))[:1]:
                ends = (
                    f"{format_position(panel.y, low[at])} to {format_position(panel.y, high[at])}"
                )
                lines.append(f"{other.label or 'Interval'}: {ends}")
    return "\n".join(filter(None, lines))


def _pair(axis: Axis, value: float) -> str:
    return ": ".join(filter(None, [axis.label, format_position(axis, value)]))


def _image_cell(panel: Panel, image: Image, x: float, y: float) -> str:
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
    return f"{_pair(panel.x, x)}\n{_pair(panel.y, y)}\n{image.label or 'Value'}: {shown}"
