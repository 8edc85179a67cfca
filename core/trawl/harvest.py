"""A forecast of year-classes under fishing, which takes alike all those that are old enough.

With U(t) a year-class's unfished biomass and F(t) the fishing mortality since it came of age,
B(t) = U(t)·exp(−∫F), and a year's catch is Σ∫F·B dt over it: Baranov's equation, for animals that
grow while they are fished.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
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
    # Younger animals are not caught.
    from_age: float = 0.0


@dataclass(frozen=True, eq=False)
class HarvestForecast:
    """Its limits are what the same rule makes of a stock at either limit of the survey's."""

    projection: CohortProjection
    rule: HarvestRule
    # For each year ahead, shape (3, years): from the estimate, its low limit and its high one.
    fishing_mortality: Floats
    catch_t: Floats

    def survival(self, years: Floats) -> Floats:
        """exp(−∫F) up to these times, shape (3, cohorts, times). Before the survey it is 1."""
        starts = np.arange(self.fishing_mortality.shape[1])[:, None, None]
        fished = _years_fished(self.rule.from_age - self.projection.ages, starts, years)
        survival: Floats = np.exp(-np.tensordot(self.fishing_mortality, fished, 1))
        return survival

    def total(self, years: Floats) -> Estimate[Floats]:
        unfished = self.projection.by_cohort_at_limits(years)
        value, low, high = (unfished * self.survival(years)).sum(axis=1)
        return Estimate(value, np.nan, low, high, self.projection.total(years).kind)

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
    waits, survival = rule.from_age - projection.ages, np.ones((3, len(projection.ages), 1))
    for year in range(years):
        # The year is integrated in pieces, since the catch jumps when a year-class comes of age.
        edges = np.unique(np.clip([year, year + 1, *waits], year, year + 1))
        times = (edges[:-1, None] + np.outer(np.diff(edges), _TIMES)).ravel()
        shares = np.outer(np.diff(edges), _SHARES).ravel()
        fished = _years_fished(waits, year, times)
        exposed = survival * projection.by_cohort_at_limits(times) * shares * (fished > 0)
        for at, tonnes in enumerate(exposed):
            catch = partial(_catch, tonnes.ravel(), fished.ravel())
            rate = rule.amount if rule.kind == "rate" else _rate_for_catch(catch, rule.amount)
            rates[at, year], catches[at, year] = rate, catch(np.array([rate]))[0]
            survival[at] *= np.exp(-rate * _years_fished(waits, year, np.array([year + 1.0])))
    return HarvestForecast(projection, rule, rates, catches)


def _years_fished(waits: Floats, start: int | Ints, times: Floats) -> Floats:
    """How long each year-class has been fished in the year from `start`, shape (cohorts, times)."""
    fished: Floats = np.minimum(times, start + 1) - np.maximum(waits[:, None], start)
    return fished.clip(0)


def _catch(tonnes: Floats, fished: Floats, rates: Floats) -> Floats:
    """A year's, at each rate, from the unfished tonne-years at each node of the integral."""
    catch: Floats = rates * (np.exp(-np.outer(rates, fished)) @ tonnes)
    return catch


def _rate_for_catch(catch: Callable[[Floats], Floats], wanted: float) -> float:
    """The least that takes it, since fishing young animals harder can take less."""
    if not wanted:
        return 0.0
    low, high = 0.0, MOST_FISHING
    for _ in range(6):
        rates = np.linspace(low, high, 101)
        if not (is_enough := catch(rates) >= wanted).any():
            return high
        at = max(int(is_enough.argmax()), 1)
        low, high = rates[at - 1], rates[at]
    return float(high)
