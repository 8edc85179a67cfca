"""Downsamples large marks to what the screen can resolve."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import Axis, ErrorBars, Line, Mark, Panel, Points
from crabwise.core.analysis.layout.marks import select_points
from crabwise.core.common.arrays import Floats, Ints

_MAX_POINTS = 3000
ViewRange = tuple[float, float]
# Cells across the view: about a symbol's radius for points, and a pixel for lines.
_POINT_GRID, _LINE_GRID = 150, 900
_POINT_CELLS = (_POINT_GRID + 3) ** 2
# A mark with no more points than this has larger symbols, and is drawn in full.
_MAX_UNSAMPLED_POINTS = 150


def is_crowded(mark: Mark) -> bool:
    if isinstance(mark, ErrorBars):
        return len(mark.at) > _MAX_POINTS
    return isinstance(mark, Points | Line) and len(mark.x) > _MAX_POINTS


def is_crowded_panel(panel: Panel) -> bool:
    points = sum(len(mark.x) for mark in panel.marks if isinstance(mark, Points))
    return points > _MAX_POINTS or any(map(is_crowded, panel.marks))


def downsample_marks(panel: Panel, x_view: ViewRange, y_view: ViewRange) -> list[Mark]:
    """A panel's marks, without the points that later points of the same size would cover."""
    if not is_crowded_panel(panel):
        return list(panel.marks)
    marks, covered = list[Mark](), np.zeros((2, _POINT_CELLS), bool)
    for mark in reversed(panel.marks):
        if isinstance(mark, Points) and mark.values is None and len(mark.x) > _MAX_UNSAMPLED_POINTS:
            top_points, hidden = (
                _find_top_points(mark, panel, x_view, y_view),
                covered[int(mark.small)],
            )
            kept = top_points[(top_points >= 0) & ~hidden]
            hidden |= top_points >= 0
            marks.append(replace(mark, x=mark.x[kept], y=mark.y[kept], names=()))
        else:
            marks.append(_downsample_mark(mark, panel, x_view, y_view))
    return marks[::-1]


def _find_top_points(mark: Points, panel: Panel, x_view: ViewRange, y_view: ViewRange) -> Ints:
    """The index of the last point drawn in each grid cell of the view, or −1 if it is empty."""
    cells = _bin_values(mark.x, panel.x, x_view, _POINT_GRID)
    cells *= _POINT_GRID + 3
    cells += _bin_values(mark.y, panel.y, y_view, _POINT_GRID)
    top_points = np.full(_POINT_CELLS, -1)
    top_points[cells] = np.arange(len(cells))
    return top_points


def _downsample_mark(mark: Mark, panel: Panel, x_view: ViewRange, y_view: ViewRange) -> Mark:
    """A mark that looks the same in this view, with a few thousand parts at most."""
    if isinstance(mark, Points) and mark.values is not None and is_crowded(mark):
        top_points = _find_top_points(mark, panel, x_view, y_view)
        return select_points(mark, np.sort(top_points[top_points >= 0]))
    if isinstance(mark, Line) and is_crowded(mark):
        cells = _bin_values(mark.x, panel.x, x_view, _LINE_GRID) * 2 + np.isnan(mark.y)
        # A stretch within one pixel's width needs only its ends and its extremes.
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        ends = np.append(starts[1:], len(cells)) - 1
        low, high = np.fmin.reduceat(mark.y, starts), np.fmax.reduceat(mark.y, starts)
        x = np.column_stack([mark.x[starts]] * 3 + [mark.x[ends]]).ravel()
        y = np.column_stack([mark.y[starts], low, high, mark.y[ends]]).ravel()
        return replace(mark, x=x, y=y) if len(x) < len(mark.x) else mark
    if isinstance(mark, ErrorBars) and is_crowded(mark):
        axis, view = (panel.y, y_view) if mark.horizontal else (panel.x, x_view)
        is_finite = np.isfinite(mark.low + mark.high)
        rows = slice(None) if is_finite.all() else is_finite
        cells = _bin_values(mark.at[rows], axis, view, _LINE_GRID)
        at, low, high = (np.full(_LINE_GRID + 3, start) for start in (np.nan, np.inf, -np.inf))
        # Runs of neighbours first, since there are far fewer of them to merge one by one.
        starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1])[: len(cells)])
        at[cells[starts]] = mark.at[rows][starts]
        np.minimum.at(low, cells[starts], np.minimum.reduceat(mark.low[rows], starts))
        np.maximum.at(high, cells[starts], np.maximum.reduceat(mark.high[rows], starts))
        return replace(mark, at=at, low=low, high=high)
    return mark


def _bin_values(values: Floats, axis: Axis, view: ViewRange, count: int) -> Ints:
    """Each value's cell: 1 to `count` in view, 0 or `count` + 1 outside it, `count` + 2 if NaN."""
    if axis.scale == "log":
        values, view = (
            np.log(np.where(values > 0, values, np.nan)),
            (np.log(view[0]), np.log(view[1])),
        )
    # In place, since making a large array takes longer than any of these sums.
    position = np.subtract(values, view[0], dtype=float)
    position *= count / (view[1] - view[0])
    position += 1
    np.clip(position, 0, count + 1, out=position)
    position[np.isnan(position)] = count + 2
    return position.astype(np.int64)
