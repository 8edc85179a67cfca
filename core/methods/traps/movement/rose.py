"""The rose of `movement`: how many moves went each way."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Line,
    Mark,
    Panel,
    Polygon,
    Sample,
    Text,
)
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.shared.figure_parts import sex_colour
from crabwise.core.methods.shared.maps import join_with_gaps
from crabwise.core.tagging.directions import MeanDirection

_SECTORS = 16
_WIDTH = 360 / _SECTORS
_AXIS = Axis("", "category", (-1.28, 1.28))
_FRAME: dict[str, Any] = {"series": "compass", "label": "Compass", "colour": INK, "scenery": True}


def draw_rose(bearings: Floats, direction: MeanDirection, sex: str) -> Figure:
    """`sex` is blank for all animals together."""
    known = bearings[~np.isnan(bearings)]
    counts = np.bincount(np.floor(known / _WIDTH + 0.5).astype(int) % _SECTORS, minlength=_SECTORS)
    outer = 4 * -(-int(counts.max()) // 4)
    wedges = tuple(
        np.vstack([[0, 0], _arc(at * _WIDTH - _WIDTH / 2, _WIDTH, np.sqrt(counts[at] / outer))])
        for at in np.flatnonzero(counts).tolist()
    )
    label = sex.capitalize() or "Moves"
    marks = (
        Polygon(wedges, len(wedges), series="bearings", label=label, colour=sex_colour(sex)),
        *_draw_compass(outer, _WIDTH * int(counts.argmax()) + 180),
        *_draw_mean(direction),
    )
    caption = (
        "Directions from release to recapture. Each wedge's area follows its number of moves, "
        "which the rings give. Where a common direction is clear, the line is the mean bearing, "
        "and the arc its 95 % interval."
    )
    panel = Panel("main", _AXIS, _AXIS, marks, title=sex.capitalize(), aspect=1)
    return Figure((panel,), caption=caption, sample=Sample(len(known), "move"))


def _at(bearing: Floats | float, radius: float) -> Floats:
    angle = np.radians(bearing)
    return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)


def _arc(start: float, width: float, radius: float) -> Floats:
    return _at(np.linspace(start, start + width, int(width / 3) + 2), radius)


def _draw_compass(outer: int, free_bearing: float) -> Iterator[Mark]:
    """The rings' numbers stand near `free_bearing`, between two points of the compass."""
    spokes = [_at(np.array([at, at + 180.0]), 1) for at in (0, 90)]
    yield Line(*join_with_gaps([_arc(0, 360, 0.5), *spokes]), "dotted", thin=True, **_FRAME)
    yield Line(*join_with_gaps([_arc(0, 360, 1)]), thin=True, **_FRAME)
    for at, letter in enumerate("NESW"):
        x, y = _at(90 * at, 1.18)
        yield Text(x, y, letter, **_FRAME)
    for count, radius in ((outer // 4, 0.5), (outer, 1)):
        x, y = _at(free_bearing // 90 * 90 + 45, radius)
        yield Text(x, y, f"{count:,}", boxed=True, **_FRAME)


def _draw_mean(direction: MeanDirection) -> Iterator[Mark]:
    if direction.is_clear:
        mean = direction.bearing
        ray = np.vstack([[0, 0], _at(mean.value, 1.06)])
        x, y = join_with_gaps([ray, _arc(mean.low, (mean.high - mean.low) % 360, 1.06)])
        yield Line(x, y, series="mean", label="Mean bearing", colour=INK)
