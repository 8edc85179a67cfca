"""Did the animals drift one way? The method assumes that they did not."""

from functools import lru_cache

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats
from crabwise.core.recapture.square.movement import chances, sigma_for_emigration

_REPLICATES = 1999


def chi_square(by_square: Array) -> Floats:
    """The paper's statistic, against a quarter in each square. Squares lie along the last axis."""
    total = by_square.sum(axis=-1)
    statistic: Floats = 4 * (by_square**2).sum(axis=-1) / np.maximum(total, 1) - total
    return statistic


def tabled_p(statistic: Floats) -> Floats:
    """Far too large: it takes every animal to be free to land anywhere, not stocked in a square."""
    p: Floats = scipy.special.chdtrc(3, np.maximum(statistic, 0))
    return p


@lru_cache(maxsize=2**17)
def simulated_p(
    seed: int, statistic: float, released: float, others: float, found: float, emigration: float
) -> float:
    """How often the fitted model, which has no drift, gives a statistic as large.

    `others` is the other three squares' stock, and `found` is survival times efficiency. The draws
    depend on the seed and the plot alone, so that no other row can change a plot's verdict.
    """
    random = np.random.default_rng([seed, int(released), int(others)])
    R, A, X = (
        found * float(chance) for chance in chances(sigma_for_emigration(np.array(emigration)))
    )
    stocks = (int(released), *((int(others) + extra) // 3 for extra in range(3)))
    by_square = np.zeros((_REPLICATES, 4), np.int64)
    for square, stock in enumerate(stocks):
        fates = [*np.roll([R, A, X, A], square), max(0.0, 1 - R - 2 * A - X)]
        by_square += random.multinomial(stock, fates, _REPLICATES)[:, :4]
    return (1 + int((chi_square(by_square) >= statistic - 1e-9).sum())) / (1 + _REPLICATES)
