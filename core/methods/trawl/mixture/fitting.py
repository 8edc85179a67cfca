"""Fitting a mixture from many starting points, by damped Fisher scoring."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.methods.trawl.mixture.classes import Classes
from crabwise.core.methods.trawl.mixture.model import Model
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.significance import chi_square_p

_STARTS = 40
# After each of these numbers of steps, only that many of the best starts go on.
_ROUNDS = ((20, _STARTS), (30, 10), (200, 3))
_TINY = 1e-200


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    classes: Classes
    free: Floats
    deviance: float
    # An SD is on its floor, or a component has vanished.
    is_degenerate: bool

    @cached_property
    def _order(self) -> Array:
        return np.argsort(self.model.natural(self.free)[1], kind="stable")

    @cached_property
    def estimates(self) -> Floats:
        """Proportions, means and SDs, by rising mean."""
        return self.model.natural(self.free)[:, self._order]

    @cached_property
    def expected(self) -> Floats:
        """By component and class."""
        chances = self.model.by_component(self.free[None], self.classes.edges)[0]
        expected: Floats = self.classes.counts.sum() * chances[self._order]
        return expected

    @cached_property
    def _slopes(self) -> Floats:
        slopes: Floats = self.model.slopes(self.free[None])[0]
        return slopes.reshape(len(slopes), 3, -1)[..., self._order].reshape(len(slopes), -1)

    @cached_property
    def parameters(self) -> int:
        held = self.is_degenerate and np.isnan(self.model.fixed).all()
        return len(self.free) if held else int(np.linalg.matrix_rank(self._slopes, 1e-7))

    @cached_property
    def covariance(self) -> Floats:
        """Of the estimates, flattened."""
        information = _scored(self.model, self.classes, self.free[None])[2][0]
        return self._slopes.T @ np.linalg.pinv(information, 1e-13, hermitian=True) @ self._slopes

    @property
    def errors(self) -> Floats:
        """NaN for what was not estimated."""
        errors = np.sqrt(np.diag(self.covariance).clip(0)).reshape(3, -1)
        return np.where(errors > 1e-9 * abs(self.estimates), errors, np.nan)

    @property
    def df(self) -> int:
        return len(self.classes.counts) - 1 - self.parameters

    @property
    def bic(self) -> float:
        return self.deviance + self.parameters * float(np.log(self.classes.counts.sum()))

    @property
    def spikes(self) -> Floats:
        """The lengths at which far more animals were recorded than the curves allow."""
        expected, counts = self.expected.sum(axis=0), self.classes.counts
        excess: Mask = counts > np.maximum(2 * expected, expected + 6 * np.sqrt(expected + 1))
        return self.classes.middles[excess]

    @property
    def p(self) -> float:
        """Pearson's test, with neighbouring classes joined until each expects about five."""
        expected = self.expected.sum(axis=0)
        joined, so_far, group = np.zeros(len(expected), np.int64), 0.0, 0
        for at, count in enumerate(expected.tolist()):
            group, so_far = (group + 1, 0.0) if so_far >= 5 else (group, so_far)
            joined[at], so_far = group, so_far + count
        joined = np.minimum(joined, max(group - (so_far < 5), 0))
        seen, wanted = group_sums(joined, self.classes.counts), group_sums(joined, expected)
        df = len(seen) - 1 - self.parameters
        return chi_square_p(float(((seen - wanted) ** 2 / wanted).sum()), df) if df > 0 else np.nan


def _scored(model: Model, classes: Classes, free: Floats) -> tuple[Floats, Floats, Floats]:
    """The deviance, the score and the expected information."""
    counts, total = classes.counts, classes.counts.sum()
    chances, slopes = model.chances(free, classes.edges)
    chances = np.maximum(chances, _TINY)
    deviance = 2 * (scipy.special.xlogy(counts, counts / total).sum() - np.log(chances) @ counts)
    relative = slopes / chances[:, None]
    return deviance, relative @ counts, total * relative @ slopes.transpose(0, 2, 1)


def _improved(model: Model, classes: Classes, free: Floats, steps: int) -> tuple[Floats, Floats]:
    free, (deviance, score, information) = free.copy(), _scored(model, classes, free)
    damping, active = np.full(len(free), 0.01), np.arange(len(free))
    for _ in range(steps):
        diagonal = np.einsum("sii->si", information[active])
        diagonal = diagonal + 1e-6 * diagonal.max(axis=1, keepdims=True) + 1e-9
        damped = (
            information[active]
            + np.eye(free.shape[1]) * (damping[active, None] * diagonal)[:, None]
        )
        step = np.linalg.solve(damped, score[active, :, None])[..., 0]
        step /= np.maximum(abs(step).max(axis=1, keepdims=True), 1)
        trial = _scored(model, classes, free[active] + step)
        gain = deviance[active] - trial[0]
        better = gain > 0
        free[active[better]] += step[better]
        for kept, new in zip((deviance, score, information), trial, strict=True):
            kept[active[better]] = new[better]
        damping[active] = np.maximum(damping[active] * np.where(better, 0.2, 8), 1e-9)
        active = active[~(abs(gain) < 1e-9) & (damping[active] < 1e7)]
        if not len(active):
            break
    return free, deviance


def _starts(model: Model, classes: Classes, guide: Sequence[float]) -> Floats:
    """Means spread by quantile and by length, evenly and at random: the same every time."""
    count, middles, (_, sd) = model.components, classes.middles, classes.moments
    shares = (classes.counts.cumsum() - classes.counts / 2) / classes.counts.sum()
    random = np.random.default_rng(count)
    places = (np.arange(count) + random.random((_STARTS, count))) / count
    places[_STARTS // 2 :] = np.sort(random.random((_STARTS // 2, count)))
    places[:2] = (np.arange(count) + 0.5) / count
    means = np.interp(places, shares, middles)
    means[1::2] = np.interp(places[1::2], [0, 1], np.interp([0.003, 0.997], shares, middles))
    means = np.tile(sorted(guide), (3, 1)) if guide else means[: 1 if count == 1 else None]
    means = np.where(np.isnan(model.fixed[1]), np.maximum(means, classes.width / 2), model.fixed[1])
    nearest = abs(middles[:, None] - means[:, None]).argmin(axis=2)
    proportions = (
        classes.counts @ (nearest[..., None] == np.arange(count)) + 0.02 * classes.counts.sum()
    )
    widths = sd / count * np.resize([1, 0.6, 1.4], len(means))[:, None] * np.ones(count)
    return model.free(proportions, means, np.maximum(widths, 1.5 * model.least_sd))


def least_sd(classes: Classes) -> float:
    """Anything narrower is tied values, not a year-class."""
    return max(classes.width / 2, classes.moments[1] / 40)


def fit_mixture(model: Model, classes: Classes, guide: Sequence[float] = ()) -> Fit:
    """The best solution in which no component has collapsed, if there is one."""
    free = _starts(model, classes, guide)
    for steps, kept in _ROUNDS:
        free, deviance = _improved(model, classes, free[:kept], steps)
        proportions, _, sds = np.moveaxis(model.natural(free), 1, 0)
        collapsed = (sds <= 1.02 * model.least_sd) & np.isnan(model.fixed[2])
        vanished = (proportions * classes.counts.sum() < 1) & np.isnan(model.fixed[0])
        degenerate = (collapsed | vanished).any(axis=1)
        order = np.lexsort((deviance, degenerate))
        free = free[order]
    best = order[0]
    return Fit(model, classes, free[0], max(float(deviance[best]), 0.0), bool(degenerate[best]))
