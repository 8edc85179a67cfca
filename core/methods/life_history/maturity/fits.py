"""The ogive of each sex, from whichever sign of maturity the sheet has."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.dates import month_number
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, StepTimer, paced
from crabwise.core.common.text import quote
from crabwise.core.life_history.maturity import (
    MaturityOgive,
    MaturitySample,
    OgiveFailure,
    fit_ogive,
)
from crabwise.core.life_history.morphometry import PartFailure, TwoLines, fit_two_lines
from crabwise.core.life_history.size_weight import EVERY_SEX
from crabwise.core.methods.life_history.animals import SEXES, Animals, measured
from crabwise.core.methods.life_history.maturity.settings import MaturitySettings
from crabwise.core.methods.life_history.maturity.sheets import ANIMALS, SIGNS
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import binomial_interval


@dataclass(frozen=True, eq=False)
class Group:
    sex: str
    animals: Animals
    # From a part, each animal counts on the line that it more probably belongs to.
    sample: MaturitySample
    fit: MaturityOgive | TwoLines | OgiveFailure | PartFailure

    @property
    def part_header(self) -> str:
        headers = self.animals.data.headers
        return headers.get(f"part/{self.sex}") or headers["part"]

    @property
    def lines(self) -> TwoLines | None:
        return self.fit if isinstance(self.fit, TwoLines) else None

    @property
    def ogive(self) -> MaturityOgive:
        assert not isinstance(self.fit, str)
        return self.fit.ogive if isinstance(self.fit, TwoLines) else self.fit

    @cached_property
    def l50(self) -> Estimate[float]:
        return self.lines.l50 if self.lines else self.ogive.profile_l50(self.sample)

    def share_at(self, size: float | None) -> Estimate[float]:
        return self.ogive.share_mature(np.array([size])).at(0) if size else Estimate(np.nan)


@dataclass(frozen=True, eq=False)
class Maturation:
    basis: str
    animals: Animals
    # Females first.
    groups: list[Group]
    settings: MaturitySettings

    @property
    def fitted(self) -> list[Group]:
        return [each for each in self.groups if not isinstance(each.fit, str)]

    @cached_property
    def berried_by_month(self) -> tuple[Ints, Floats, Estimate[Floats]]:
        """The months, their females of L50 or more, and the share of those that carried eggs."""
        data, main = self.animals.data, next((g for g in self.fitted if g.sex != "male"), None)
        is_known = bool(main) and (data["berried"] == "yes").any()
        least = main.ogive.l50.value if main else np.inf
        females = measured(data).of_sex(main.sex if main else EVERY_SEX)
        females = females.where((data["size"] >= least) & ~np.isnan(data["date"]) & is_known)
        months, month = np.unique(month_number(females["date"]), return_inverse=True)
        counts, berried = (
            np.bincount(month, females.counts * own) * 1.0
            for own in (1, females["berried"] == "yes")
        )
        return months, counts, binomial_interval(berried, counts)


def find_partless(data: SheetData) -> list[str]:
    """The sexes that were measured, and have nothing in the column of claws or abdomens."""
    measured_as = {sex: (data["sex"] == sex) & ~np.isnan(data["size"]) for sex in SEXES}
    return [
        s for s, rows in measured_as.items() if rows.any() and np.isnan(data["part"][rows]).all()
    ]


def with_other_part(data: SheetData) -> SheetData:
    """A sex that lacks the first column takes the second's values, and its header."""
    for header, values in data.chosen.get("other_part", {}).items():
        for sex in find_partless(data):
            part = np.where(data["sex"] == sex, values, data["part"])
            headers = {**data.headers, f"part/{sex}": header}
            data = replace(data, columns={**data.columns, "part": part}, headers=headers)
    return data


def choose_basis(data: SheetData, settings: MaturitySettings) -> str:
    present = [name for name in SIGNS if has_value(data[name]).any()]
    if settings.basis == "auto" and not present:
        raise InputError(
            "Nothing says which animals are mature. Fill in Mature, or add a column for the stage, "
            "or for the claw or abdomen."
        )
    if settings.basis not in ("auto", *present):
        label = ANIMALS.layouts[0].column(settings.basis).label
        raise InputError(f"Maturity is to be judged by {quote(label)}, but no row has that.")
    return present[0] if settings.basis == "auto" else settings.basis


def judged_animals(data: SheetData, basis: str) -> Animals:
    """A female that is not marked as berried carries no eggs."""
    is_known = data["sex"] != "male" if basis == "berried" else has_value(data[basis])
    if basis == "berried" and (data["sex"] == "female").any():
        is_known = data["sex"] == "female"
    animals = measured(data).where(is_known)
    if not animals.n:
        raise InputError("No row has both a size and a sign of maturity.")
    return animals


def _fit_group(sex: str, animals: Animals, basis: str, codes: tuple[str, ...]) -> Steps[Group]:
    mature: Mask
    if basis == "part":
        work = fit_two_lines(animals.sizes, animals["part"], animals.counts)
        lines = yield from paced(work, 0.5, StepTimer())
        mature = np.zeros(len(animals.sizes), bool) if isinstance(lines, str) else lines.is_mature
        return Group(sex, animals, MaturitySample(animals.sizes, mature, animals.counts), lines)
    mature = np.isin(animals[basis], codes if basis == "stage" else ["yes"])
    sample = MaturitySample(animals.sizes, mature, animals.counts)
    return Group(sex, animals, sample, fit_ogive(sample))


def fit_maturation(data: SheetData, basis: str, settings: MaturitySettings) -> Steps[Maturation]:
    animals, groups = judged_animals(data, basis), []
    for sex in [sex for sex in SEXES if animals.of_sex(sex).n] or [EVERY_SEX]:
        groups.append((yield from _fit_group(sex, animals.of_sex(sex), basis, settings.mature)))
    return Maturation(basis, animals, groups, settings)
