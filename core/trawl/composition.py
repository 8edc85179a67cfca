"""What a survey's stock is made of: its numbers by sex and size, and its classes of animal."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask, safe_divide
from crabwise.core.stats.bins import bin_index
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.trawl.catches import TrawlCatches, TrawlSpecimens
from crabwise.core.trawl.mixture.length_classes import measurement_precision
from crabwise.core.trawl.survey import TrawlSurvey

SEXES = ("male", "female", "unknown")
_MOST_CLASSES = 45


@dataclass(frozen=True, eq=False)
class SizeComposition:
    """A value for each sex and size class that was caught, by sex and then by rising size."""

    survey: str
    sex: Array
    # The class's lower edge, in mm.
    length: Floats
    animals: Estimate[Floats]
    # Of the hauls in the mean: the animals measured, and the hauls in which any was.
    measured: Floats
    hauls: Floats


def choose_class_width(lengths: Floats) -> float:
    """A round width for up to about 45 classes, and a whole number of the calipers' steps."""
    if not len(lengths := lengths[np.isfinite(lengths)]):
        return 1.0
    # One wild length must not widen them all.
    wanted = max(float(np.ptp(np.quantile(lengths, [0.005, 0.995]))) / _MOST_CLASSES, 0.1)
    widths = 10 ** np.floor(np.log10(wanted)) * np.array([1, 2, 5, 10])
    step = measurement_precision(lengths)
    # A few sizes far apart are not the marks of calipers.
    step = step if len(np.unique(lengths)) > 5 else min(step, 1)
    widths = widths[widths >= wanted]
    even = widths[np.isclose(widths / step, np.round(widths / step))]
    return round(float(even[0] if len(even) else np.ceil(wanted / step) * step), 6)


def sex_codes(specimens: TrawlSpecimens) -> Ints:
    """Each row's place in `SEXES`. A blank is unknown."""
    return np.select([specimens.sex == sex for sex in SEXES[:2]], [0, 1], 2)


def size_composition(survey: TrawlSurvey, sex: Ints, width: float) -> SizeComposition | None:
    """The swept-area total of each class's numbers, so that the classes sum to the abundance.

    `sex` is from `sex_codes`. None if no animal was measured, or nothing gives their numbers.
    """
    catches, specimens = survey.catches, survey.catches.specimens
    rows = np.flatnonzero(np.isin(specimens.haul, survey.rows) & (catches.raised > 0))
    if not (len(rows) and catches.has_numbers and survey.in_mean.any()):
        return None
    sizes, size = np.unique(bin_index(specimens.length[rows], width), return_inverse=True)
    cells, cell = np.unique(sex[rows] * len(sizes) + size, return_inverse=True)
    numbers = catches.totals_by_class(survey.rows, rows, cell)[survey.in_mean]
    hauls = survey.rows[survey.in_mean]
    per_animal = survey.sample(np.ones(len(catches.whole_kg)))
    # Most classes are in too few hauls for a bootstrap to improve on.
    animals = per_animal.totals(numbers, survey.options.interval != "t")
    if not (caught := animals.value > 0).any():
        return None
    used = np.isin(specimens.haul[rows], hauls)
    pairs = np.unique(specimens.haul[rows][used] * len(cells) + cell[used])
    return SizeComposition(
        survey.name,
        np.array(SEXES, object)[cells // len(sizes)][caught],
        np.round(sizes[cells % len(sizes)] * width, 9)[caught],
        animals[caught],
        group_sums(cell[used], specimens.measured[rows][used], len(cells))[caught],
        group_sums(pairs % len(cells), None, len(cells))[caught],
    )


@dataclass(frozen=True, eq=False)
class ClassCatches:
    """Each haul's catch of one class of animal."""

    name: str
    tonnes: Floats
    animals: Floats
    # Whether any was measured in it.
    is_seen: Mask

    @classmethod
    def of(cls, name: str, members: Mask, catches: TrawlCatches) -> "ClassCatches":
        """`members` has a value for each row of specimens."""
        tonnes, is_seen = catches.kg_of(members) / 1000, catches.raised_sum(members) > 0
        return cls(name, tonnes, catches.total(members), is_seen)


@dataclass(frozen=True)
class ClassTotal:
    survey: str
    name: str
    tonnes: Estimate[float]
    animals: Estimate[float]
    # Those in the mean in which any was measured.
    hauls: int

    @property
    def mean_weight_g(self) -> float:
        return float(safe_divide(1e6 * self.tonnes.value, self.animals.value))


def estimate_class(survey: TrawlSurvey, caught: ClassCatches) -> ClassTotal:
    """What a filter to those animals would give."""
    hauls = int(caught.is_seen[survey.rows[survey.in_mean]].sum())
    tonnes, animals = survey.estimate(caught.tonnes), survey.estimate(caught.animals)
    return ClassTotal(survey.name, caught.name, tonnes, animals, hauls)
