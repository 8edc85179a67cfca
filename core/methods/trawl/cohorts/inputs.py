"""From the sheet and the settings of `cohorts` to its projections."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_large, join_words
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.cohorts import CohortProjection
from crabwise.core.trawl.harvest import HarvestForecast, HarvestRule, forecast_harvest

# Less than this share of what there was is as good as none.
NEGLIGIBLE = 0.0001
RateChange = Literal["lower", "same", "higher"]
# By the change in M, and then that in k.
VariedProjections = dict[tuple[RateChange, RateChange], CohortProjection]


def born_before_closure(data: SheetData, settings: CohortSettings) -> Mask:
    return (data["age"] > settings.closure_years) & (settings.closure_years > 0)


def is_counted(data: SheetData, settings: CohortSettings) -> Mask:
    return ~born_before_closure(data, settings) | (settings.older == "include")


def read_cohorts(data: SheetData, settings: CohortSettings) -> tuple[Array, CohortProjection]:
    """The names of the year-classes that count, and their projection."""
    if len(groups := dict.fromkeys(data["group"])) > 1:
        raise InputError(f"These year-classes are from {join_words(groups)}. Filter to one survey.")
    if not (settings.closure_years or settings.years_ahead):
        raise InputError(
            "With no closure there is nothing to work back through. Set “Project forward” to a "
            "year or more."
        )
    kept = np.flatnonzero(is_counted(data, settings))
    if not len(kept):
        raise InputError(
            "Every year-class was born before the closure. Include them, lengthen it, or enter 0 "
            "if the fishery was never closed."
        )
    se = data["se_t"] if data["se_t"][kept].any() else np.nan
    ages, biomass = data["age"][kept], Estimate(data["biomass_t"], se)[kept]
    projection = CohortProjection(ages, biomass, settings.k, settings.mortality, settings.b)
    return data.names("cohort")[kept], projection


@dataclass(frozen=True)
class LeftOut:
    """The part of the stock at the survey that is in none of the year-classes that count."""

    tonnes: float
    share: float


def measure_left_out(data: SheetData, settings: CohortSettings) -> LeftOut:
    tonnes = data["biomass_t"]
    whole = max(settings.stock_t or 0, float(tonnes.sum()))
    left = whole - float(tonnes[is_counted(data, settings)].sum())
    return LeftOut(left, left / whole if whole else 0.0)


@dataclass(frozen=True)
class HarvestOption:
    # Permanent, for its series in a figure.
    key: str
    label: str
    forecast: HarvestForecast

    @property
    def at_end(self) -> Estimate[float]:
        """The tonnes that are left after the forecast's last year."""
        return self.forecast.total(np.array([float(self.forecast.catch_t.shape[1])])).at(0)


@dataclass(frozen=True)
class HarvestOptions:
    # No fishing, any quota, and then the user's own.
    every: list[HarvestOption]
    # What the forecast of each year-class follows: the user's first, or else no fishing.
    main: HarvestOption

    @property
    def is_asked(self) -> bool:
        return self.main is not self.every[0]


def forecast_options(
    projection: CohortProjection, quota_t: float, settings: CohortSettings
) -> HarvestOptions:
    def option(key: str, label: str, rule: HarvestRule) -> HarvestOption:
        rule = replace(rule, from_age=settings.fished_from_age or 0)
        return HarvestOption(key, label, forecast_harvest(projection, rule, settings.years_ahead))

    usual = [option("unfished", "No fishing", HarvestRule("rate", 0))]
    if not settings.years_ahead:
        return HarvestOptions(usual, usual[0])
    if quota_t > 0:
        label = f"The quota, {format_large(quota_t)} t a year"
        usual.append(option("quota", label, HarvestRule("catch", quota_t)))
    catches, rates = (
        dict.fromkeys(filter(None, each)) for each in (settings.catch_t, settings.fishing_mortality)
    )
    own = [
        *(
            option(f"catch_{t:.10g}", f"{t:,.10g} t a year", HarvestRule("catch", t))
            for t in catches
        ),
        *(option(f"rate_{f:.10g}", f"F = {f:.10g}", HarvestRule("rate", f)) for f in rates),
    ]
    return HarvestOptions([*usual, *own], (own or usual)[0])


def vary_rates(projection: CohortProjection, percent: float) -> VariedProjections:
    step = percent / 100
    factors: dict[RateChange, float] = {"lower": 1 - step, "same": 1.0, "higher": 1 + step}
    return {
        (mortality, k): projection.with_rates_scaled(factors[mortality], factors[k])
        for mortality, k in product(factors, factors)
    }
