"""Population size from visits that catch n animals, m of them marked, with M marks at large."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.population import PopulationEstimate, counts
from crabwise.core.stats.intervals import poisson_limits, t_quantile


def estimate_schnabel(
    caught: Sequence[float] | Floats,
    recaptured: Sequence[float] | Floats,
    released: Sequence[float] | Floats | None = None,
    *,
    estimator: str = "schnabel",
) -> PopulationEstimate:
    """Estimate a closed population from several visits.

    `released` counts the marked animals put back, recaptures included; by default all that were
    caught. `estimator` is schnabel, chapman or schumacher.
    """
    n, m = counts("caught", caught), counts("recaptured", recaptured)
    R = n if released is None else counts("released", released)
    if estimator not in ("schnabel", "chapman", "schumacher"):
        raise InputError(f"There is no {estimator} estimator.")
    if not n.shape == m.shape == R.shape or n.ndim != 1 or not n.size:
        raise InputError("caught, recaptured and released must be lists of the same length.")
    M = marks_at_large(m, R)
    if (m > np.minimum(n, M)).any():
        raise InputError("More animals cannot be recaptured than were caught, or were at large.")
    return PopulationEstimate.of(*(series[-1] for series in running_estimates(n, m, M, estimator)))


def marks_at_large(recaptured: Floats, released: Floats) -> Floats:
    """The marked animals in the population just before each visit."""
    return np.append(0.0, np.cumsum(released - recaptured)[:-1])


def running_estimates(
    n: Floats, m: Floats, M: Floats, estimator: str
) -> tuple[Floats, Floats, Floats]:
    """The estimate and its limits from the visits up to each one; NaN where there is none."""
    exposure, recaptures = np.cumsum(n * M), np.cumsum(m)
    fewest, most = poisson_limits(recaptures)
    low, high = np.where(exposure > 0, exposure / most, np.nan), safe_divide(exposure, fewest)
    if estimator == "schumacher":
        population, line_low, high = _schumacher(n, m, M)
        # Before the first recapture there is no line to fit, but the Poisson limit still holds.
        return population, np.where(recaptures > 0, line_low, low), high
    divisor = np.where(recaptures > 0, recaptures + (estimator == "chapman"), np.nan)
    return exposure / divisor, low, high


def _schumacher(n: Floats, m: Floats, M: Floats) -> tuple[Floats, Floats, Floats]:
    """Regress the marked share on M through the origin, weighted by n. The slope is 1/N."""
    xx, xy, yy = np.cumsum(n * M**2), np.cumsum(m * M), np.cumsum(m**2 / np.maximum(n, 1))
    slope = safe_divide(xy, xx)
    degrees = np.cumsum(n > 0, dtype=float) - 2
    residual = yy - slope * xy
    # Points exactly on the line show no scatter, and would give an interval of no width.
    residual = np.where(residual > 1e-12 * yy, residual, np.nan)
    margin = t_quantile(degrees) * np.sqrt(safe_divide(residual, np.maximum(degrees, 0) * xx))
    flattest = np.where(slope > margin, slope - margin, np.nan)
    return safe_divide(xx, xy), 1 / (slope + margin), 1 / flattest
