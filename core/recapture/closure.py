"""Whether marks behave as they do in a closed population of equally catchable animals.

Every test is conditional on the size of each catch, so a change of effort or weather passes.
"""

import math
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.recapture.histories import Histories
from crabwise.core.recapture.schnabel import VisitCounts
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.groups import cumulative_count, group_sums
from crabwise.core.stats.intervals import TAIL, Z
from crabwise.core.stats.significance import ChiSquareTest

# Visits are pooled until they expect about this many recaptures, so that χ² holds.
_LEAST_EXPECTED = 3
# With less variance than this, a score rests on an animal or two and is far from normal.
_LEAST_VARIANCE = 1.0


@dataclass(frozen=True)
class MarkedShareDrift:
    """Later visits hold more recaptures, or fewer, than the earlier ones predict."""

    z: float
    # The first of the later visits, from 0.
    start: int
    observed: float
    expected: float


def _recapture_moments(visits: VisitCounts) -> tuple[Floats, Floats]:
    """The hypergeometric mean and variance of each visit's recaptures, at Schnabel's N."""
    n, M = visits.caught, visits.at_large
    N = (n @ M) / visits.recaptured.sum()
    # An N below the animals seen would leave no variance, or less than none.
    pool = max(N, visits.known_alive[-1] + 1)
    return n * M / N, n * M / pool * (1 - M / pool) * (pool - n) / (pool - 1)


def marked_share_drift(visits: VisitCounts) -> MarkedShareDrift | None:
    """The score test for a trend in 1/N over the visits t; None unless |z| > 1.96.

    z = Σ(t − t̄)(m − E)/√Σ(t − t̄)²V, with t̄ weighted by E. There must be a recapture.
    """
    expected, variance = _recapture_moments(visits)
    m, t = visits.recaptured, np.arange(len(expected), dtype=float)
    t -= np.average(t, weights=expected)
    if (spread := variance @ t**2) < _LEAST_VARIANCE:
        return None
    if abs(z := float(t @ (m - expected)) / math.sqrt(spread)) <= Z:
        return None
    # The visits are cut where those before and after differ most.
    before, surplus = np.cumsum(expected), np.cumsum(m - expected)
    contrast = safe_divide(-z * surplus, np.sqrt(before * (before[-1] - before)))
    start = int(np.nanargmax(contrast)) + 1
    predicted = expected[start:].sum() * m[:start].sum() / before[start - 1]
    return MarkedShareDrift(z, start, float(m[start:].sum()), float(predicted))


def marked_share_scatter(visits: VisitCounts) -> ChiSquareTest:
    """χ² = Σ(m − E)²/V over runs of visits, on one df fewer. There must be a recapture."""
    expected, variance = _recapture_moments(visits)
    middle = np.cumsum(expected) - expected / 2
    run = np.unique(middle // _LEAST_EXPECTED, return_inverse=True)[1]
    residual, variance = group_sums(run, visits.recaptured - expected), group_sums(run, variance)
    used = variance > 0
    return ChiSquareTest(float((residual[used] ** 2 / variance[used]).sum()), int(used.sum()) - 1)


@dataclass(frozen=True, eq=False)
class Releases:
    """Each release of a marked animal, and what came of it. Arrays have shape (releases,)."""

    occasions: int
    occasion: Ints
    # When it was next caught; `occasions` if it never was.
    next_caught: Ints
    # How often it had been caught before this occasion.
    earlier_captures: Ints
    # How many animals it stands for.
    number: Floats
    group: Ints

    @property
    def recaptures(self) -> int:
        return int(self.number[self.next_caught < self.occasions].sum())

    @property
    def loss_z(self) -> float:
        """High if, of animals caught equally often, those seen lately return more: others left."""
        kinds = self.earlier_captures.max(initial=0) + 1
        return self._trend_z(self.group * kinds + self.earlier_captures, self.occasion)

    @property
    def heterogeneity_z(self) -> float:
        """High if the animals that have been caught most often are the likeliest to return."""
        return self._trend_z(self.group, self.earlier_captures)

    def _trend_z(self, stratum: Ints, score: Ints) -> float:
        """Mantel's test of trend: Σ(S − m·x̄)/√Σ m(M − m)s²/(M − 1), over strata and occasions.

        M marks at large have scores of mean x̄ and variance s², and the m recaught sum to S.
        """
        width = self.occasions + 2
        size, first = (stratum.max(initial=0) + 1) * width, stratum * width

        def by_occasion(occasion: Ints, power: int) -> Floats:
            weights = self.number * score.astype(float) ** power
            return group_sums(first + occasion, weights, size).reshape(-1, width)

        def at_large(power: int) -> Floats:
            change = by_occasion(self.occasion + 1, power) - by_occasion(
                self.next_caught + 1, power
            )
            return np.cumsum(change, axis=1)[:, : self.occasions]

        M, total, squares = map(at_large, range(3))
        m, S = (by_occasion(self.next_caught, power)[:, : self.occasions] for power in range(2))
        mean = total / np.maximum(M, 1)
        spread = squares / np.maximum(M, 1) - mean**2
        variance = float((m * (M - m) * spread / np.maximum(M - 1, 1)).sum())
        if variance < _LEAST_VARIANCE:
            return math.nan
        return float((S - m * mean).sum()) / math.sqrt(variance)


def _releases(
    occasions: int, animal: Ints, occasion: Ints, frequency: Floats, group: Ints
) -> Releases:
    """From captures in order of animal and occasion. A negative frequency ends in removal."""
    has_next = np.append(animal[1:] == animal[:-1], False)[: len(animal)]
    next_caught = np.where(has_next, np.roll(occasion, -1), occasions)
    parts = occasion, next_caught, cumulative_count(animal), abs(frequency), group
    return Releases(occasions, *(part[has_next | (frequency > 0)] for part in parts))


def releases_in_histories(histories: Histories) -> Releases:
    animal, occasion = np.nonzero(histories.caught)
    frequency, group = histories.frequency[animal], histories.group[animal]
    return _releases(histories.caught.shape[1], animal, occasion, frequency, group)


def releases_in_log(log: CaptureLog) -> Releases:
    count = len(log.occasions)
    # Sorting is several times quicker than the hashing of `np.unique`.
    captures = np.sort((log.animal * count + log.occasions.of_row)[log.tagged])
    captures = captures[np.diff(captures, prepend=-1) > 0]
    animal, occasion = np.divmod(captures, count)
    frequency = np.where(np.isin(animal, log.animal[log.removed]), -1.0, 1.0)
    return _releases(count, animal, occasion, frequency, np.zeros(len(animal), np.int64))


def marked_share_differs(log: CaptureLog, site: Ints) -> bool:
    """Whether some sites hold more than their share of each occasion's recaptures, by χ².

    `site` has shape (rows,). If so, marks are not spread evenly through the pooled population.
    """
    occasion, number = log.occasions.of_row, np.nan_to_num(log.number) * ~log.repeated
    share = np.nan_to_num(
        safe_divide(log.total(~log.repeated & log.recaptured), log.total(~log.repeated))
    )
    residual = group_sums(site, number * (log.recaptured - share[occasion]))
    variance = group_sums(site, number * (share * (1 - share))[occasion])
    used = variance >= _LEAST_VARIANCE
    statistic = float((residual[used] ** 2 / variance[used]).sum())
    return ChiSquareTest(statistic, max(int(used.sum()) - 1, 0)).p < TAIL


def site_attendance(occasion: Ints, site: Ints) -> float:
    """The share of the occasions on which a row's site has rows, averaged over the rows."""
    occasion = np.unique(occasion, return_inverse=True)[1]
    count = occasion.max() + 1
    visits = group_sums(np.unique(site * count + occasion) // count)
    return float(visits[site].mean() / count)
