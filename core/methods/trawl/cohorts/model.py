"""A year-class's biomass as it grows and dies (Roa and Bahamonde 1993, equation 6)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Array, Floats
from crabwise.core.stats.intervals import Z


@dataclass(frozen=True)
class Life:
    k: float
    b: float
    mortality: float

    def relative_biomass(self, ages: Floats, years: Floats) -> Floats:
        """For each cohort, its biomass so many years from now over its biomass now."""
        then = np.maximum(ages[:, None] + years, 0)
        grown = (np.expm1(-self.k * then) / np.expm1(-self.k * ages[:, None])) ** self.b
        relative: Floats = grown * np.exp(-self.mortality * (then - ages[:, None]))
        return relative

    @property
    def peak_age(self) -> float:
        """When deaths catch up with growth."""
        return float(np.log1p(self.b * self.k / self.mortality) / self.k)


@dataclass(frozen=True, eq=False)
class Stock:
    names: Array
    ages: Floats
    biomass: Floats
    # NaN unless every cohort has one.
    se: Floats
    life: Life
    settings: Mapping[str, Any]

    def total(self, years: Floats, life: Life | None = None) -> Floats:
        return self.biomass @ (life or self.life).relative_biomass(self.ages, years)

    def margin(self, relative: Floats) -> Floats:
        """The cohorts come from one total, so their errors are taken to go together."""
        return Z * (self.se @ abs(relative))

    def on_axis(self, years: Floats) -> Floats:
        return years + float(self.settings["survey_year"] or self.settings["closure_years"])

    @property
    def varied(self) -> list[Life]:
        factors = 1 + self.settings["vary_percent"] / 100 * np.array([-1, 0, 1])
        return [
            replace(self.life, mortality=self.life.mortality * m, k=self.life.k * k)
            for m, k in product(factors.tolist(), repeat=2)
        ]
