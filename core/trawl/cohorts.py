"""A year-class's biomass as it grows and dies (Roa and Bahamonde 1993, equation 6).

`years` are counted from the survey, and are negative before it.
"""

from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import normal_interval

# Above this, a normal interval no longer suits a survey's skewed errors.
LARGEST_CV = 0.2


@dataclass(frozen=True, eq=False)
class CohortProjection:
    """B(u) = B(t)·(L(u)/L(t))ᵇ·exp(−M(u − t)) from age t to age u, and 0 before birth.

    The cohorts are parts of one estimate, so their errors are taken to be fully correlated.
    """

    # For each cohort at the survey: its age in years, and its tonnes with any SE.
    ages: Floats
    biomass: Estimate[Floats]
    # Von Bertalanffy's k and natural mortality M, per year; and b, in weight = a·lengthᵇ.
    k: float
    mortality: float
    b: float

    @property
    def peak_age(self) -> float:
        """ln(1 + bk/M)/k, when deaths catch up with growth."""
        return float(np.log1p(self.b * self.k / self.mortality) / self.k)

    def by_cohort(self, years: Floats) -> Floats:
        """Tonnes, shape (cohorts, years)."""
        return self.biomass.value[:, None] * self._relative_biomass(years)

    def total(self, years: Floats) -> Estimate[Floats]:
        relative = self._relative_biomass(years)
        return normal_interval(self.biomass.value @ relative, self.biomass.se @ relative).clipped(0)

    def by_cohort_at_limits(self, years: Floats) -> Floats:
        """Shape (3, cohorts, years): the parts of the total, of its low limit and of its high."""
        total, own = self.total(years), normal_interval(self.biomass.value, self.biomass.se)
        parts = np.array([own.value, own.low, own.high]).clip(0)[..., None]
        parts = parts * self._relative_biomass(years)
        # A year-class stops at zero, which takes less off it than the total's low limit does.
        sums = parts.sum(axis=1)
        scale = np.array([total.value, total.low, total.high]) / np.where(sums > 0, sums, 1)
        scaled: Floats = parts * scale[:, None]
        return scaled

    def gain(self, years: float) -> Estimate[float]:
        """The tonnes gained over so many years up to the survey."""
        before, now = self._relative_biomass(np.array([-years, 0.0])).T
        change = now - before
        gain, se = float(self.biomass.value @ change), float(self.biomass.se @ abs(change))
        # If every year-class grew, the gain is positive whatever their biomass; and the reverse.
        least, most = -np.inf if (change < 0).any() else 0, np.inf if (change > 0).any() else 0
        return normal_interval(gain, se or np.nan).clipped(least, most)

    def with_rates_scaled(self, mortality: float, k: float) -> "CohortProjection":
        return replace(self, mortality=self.mortality * mortality, k=self.k * k)

    def mean_deviation(self, baseline: "CohortProjection", years: Floats) -> float | None:
        """The mean of B/B₀ − 1 over the years in which the baseline has any biomass."""
        expected = baseline.total(years).value
        if not (alive := expected > 0).any():
            return None
        return float((self.total(years[alive]).value / expected[alive] - 1).mean())

    def _relative_biomass(self, years: Floats) -> Floats:
        # L∞ cancels in the ratio of lengths.
        growth, now = VonBertalanffy(1.0, self.k), self.ages[:, None]
        then = np.maximum(now + years, 0)
        weight_ratio = (growth.length_at(then) / growth.length_at(now)) ** self.b
        relative: Floats = weight_ratio * np.exp(-self.mortality * (then - now))
        return relative


@dataclass(frozen=True)
class RebuildingRates:
    # Tonnes a year.
    increase: Estimate[float]
    quota: Estimate[float]
    # None unless the advance of the stock's front is known.
    advance_km_per_year: float | None = None
    gain_t_per_km: float | None = None

    @property
    def cv(self) -> float:
        return self.increase.se / (abs(self.increase.value) or np.nan)

    @property
    def is_precise(self) -> bool:
        return self.cv <= LARGEST_CV


def rebuilding_rates(
    projection: CohortProjection, closure_years: int, quota_share: float, advance_km: float | None
) -> RebuildingRates:
    """Over the closure that ended at the survey. The quota is a share of any yearly increase."""
    if not closure_years:
        return RebuildingRates(Estimate(np.nan), Estimate(np.nan))
    gain = projection.gain(closure_years)
    increase = gain.scaled(1 / closure_years)
    quota = increase.transformed(lambda tonnes: np.maximum(tonnes, 0) * quota_share)
    if not advance_km:
        return RebuildingRates(increase, quota)
    return RebuildingRates(increase, quota, advance_km / closure_years, gain.value / advance_km)
