"""Lengths counted in classes, of which the first and the last are open."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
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
    # The animals that were in fact measured in each class, whatever their weights.
    measured: Floats
    # The smallest and the largest animal. None for a table of edges, whose ends may be anywhere.
    extremes: tuple[float, float] | None = None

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

    @property
    def span(self) -> tuple[float, float]:
        """The least and the greatest size at which there are animals."""
        occupied = self.midpoints[self.counts > 0]
        return self.extremes or (float(occupied[0]), float(occupied[-1]))

    def closed(self) -> "LengthClasses":
        """With an empty class beyond each end, which says that no animal was found there."""
        edges = np.concatenate([self.edges[:1] - self.width, self.edges, self.limits[-1:]])
        # No length is 0 or less, so there is nothing to say below that.
        below = int(edges[0] > 0)
        counts, measured = (np.pad(each, (below, 1)) for each in (self.counts, self.measured))
        return replace(self, edges=edges[1 - below :], counts=counts, measured=measured)

    def locate(self, lengths: Floats, upper: bool = False) -> Ints:
        """The class of each length, which may be its class's upper edge."""
        return self.edges.searchsorted(lengths + (-1e-6 if upper else 1e-9) * self.width)


class LengthGrid(NamedTuple):
    width: float
    # Any one of the edges.
    origin: float


def measurement_precision(lengths: Floats) -> float:
    """The largest step that the measurements lie on, or nearly all of them."""
    values, times = np.unique(lengths, return_counts=True)
    millionths = np.round(values * 1e6).astype(np.int64)
    units = (10**power for power in range(6, -1, -1))
    unit = next(u for u in units if times[millionths % u == 0].sum() / len(lengths) >= 0.98)
    steps = np.diff(np.unique(millionths[millionths % unit == 0]))
    return int(np.gcd.reduce(steps)) / 1e6 if len(steps) else unit / 1e6


def choose_grid(lengths: Floats, width: float | None) -> LengthGrid:
    """With an edge halfway between two marks of the calipers. The default width is one mark."""
    step = measurement_precision(lengths)
    width = width or step
    multiple = max(np.ceil(np.ptp(lengths) / width / _MOST_CLASSES), 1)
    values, times = np.unique(lengths, return_counts=True)
    return LengthGrid(float(width * multiple), float(values[times.argmax()] - step / 2))


def classes_from_measurements(
    lengths: Floats, counts: Floats, measured: Floats, grid: LengthGrid
) -> LengthClasses:
    """`counts` are weighted, and `measured` are not."""
    lengths, counts, measured = (each[counts > 0] for each in (lengths, counts, measured))
    index = np.floor((lengths - grid.origin) / grid.width + 1e-9).astype(np.int64)
    # One size still needs an edge.
    totals, animals = (group_sums(index - index.min(), each, 2) for each in (counts, measured))
    edges = grid.origin + grid.width * (index.min() + np.arange(1, len(totals)))
    extremes = float(lengths.min()), float(lengths.max())
    return LengthClasses(edges, totals, grid.width, animals, extremes)


def classes_from_edges(
    lengths: Floats, counts: Floats, measured: Floats, upper: bool
) -> LengthClasses | None:
    """From each class's upper or lower edge. None with fewer than two finite edges.

    Where the edges are evenly spaced, a class that is not listed is an empty one.
    """
    edges, index = np.unique(lengths, return_inverse=True)
    finite = edges[np.isfinite(edges)]
    if len(finite) < 2:
        return None
    steps = np.diff(finite)
    width = float(steps.min())
    on_grid = np.allclose(steps / width, np.round(steps / width), atol=1e-6)
    if on_grid and np.isclose(np.median(steps), width) and np.ptp(finite) < 2000 * width:
        grid = finite[0] + width * np.arange(round(np.ptp(finite) / width) + 1)
        filled = np.concatenate([edges[edges < finite[0]], grid, edges[edges > finite[-1]]])
        index, edges = np.searchsorted(filled, edges - width / 2)[index], filled
    totals, animals = (group_sums(index, each, len(edges)) for each in (counts, measured))
    return LengthClasses(edges[:-1] if upper else edges[1:], totals, width, animals)
