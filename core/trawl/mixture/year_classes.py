"""The ages and biomass of a group's fitted components, and the sexes' sizes compared."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.life_history.size_weight import WeightCurves
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import normal_interval, t_interval
from crabwise.core.stats.significance import WelchTest, welch_test_from_moments
from crabwise.core.trawl.mixture.fit import MixtureFit
from crabwise.core.trawl.mixture.length_classes import LengthClasses
from crabwise.core.trawl.mixture.selection import MixtureSelection
from crabwise.core.trawl.mixture.uncertainty import HaulVariation, compare_by_haul, means_and_shares

_DRAWS = 2000
# Above this share of L∞, a millimetre is worth so long that an age means little.
_NEARLY_GROWN = 0.95
_MOST_BEYOND = 0.25


@dataclass(frozen=True, eq=False)
class LengthSample:
    """The animals of one group, such as a survey, and of one sex or, if that is blank, of all."""

    group: str
    sex: str
    # None if no animal counts.
    classes: LengthClasses | None
    # Its numbers in the stock, relative to the group's other samples.
    abundance: float
    selection: MixtureSelection
    # None unless there is a fit, and the animals' hauls are known.
    hauls: HaulVariation | None = None
    # The rows of the animals that were left out, for lying far from all the others.
    strays: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    @property
    def fit(self) -> MixtureFit | None:
        return self.selection.fit

    @cached_property
    def means_and_shares(self) -> tuple[Estimate[Floats], Estimate[Floats]]:
        if not self.fit:
            return Estimate(np.zeros(0)), Estimate(np.zeros(0))
        return means_and_shares(self.fit, self.hauls)


@dataclass(frozen=True)
class BiomassPart:
    share: float
    tonnes: Estimate[float]
    # Where hauls are known: with the error of a jackknife of them, which also varies the sex ratio.
    haul_tonnes: Estimate[float] | None = None
    # For a whole age: 2·SD/(k·(L∞ − mean)), the years of growth that its components' widths cover.
    age_span: float = np.nan


@dataclass(frozen=True, eq=False, kw_only=True)
class YearClass:
    sample: LengthSample
    # From 1, by rising mean within its sample.
    number: int
    proportion: Estimate[float]
    mean: Estimate[float]
    sd: Estimate[float]
    # The SEs of those three that allow for the hauls, and never less than their own. NaN without.
    haul_errors: Floats
    # Of those measured.
    animals: float
    age: Estimate[float]
    # NaN if weights are only relative.
    mean_weight_g: float
    biomass: BiomassPart


@dataclass(frozen=True, eq=False)
class AgeComposition:
    group: str
    year_classes: list[YearClass]
    # Whole years, rising, with both sexes' biomass. Means at or above L∞ come last, at NaN.
    by_age: list[tuple[float, BiomassPart]]


def biomass_shares(numbers: Floats, weights: Floats) -> Floats:
    """N·w/Σ N·w along the last axis: equation 2b of Roa and Bahamonde (1993)."""
    return safe_divide(numbers * weights, (numbers * weights).sum(axis=-1, keepdims=True))


def has_outgrown(fits: Sequence[MixtureFit], growth: VonBertalanffy) -> bool:
    """Whether too many animals are in components at or above L∞ for the curve to be theirs."""
    animals = np.concatenate([fit.sample_size * fit.components.value[0] for fit in fits])
    means = np.concatenate([fit.means for fit in fits])
    return bool(animals[means >= growth.l_infinity].sum() > _MOST_BEYOND * animals.sum())


def is_too_large_to_age(year_class: YearClass, growth: VonBertalanffy) -> bool:
    mean = year_class.mean
    return mean.value > _NEARLY_GROWN * growth.l_infinity or mean.high >= growth.l_infinity


def age_composition(
    samples: Sequence[LengthSample],
    growth: VonBertalanffy | None,
    curves: WeightCurves,
    tonnes: Estimate[float],
) -> AgeComposition | None:
    """One group's biomass, split among its samples' components. None if no sample has a fit.

    A part's variance is (share·SE(B))² + B²·Var(share), the last from draws of the fits.
    Without `growth` there are no ages.
    """
    if not (fits := [(sample, sample.fit) for sample in samples if sample.fit]):
        return None
    shares, without_haul = _simulate_shares(samples, curves), _jackknife_shares(samples, curves)
    hauls = min((each.hauls.hauls.min() for each, _ in fits if each.hauls), default=np.nan)

    def biomass_of(columns: Ints | list[int]) -> BiomassPart:
        share, total = np.nan_to_num(shares[:, columns]).sum(axis=1), tonnes.value
        se = np.hypot(np.nan_to_num(tonnes.se) * share[0], total * share.std())
        estimate = normal_interval(float(total * share[0]), se if se > 1e-9 * total else np.nan)
        if without_haul is None or np.isnan(estimate.se):
            return BiomassPart(share[0], estimate.clipped(0))
        moves = total * (without_haul[:, columns].sum(axis=1) - share[0])
        se = max(se, np.hypot(np.nan_to_num(tonnes.se) * share[0], np.sqrt(moves @ moves)))
        by_haul = t_interval(estimate.value, se, max(float(hauls) - 1, 2))
        return BiomassPart(share[0], estimate.clipped(0), by_haul.clipped(0))

    year_classes: list[YearClass] = []
    for sample, fit in fits:
        (means, proportions), sds = sample.means_and_shares, fit.components[2]
        # An age is no headline figure, and keeps the plain interval unless the hauls differ.
        is_clustered = sample.hauls and sample.hauls.is_clustered
        ages = _ages(means if is_clustered else fit.components[1], growth)
        grams = curves.for_sex(sample.sex).mean_over(means.value, sds.value)
        errors = np.maximum(fit.components.se, sample.hauls.errors if sample.hauls else np.nan)
        for at in range(fit.model.components):
            year_class = YearClass(
                sample=sample,
                number=at + 1,
                proportion=proportions.at(at),
                mean=means.at(at),
                sd=sds.at(at),
                haul_errors=errors[:, at],
                animals=proportions.value[at] * fit.sample_size,
                age=ages.at(at),
                mean_weight_g=np.nan if curves.is_relative else grams[at],
                biomass=biomass_of([len(year_classes)]),
            )
            year_classes.append(year_class)
    whole_ages, index = np.unique(_whole_ages(year_classes), return_inverse=True)
    by_age = []
    for at, age in enumerate(whole_ages):
        members = np.flatnonzero(index == at)
        span = _age_span([year_classes[each] for each in members], growth)
        by_age.append((age, replace(biomass_of(members), age_span=span)))
    return AgeComposition(samples[0].group, year_classes, by_age)


def _age_span(year_classes: Sequence[YearClass], growth: VonBertalanffy | None) -> float:
    """Their mean, weighted by biomass."""
    means, sds, shares = np.transpose(
        [(each.mean.value, each.sd.value, each.biomass.share) for each in year_classes]
    )
    if not growth or (means >= growth.l_infinity).any() or not shares.sum() > 0:
        return np.nan
    return float(np.average(2 * sds / (growth.k * (growth.l_infinity - means)), weights=shares))


def _ages(means: Estimate[Floats], growth: VonBertalanffy | None) -> Estimate[Floats]:
    if not growth:
        return Estimate(np.full(len(means.value), np.nan))
    ages = means.transformed(growth.age_at)
    value = np.maximum(ages.value, 0)
    low = np.where(np.isnan(value), np.nan, np.maximum(ages.low, 0))
    return Estimate(value, np.nan, low, np.maximum(ages.high, 0), ages.kind)


def _simulate_shares(samples: Sequence[LengthSample], curves: WeightCurves) -> Floats:
    """Shares of biomass, shape (1 + draws, components and then samples without a fit)."""
    random = np.random.default_rng(1)
    draws = {s: _draw_components(s.fit, s.hauls, random) for s in samples if s.fit}
    return _shares_of(samples, draws, curves)


def _jackknife_shares(samples: Sequence[LengthSample], curves: WeightCurves) -> Floats | None:
    """As `_simulate_shares`, with a row for each haul left out. None with under three hauls."""
    without = {}
    for sample in samples:
        if sample.fit and not (sample.hauls and np.isfinite(sample.hauls.errors).all()):
            return None
        if sample.fit and sample.hauls:
            values = np.maximum(sample.fit.coefficients - sample.hauls.moves, 1e-9)
            without[sample] = values.reshape(len(values), 3, -1)
            without[sample][:, 0] *= 1 - sample.hauls.weights[:, None]
    return _shares_of(samples, without, curves)


def _shares_of(
    samples: Sequence[LengthSample], fitted: Mapping[LengthSample, Floats], curves: WeightCurves
) -> Floats:
    """From each fit's proportions, means and SDs, in shape (rows, 3, components)."""
    rows, numbers, weights = len(next(iter(fitted.values()))), [], []
    for sample in sorted(samples, key=lambda sample: sample.fit is None):
        if sample.fit:
            draws = fitted[sample]
        elif sample.classes:
            # Animals too few to fit still weigh their share of the total.
            draws = np.tile(np.array([1, *sample.classes.moments])[:, None], (rows, 1, 1))
        else:
            continue
        numbers.append(sample.abundance * draws[:, 0])
        weights.append(curves.for_sex(sample.sex).mean_over(draws[:, 1], draws[:, 2]))
    return biomass_shares(np.hstack(numbers), np.hstack(weights))


def _draw_components(
    fit: MixtureFit, hauls: HaulVariation | None, random: np.random.Generator
) -> Floats:
    """The estimates and then normal draws around them, shape (1 + draws, 3, components)."""
    variances, axes = np.linalg.eigh(
        hauls.covariance if hauls and hauls.is_clustered else fit.covariance
    )
    root = axes * np.sqrt(variances.clip(0))
    errors = random.standard_normal((_DRAWS + 1, len(variances))) @ root.T
    errors[0] = 0
    draws: Floats = np.maximum(fit.coefficients + errors, 0).reshape(_DRAWS + 1, 3, -1)
    draws[:, 1] = np.minimum(draws[:, 1], np.maximum(fit.model.span[1], fit.means))
    draws[:, 2] = np.minimum(draws[:, 2], np.maximum(fit.model.most_sd, draws[0, 2]))
    return draws


def _whole_ages(year_classes: Sequence[YearClass]) -> Floats:
    """Males outgrow females of their own age, so sexes with as many components share their ages."""
    ages = np.array([each.age.value for each in year_classes])
    sexes = np.array([each.sample.sex for each in year_classes])
    males, females = sexes == "male", sexes == "female"
    if males.sum() == females.sum():
        ages[males] = ages[females] = (ages[males] + ages[females]) / 2
    whole: Floats = np.maximum(np.floor(ages + 0.5), 0)
    return whole


@dataclass(frozen=True)
class SexComparison:
    # The year-class's number, or None for all sizes together.
    number: int | None
    male_mean: float
    female_mean: float
    test: WelchTest
    # With the error between hauls, where those are known.
    haul_test: WelchTest | None


def compare_sexes(samples: Sequence[LengthSample]) -> Iterator[SexComparison]:
    """In one group: over all sizes, and by year-class if both sexes have as many."""
    by_sex = {sample.sex: (sample.classes, sample.fit) for sample in samples if sample.classes}
    if not {"male", "female"} <= by_sex.keys():
        return
    (males, male_fit), (females, female_fit) = by_sex["male"], by_sex["female"]
    counts = np.array([males.animals, females.animals])
    means, sds = np.transpose([males.moments, females.moments])
    variances = sds**2 * counts / np.maximum(counts - 1, 1e-9)
    hauls = {sample.sex: sample.hauls for sample in samples if sample.hauls}

    def by_haul(test: WelchTest, component: int | None) -> WelchTest | None:
        if not {"male", "female"} <= hauls.keys():
            return None
        return compare_by_haul(test, hauls["male"], hauls["female"], component)

    test = welch_test_from_moments(means, variances, counts)
    yield SexComparison(None, means[0], means[1], test, by_haul(test, None))
    if male_fit and female_fit and male_fit.model.components == female_fit.model.components > 1:
        both = Estimate.stack([male_fit.components, female_fit.components])
        for at in range(male_fit.model.components):
            numbers, mean = both.value[:, 0, at] * counts, both[:, 1, at]
            # A fitted mean is less sure than a sample's, since nobody knows who belongs to it.
            test = welch_test_from_moments(mean.value, mean.se**2 * numbers, numbers)
            yield SexComparison(at + 1, mean.value[0], mean.value[1], test, by_haul(test, at))
