"""Putting lengths into classes. The first and the last are open."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.stats.groups import group_sums

# More classes than this add time and no information.
_MOST_CLASSES = 300


@dataclass(frozen=True, eq=False)
class Classes:
    # Between the classes, so there is one fewer.
    edges: Floats
    # They add up to the number measured, however the animals were weighted.
    counts: Floats
    width: float

    @property
    def limits(self) -> Floats:
        """All the edges, with the open classes as wide as their neighbours."""
        inner = self.edges
        first, last = np.diff(inner)[[0, -1]] if len(inner) > 1 else (self.width, self.width)
        return np.concatenate([[max(inner[0] - first, 0)], inner, [inner[-1] + last]])

    @property
    def middles(self) -> Floats:
        return (self.limits[1:] + self.limits[:-1]) / 2

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and SD."""
        mean = np.average(self.middles, weights=self.counts)
        return float(mean), float(
            np.average((self.middles - mean) ** 2, weights=self.counts) ** 0.5
        )


def precision_of(lengths: Floats) -> float:
    """The largest step that the measurements lie on, or nearly all of them."""
    millionths = np.round(lengths * 1e6).astype(np.int64)
    on_step = (np.mean(millionths % 10**power == 0) >= 0.98 for power in range(6, -1, -1))
    unit = 10 ** (6 - next(at for at, is_on in enumerate(on_step) if is_on))
    steps = np.diff(np.unique(millionths[millionths % unit == 0]))
    return int(np.gcd.reduce(steps)) / 1e6 if len(steps) else unit / 1e6


def width_for(lengths: Floats, wanted: float | None) -> tuple[float, float]:
    """The classes' width, and one of their edges, halfway between two marks of the calipers."""
    step = precision_of(lengths)
    width = wanted or step
    width *= max(np.ceil(np.ptp(lengths) / width / _MOST_CLASSES), 1)
    values, times = np.unique(lengths, return_counts=True)
    return float(width), float(values[times.argmax()] - step / 2)


def of_measurements(lengths: Floats, counts: Floats, width: float, an_edge: float) -> Classes:
    place = np.floor((lengths - an_edge) / width + 1e-9).astype(np.int64)
    # One size still needs an edge.
    totals = group_sums(place - place.min(), counts, 2)
    edges = an_edge + width * (place.min() + np.arange(1, len(totals)))
    return Classes(edges, totals, width)


def of_edges(lengths: Floats, counts: Floats, upper: bool) -> Classes:
    """Where the edges are evenly spaced, a class that is not listed is an empty one."""
    edges, place = np.unique(lengths, return_inverse=True)
    totals, finite = group_sums(place, counts), edges[np.isfinite(edges)]
    if len(finite) < 2:
        raise InputError("A table of classes needs at least two edges.")
    steps = np.diff(finite)
    width = float(steps.min())
    on_grid = np.allclose(steps / width, np.round(steps / width), atol=1e-6)
    is_regular = on_grid and np.isclose(np.median(steps), width) and np.ptp(finite) < 2000 * width
    if is_regular:
        grid = finite[0] + width * np.arange(round(np.ptp(finite) / width) + 1)
        ends = (edges[:1][edges[:1] < finite[0]], edges[-1:][edges[-1:] > finite[-1]])
        filled = np.concatenate([ends[0], grid, ends[1]])
        totals, edges = (
            group_sums(np.searchsorted(filled, edges - width / 2), totals, len(filled)),
            filled,
        )
    return Classes(edges[:-1] if upper else edges[1:], totals, width)
