"""The sizes of the animals in a log, and their growth between captures."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import t_interval


@dataclass(frozen=True, eq=False)
class SizeSample:
    """Sizes in any one unit, each of which stands for its `number` of animals."""

    sizes: Floats
    number: Floats

    @property
    def n(self) -> float:
        return float(self.number.sum())

    @property
    def mean(self) -> Estimate[float]:
        """x̄ ± t(n − 1)·s/√n, and not below zero."""
        mean = float(np.average(self.sizes, weights=self.number))
        return t_interval(mean, self.sd / self.n**0.5, self.n - 1).clipped(least=0)

    @property
    def sd(self) -> float:
        squares = self.number @ (self.sizes - np.average(self.sizes, weights=self.number)) ** 2
        return float(np.sqrt(squares / (self.n - 1))) if self.n > 1 else np.nan

    @property
    def median(self) -> float:
        order = np.argsort(self.sizes)
        middle = np.cumsum(self.number[order]).searchsorted([(self.n + 1) // 2, self.n // 2 + 1])
        return float(self.sizes[order[middle]].mean())


@dataclass(frozen=True, eq=False)
class GrowthIncrements:
    """For each recapture of an animal that was also measured at its last capture."""

    # The recapture's row in the log.
    rows: Ints
    days: Floats
    size_before: Floats
    growth: Floats


def growth_increments(log: CaptureLog, size: Floats) -> GrowthIncrements:
    """`size` has shape (rows,), with NaN for an animal that was not measured."""
    growth = size - size[log.earlier]
    rows = np.flatnonzero(log.recaptured & ~log.repeated & ~np.isnan(growth))
    before = log.earlier[rows]
    return GrowthIncrements(rows, log.day[rows] - log.day[before], size[before], growth[rows])
