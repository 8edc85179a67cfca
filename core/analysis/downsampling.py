"""Leaving out of a crowded mark what the screen could not show anyway."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import Axis, ErrorBars, Line, Mark, Panel, Points
from crabwise.core.common.arrays import Floats, Ints

CROWDED = 3000
Span = tuple[float, float]
# Cells across the view: about a symbol's radius for points, and a pixel for lines.
_FOR_POINTS, _FOR_LINES = 150, 900
_POINT_CELLS = (_FOR_POINTS + 3) ** 2
# So few points are drawn large, and all of them.
_FEW = 150


def is_crowded(mark: Mark) -> bool:
    if isinstance(mark, ErrorBars):
        return len(mark.at) > CROWDED
    return isinstance(mark, Points | Line) and len(mark.x) > CROWDED


def is_crowded_panel(panel: Panel) -> bool:
    points = sum(len(mark.x) for mark in panel.marks if isinstance(mark, Points))
    return points > CROWDED or any(map(is_crowded, panel.marks))


def downsample_marks(panel: Panel, x_view: Span, y_view: Span) -> list[Mark]:
    """A panel's marks, without the points that others of their size are drawn over."""
    if not is_crowded_panel(panel):
        return list(panel.marks)
    marks, covered = list[Mark](), np.zeros((2, _POINT_CELLS), bool)
    for mark in reversed(panel.marks):
        if isinstance(mark, Points) and mark.values is None and len(mark.x) > _FEW:
            owner, hidden = _owners(mark, panel, x_view, y_view), covered[int(mark.small)]
            kept = owner[(owner >= 0) & ~hidden]
            hidden |= owner >= 0
            marks.append(replace(mark, x=mark.x[kept], y=mark.y[kept], names=()))
        else:
            marks.append(_thinned(mark, panel, x_view, y_view))
    return marks[::-1]


def _owners(mark: Points, panel: Panel, x_view: Span, y_view: Span) -> Ints:
    """The last point in each cell of the view, or −1."""
    across = _cells(mark.x, panel.x, x_view, _FOR_POINTS)
    cells = across * (_FOR_POINTS + 3) + _cells(mark.y, panel.y, y_view, _FOR_POINTS)
    owner = np.full(_POINT_CELLS, -1)
    owner[cells] = np.arange(len(cells))
    return owner


def _thinned(mark: Mark, panel: Panel, x_view: Span, y_view: Span) -> Mark:
    """A mark that looks the same in this view, with a few thousand parts at most."""
    if isinstance(mark, Points) and mark.values is not None and is_crowded(mark):
        owner = _owners(mark, panel, x_view, y_view)
        # The extremes stay, since they set the colour scale, and so does the order of drawing.
        kept = np.union1d(owner[owner >= 0], [mark.values.argmin(), mark.values.argmax()])
        return replace(mark, x=mark.x[kept], y=mark.y[kept], values=mark.values[kept], names=())
    if isinstance(mark, Line) and is_crowded(mark):
        cells = _cells(mark.x, panel.x, x_view, _FOR_LINES) * 2 + np.isnan(mark.y)
        # A stretch within one pixel's width needs only its ends and its extremes.
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        ends = np.append(starts[1:], len(cells)) - 1
        low, high = np.fmin.reduceat(mark.y, starts), np.fmax.reduceat(mark.y, starts)
        x = np.column_stack([mark.x[starts]] * 3 + [mark.x[ends]]).ravel()
        y = np.column_stack([mark.y[starts], low, high, mark.y[ends]]).ravel()
        return replace(mark, x=x, y=y) if len(x) < len(mark.x) else mark
    if isinstance(mark, ErrorBars) and is_crowded(mark):
        axis, view = (panel.y, y_view) if mark.horizontal else (panel.x, x_view)
        whole = np.isfinite(mark.low + mark.high)
        cells = _cells(mark.at[whole], axis, view, _FOR_LINES)
        at, low, high = (np.full(_FOR_LINES + 3, start) for start in (np.nan, np.inf, -np.inf))
        at[cells] = mark.at[whole]
        np.minimum.at(low, cells, mark.low[whole])
        np.maximum.at(high, cells, mark.high[whole])
        return replace(mark, at=at, low=low, high=high)
    return mark


def _cells(values: Floats, axis: Axis, view: Span, count: int) -> Ints:
    """1 to `count` within the view, one cell beyond it on either side, and a last one for NaN."""
    if axis.scale == "log":
        values, view = (
            np.log(np.where(values > 0, values, np.nan)),
            (np.log(view[0]), np.log(view[1])),
        )
    place = np.clip((values - view[0]) * (count / (view[1] - view[0])) + 1, 0, count + 1)
    found: Ints = np.nan_to_num(place, nan=count + 2).astype(np.int64)
    return found
