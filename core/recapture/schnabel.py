"""Population size N from visits that catch n animals, m of them marked, with M marks at large."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, cast, get_args

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.errors import InputError
from crabwise.core.recapture.population import PopulationEstimate, check_counts
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import binomial_interval, poisson_interval, t_interval

SchnabelEstimator = Literal["schnabel", "chapman", "schumacher"]


@dataclass(frozen=True, eq=False)
class VisitCounts:
    """n, m and R, each of shape (visits,). R is the marked animals put back, old and new."""

    caught: Floats
    recaptured: Floats
    released: Floats

    @property
    def at_large(self) -> Floats:
        """M: the marked animals in the population just before each visit, Σ(R − m) so far."""
        return np.append(0.0, np.cumsum(self.released - self.recaptured)[:-1])

    @property
    def marked_share(self) -> Estimate[Floats]:
        """m/n, with exact limits. With no marks at large, it is nil for certain."""
        share = binomial_interval(self.recaptured, self.caught)
        return replace(share, high=np.where(self.at_large > 0, share.high, 0.0))

    @property
    def known_alive(self) -> Floats:
        """By each visit, the most animals known to be there at once: M and the unmarked caught."""
        return np.maximum.accumulate(self.at_large + self.caught - self.recaptured)


def estimate_schnabel(
    caught: Sequence[float] | Floats,
    recaptured: Sequence[float] | Floats,
    released: Sequence[float] | Floats | None = None,
    *,
    estimator: str = "schnabel",
) -> PopulationEstimate:
    """Estimate a closed population from several visits.

    `released` counts the marked animals put back, recaptures included; by default all that were
    caught. `estimator` is schnabel, chapman or schumacher. The numbers are the formula's own, even
    where they are below the animals seen.
    """
    n, m = check_counts("caught", caught), check_counts("recaptured", recaptured)
    R = n if released is None else check_counts("released", released)
    if estimator not in get_args(SchnabelEstimator):
        raise InputError(f"There is no {estimator} estimator.")
    if not n.shape == m.shape == R.shape or n.ndim != 1 or not n.size:
        raise InputError("caught, recaptured and released must be lists of the same length.")
    visits = VisitCounts(n, m, R)
    if (m > np.minimum(n, visits.at_large)).any():
        raise InputError("More animals cannot be recaptured than were caught, or were at large.")
    N = running_estimates(visits, cast(SchnabelEstimator, estimator)).at(-1)
    return PopulationEstimate.of(N.value, N.low, N.high)


def running_estimates(visits: VisitCounts, estimator: SchnabelEstimator) -> Estimate[Floats]:
    """N from the visits up to each one. A value or a limit is NaN where there is none.

    Schnabel's N is ΣnM/Σm and Chapman's ΣnM/(Σm + 1), with limits from Σm as a Poisson count
    (Seber 1982).
    """
    n, m, M = visits.caught, visits.recaptured, visits.at_large
    exposure, recaptures = np.cumsum(n * M), poisson_interval(np.cumsum(m))
    has_recaptures = recaptures.value > 0
    low = np.where(exposure > 0, exposure / recaptures.high, np.nan)
    if estimator == "schumacher":
        N = _schumacher(n, m, M)
        # Before the first recapture there is no line to fit, but the Poisson limit still holds.
        return replace(N, low=np.where(has_recaptures, N.low, low))
    divisor = np.where(has_recaptures, recaptures.value + (estimator == "chapman"), np.nan)
    high = safe_divide(exposure, recaptures.low)
    return Estimate(exposure / divisor, low=low, high=high, kind="exact")


def raised_to_known(population: Estimate[Floats], visits: VisitCounts) -> Estimate[Floats]:
    """The running estimates, with no value or limit below the animals known to be there."""
    return population.transformed(lambda N: np.maximum(N, visits.known_alive))


def _schumacher(n: Floats, m: Floats, M: Floats) -> Estimate[Floats]:
    """Regress m/n on M through the origin, weighted by n. The slope ΣmM/ΣnM² is 1/N."""
    xx, xy, yy = np.cumsum(n * M**2), np.cumsum(m * M), np.cumsum(m**2 / np.maximum(n, 1))
    slope, df = safe_divide(xy, xx), np.cumsum(n > 0, dtype=float) - 2
    rss = yy - slope * xy
    # Points exactly on the line show no scatter, and would give an interval of no width.
    rss = np.where(rss > 1e-12 * yy, rss, np.nan)
    inverse = t_interval(slope, np.sqrt(safe_divide(rss, np.maximum(df, 0) * xx)), df)
    high = 1 / np.where(inverse.low > 0, inverse.low, np.nan)
    return Estimate(safe_divide(xx, xy), low=1 / inverse.high, high=high, kind="t")
