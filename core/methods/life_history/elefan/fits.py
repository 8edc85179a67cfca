"""From dated animals to samples, to the best curve and the checks on it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.common.dates import day_in_years, month_number, year_of
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, StepTimer, paced
from crabwise.core.life_history import elefan
from crabwise.core.life_history.elefan import Curve, LengthSamples, Scorer, SearchSpace
from crabwise.core.methods.life_history.animals import Animals, measured
from crabwise.core.methods.life_history.elefan.settings import ElefanSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import percentile_interval

_MOST_DATES, _FULL_SAMPLE, _MOST_SAMPLES = 36, 100, 240
_LARGEST, _AROUND_LARGEST = 0.995, (0.85, 1.25)
# The search goes down to this share of the largest, if a curve there scores so many times higher.
_FAR_BELOW, _CLEARLY_BETTER = 0.6, 1.2


@dataclass(frozen=True, eq=False)
class Record:
    animals: Animals
    # Each sample's mean day, and whether those are months.
    days: Floats
    is_monthly: bool
    samples: LengthSamples

    @property
    def largest(self) -> float:
        """A size that one stray animal cannot move."""
        order = self.animals.sizes.argsort()
        reached = self.animals.counts[order].cumsum()
        return float(self.animals.sizes[order][reached.searchsorted(_LARGEST * reached[-1])])


@dataclass(frozen=True, eq=False)
class Growth:
    record: Record
    settings: ElefanSettings
    scorer: Scorer
    space: SearchSpace
    curve: Curve
    # From a search: each window's best curve with its score, and the test of progression.
    by_window: dict[int, tuple[Curve, float]] = field(default_factory=dict)
    progression_p: float = np.nan
    resampled: tuple[Curve, ...] = ()

    @cached_property
    def draws(self) -> Floats:
        """L∞, K and φ′, shape (3, resamples)."""
        return np.reshape([(*own[:2], own.phi_prime) for own in self.resampled], (-1, 3)).T

    @cached_property
    def estimates(self) -> dict[str, Estimate[float]]:
        values = dict(zip(("l_infinity", "k"), self.curve, strict=False))
        values["phi_prime"] = self.curve.phi_prime
        return {
            name: percentile_interval(value, draws) if len(draws) else Estimate(value)
            for (name, value), draws in zip(values.items(), self.draws, strict=True)
        }


def to_years(days: Floats) -> Floats:
    """The year + (day − 1)/the days in that year."""
    years = year_of(days)
    start, end = day_in_years(years), day_in_years(years + 1)
    return np.asarray(years + (days - start) / (end - start))


def to_days(years: Floats) -> Floats:
    whole = np.floor(years).astype(np.int64)
    start, end = day_in_years(whole), day_in_years(whole + 1)
    return np.asarray(start + (years - whole) * (end - start))


def read_record(data: SheetData, settings: ElefanSettings) -> Record:
    animals = measured(data, "length").where(~np.isnan(data["date"]))
    if not animals.n:
        raise InputError("No row has both a size and a date.")
    day, counts = np.floor(animals["date"]), animals.counts
    sample = np.unique(day, return_inverse=True)[1]
    months = np.unique(month_number(day), return_inverse=True)[1]
    is_thin = sample.max() >= _MOST_DATES or np.median(group_sums(sample, counts)) < _FULL_SAMPLE
    is_monthly = settings.samples == "month" or (settings.samples == "auto" and bool(is_thin))
    is_monthly &= bool(months.max() < sample.max())
    sample = months if is_monthly else sample
    if sample.max() >= _MOST_SAMPLES:
        raise InputError(
            f"That makes {sample.max() + 1:,} samples, and the most is {_MOST_SAMPLES}. Pool them "
            "by month, or filter on the dates."
        )
    days = np.round(group_sums(sample, day * counts) / group_sums(sample, counts))
    classes = animals.classes(settings.class_width)
    samples = LengthSamples(classes, to_years(days), classes.tally(animals.sizes, counts, sample))
    return Record(animals, days, is_monthly, samples)


def fit_growth(record: Record, settings: ElefanSettings) -> Steps[Growth]:
    low, high = settings.l_infinity_range or (
        float(f"{share * record.largest:.3g}") for share in _AROUND_LARGEST
    )
    space = SearchSpace((low, high), (settings.k_range[0], settings.k_range[1]), settings.seasonal)
    scorer = Scorer(record.samples, settings.window)
    if settings.curve:
        return Growth(record, settings, scorer, space, Curve(*settings.curve))
    share, timer, by_window = 0.02 if settings.intervals else 0.25, StepTimer(), {}
    if not settings.l_infinity_range:
        space = yield from paced(
            _extend_if_better(scorer, space, record.largest, settings.seed), 0, timer
        )
    for at, window in enumerate(range(max(settings.window - 2, 3), settings.window + 3, 2)):
        own, random = Scorer(record.samples, window), np.random.default_rng(settings.seed)
        curve = yield from paced(elefan.search_curve(own, space, random), at * share, timer)
        by_window[window] = curve, own.score(curve)
    test = elefan.progression_p(scorer, space, np.random.default_rng(settings.seed))
    p = yield from paced(test, 3 * share, timer)
    return Growth(record, settings, scorer, space, by_window[settings.window][0], by_window, p)


def _extend_if_better(
    scorer: Scorer, space: SearchSpace, largest: float, seed: int
) -> Steps[SearchSpace]:
    """A few animals far beyond the rest can put the whole usual range above the best curve."""
    (low, high), least, scores = space.l_infinity, float(f"{_FAR_BELOW * largest:.3g}"), []
    for ends in ((low, high), (least, low)):
        part, random = replace(space, l_infinity=ends), np.random.default_rng(seed)
        scores.append(scorer.score((yield from elefan.search_curve(scorer, part, random))))
    is_better = scores[1] > _CLEARLY_BETTER * scores[0]
    return replace(space, l_infinity=(least, high)) if is_better else space


def resample_curve(growth: Growth, random: np.random.Generator) -> Steps[Curve]:
    scorer = Scorer(growth.record.samples.resampled(random), growth.settings.window)
    return elefan.search_curve(scorer, growth.space, random)
