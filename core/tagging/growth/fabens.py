"""Von Bertalanffy growth from tags, which give no t₀.

Its coefficients are the yearly rate of growth at a central size c in units of c/10, and K. The
model is nearly linear in these, as it is not in L∞.
"""

from dataclasses import replace

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.tagging.growth.fitting import solve_least_squares
from crabwise.core.tagging.growth.increments import scaled_size
from crabwise.core.tagging.growth.pairs import SizePairs
from crabwise.core.tagging.growth.resampling import Solution

_K_RANGE = (-2.0, 50.0)


def fit_fabens(pairs: SizePairs, centre: float) -> Solution:
    """Increment = (L∞ − L₁)(1 − e^(−KΔt)), by least squares (Fabens 1965).

    K may come out at or below 0, where growth does not slow with size and there is no L∞.
    """
    size, root = scaled_size(pairs.before, centre), np.sqrt(pairs.count)

    def residuals(at: Floats) -> Floats:
        # exprel(−Kt)·t is (1 − e^(−Kt))/K, and is smooth through K = 0.
        span = pairs.years * scipy.special.exprel(-at[1] * pairs.years)
        return np.asarray(root * ((at[0] - at[1] * size) * span - 10 * pairs.growth / centre))

    years = max(float(pairs.count @ pairs.years), 1e-9)
    start = 10 * (pairs.count @ pairs.growth) / centre / years, 0.3
    bounds = (-np.inf, _K_RANGE[0]), (np.inf, _K_RANGE[1])
    best = scipy.optimize.least_squares(residuals, start, "3-point", bounds, ftol=1e-13, xtol=1e-13)
    found = solve_least_squares(best.x, best.jac / root[:, None], -best.fun / root, pairs.count)
    converged = best.success and not best.active_mask.any()
    return replace(found, model=replace(found.model, converged=bool(converged)))


def final_sizes(sets: Floats, centre: float) -> Floats:
    """L∞ for coefficients of shape (sets, 2). Infinite where K is not above 0."""
    return np.where(sets[:, 1] > 0, centre * (1 + sets[:, 0] / sets[:, 1] / 10), np.inf)


def _curves(sets: Floats, centre: float) -> list[VonBertalanffy]:
    """The formulae still hold for a resample with K below 0, whose L∞ is then below 0 too."""
    return [VonBertalanffy(centre * (1 + rate / k / 10), k) for rate, k in sets]


def sizes_after(sets: Floats, centre: float, start: Floats | float, years: Floats) -> Floats:
    """L∞ − (L∞ − start)·e^(−Kt), shape (sets, n), where `start` or `years` has shape (n,)."""
    limit, k = centre * (1 + sets[:, [0]] / sets[:, [1]] / 10), sets[:, [1]]
    return np.asarray(limit - (limit - start) * np.exp(-k * years))


def years_to_reach(sets: Floats, centre: float, start: float, target: float) -> Floats:
    """The difference in age between two sizes, shape (sets,). Infinite beyond L∞."""
    ages = np.array([curve.age_at(np.array([start, target])) for curve in _curves(sets, centre)])
    return np.nan_to_num(ages[:, 1] - ages[:, 0], nan=np.inf, posinf=np.inf)
