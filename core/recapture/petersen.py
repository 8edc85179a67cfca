"""Population size N from M marked, then n caught, of which m were marked (Seber 1982)."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, cast, get_args

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.recapture.population import PopulationEstimate, check_counts
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import distinct_in_columns
from crabwise.core.stats.intervals import TAIL, normal_interval

PetersenEstimator = Literal["chapman", "petersen", "bailey"]
PetersenInterval = Literal["hypergeometric", "normal"]


def estimate_petersen(
    marked: int,
    caught: int,
    recaptured: int,
    *,
    estimator: str = "chapman",
    interval: str = "hypergeometric",
) -> PopulationEstimate:
    """Estimate a closed population from two visits.

    `estimator` is chapman, petersen or bailey; `interval` is hypergeometric or normal. With no
    recapture there is only a lower limit, always the hypergeometric one.
    """
    M, n, m = map(int, check_counts("The counts", (marked, caught, recaptured)))
    if estimator not in get_args(PetersenEstimator) or interval not in get_args(PetersenInterval):
        raise InputError(f"There is no {estimator} estimator with a {interval} interval.")
    if m > min(M, n):
        raise InputError("More animals cannot be recaptured than were marked, or than were caught.")
    N = _estimate(M, n, m, cast(PetersenEstimator, estimator), cast(PetersenInterval, interval))
    return PopulationEstimate.of(N.value, N.low, N.high, N.se)


def estimate_samples(
    marked: Floats,
    caught: Floats,
    recaptured: Floats,
    estimator: PetersenEstimator,
    interval: PetersenInterval,
) -> Steps[Estimate[Floats]]:
    """N for each sample, from counts of shape (samples,). With m = 0 it has only a lower limit."""
    distinct, which = distinct_in_columns(marked, caught, recaptured)
    parts = yield from map_steps(
        lambda row: _estimate_parts(*row, estimator, interval), distinct.astype(np.int64).tolist()
    )
    value, se, low, high = np.array(parts, float).T
    # Near a census the limits are so close that an estimator's rounding or bias can pass them.
    low, high = np.fmin(low, value), np.maximum(high, value)
    return Estimate(value, se, low, high, "normal" if interval == "normal" else "exact")[which]


# An edit changes one sample, and leaves the others as they were.
@lru_cache(maxsize=2**16)
def _estimate_parts(
    M: int, n: int, m: int, estimator: PetersenEstimator, interval: PetersenInterval
) -> tuple[float, ...]:
    return _estimate(M, n, m, estimator, interval).parts


def _estimate(
    M: int, n: int, m: int, estimator: PetersenEstimator, interval: PetersenInterval
) -> Estimate[float]:
    if m == 0:
        return Estimate(math.nan, low=_exact_limits(M, n, m)[0] if M and n else math.nan)
    N, variance = _value_and_variance(M, n, m, estimator)
    if interval == "normal" and variance > 0:
        # The population cannot be smaller than the number of different animals seen.
        normal = normal_interval(N, math.sqrt(variance))
        return Estimate(N, normal.se, max(normal.low, M + n - m), normal.high, "normal")
    # The formula gives no variance if a whole sample was recaptured, which is no certainty.
    return Estimate(N, math.sqrt(variance) or math.nan, *_exact_limits(M, n, m), "exact")


def _value_and_variance(
    M: int, n: int, m: int, estimator: PetersenEstimator
) -> tuple[float, float]:
    match estimator:
        case "chapman":
            variance = (M + 1) * (n + 1) * (M - m) * (n - m) / ((m + 1) ** 2 * (m + 2))
            return (M + 1) * (n + 1) / (m + 1) - 1, variance
        case "petersen":
            return M * n / m, M**2 * n * (n - m) / m**3
        case "bailey":
            return M * (n + 1) / (m + 1), M**2 * (n + 1) * (n - m) / ((m + 1) ** 2 * (m + 2))


@lru_cache(maxsize=2**16)
def _exact_limits(M: int, n: int, m: int) -> tuple[float, float]:
    """The least and the greatest N that leave m outside both 2.5 % tails."""
    seen = M + n - m
    low = _first_true(lambda N: _tails(N, M, n, m)[0] >= TAIL - 1e-12, seen)
    high = _first_true(lambda N: _tails(N, M, n, m)[1] < TAIL - 1e-12, low) - 1 if m else math.inf
    return float(low), float(high)


def _first_true(holds: Callable[[int], bool], start: int) -> int:
    """The least whole number from `start` at which a condition, once true always true, holds."""
    below, above = start - 1, start
    while not holds(above):
        below, above = above, 2 * above
    while above - below > max(1, above >> 45):
        middle = (below + above) // 2
        below, above = (below, middle) if holds(middle) else (middle, above)
    return above


def _tails(N: int, M: int, n: int, m: int) -> tuple[float, float]:
    """The hypergeometric chances of at most m and of at least m.

    Built from the ratios of successive terms, which stay exact for the enormous N that a single
    recapture allows. scipy.stats would also take a second to load.
    """
    mean = M * n / N
    reach = 12 * math.sqrt(mean) + 25
    k = np.arange(
        max(0, M + n - N, int(mean - reach)), min(M, n, int(mean + reach)) + 1, dtype=float
    )
    j = k[:-1]
    log_terms = np.append(
        0, np.cumsum(np.log((M - j) * (n - j) / ((j + 1) * (float(N - M - n + 1) + j))))
    )
    terms = np.exp(log_terms - log_terms.max())
    return float(terms[k <= m].sum() / terms.sum()), float(terms[k >= m].sum() / terms.sum())
