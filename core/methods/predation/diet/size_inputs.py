"""From the sheets of measured and surveyed prey to their sizes and sexes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.predation.diet.prey_names import FollowedPrey
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.inputs import frequencies, list_names, match_year
from crabwise.core.methods.predation.prey_groups import PreyGroups
from crabwise.core.predation.comparisons import (
    PreySexRatio,
    PreyWidthSample,
    compare_sex_ratios,
    compare_sex_ratios_by_haul,
)
from crabwise.core.predation.haul_tests import HaulSample, fit_slope
from crabwise.core.predation.stomachs import size_group_codes
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import factorize_columns, group_sums

_FEWEST_TO_FIT, _MOST_RELATED = 3, 24


@dataclass(frozen=True, eq=False)
class SizeRelation:
    """The widths of one prey, in mm, against the lengths of the predators, in cm."""

    prey: str
    lengths: Floats
    widths: HaulSample
    intercept: float
    slope: Estimate[float]


@dataclass(frozen=True, eq=False)
class SizeOmission:
    """The measured animals of one prey that its line against the predator's size goes without."""

    prey: str
    measured: float
    # The years that have no stomachs, and how many are of those.
    years: Floats
    of_other_years: float
    # Of the rest, those from predators that are in no size group.
    of_no_group: float


class MeasuredAnimals:
    """The prey that were measured in stomachs and in a survey, in the years of the stomachs."""

    def __init__(
        self, sheets: Mapping[str, SheetData], years: Sequence[float], settings: DietSettings
    ) -> None:
        self._eaten, self._surveyed = both = sheets["prey_sizes"], sheets["survey_sizes"]
        self._years, self._settings = years, settings
        self._in_years = np.any([match_year(self._eaten, year) for year in years], axis=0)
        self._in_group = self._eaten["predator_length"] >= settings.breaks[0]
        year, haul = (np.concatenate([data[name] for data in both]) for name in ("year", "haul"))
        hauls = np.where(haul == "", -1, factorize_columns([year, haul], len(haul)))
        self._in_stomachs, self._in_survey = (
            HaulSample(data["width"], frequencies(data), own)
            for data, own in zip(both, np.split(hauls, [len(self._eaten)]), strict=True)
        )

    def width_samples(self, prey: FollowedPrey) -> list[PreyWidthSample]:
        is_prey, lengths = prey.among_eaten(self._eaten), self._eaten["predator_length"]
        group = size_group_codes(lengths, self._settings.breaks)
        sources = [
            *(
                (n, False, is_prey & (group == at))
                for at, n in enumerate(self._settings.group_names)
            ),
            ("", False, is_prey & np.isnan(lengths)),
            ("", True, prey.among_surveyed(self._surveyed)),
        ]
        found = []
        for year in self._years:
            for name, from_survey, any_year in sources:
                data = self._surveyed if from_survey else self._eaten
                if (rows := any_year & match_year(data, year)).any():
                    own = (self._in_survey if from_survey else self._in_stomachs).select(rows)
                    found.append(
                        PreyWidthSample(year, name, from_survey, own.values, own.counts, own.hauls)
                    )
        return found

    def sex_ratios(
        self, prey: FollowedPrey
    ) -> dict[float, tuple[PreySexRatio, PreySexRatio | None]]:
        """For each year in which any were sexed: as independent animals, and allowing for hauls."""
        eaten, surveyed, found = self._eaten, self._surveyed, {}
        sexes = np.where(eaten["sex"] == "", eaten["noaa_sex"], eaten["sex"])
        sources = [
            (data, HaulSample((sex == "female") * 1.0, own.counts, own.hauls), rows & is_sexed)
            for data, sex, own, rows in (
                (eaten, sexes, self._in_stomachs, prey.among_eaten(eaten)),
                (surveyed, surveyed["sex"], self._in_survey, prey.among_surveyed(surveyed)),
            )
            for is_sexed in [(sex == "female") | (sex == "male")]
        ]
        for year in self._years:
            pair = [sample.select(rows & match_year(data, year)) for data, sample, rows in sources]
            if len(pair[0].values):
                found[year] = compare_sex_ratios(*pair), compare_sex_ratios_by_haul(*pair)
        return found

    def relate_sizes(
        self, followed: Sequence[FollowedPrey], groups: PreyGroups
    ) -> list[SizeRelation]:
        """For the followed prey or, without any, for each prey or group, the most measured first.

        It takes the predators that are in a size group, and more than one length of them.
        """
        eaten, lengths, found = self._eaten, self._eaten["predator_length"], []
        usable = self._in_years & self._in_group & (frequencies(eaten) > 0)
        if not (chosen := {prey.name: prey.among_eaten(eaten) for prey in followed}):
            names, codes = list_names(eaten["prey"])
            labels, which = np.unique(np.array(groups.label(names), object), return_inverse=True)
            measured = group_sums(which[codes], frequencies(eaten) * usable, len(labels))
            most = np.argsort(-measured, kind="stable")[:_MOST_RELATED]
            chosen = {labels[at]: which[codes] == at for at in most}
        for name, is_prey in chosen.items():
            x, widths = lengths[is_prey & usable], self._in_stomachs.select(is_prey & usable)
            if widths.counts.sum() >= _FEWEST_TO_FIT and np.ptp(x):
                found.append(SizeRelation(name, x, widths, *fit_slope(x, widths)))
        return found

    def list_omissions(self, followed: Sequence[FollowedPrey]) -> list[SizeOmission]:
        """For each followed prey that has any or, without one, for all the prey together."""
        eaten, counts, found = self._eaten, frequencies(self._eaten), []
        chosen = {prey.name: prey.among_eaten(eaten) for prey in followed} or {"prey": counts > 0}
        # With no predator's length at all, there is no line to be left out of.
        ungrouped = self._in_years & ~self._in_group & np.isfinite(eaten["predator_length"]).any()
        for name, rows in chosen.items():
            elsewhen = rows & ~self._in_years
            left_out = counts[elsewhen].sum(), counts[rows & ungrouped].sum()
            if any(left_out):
                years = np.unique(eaten["year"][elsewhen])
                found.append(SizeOmission(name, counts[rows].sum(), years, *left_out))
        return found
