"""Population size N from M marked, then n caught, of which m were marked."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.population import PopulationEstimate, counts
from crabwise.core.stats.intervals import TAIL, Z


def _chapman(M: int, n: int, m: int) -> tuple[float, float]:
    variance = (M + 1) * (n + 1) * (M - m) * (n - m) / ((m + 1) ** 2 * (m + 2))
    return (M + 1) * (n + 1) / (m + 1) - 1, variance


def _petersen(M: int, n: int, m: int) -> tuple[float, float]:
    return M * n / m, M**2 * n * (n - m) / m**3


def _bailey(M: int, n: int, m: int) -> tuple[float, float]:
    return M * (n + 1) / (m + 1), M**2 * (n + 1) * (n - m) / ((m + 1) ** 2 * (m + 2))


_ESTIMATORS = {"chapman": _chapman, "petersen": _petersen, "bailey": _bailey}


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
    M, n, m = (int(count) for count in counts("The counts", (marked, caught, recaptured)))
    if estimator not in _ESTIMATORS or interval not in ("hypergeometric", "normal"):
        raise InputError(f"There is no {estimator} estimator with a {interval} interval.")
    if m > min(M, n):
        raise InputError("More animals cannot be recaptured than were marked, or than were caught.")
    if m == 0:
        return PopulationEstimate(None, _exact_limits(M, n, m)[0] if M and n else None, None)
    population, variance = _ESTIMATORS[estimator](M, n, m)
    se = math.sqrt(variance)
    if interval == "normal" and se > 0:
        # The population cannot be smaller than the number of different animals seen.
        return PopulationEstimate.of(
            population, max(population - Z * se, M + n - m), population + Z * se, se
        )
    return PopulationEstimate.of(population, *_exact_limits(M, n, m), se)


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
