"""Finds room for text in a panel, clear of its marks.

Places and sizes are shares of the panel's width and height. Text is measured for the smallest
panel that is usual, which fills one column of a journal.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Align,
    Annotation,
    Axis,
    ErrorBars,
    Line,
    Mark,
    Panel,
    Points,
    Text,
)
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.common.arrays import Floats, Mask

Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]
CORNERS: dict[Corner, tuple[int, int]] = {
    "top-left": (0, 1),
    "bottom-right": (1, 0),
    "top-right": (1, 1),
    "bottom-left": (0, 0),
}
LETTER, LINE = 0.027, 0.085
_MARGIN = 0.02
_POINT = np.array([0.025, 0.035])
# Where a point's label may start, nearest first. Never straight up or down, along its error bar.
_SLANTS = [(1, 0), (1, 0.8), (1, -0.8), (0.4, 1), (0.4, -1)]
_WAYS = np.tile([(side * x, y) for x, y in _SLANTS for side in (1, -1)], (4, 1))
_REACHES = np.repeat([0, 0.06, 0.12, 0.18], 2 * len(_SLANTS))


def _ends(panel: Panel, along: str) -> Floats:
    ends = np.array(compute_axis_range(panel, along))
    return np.log(ends) if getattr(panel, along).scale == "log" else ends


def to_shares(panel: Panel, x: Floats, y: Floats) -> Floats:
    """A row for each position."""
    shares = []
    for along, values in (("x", x), ("y", y)):
        low, high = _ends(panel, along)
        if getattr(panel, along).scale == "log":
            values = np.log(np.where(values > 0, values, np.nan))
        shares.append((values - low) / (high - low))
    return np.column_stack(shares)


def from_share(panel: Panel, along: str, share: float) -> float:
    low, high = _ends(panel, along)
    value = low + share * (high - low)
    return float(np.exp(value) if getattr(panel, along).scale == "log" else value)


def places_of(panel: Panel, marks: Iterable[Points | Line]) -> Floats:
    x, y = np.hstack([np.zeros((2, 0)), *((mark.x, mark.y) for mark in marks)])
    return to_shares(panel, x, y)


def is_within(places: Floats, centre: Floats, size: Floats) -> Mask:
    # Several times quicker than reducing an axis of two.
    across, up = (abs(places[..., at] - centre[..., at]) < size[..., at] / 2 for at in (0, 1))
    return np.asarray(across & up)


def corner_centre(corner: Corner, size: Floats) -> Floats:
    return np.where(CORNERS[corner], 1 - size / 2, size / 2)


def free_corners(taken: Floats, size: Floats) -> list[Corner]:
    return [c for c in CORNERS if not is_within(taken, corner_centre(c, size), size).any()]


def annotate(panel: Panel, lines: Sequence[str], *, series: str, label: str) -> Panel:
    """With the text in a corner that no point or line reaches; or else above them all."""
    taken = places_of(panel, (m for m in panel.marks if isinstance(m, Points | Line)))
    size = np.array([LETTER * max(map(len, lines)), LINE * len(lines)]) + _MARGIN + _POINT
    if not (corners := free_corners(taken, size)):
        highest = np.nanmax(taken[taken[:, 0] < size[0], 1])
        top = from_share(panel, "y", highest / max(1 - size[1], 0.4))
        y: Axis = replace(panel.y, range=(compute_axis_range(panel, "y")[0], top))
        panel, corners = replace(panel, y=y), ["top-left"]
    across, up = (abs(end - _MARGIN) for end in CORNERS[corners[0]])
    text = Annotation("\n".join(lines), across, up, series=series, label=label, colour=INK)
    return replace(panel, marks=(*panel.marks, text))


def label_points(panel: Panel, points: Points, *, series: str, label: str) -> list[Mark]:
    """Each point's name beside it, or else at the end of a short line. Crowded ones go without."""
    places, marks = places_of(panel, [points]), list[Mark]()
    size = np.array([LETTER * max(map(len, points.names), default=0), LINE * 0.85])
    bars = [
        to_shares(panel, np.tile(mark.at, 30), np.linspace(mark.low, mark.high, 30).ravel())
        for mark in panel.marks
        if isinstance(mark, ErrorBars)
    ]
    written = np.zeros((0, 2))
    for place, name in zip(places, points.names, strict=True):
        starts = place + _WAYS * (_POINT + _REACHES[:, None])
        centres = starts + np.sign(_WAYS) * [size[0] / 2, 0]
        leaders = np.linspace(place, starts, 8)[:, :, None]
        is_free = (
            is_within(centres, np.full(2, 0.5), 1 - size)
            & ~is_within(places, centres[:, None], size + _POINT).any(axis=1)
            & ~is_within(written, centres[:, None], 2 * size).any(axis=1)
            & ~is_within(written, leaders, size).any(axis=(0, 2))
        )
        if not is_free.any():
            continue
        crossed = sum(is_within(each, centres[:, None], size).any(axis=1) for each in bars)
        best = np.where(is_free, _REACHES + 0.1 * crossed, np.inf).argmin()
        written = np.vstack([written, centres[best]])
        x, y = (
            np.array([from_share(panel, along, end[at]) for end in (place, starts[best])])
            for at, along in enumerate("xy")
        )
        if _REACHES[best]:
            marks.append(Line(x, y, "dotted", series=series, label=label, colour=INK, scenery=True))
        align: Align = "left" if _WAYS[best, 0] > 0 else "right"
        marks.append(Text(x[1], y[1], name, align, series=series, label=label, colour=INK))
    return marks
