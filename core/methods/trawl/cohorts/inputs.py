"""From the sheet and the settings of `cohorts` to its projections."""

from itertools import product
from typing import Literal

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.cohorts import CohortProjection

RateChange = Literal["lower", "same", "higher"]
# By the change in M, and then that in k.
VariedProjections = dict[tuple[RateChange, RateChange], CohortProjection]


def born_before_closure(data: SheetData, settings: CohortSettings) -> Mask:
    return data["age"] > settings.closure_years


def is_counted(data: SheetData, settings: CohortSettings) -> Mask:
    return ~born_before_closure(data, settings) | (settings.older == "include")


def read_cohorts(data: SheetData, settings: CohortSettings) -> tuple[Array, CohortProjection]:
    """The names of the year-classes that count, and their projection."""
    if len(groups := dict.fromkeys(data["group"])) > 1:
        raise InputError(f"These year-classes are from {join_words(groups)}. Filter to one survey.")
    kept = np.flatnonzero(is_counted(data, settings))
    if not len(kept):
        raise InputError(
            "Every year-class was born before the closure. Include them, or lengthen it."
        )
    se = data["se_t"] if data["se_t"][kept].any() else np.nan
    ages, biomass = data["age"][kept], Estimate(data["biomass_t"], se)[kept]
    projection = CohortProjection(ages, biomass, settings.k, settings.mortality, settings.b)
    return data.names("cohort")[kept], projection


def vary_rates(projection: CohortProjection, percent: float) -> VariedProjections:
    step = percent / 100
    factors: dict[RateChange, float] = {"lower": 1 - step, "same": 1.0, "higher": 1 + step}
    return {
        (mortality, k): projection.with_rates_scaled(factors[mortality], factors[k])
        for mortality, k in product(factors, factors)
    }
