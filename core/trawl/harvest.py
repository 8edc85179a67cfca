"""A forecast of year-classes under fishing, which takes all of them alike through each year.

With U(t) the unfished biomass and F(t) the fishing mortality, B(t) = U(t)·exp(−∫F), and a year's
catch is ∫F·B dt over it: Baranov's equation, for animals that grow while they are fished.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.cohorts import CohortProjection

# It leaves under 1 % after a year. A catch that would need more cannot be taken.
MOST_FISHING = 5.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_TIMES, _SHARES = (_NODES + 1) / 2, _WEIGHTS / 2


@dataclass(frozen=True)
class HarvestRule:
    # Tonnes a year, or an instantaneous rate per year.
    kind: Literal["catch", "rate"]
    amount: float


@dataclass(frozen=True, eq=False)
class HarvestForecast:
    """Its limits are what the same rule makes of a stock at either limit of the survey's."""

    projection: CohortProjection
    rule: HarvestRule
    # For each year ahead, shape (3, years): from the estimate, its low limit and its high one.
    fishing_mortality: Floats
    catch_t: Floats

    def survival(self, years: Floats) -> Floats:
        """exp(−∫F) up to these times, shape (3, times). Before the survey it is 1."""
        starts = np.arange(self.fishing_mortality.shape[1])[:, None]
        survival: Floats = np.exp(-self.fishing_mortality @ np.clip(years - starts, 0, 1))
        return survival

    def total(self, years: Floats) -> Estimate[Floats]:
        unfished = self.projection.total(years)
        value, low, high = self.survival(years) * [unfished.value, unfished.low, unfished.high]
        return Estimate(value, np.nan, low, high, unfished.kind)

    def by_cohort(self, years: Floats) -> Floats:
        tonnes: Floats = self.projection.by_cohort(years) * self.survival(years)[0]
        return tonnes

    @property
    def catch(self) -> Estimate[Floats]:
        value, low, high = self.catch_t
        return Estimate(value, np.nan, np.minimum(low, value), np.maximum(high, value))

    @property
    def runs_out(self) -> int | None:
        """The first year ahead, from 1, in which the catch cannot be taken."""
        is_short = self.catch_t[0] < self.rule.amount * (1 - 1e-6)
        return int(is_short.argmax()) + 1 if self.rule.kind == "catch" and is_short.any() else None


def forecast_harvest(
    projection: CohortProjection, rule: HarvestRule, years: int
) -> HarvestForecast:
    rates, catches = np.zeros((2, 3, years))
    for year in range(years):
        unfished = projection.total(year + _TIMES)
        survival = np.exp(-rates.sum(axis=1, keepdims=True))
        for at, tonnes in enumerate(survival * [unfished.value, unfished.low, unfished.high]):
            rate = rule.amount if rule.kind == "rate" else _rate_for_catch(tonnes, rule.amount)
            rates[at, year], catches[at, year] = rate, _catch(tonnes, np.array([rate]))[0]
    return HarvestForecast(projection, rule, rates, catches)


def _catch(tonnes: Floats, rates: Floats) -> Floats:
    """A year's, at each rate. `tonnes` would be there at `_TIMES` if it were not fished."""
    catch: Floats = rates * (np.exp(-np.outer(rates, _TIMES)) @ (_SHARES * tonnes))
    return catch


def _rate_for_catch(tonnes: Floats, wanted: float) -> float:
    """The least that takes it, since fishing young animals harder can take less."""
    if not wanted:
        return 0.0
    low, high = 0.0, MOST_FISHING
    for _ in range(6):
        rates = np.linspace(low, high, 101)
        if not (is_enough := _catch(tonnes, rates) >= wanted).any():
            return high
        at = max(int(is_enough.argmax()), 1)
        low, high = rates[at - 1], rates[at]
    return float(high)
