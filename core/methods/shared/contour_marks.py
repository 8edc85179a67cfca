"""Contours at round levels over a response surface, each with its value written on it."""

import math
from collections.abc import Sequence

import numpy as np

from crabwise.core.analysis.figure import INK, Image, Line, Mark, Text
from crabwise.core.common.arrays import Floats
from crabwise.core.stats.contours import contour

_MOST_LEVELS = 6
# A label's width and height, as shares of the panel's.
_LABEL = np.array([0.13, 0.11])


def _round_levels(image: Image) -> list[float]:
    low, high = image.limits()
    if image.colour_scale.is_log:
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        steps = (1, 2, 5) if high / low < 100 else (1,)
        levels = [s * 10.0**d for d in decades for s in steps if low < s * 10.0**d < high]
        return levels[:: -(-len(levels) // _MOST_LEVELS) or 1]
    least = (high - low) / _MOST_LEVELS
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(s * decade for s in (1, 2, 2.5, 5, 10) if s * decade >= least)
    return [step * at for at in range(math.floor(low / step) + 1, math.ceil(high / step))]


def doubling_levels(highest: float) -> list[float]:
    """Round levels, each about twice the next, for a surface that is low in most places."""
    if not 0 < highest < math.inf:
        return []
    top = math.floor(math.log10(highest))
    levels = (step * 10.0**decade for decade in range(top, top - 3, -1) for step in (5, 2, 1))
    return [level for level in levels if level < highest][:_MOST_LEVELS]


def labelled_contours(
    image: Image, avoid: Floats | None = None, levels: Sequence[float] = ()
) -> list[Mark]:
    """A level with no room for its label is left out. `avoid` has rows of x and y to keep clear.

    Without `levels`, they are even steps along the colour scale.
    """
    known = image.values[np.isfinite(image.values)]
    if min(image.values.shape) < 2 or not len(known) or np.ptp(known) <= 1e-9 * abs(known).max():
        return []
    origin, far = np.transpose([image.x_edges, image.y_edges])
    dots = np.zeros((0, 2)) if avoid is None else (avoid - origin) / (far - origin)
    lines, texts, written = list[Mark](), list[Mark](), np.zeros((0, 2))
    for level in levels or _round_levels(image):
        x, y = contour(*image.centres(), image.values, level)
        places = (np.column_stack([x, y]) - origin) / (far - origin)
        # In labels' widths and heights: up to the nearest edge, other label and dot.
        room = np.minimum((2 * np.minimum(places, 1 - places) / _LABEL).min(axis=1), 3)
        room = np.minimum(room, _distances(places, written))
        if not (fits := np.flatnonzero(room >= 1)).size:
            continue
        merit = np.minimum(room, 1.5) + 2 * np.minimum(_distances(places, dots), 0.7) + room / 10
        best = fits[merit[fits].argmax()]
        written = np.vstack([written, places[best]])
        lines.append(Line(x, y, thin=True, series="contour", label="Contours", colour=INK))
        text = np.format_float_positional(level, 6, fractional=False, trim="-")
        text = text if len(text) < 8 else f"{level:.3g}"
        texts.append(
            Text(x[best], y[best], text, boxed=True, series="contour", label="Contours", colour=INK)
        )
    return [*lines, *texts]


def _distances(places: Floats, others: Floats) -> Floats:
    apart = (abs(places[:, None] - others) / _LABEL).max(axis=2)
    return np.asarray(apart.min(axis=1, initial=np.inf))
