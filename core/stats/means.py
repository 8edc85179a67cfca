"""The mean of a quantity that may be bounded, as counts, weights and shares are."""

from typing import NamedTuple

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import TAIL

# With fewer values than this, nothing shows whether Student's t suits them.
FEWEST_VALUES = 5
_DOMINANT_SD_RATIO, _DOMINANT_P = 5, 0.001


class Bounds(NamedTuple):
    """The least and the most that a quantity can be."""

    least: float = -np.inf
    most: float = np.inf


UNBOUNDED = Bounds()


def infer_bounds(values: Floats, most: float = np.inf) -> Bounds:
    """From 0 if none is negative; then up to 1 if all are 0 or 1, or to `most` if none is more."""
    known = values[~np.isnan(values)]
    if not len(known) or known.min() < 0:
        return UNBOUNDED
    if known.max() > most:
        return Bounds(0.0)
    is_binary = known.max() == 1 and not (known % 1).any() and np.isinf(most)
    return Bounds(0.0, 1.0 if is_binary else most)


def keep_within(mean: Estimate[Floats], bounds: Bounds) -> Estimate[Floats]:
    """With no limit nearer to a bound than 2.5 % of the mean's own distance from it.

    By Markov's inequality a mean of values from 0 up is over 40 times the truth in at most 2.5 % of
    samples, whatever their distribution. A model's value beyond the bounds keeps its limits.
    """
    value, low, high = mean.value, mean.low, mean.high
    inside = (value >= bounds.least) & (value <= bounds.most)
    if np.isfinite(least := bounds.least):
        low = np.where(inside, np.maximum(low, least + TAIL * (value - least)), low)
    if np.isfinite(most := bounds.most):
        high = np.where(inside, np.minimum(high, most - TAIL * (most - value)), high)
    return Estimate(value, mean.se, low, high, mean.kind)


def is_skewed(distance: Floats, se: Floats, n: Floats) -> Mask:
    """Whether t is unsafe for a mean at this distance from a bound.

    Values whose SD is over half that distance must have a tail on the other side. It stops
    mattering once the SE is under a tenth of it.
    """
    return np.asarray((se * np.sqrt(n) > distance / 2) & (se > distance / 10))


def allow_for_skew(
    mean: Estimate[Floats], n: Floats, minimum: Floats, maximum: Floats, bounds: Bounds
) -> Estimate[Floats]:
    """Student's limits, moved out on the side of a long tail, and kept within the bounds.

    A small sample often misses the tail, and then has both a low mean and a low SD. So that limit
    allows for one more value as far out as the furthest: it moves by max/n for a bound of 0.
    """
    value, se, low, high = mean.parts
    if np.isfinite(least := bounds.least):
        high = high + np.where(is_skewed(value - least, se, n), (maximum - least) / n.clip(1), 0)
    if np.isfinite(most := bounds.most):
        low = low - np.where(is_skewed(most - value, se, n), (most - minimum) / n.clip(1), 0)
    return keep_within(Estimate(value, se, low, high, mean.kind), bounds)


def find_dominant_values(values: Floats, group: Ints, n: Floats, mean: Floats, sd: Floats) -> Ints:
    """The positions of values without which their group's SD would be under a fifth of what it is.

    They must also fail Grubbs's test at p < 0.001, and the rest of the group must vary. `n`, `mean`
    and `sd` have shape (groups,).
    """
    squares, count = (sd**2 * (n - 1))[group], n[group]
    own = (values - mean[group]) ** 2 * count / np.maximum(count - 1, 1)
    rest = squares - own
    at = np.flatnonzero(
        (count > 2)
        & (rest > 1e-14 * squares)
        & (rest * (count - 1) * _DOMINANT_SD_RATIO**2 < squares * (count - 2))
    )
    df = count[at] - 2
    p = 2 * count[at] * scipy.special.stdtr(df, -np.sqrt(own[at] * df / rest[at]))
    return np.asarray(at[p < _DOMINANT_P])
