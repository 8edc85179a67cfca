"""Maturity from a body part that grows out of step once the animal matures, such as a claw.

ln part = aᵢ + bᵢ·ln size + σε on one of two lines, the chance of the mature one being logistic in
size. Clustering the points instead would part small animals from large.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.steps import Progress, Steps, finish, in_background
from crabwise.core.life_history.maturity import MaturityOgive
from crabwise.core.stats.design import Covariate, Design, polynomial
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.newton import Evaluation, maximize
from crabwise.core.stats.profile import profile_interval
from crabwise.core.stats.regression import normal_log_likelihood

# "one_line": a single line or curve does as well. "no_rise": the upper line is not the larger's.
PartFailure = Literal["one_line", "no_rise"]
_SIZE, _LEAST_GAIN = 7, 10
_MANY_ANIMALS = 10_000


@dataclass(frozen=True, eq=False)
class _Likelihood:
    """A point is a₀, b₀, a₁, b₁, ln σ, α and β, for standardised data of shape (rows,)."""

    log_size: Floats
    size: Floats
    # The residuals of ln part from one line, so that every coefficient is of order 1.
    part: Floats
    counts: Floats

    def parts(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Each line's standardised residuals, lnP of each row, and its chance of being mature."""
        a0, b0, a1, b1, log_sd, alpha, beta = points.T[:, :, None]
        lines = np.stack([a0 + b0 * self.log_size, a1 + b1 * self.log_size])
        residuals, logit = (self.part - lines) / np.exp(log_sd), alpha + beta * self.size
        odds = logit + (residuals[0] ** 2 - residuals[1] ** 2) / 2
        own = np.logaddexp(0, odds) - np.logaddexp(0, logit) - residuals[0] ** 2 / 2 - log_sd
        return residuals, own, scipy.special.expit(odds)

    def __call__(self, points: Floats, with_outer: bool) -> Steps[Evaluation]:
        (lower, upper), log_chance, mature = self.parts(points)
        sd = np.exp(points[:, 4:5])
        on_lower, on_upper = (1 - mature) * lower, mature * upper
        on_logit = mature - scipy.special.expit(points[:, 5:6] + points[:, 6:] * self.size)
        scores = np.stack(
            [
                *(on_lower / sd, on_lower / sd * self.log_size),
                *(on_upper / sd, on_upper / sd * self.log_size),
                *(on_lower * lower + on_upper * upper - 1, on_logit, on_logit * self.size),
            ],
            axis=1,
        )
        yield Progress()
        outer = (scores * self.counts) @ scores.swapaxes(1, 2) if with_outer else np.zeros(0)
        return Evaluation(log_chance @ self.counts, scores @ self.counts, outer)

    def held(self, l50: float, points: Floats, with_outer: bool) -> Steps[Evaluation]:
        """For points without α, which is −β·L50."""
        whole = np.delete(np.eye(_SIZE), 5, axis=0)
        whole[5, 5] = -l50
        value, gradient, outer = yield from self(points @ whole, with_outer)
        return Evaluation(
            value, gradient @ whole.T, whole @ outer @ whole.T if with_outer else outer
        )

    def starts(self) -> Floats:
        """From splits of the animals: by the sign of their residuals, and at several sizes."""
        cuts = np.quantile(self.size, [0.3, 0.5, 0.7]).tolist()
        above = self.part > 0
        splits = [
            (above, 0.0),
            *((above & (self.size > cut) | (self.size > cut + 1), cut) for cut in cuts),
        ]
        rows, found = polynomial(self.log_size, 1), []
        for is_mature, cut in [*splits, (self.size > cuts[1], cuts[1])]:
            lines = [
                np.linalg.lstsq(rows[own], self.part[own])[0] for own in (~is_mature, is_mature)
            ]
            found.append([*lines[0], *lines[1], np.log(0.7), -1.5 * cut, 1.5])
        return np.array(found)


@dataclass(frozen=True, eq=False)
class TwoLines:
    ogive: MaturityOgive
    # Of ln part: ln a and b for the immature line and then the mature, shape (2, 2); and σ.
    lines: Floats
    scatter: float
    # For each animal, given its size and its part.
    chance_mature: Floats
    _likelihood: _Likelihood
    _point: Floats
    _size_sd: float

    def part_at(self, sizes: Floats) -> Floats:
        """On each line, shape (2, sizes)."""
        return np.asarray(np.exp(self.lines @ polynomial(np.log(sizes), 1).T))

    @property
    def is_mature(self) -> Mask:
        return np.asarray(self.chance_mature > 0.5)

    @property
    def separation(self) -> float:
        """How many σ the lines are apart at L50."""
        immature, mature = np.log(self.part_at(np.array([max(self.ogive.l50.value, 1e-9)])))[:, 0]
        return float(mature - immature) / self.scatter

    @cached_property
    def l50(self) -> Estimate[float]:
        """With profile-likelihood limits."""
        start = np.delete(self._point, 5)[None]
        best = finish(self._likelihood(self._point[None], False)).value[0]

        def drop(l50: float) -> float:
            held = partial(self._likelihood.held, (l50 - self.ogive.mean_size) / self._size_sd)
            return float(2 * (best - finish(maximize(held, start, 6, np.zeros(6, bool))).values[0]))

        return profile_interval(self.ogive.l50.value, self.ogive.l50.se, drop).clipped(0)


def fit_two_lines(sizes: Floats, parts: Floats, counts: Floats) -> Steps[TwoLines | PartFailure]:
    """By maximum likelihood. It fails unless it gains 10 in AIC on one line that may bend."""
    x, y, n = np.log(sizes), np.log(parts), float(counts.sum())
    if len(np.unique(sizes)) < 5:
        return "one_line"
    single, bent = (np.polynomial.Polynomial.fit(x, y, k, w=np.sqrt(counts)) for k in (1, 2))
    scale, bent_rss = (float(counts @ (y - own(x)) ** 2) for own in (single, bent))
    if bent_rss < 1e-12:
        return "one_line"
    scale, size = float(np.sqrt(scale / n)), Covariate(sizes, centre=float(sizes.mean()))
    standard = (x - x.mean()) / x.std(), (sizes - size.centre) / sizes.std()
    likelihood = _Likelihood(*standard, (y - single(x)) / scale, counts)
    maxima = yield from maximize(likelihood, likelihood.starts(), 6, np.zeros(_SIZE, bool))
    best = int(np.argmax(maxima.values))
    point, information = maxima.points[best], maxima.information[best]
    log_likelihood = float(maxima.values[best] - n * np.log(scale * np.sqrt(2 * np.pi)))
    if log_likelihood - normal_log_likelihood(bent_rss, n) - (_SIZE - 4) < _LEAST_GAIN / 2:
        return "one_line"
    if point[6] < 0:
        # The two lines' names are an accident of the start.
        swap = np.eye(_SIZE)[[2, 3, 0, 1, 4, 5, 6]] * [1, 1, 1, 1, 1, -1, -1]
        point, information = swap @ point, swap @ information @ swap.T
    if not maxima.converged[best] or np.linalg.eigvalsh(information)[0] < 1e-6:
        return "no_rise"
    units = np.array([1, 1 / sizes.std()])
    model = FittedModel(
        coefficients=point[5:] * units,
        covariance=np.linalg.inv(information)[5:, 5:] * np.outer(units, units),
        log_likelihood=log_likelihood,
        parameters=_SIZE,
        sample_size=n,
    )
    slopes = scale * point[[1, 3]] / x.std()
    lines = np.column_stack([scale * point[[0, 2]] - slopes * x.mean(), slopes])
    found = TwoLines(
        MaturityOgive(Design(len(sizes), {"size": size}, (("size",),)), model, size.centre),
        lines + np.array([single(0), single(1) - single(0)]),
        scale * float(np.exp(point[4])),
        likelihood.parts(point[None])[2][0],
        likelihood,
        point,
        float(sizes.std()),
    )
    if not (model.estimates.low[1] > 0 and found.separation > 0):
        return "no_rise"
    if len(sizes) > _MANY_ANIMALS:
        # scipy's search for the limits cannot be paused.
        yield from in_background(lambda: found.l50, 1)
    return found
