"""Lengths counted in classes, of which the first and the last are open."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.groups import group_sums

# More classes than this add time and no information.
_MOST_CLASSES = 300


@dataclass(frozen=True, eq=False)
class LengthClasses:
    # Between the classes, so there is one fewer.
    edges: Floats
    # They add up to the number measured, however the animals were weighted.
    counts: Floats
    width: float

    @property
    def animals(self) -> float:
        return float(self.counts.sum())

    @property
    def limits(self) -> Floats:
        """All the edges, with the open classes as wide as their neighbours."""
        inner = self.edges
        first, last = np.diff(inner)[[0, -1]] if len(inner) > 1 else (self.width, self.width)
        return np.concatenate([[max(inner[0] - first, 0)], inner, [inner[-1] + last]])

    @property
    def midpoints(self) -> Floats:
        return (self.limits[1:] + self.limits[:-1]) / 2

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and SD."""
        mean = np.average(self.midpoints, weights=self.counts)
        variance = np.average((self.midpoints - mean) ** 2, weights=self.counts)
        return float(mean), float(variance**0.5)


class LengthGrid(NamedTuple):
    width: float
    # Any one of the edges.
    origin: float


def measurement_precision(lengths: Floats) -> float:
    """The largest step that the measurements lie on, or nearly all of them."""
    millionths = np.round(lengths * 1e6).astype(np.int64)
    on_step = (np.mean(millionths % 10**power == 0) >= 0.98 for power in range(6, -1, -1))
    unit = 10 ** (6 - next(at for at, is_on in enumerate(on_step) if is_on))
    steps = np.diff(np.unique(millionths[millionths % unit == 0]))
    return int(np.gcd.reduce(steps)) / 1e6 if len(steps) else unit / 1e6


def choose_grid(lengths: Floats, width: float | None) -> LengthGrid:
    """With an edge halfway between two marks of the calipers. The default width is one mark."""
    step = measurement_precision(lengths)
    width = width or step
    multiple = max(np.ceil(np.ptp(lengths) / width / _MOST_CLASSES), 1)
    values, times = np.unique(lengths, return_counts=True)
    return LengthGrid(float(width * multiple), float(values[times.argmax()] - step / 2))


def classes_from_measurements(lengths: Floats, counts: Floats, grid: LengthGrid) -> LengthClasses:
    lengths, counts = lengths[counts > 0], counts[counts > 0]
    index = np.floor((lengths - grid.origin) / grid.width + 1e-9).astype(np.int64)
    # One size still needs an edge.
    totals = group_sums(index - index.min(), counts, 2)
    edges = grid.origin + grid.width * (index.min() + np.arange(1, len(totals)))
    return LengthClasses(edges, totals, grid.width)


def classes_from_edges(lengths: Floats, counts: Floats, upper: bool) -> LengthClasses | None:
    """From each class's upper or lower edge. None with fewer than two finite edges.

    Where the edges are evenly spaced, a class that is not listed is an empty one.
    """
    edges, index = np.unique(lengths, return_inverse=True)
    totals, finite = group_sums(index, counts), edges[np.isfinite(edges)]
    if len(finite) < 2:
        return None
    steps = np.diff(finite)
    width = float(steps.min())
    on_grid = np.allclose(steps / width, np.round(steps / width), atol=1e-6)
    if on_grid and np.isclose(np.median(steps), width) and np.ptp(finite) < 2000 * width:
        grid = finite[0] + width * np.arange(round(np.ptp(finite) / width) + 1)
        filled = np.concatenate([edges[edges < finite[0]], grid, edges[edges > finite[-1]]])
        totals = group_sums(np.searchsorted(filled, edges - width / 2), totals, len(filled))
        edges = filled
    return LengthClasses(edges[:-1] if upper else edges[1:], totals, width)
