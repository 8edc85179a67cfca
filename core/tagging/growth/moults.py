"""Growth by moults, for animals that moult in one season of the year or at any time.

Both models have five coefficients: the three of `increments`, then the intercept and the slope of
moulting on scaled size.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.stats.groups import distinct_in_columns
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.significance import chi_square_p
from crabwise.core.tagging.growth.fitting import maximise_likelihood
from crabwise.core.tagging.growth.increments import Increments, fit_increments, scaled_size
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR, SizePairs
from crabwise.core.tagging.growth.resampling import Solution
from crabwise.core.tagging.growth.size_classes import SizeClasses

# Added to every recapture's probability, so that one which the model rules out cannot ruin it.
FLOOR = 1e-5
_PASSAGE_CLASSES = 30


@dataclass(frozen=True, eq=False)
class MoultModel:
    """Sets of coefficients at once, such as a fit's resamples. Results have them on axis 0."""

    sets: Floats
    centre: float
    is_yearly: bool

    @property
    def increments(self) -> Increments:
        return Increments.from_coefficients(self.sets, self.centre)

    def rate(self, size: Floats | float) -> Floats:
        """Moults a year: P = 1/(1 + exp((x − L50)/(cv·L50))) if yearly, else λ = exp(α + βx)."""
        linear = self.sets[:, [3]] + self.sets[:, [4]] * scaled_size(size, self.centre)
        return np.asarray(scipy.special.expit(linear) if self.is_yearly else np.exp(linear))

    @property
    def daily_line(self) -> tuple[Floats, Floats]:
        """The intercept and slope of ln λ on size in mm, for λ in moults a day."""
        intercept = self.sets[:, 3] - 10 * self.sets[:, 4] - np.log(DAYS_IN_YEAR)
        return intercept, 10 * self.sets[:, 4] / self.centre

    @property
    def l50(self) -> Floats:
        """The size at which half moult within a year. Infinite if the chance does not fall."""
        at_half = 0 if self.is_yearly else np.log(np.log(2))
        above, slope = self.sets[:, 3] - at_half, self.sets[:, 4]
        return np.where(slope < 0, self.centre * (1 - above / slope / 10), np.inf * np.sign(above))

    @property
    def cv(self) -> Floats:
        slope = self.sets[:, 4]
        return np.where(slope < 0, -self.centre / 10 / slope / self.l50, np.inf)

    def matrix(self, midpoints: Floats) -> Floats:
        """G, shape (sets, classes, classes): the chance of each class a year on, from each class.

        G = diag(P)X + diag(1 − P) if yearly, and otherwise exp(diag(λ)(X − I)).
        """
        identity = np.eye(len(midpoints))
        moves = self.increments.transitions(midpoints) - identity
        change = self.rate(midpoints)[:, :, None] * moves
        return np.asarray(identity + change if self.is_yearly else scipy.linalg.expm(change))

    def years_to_reach(self, start: float, target: float) -> Floats:
        """The mean time t from `start` until an animal is at least `target`, shape (sets,).

        It solves t(i) = 1/rate(i) + Σ X(i, j)·t(j) over the classes below the target. These are
        its own, so that the start is a midpoint and the target an edge.
        """
        width = (target - start) / (_PASSAGE_CLASSES - 0.5)
        midpoints = start + width * np.arange(_PASSAGE_CLASSES)
        moves = self.increments.transitions(midpoints, is_top_open=False)
        waits = 1 / np.maximum(self.rate(midpoints), 1e-12)
        years = np.zeros_like(waits)
        for at in reversed(range(_PASSAGE_CLASSES)):
            onward = (moves[:, at] * years).sum(axis=1)
            years[:, at] = (waits[:, at] + onward) / np.maximum(1 - moves[:, at, at], 1e-12)
        return np.asarray(years[:, 0])

    def shares_by_year(self, midpoints: Floats, years: int) -> Floats:
        """The first row of G⁰, G¹, …, shape (sets, years + 1, classes)."""
        matrix = self.matrix(midpoints)
        rows = [np.broadcast_to(np.eye(len(midpoints))[:1], (len(matrix), 1, len(midpoints)))]
        for _ in range(years):
            rows.append(rows[-1] @ matrix)
        return np.concatenate(rows, axis=1)

    def average_path(self, start: float, moults: int) -> tuple[Floats, Floats]:
        """The years and sizes at each moult, of an animal whose waits and increments are the means.

        Both have shape (sets, moults + 1), and begin with the start.
        """
        years, sizes = [np.zeros((len(self.sets), 1))], [np.full((len(self.sets), 1), start)]
        for _ in range(moults):
            years.append(years[-1] + 1 / self.rate(sizes[-1]))
            sizes.append(sizes[-1] + np.maximum(self.increments.mean(sizes[-1]), 0))
        return np.hstack(years), np.hstack(sizes)


def recapture_chances(matrix: Floats, first: Ints, second: Ints, seasons: Floats) -> Floats:
    """(Gᵏ)ᵢⱼ, shape (sets, pairs).

    k + f seasons, from a time without dates, are k + 1 with chance f and otherwise k.
    """
    chances = np.zeros((len(matrix), len(first)))
    power = np.broadcast_to(np.eye(matrix.shape[1]), matrix.shape)
    for k in range(int(np.ceil(seasons.max())) + 1):
        power = power @ matrix if k else power
        rows = np.flatnonzero(abs(seasons - k) < 1)
        chances[:, rows] += (1 - abs(seasons[rows] - k)) * power[:, first[rows], second[rows]]
    return chances


def fit_yearly(
    pairs: SizePairs,
    seasons: Floats,
    classes: SizeClasses,
    error: float,
    centre: float,
    line: Floats,
) -> Solution:
    """Maximises Σ ln((Gᵏ)ᵢⱼ + 10⁻⁵), so that nobody has to say who moulted.

    `line` is a first guess at the three coefficients of the increments.
    """
    cells, kind = distinct_in_columns(*classes.classify(pairs, error), np.round(seasons, 3))
    first, second = cells[:, :2].astype(np.int64).T

    def log_probability(sets: Floats) -> Floats:
        matrix = MoultModel(sets, centre, is_yearly=True).matrix(classes.midpoints)
        return np.asarray(np.log(recapture_chances(matrix, first, second, cells[:, 2]) + FLOOR))

    # The second is vague, in case the guess took two moults for one or is too sure of itself.
    starts = [
        np.array([*line, 1, -1]),
        np.array([0.8 * line[0], 0, np.log(abs(line[0]) / 3 + 0.01), 0, 0]),
    ]
    return maximise_likelihood(log_probability, kind, pairs.count, starts)


def fit_frequent(pairs: SizePairs, moults: Ints, centre: float) -> Solution:
    """Hiatt's line for the pairs with one moult, and `fit_moult_rate` for all.

    The likelihood is the product of the two parts', which share no coefficient.
    """
    line = fit_increments(pairs.select(moults == 1), centre)
    rate = fit_moult_rate(pairs, moults, centre)
    influence = np.zeros((len(pairs), 5))
    influence[moults == 1, :3], influence[:, 3:] = line.influence, rate.influence
    model = replace(
        rate.model,
        coefficients=np.append(line.model.coefficients, rate.model.coefficients),
        covariance=scipy.linalg.block_diag(line.model.covariance, rate.model.covariance),
        log_likelihood=np.nan,
        parameters=3 + rate.model.parameters,
    )
    return Solution(model, influence)


def fit_moult_rate(
    pairs: SizePairs, moults: Ints, centre: float, frees_time: bool = False
) -> Solution:
    """ln(−ln(1 − P)) = α + βx + ln t, where P is the chance of any moult in t years.

    With `frees_time`, a third coefficient is added to the 1 that multiplies ln t. statsmodels has
    this model, but takes two seconds to import, and this follows edits.
    """
    log_years = np.log(np.maximum(pairs.years, 1 / DAYS_IN_YEAR))
    columns = [np.ones(len(pairs)), scaled_size(pairs.before, centre)]
    design = np.array([*columns, *[log_years - log_years.mean()] * frees_time])

    def log_probability(sets: Floats) -> Floats:
        expected = np.exp(np.clip(sets @ design + log_years, -200, 200))
        return np.where(moults > 0, np.log(-np.expm1(-expected)), -expected)

    start = np.zeros(len(design))
    start[0] = np.log((pairs.count @ moults + 0.5) / (pairs.count @ np.exp(log_years)))
    return maximise_likelihood(log_probability, np.arange(len(pairs)), pairs.count, [start])


def steady_rate_p(pairs: SizePairs, moults: Ints, centre: float) -> float:
    """The likelihood-ratio test that ln t is an offset, as it is at a steady rate of moulting."""
    fits: list[FittedModel] = [
        fit_moult_rate(pairs, moults, centre, frees_time).model for frees_time in (False, True)
    ]
    return chi_square_p(max(2 * (fits[1].log_likelihood - fits[0].log_likelihood), 0), 1)
