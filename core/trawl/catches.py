"""Raising the specimens that were measured to each haul's whole catch."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask, safe_divide
from crabwise.core.life_history.size_weight import WeightCurves
from crabwise.core.stats.groups import factorize, group_means, group_sums


@dataclass(frozen=True, eq=False)
class TrawlHauls:
    """A value for each haul of every survey. NaN is missing."""

    survey: Array
    swept_km2: Floats
    # None if the catches are to be worked out from the specimens.
    catch_kg: Floats | None
    sample_kg: Floats
    # It was placed to find the stock's edge, and not at random.
    is_edge: Mask
    # It has no number, or that of an earlier haul, so no specimen can be traced to it.
    is_ambiguous: Mask


@dataclass(frozen=True, eq=False)
class TrawlSpecimens:
    """A value for each row of animals. NaN is missing."""

    # An index into the hauls.
    haul: Ints
    sex: Array
    length: Floats
    clutch: Array
    weight_g: Floats
    # How many animals were measured, and how many in the catch each is said to stand for.
    measured: Floats
    raising: Floats

    def __getitem__(self, rows: Mask) -> "TrawlSpecimens":
        return TrawlSpecimens(*(values[rows] for values in vars(self).values()))

    def has_clutch(self, codes: Iterable[str]) -> Mask:
        """Whether each row has one of these codes, in any case."""
        wanted = {code.casefold() for code in codes}
        return np.array([code.casefold() in wanted for code in self.clutch], bool)


@dataclass(frozen=True, eq=False, kw_only=True)
class TrawlCatches:
    hauls: TrawlHauls
    # For each haul, before any selection: its catch, whether any of that was measured, and the
    # weight of its specimens once they are raised.
    whole_kg: Floats
    is_sampled: Mask
    raised_kg: Floats
    # The selected specimens, how many in the whole catch each row stands for, and what one weighs.
    specimens: TrawlSpecimens
    raised: Floats
    grams: Floats
    is_filtered: bool
    # Without these, weights and raised numbers are only right relative to each other.
    has_weights: bool
    has_numbers: bool
    weight_curves: WeightCurves

    @cached_property
    def kg(self) -> Floats:
        """Each haul's catch of the selected animals."""
        return self.kg_of(1.0) if self.is_filtered else self.whole_kg

    def kg_of(self, among: Mask | float) -> Floats:
        """Each haul's catch, cut to the share of its sample's weight that these specimens have."""
        share = safe_divide(self.raised_sum(among * self.grams) / 1000, self.raised_kg)
        return self._impute(self.whole_kg * share)

    def raised_sum(self, per_animal: Array | float) -> Floats:
        """Each haul's sum of something that every specimen has. 0 if it has no specimens."""
        return group_sums(self.specimens.haul, self.raised * per_animal, len(self.whole_kg))

    def total(self, per_animal: Array | float) -> Floats:
        """As `raised_sum`, but imputed for a catch that was not sampled."""
        if not self.has_numbers:
            return np.full(len(self.whole_kg), np.nan)
        return self._impute(self.raised_sum(per_animal))

    def totals_by_class(self, hauls: Ints, rows: Ints, classes: Ints) -> Floats:
        """As `total` for each class, in all of one survey's hauls: shape (hauls, classes).

        `hauls` rise. `rows` are their specimens, each with its class, numbered from 0.
        """
        count, place = int(classes.max()) + 1, hauls.searchsorted(self.specimens.haul[rows])
        cells = group_sums(place * count + classes, self.raised[rows], len(hauls) * count)
        numbers, kg = cells.reshape(-1, count), self.whole_kg[hauls]
        known = self.is_sampled[hauls] & (kg > 0)
        per_kg = safe_divide(numbers[known].sum(axis=0), kg[known].sum())
        numbers[~known] = np.outer(kg[~known], per_kg)
        numbers[kg == 0] = 0
        return numbers

    def mean_length(self, among: Mask | float = 1.0) -> Floats:
        return safe_divide(self.raised_sum(among * self.specimens.length), self.raised_sum(among))

    @property
    def male_share(self) -> Floats:
        males, females = (self.raised_sum(self.specimens.sex == sex) for sex in ("male", "female"))
        return safe_divide(males, males + females)

    def _impute(self, per_haul: Floats) -> Floats:
        """Give a catch that was not sampled its survey's amount per kilogram."""
        survey, kg = factorize(self.hauls.survey), self.whole_kg
        known = self.is_sampled & (kg > 0)
        totals = (group_sums(survey[known], v[known], survey.max() + 1) for v in (per_haul, kg))
        imputed = np.where(kg == 0, 0, kg * safe_divide(*totals)[survey])
        return np.where(known, per_haul, imputed)


def raise_catches(
    hauls: TrawlHauls, specimens: TrawlSpecimens, selected: Mask, curves: WeightCurves
) -> TrawlCatches:
    """A specimen with no raising factor takes its haul's catch over the weight of its sample.

    Those that are not `selected` still weigh their part of the sample.
    """
    haul, size = specimens.haul, len(hauls.swept_km2)
    grams = curves.grams(specimens.sex, specimens.length, specimens.weight_g)
    if (unknown := np.isnan(grams)).any():
        haul_means = np.nan_to_num(group_means(haul[~unknown], grams[~unknown], size))
        grams[unknown] = haul_means[haul[unknown]]
    sample_kg = group_sums(haul, specimens.measured * grams, size) / 1000
    has_weights, was_weighed = not curves.is_relative, (sample_kg > 0) & (hauls.sample_kg > 0)
    if not has_weights and was_weighed.any():
        scale = hauls.sample_kg[was_weighed].sum() / sample_kg[was_weighed].sum()
        grams, sample_kg, has_weights = scale * grams, scale * sample_kg, True
    if hauls.catch_kg is None:
        by_weight: Floats = np.ones(size)
    else:
        by_weight = safe_divide(hauls.catch_kg, np.where(was_weighed, hauls.sample_kg, sample_kg))
    is_blank = np.isnan(specimens.raising)
    raising = np.where(is_blank, by_weight[haul], specimens.raising)
    raised = specimens.measured * np.nan_to_num(raising)
    raised_kg = group_sums(haul, raised * grams, size) / 1000
    from_specimens = np.where(hauls.is_ambiguous, np.nan, raised_kg)
    return TrawlCatches(
        hauls=hauls,
        whole_kg=from_specimens if hauls.catch_kg is None else hauls.catch_kg,
        is_sampled=sample_kg > 0,
        raised_kg=raised_kg,
        specimens=specimens[selected],
        raised=raised[selected],
        grams=grams[selected],
        is_filtered=not selected.all(),
        has_weights=has_weights,
        has_numbers=bool(len(haul)) and (has_weights or not is_blank.any()),
        weight_curves=curves,
    )
