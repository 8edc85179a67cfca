"""Tests of whether the animals drifted one way, which the design assumes that they did not."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.steps import Steps
from crabwise.core.recapture.square.movement import movement_chances, sigma_for_emigration
from crabwise.core.recapture.square.plots import SquarePlots
from crabwise.core.stats.groups import map_distinct_rows
from crabwise.core.stats.significance import binomial_p

DRIFT_SIMULATIONS = 1999


@dataclass(frozen=True, eq=False)
class DriftTests:
    # The paper's statistic, and its p on 3 df. That p is far too large, since it takes every animal
    # to be free to land anywhere. Both are NaN unless the other colour was counted by square.
    chi_square: Floats
    tabled_p: Floats
    # The statistic's simulated p or, without it, the exact test of the two adjacent counts.
    p: Floats
    simulated: Mask


def check_drift(
    plots: SquarePlots, survival: Floats, emigration: Floats, seed: int
) -> Steps[DriftTests]:
    """`survival` and `emigration` are each plot's estimates."""
    statistic = _chi_square(plots.home + plots.others_by_square)
    simulated = ~np.isnan(statistic)
    arguments = (plots.released, plots.others_released, survival * plots.efficiency, emigration)
    p = binomial_p(plots.home[:, 1], plots.home[:, 3])
    p[simulated] = yield from map_distinct_rows(
        partial(simulated_p, seed), *(values[simulated] for values in (statistic, *arguments))
    )
    return DriftTests(statistic, scipy.special.chdtrc(3, np.maximum(statistic, 0)), p, simulated)


def excess_drift_p(p: Floats, alpha: float) -> float:
    """The binomial chance that at least so many plots have p ≤ `alpha` when none drifted."""
    flagged = int((p <= alpha).sum())
    # Rounded, so that one plot of one gives `alpha` itself.
    return round(float(scipy.special.bdtrc(flagged - 1, len(p), alpha)), 12)


@lru_cache(maxsize=2**17)
def simulated_p(
    seed: int, statistic: float, released: float, others: float, catchable: float, emigration: float
) -> float:
    """How often the fitted model, which has no drift, gives a statistic as large.

    `others` is the other three squares' stock, and `catchable` is survival times efficiency. The
    draws depend on the seed and the plot alone, so that no other row can change a plot's verdict.
    """
    random = np.random.default_rng([seed, int(released), int(others)])
    moves = movement_chances(sigma_for_emigration(np.array(emigration)))
    R, A, X = (catchable * float(chance) for chance in moves)
    stocks = (int(released), *((int(others) + extra) // 3 for extra in range(3)))
    by_square = np.zeros((DRIFT_SIMULATIONS, 4), np.int64)
    for square, stock in enumerate(stocks):
        fates = [*np.roll([R, A, X, A], square), max(0.0, 1 - R - 2 * A - X)]
        by_square += random.multinomial(stock, fates, DRIFT_SIMULATIONS)[:, :4]
    return (1 + int((_chi_square(by_square) >= statistic - 1e-9).sum())) / (1 + DRIFT_SIMULATIONS)


def _chi_square(by_square: Array) -> Floats:
    """4Σx²/n − n, against a quarter in each square. Squares lie along the last axis."""
    total = by_square.sum(axis=-1)
    statistic: Floats = 4 * (by_square**2).sum(axis=-1) / np.maximum(total, 1) - total
    return statistic
