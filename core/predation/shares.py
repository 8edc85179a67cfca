"""The prey's share of the food and of the stomachs, for any set of years and size groups."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import TAIL, Z, mean_and_sd, t_quantile

Support = Literal["absent", "too_few", "few", "enough"]
# Hauls with the prey. With fewer than the first there is no telling how they vary. With fewer than
# the second the rare heavy meals, which make up much of the weight, are often missed altogether.
FEWEST_HAULS, ENOUGH_HAULS = 3, 15
# Stomachs of one size group in a square. The percentage of a few is biased, and so is their mean.
ENOUGH_IN_SQUARE = 20


@dataclass(frozen=True, eq=False)
class ShareSums:
    """What a share is worked out from. All of it adds up over years."""

    # A numerator and a denominator, each with the sample's own and then one for each resample of
    # the hauls. Shape (2, groups, 1 + replicates).
    weight: Floats
    occurrence: Floats
    # Grams of the prey and of all food, in the stomachs that `weight` is from. Shape (2, groups).
    grams: Floats
    # The rest have shape (groups,).
    hauls: Floats
    hauls_with_prey: Floats

    @staticmethod
    def total(parts: "Sequence[ShareSums]") -> "ShareSums":
        by_field = zip(*(vars(part).values() for part in parts), strict=True)
        return ShareSums(*(np.sum(arrays, axis=0) for arrays in by_field))


@dataclass(frozen=True)
class PreyShare:
    percent_weight: Estimate[float]
    percent_occurrence: Estimate[float]
    # Percent by weight of the same stomachs, had they been pooled.
    pooled_percent: float
    # Those that occurrence is out of.
    stomachs: int
    with_prey: int
    hauls: int
    hauls_with_prey: int

    @property
    def support(self) -> Support:
        if not self.hauls_with_prey:
            return "absent"
        if self.hauls_with_prey < FEWEST_HAULS:
            return "too_few"
        return "few" if self.hauls_with_prey < ENOUGH_HAULS else "enough"

    @property
    def depends_on_averaging(self) -> bool:
        """Pooling moves the share by more than its standard error."""
        return abs(self.percent_weight.value - self.pooled_percent) > self.percent_weight.se


def estimate_shares(sums: ShareSums) -> list[PreyShare]:
    """One for each group."""
    weight = percent_interval(sums.weight, sums.hauls_with_prey - 1)
    occurrence = percent_interval(sums.occurrence, sums.hauls - 1)
    pooled = 100 * safe_divide(sums.grams[0], sums.grams[1])
    with_prey, stomachs = sums.occurrence[..., 0]
    counts = np.column_stack([stomachs, with_prey, sums.hauls, sums.hauls_with_prey])
    return [
        PreyShare(weight.at(at), occurrence.at(at), float(pooled[at]), *map(round, row))
        for at, row in enumerate(counts.tolist())
    ]


def percent_interval(sums: Floats, df: Floats) -> Estimate[Floats]:
    """From a numerator and a denominator, each of the sample and then of its resamples."""
    ratios = safe_divide(sums[0], sums[1])
    return beta_percent(ratios[:, 0], mean_and_sd(ratios[:, 1:], -1)[1], df)


def beta_percent(share: Floats, se: Floats, df: Floats) -> Estimate[Floats]:
    """A share p as a percentage, with Clopper and Pearson's limits for p·n successes in n.

    n = p(1 − p)/SE² · (z/t(df))² is the size of a simple sample that would be as precise. Unlike
    percentiles of the resamples, the upper limit allows for a heavy meal that was not sampled.
    """
    # One haul, or none with the prey, gives the same value every time: that is no certainty.
    se = np.where(se > 1e-9 * share, se, np.nan)
    distinct, which = np.unique(np.maximum(df, 1), return_inverse=True)
    n = share * (1 - share) * (Z / (se * t_quantile(distinct)[which])) ** 2
    low = scipy.special.betaincinv(share * n, (1 - share) * n + 1, TAIL)
    high = scipy.special.betaincinv(share * n + 1, (1 - share) * n, 1 - TAIL)
    return Estimate(share, se, low, high).scaled(100.0)
