"""The curves of `size-weight`, for each sex and for all."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.dates import month_number
from crabwise.core.common.errors import InputError
from crabwise.core.life_history.size_weight import EVERY_SEX, PowerFit, compare_fits, fit_power
from crabwise.core.methods.life_history.animals import SEXES, Animals, measured
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import mean_interval

FEWEST = 10
_LEVEL = 0.01


@dataclass(frozen=True, eq=False)
class Relation:
    """Of weight, or of eggs, to size."""

    column: str
    animals: Animals

    @property
    def is_weight(self) -> bool:
        return self.column == "weight_g"

    @property
    def noun(self) -> str:
        return "weight" if self.is_weight else "fecundity"

    @cached_property
    def fits(self) -> dict[str, PowerFit]:
        """For each sex that has animals enough, and last for all together."""
        parts = {sex: self.animals.of_sex(sex) for sex in (*SEXES, EVERY_SEX)}
        enough = {sex: own for sex, own in parts.items() if own.n >= FEWEST or sex == EVERY_SEX}
        found = {sex: fit_power(own.sizes, own[self.column]) for sex, own in enough.items()}
        return {sex: fit for sex, fit in found.items() if fit}

    @property
    def typical_size(self) -> float:
        return float(f"{np.median(self.animals.sizes):.2g}")

    @cached_property
    def sex_tests(self) -> tuple[float, float]:
        """The p of the sexes having one b, and one weight at the typical size."""
        if not all(sex in self.fits for sex in SEXES):
            return np.nan, np.nan
        return compare_fits(self.fits["female"], self.fits["male"], self.typical_size)

    @property
    def sexes_differ(self) -> bool:
        return any(p < _LEVEL for p in self.sex_tests)

    @property
    def shown(self) -> dict[str, PowerFit]:
        """Those that the answer is about."""
        return {sex: fit for sex, fit in self.fits.items() if (sex in SEXES) == self.sexes_differ}

    @cached_property
    def condition(self) -> tuple[Ints, Ints, Estimate[Floats]]:
        """Each month, its animals, and their mean weight over that expected of them."""
        animals = self.animals
        ratios = animals[self.column] / self.fits[EVERY_SEX].mean_at(animals.sizes).value
        for sex in self.fits.keys() & SEXES:
            own = animals["sex"] == sex
            ratios[own] = (
                animals[self.column][own] / self.fits[sex].mean_at(animals.sizes[own]).value
            )
        is_dated = ~np.isnan(animals["date"])
        month, ratios = month_number(animals["date"][is_dated]), ratios[is_dated]
        months, counts = np.unique(month, return_counts=True)
        return months, counts, Estimate.stack(mean_interval(ratios[month == own]) for own in months)


def read_relations(data: SheetData) -> list[Relation]:
    """Weight first. A column of 0s and 1s says who was berried, and counts no eggs."""
    animals, found = measured(data), []
    for column, least in (("weight_g", 0), ("eggs", 1)):
        if (data[column][animals.rows] > least).any():
            found.append(Relation(column, animals.where(data[column] > 0)))
    if not found:
        raise InputError("No row has both a size and a weight, or a count of eggs.")
    return found
