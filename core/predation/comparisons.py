"""Tests of the eaten prey's sizes and sexes, and of the water in which it was eaten."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from math import isnan

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.predation.haul_tests import (
    SIGNS_BEYOND,
    HaulSample,
    compare_with_even,
    draw_signs,
    same_share_p,
    widths_p,
)
from crabwise.core.predation.stomachs import StomachHauls
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import binomial_interval, mean_interval
from crabwise.core.stats.significance import WelchTest, chi_square_p, welch_test

# Larger samples are not written out animal by animal, and get the asymptotic p.
_MOST_EXACT = 10_000
_REPLICATES = 1999


@dataclass(frozen=True, eq=False)
class PreyWidthSample:
    year: float
    # Of the predators that ate them. Blank if their lengths are unknown, and for a survey.
    size_group: str
    from_survey: bool
    # Each width in mm, and how many had it.
    widths: Floats
    counts: Floats
    # As in `HaulSample`.
    hauls: Ints

    @property
    def by_haul(self) -> HaulSample:
        return HaulSample(self.widths, self.counts, self.hauls)

    @property
    def mean(self) -> float:
        return float(np.average(self.widths, weights=self.counts))


@dataclass(frozen=True)
class PreyWidthTest:
    first: PreyWidthSample
    second: PreyWidthSample
    # Kolmogorov and Smirnov's D: the greatest gap between the cumulative distributions.
    distance: float
    p: float
    # Allowing for hauls. NaN if they are unknown, or too few.
    haul_p: float


def compare_widths(samples: Sequence[PreyWidthSample], seed: int) -> Steps[list[PreyWidthTest]]:
    """Every pair within a year, and between the years of each size group."""
    most_hauls, pairs = max((each.by_haul.haul_count for each in samples), default=0), []
    signs = draw_signs(2 * most_hauls + SIGNS_BEYOND, _REPLICATES * bool(most_hauls), seed)
    for first, second in combinations(samples, 2):
        same_year = first.year == second.year or (isnan(first.year) and isnan(second.year))
        both_eaten = not (first.from_survey or second.from_survey)
        if same_year or (both_eaten and first.size_group == second.size_group):
            pairs.append((first, second))

    def compare(pair: tuple[PreyWidthSample, PreyWidthSample]) -> PreyWidthTest:
        keys = (np.array([each.widths, each.counts]).tobytes() for each in pair)
        can_test = all(_can_test(each.by_haul, each.from_survey) for each in pair)
        haul_p = widths_p(pair[0].by_haul, pair[1].by_haul, signs) if can_test else np.nan
        distance, p = _kolmogorov_smirnov(*keys)
        return PreyWidthTest(*pair, distance, p, haul_p)

    return (yield from map_steps(compare, pairs))


def _can_test(sample: HaulSample, from_survey: bool) -> bool:
    """A survey often comes as one length frequency, and is then taken as a simple sample."""
    return sample.is_testable or (from_survey and not sample.has_hauls)


@lru_cache(maxsize=1024)
def _kolmogorov_smirnov(first: bytes, second: bytes) -> tuple[float, float]:
    """D and p. Each sample's widths and counts come as bytes, which the cache can hash."""
    samples = [np.frombuffer(each).reshape(2, -1) for each in (first, second)]
    sizes = [counts.sum() for _, counts in samples]
    if max(sizes) <= _MOST_EXACT:
        test = scipy.stats.ks_2samp(*(w.repeat(counts.astype(np.int64)) for w, counts in samples))
        return test.statistic, test.pvalue
    widths = np.union1d(samples[0][0], samples[1][0])
    shares = [
        np.bincount(widths.searchsorted(w), c, len(widths)).cumsum() / c.sum() for w, c in samples
    ]
    distance = abs(shares[0] - shares[1]).max()
    return distance, scipy.stats.kstwo.sf(distance, max(round(np.prod(sizes) / np.sum(sizes)), 1))


@dataclass(frozen=True)
class PreySexRatio:
    n: float
    female_share: Estimate[float]
    # Of a ratio of 1:1.
    p: float
    survey_n: float = np.nan
    survey_female_share: float = np.nan
    # Of the eaten and the surveyed having the same ratio.
    survey_p: float = np.nan


def compare_sex_ratios_by_haul(eaten: HaulSample, surveyed: HaulSample) -> PreySexRatio | None:
    """A female is 1 and a male 0. None if the hauls of the eaten are unknown, or too few."""
    if not eaten.is_testable:
        return None
    plain, (share, p) = compare_sex_ratios(eaten, surveyed), compare_with_even(eaten)
    can_compare = len(surveyed.values) and _can_test(surveyed, from_survey=True)
    survey_p = np.maximum(same_share_p(eaten, surveyed), plain.survey_p) if can_compare else np.nan
    return replace(plain, female_share=share, p=p, survey_p=float(survey_p))


def compare_sex_ratios(in_stomachs: HaulSample, in_survey: HaulSample) -> PreySexRatio:
    """A female is 1 and a male 0. By Pearson's χ², with no continuity correction."""
    samples = (in_stomachs, in_survey)
    eaten, surveyed = (group_sums((s.values == 0) * 1, s.counts, 2) for s in samples)
    n, survey_n = float(eaten.sum()), float(surveyed.sum())
    share, p = binomial_interval(float(eaten[0]), n), chi_square_p(float(np.ptp(eaten)) ** 2 / n, 1)
    if not survey_n:
        return PreySexRatio(n, share, p)
    survey_share, pooled = surveyed[0] / survey_n, (eaten[0] + surveyed[0]) / (n + survey_n)
    variance = pooled * (1 - pooled) * (1 / n + 1 / survey_n)
    survey_p = chi_square_p((share.value - survey_share) ** 2 / (variance or np.nan), 1)
    return PreySexRatio(n, share, p, survey_n, survey_share, survey_p)


@dataclass(frozen=True)
class FeedingTemperatures:
    """Mean °C of the hauls where the prey was eaten, and of the others."""

    eaten: Estimate[float]
    uneaten: Estimate[float]
    eaten_hauls: int
    uneaten_hauls: int
    # All NaN unless there are two hauls of each kind.
    test: WelchTest


def compare_temperatures(hauls: StomachHauls) -> FeedingTemperatures:
    """Each haul that has a temperature counts once."""
    known, has_prey = ~np.isnan(hauls.temperature), hauls.has_prey
    eaten, uneaten = hauls.temperature[known & has_prey], hauls.temperature[known & ~has_prey]
    is_testable = min(len(eaten), len(uneaten)) > 1
    test = welch_test(eaten, uneaten) if is_testable else WelchTest(Estimate(np.nan))
    return FeedingTemperatures(
        mean_interval(eaten), mean_interval(uneaten), len(eaten), len(uneaten), test
    )
