"""Tag loss from animals that were released with two tags (Seber 1982).

If tags are lost independently and each stays on with chance Q, an animal that still has a tag has
both with chance Q/(2 − Q). Here Q = e^−η, where the hazard η = Xβ is a sum of causes: loss at
tagging, time at liberty, a moult. None can put a tag back, so β ≥ 0.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.stats.estimate import Estimate, V
from crabwise.core.stats.groups import distinct_in_columns, group_sums
from crabwise.core.stats.intervals import TAIL, Z, binomial_interval, poisson_interval
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.optimize import invert_information, minimize_bounded
from crabwise.core.stats.significance import ChiSquareTest, chi_square_p

# Keeps the likelihood finite where a search tries no loss at all.
_LEAST_HAZARD = 1e-12
_RAYS, _HALVINGS = 96, 12
_MOST_CLASSES, _ANIMALS_IN_CLASS, _LEAST_EXPECTED = 8, 25, 5


@dataclass(frozen=True, eq=False)
class DoubleTags:
    """Recaptures of double-tagged animals. Arrays have shape (rows,)."""

    # How many had both tags, and how many had one.
    both: Floats
    single: Floats
    # The time at liberty. NaN in every row, or in none.
    years: Floats
    # 1 if they had moulted since tagging, 0 if not, and NaN if that is not known.
    moulted: Floats

    @property
    def count(self) -> Floats:
        return self.both + self.single

    @property
    def n(self) -> int:
        return int(self.count.sum())

    @property
    def is_timed(self) -> bool:
        return bool((self.years > 0).any())

    @property
    def mean_years(self) -> float:
        return float(self.count @ self.years / self.n)

    @property
    def loss(self) -> Estimate[float]:
        return estimate_loss(float(self.both.sum()), float(self.single.sum()))

    def select(self, rows: Mask) -> Self:
        return type(self)(self.both[rows], self.single[rows], self.years[rows], self.moulted[rows])

    def years_quantile(self, share: float) -> float:
        order = np.argsort(self.years)
        return float(self.years[order[self.count[order].cumsum().searchsorted(share * self.n)]])


def estimate_loss(both: V, single: V) -> Estimate[V]:
    """1 − Q = b/(b + 2a), where a kept both tags and b one, with exact limits.

    It is s/(2 − s) for the binomial share s = b/(a + b), whose limits and SE carry over.
    """
    share = binomial_interval(single, both + single)
    return share.transformed(lambda s: s / (2 - s), 2 / (2 - share.value) ** 2)


def share_with_both(retention: Floats) -> Floats:
    return retention / (2 - retention)


@dataclass(frozen=True, eq=False)
class _Likelihood:
    # Shape (cells, causes), and the animals in each cell.
    design: Floats
    both: Floats
    single: Floats

    @classmethod
    def of(cls, tags: DoubleTags, causes: list[Floats]) -> Self:
        design, cell = distinct_in_columns(*causes)
        return cls(design, group_sums(cell, tags.both), group_sums(cell, tags.single))

    def _lost(self, sets: Floats) -> tuple[Floats, Floats]:
        hazard = sets @ self.design.T + _LEAST_HAZARD
        return hazard, -np.expm1(-hazard)

    def deviance(self, sets: Floats) -> Floats:
        """−2 lnL, for coefficients of shape (…, causes)."""
        hazard, lost = self._lost(sets)
        total = np.log1p(lost) @ (self.both + self.single)
        return np.asarray(2 * (hazard @ self.both - np.log(2 * lost) @ self.single + total))

    def objective(self, at: Floats) -> tuple[float, Floats]:
        lost = self._lost(at)[1]
        slope = (2 * self.both - self.single * (1 - lost) / lost) / (1 + lost)
        return float(self.deviance(at)) / 2, slope @ self.design

    def information(self, at: Floats, is_observed: bool) -> Floats:
        lost, count = self._lost(at)[1], self.both + self.single
        if is_observed:
            weight = (1 - lost) * (self.single / lost**2 - 2 * count / (1 + lost) ** 2)
        else:
            weight = 2 * count * (1 - lost) / (lost * (1 + lost) ** 2)
        return np.asarray(self.design.T * weight @ self.design)

    @property
    def even_start(self) -> Floats:
        """About the loss that was seen, shared equally among the causes."""
        hazard = np.log1p((self.single.sum() + 0.5) / (2 * self.both.sum() + 0.5))
        means = np.average(self.design, axis=0, weights=self.both + self.single)
        return np.asarray(hazard / len(means) / means)

    def maximise(self) -> FittedModel:
        """A coefficient at 0 has no variance, and the others' are given that it is 0."""
        start, n = self.even_start, (self.both + self.single).sum()
        best, least = minimize_bounded(self.objective, start, (0, np.inf), 1 / start, n)
        free = best > 1e-9 * start
        best[~free] = 0
        block = np.ix_(free, free)
        inverse = invert_information(self.information(best, is_observed=True)[block], 1e-9)
        covariance = np.full((len(best), len(best)), np.nan)
        if inverse.identifiable.all():
            covariance[block] = inverse.covariance
        return FittedModel(
            coefficients=best,
            covariance=covariance,
            log_likelihood=-least,
            parameters=len(best),
            sample_size=n,
            on_boundary=not free.all(),
        )

    def outline(self, best: Floats) -> Floats:
        """Points round the edge of the region in which −2 lnL is within 3.84 of its least.

        The extremes of any Xβ over them are its profile-likelihood limits, so one outline serves
        a whole curve. Each lies on a ray from the maximum, which slides along any bound that it
        meets. It is for one or two causes.
        """
        # With no tag lost χ² is no guide, but the chance of losing none is the likelihood itself.
        rise = Z**2 if self.single.any() else -2 * np.log(TAIL)
        limit = self.deviance(best) + rise
        angles = np.linspace(0, 2 * np.pi, _RAYS if len(best) > 1 else 2, endpoint=False)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])[:, : len(best)]
        # The rays are spread by the curvature, which is taken a little way in from the bounds.
        start = self.even_start
        curvature = self.information(best + start / 10, is_observed=False) + np.diag(start**-2) / 10
        rays = circle @ np.linalg.inv(np.linalg.cholesky(curvature))

        def points(log_radius: Floats) -> Floats:
            return np.asarray(np.maximum(best + np.exp(log_radius)[:, None] * rays, 0))

        inside, step = np.full(len(rays), -4.0), 10.0
        for _ in range(_HALVINGS):
            step /= 2
            inside += step * (self.deviance(points(inside + step)) < limit)
        return np.vstack([points(inside + step / 2), best])


@dataclass(frozen=True, eq=False)
class SheddingFit:
    """Q(t) = k·e^−Lt, for t in years (Beverton and Holt 1957), with profile-likelihood limits."""

    # Its coefficients are −ln k and L, or L alone if k is held at 1.
    model: FittedModel
    # Shape (points, coefficients).
    outline: Floats

    @property
    def has_initial_loss(self) -> bool:
        return self.model.parameters == 2

    @property
    def rate(self) -> Estimate[float]:
        """L, per year."""
        value, se = self.model.coefficients[-1], self.model.standard_errors[-1]
        return Estimate(value, se, self.outline[:, -1].min(), self.outline[:, -1].max(), "profile")

    @property
    def initial_retention(self) -> Estimate[float]:
        """k. It has no limits if it is held at 1."""
        return self.retention(np.zeros(1)).at(0) if self.has_initial_loss else Estimate(1.0)

    @property
    def is_ambiguous(self) -> bool:
        """Whether loss at tagging alone, and steady shedding alone, would each explain the data."""
        could_be_none = self.has_initial_loss and not self.outline.min(axis=0).any()
        return could_be_none and bool(self.model.coefficients.any())

    def retention(self, years: Floats) -> Estimate[Floats]:
        rows = np.column_stack(_causes(years, self.has_initial_loss))
        value, hazards = np.exp(-rows @ self.model.coefficients), rows @ self.outline.T
        variance = np.einsum("ij,jk,ik->i", rows, np.nan_to_num(self.model.covariance), rows)
        se = value * np.sqrt(np.where(variance > 0, variance, np.nan))
        low, high = np.exp(-hazards.max(axis=1)), np.exp(-hazards.min(axis=1))
        return Estimate(value, se, low, high, "profile")


def _causes(years: Floats, has_initial_loss: bool) -> list[Floats]:
    return [np.ones(len(years)), years] if has_initial_loss else [years]


def fit_shedding(tags: DoubleTags, has_initial_loss: bool) -> SheddingFit | None:
    """By maximum likelihood. None if these recaptures cannot identify the model.

    It needs times, and an animal with both tags. Loss at tagging needs two different times, and
    without it no tag can be gone at time 0.
    """
    if not (tags.is_timed and tags.both.any()):
        return None
    if not np.ptp(tags.years) if has_initial_loss else tags.single[tags.years == 0].any():
        return None
    likelihood = _Likelihood.of(tags, _causes(tags.years, has_initial_loss))
    model = likelihood.maximise()
    return SheddingFit(model, likelihood.outline(model.coefficients))


def moult_p(tags: DoubleTags) -> float:
    """The one-sided likelihood-ratio test that a moult costs tags, beyond what time does.

    Animals that moulted have mostly been at liberty for longer, so the plain shares would mislead.
    NaN unless some are known to have moulted, and some not to have.
    """
    known = tags.select(~np.isnan(tags.moulted))
    if len(np.unique(known.moulted)) < 2 or not known.both.any():
        return np.nan
    causes = [np.ones(len(known.years)), *[known.years] * known.is_timed]
    without, with_moult = (
        _Likelihood.of(known, own).maximise().log_likelihood
        for own in (causes, [*causes, known.moulted])
    )
    statistic = 2 * (with_moult - without)
    return chi_square_p(statistic, 1) / 2 if statistic > 1e-6 else 1.0


def classes_of_time(tags: DoubleTags) -> list[DoubleTags]:
    """Each time apart if there are few, and otherwise classes with about equal numbers."""
    edges = np.unique(tags.years)
    if len(edges) > _MOST_CLASSES:
        count = np.clip(tags.n // _ANIMALS_IN_CLASS, 2, _MOST_CLASSES)
        edges = np.array([tags.years_quantile(at / count) for at in range(1, count)])
    index = edges.searchsorted(tags.years)
    return [tags.select(index == at) for at in np.unique(index)]


def expected_with_both(tags: DoubleTags, fit: SheddingFit) -> float:
    rows = np.column_stack(_causes(tags.years, fit.has_initial_loss))
    return float(tags.count @ share_with_both(np.exp(-rows @ fit.model.coefficients)))


def lack_of_fit(classes: list[DoubleTags], fit: SheddingFit) -> ChiSquareTest:
    """Pearson's χ² over the classes of time, which are joined until each expects 5 of each kind."""
    joined, rest = list[Floats](), np.zeros(3)
    for each in classes:
        rest = rest + np.array([each.n, each.both.sum(), expected_with_both(each, fit)])
        if min(rest[2], rest[0] - rest[2]) >= _LEAST_EXPECTED:
            joined, rest = [*joined, rest], np.zeros(3)
    if (df := len(joined) - fit.model.parameters) < 1:
        return ChiSquareTest(np.nan, 0)
    n, seen, expected = np.transpose([*joined[:-1], joined[-1] + rest])
    return ChiSquareTest(
        float(((seen - expected) ** 2 / (expected * (1 - expected / n))).sum()), df
    )


def are_lost_together(classes: list[DoubleTags], none_left: float) -> bool:
    """Whether more animals lost both tags than independence allows, however many went unnoticed.

    For each that has a tag, q²/(1 − q²) should have none, with q at the upper limit of its class.
    """
    most = np.array([each.loss.high for each in classes])
    if (most == 1).any():
        return False
    expected = np.array([each.n for each in classes]) @ (most**2 / (1 - most**2))
    return bool(poisson_interval(none_left).low > expected)


def last_recapture_bias(tags: DoubleTags, rate: float, again: float, gap: float) -> float:
    """Roughly how many SEs too high loss is, when each animal counts at its last recapture.

    An animal with one tag is the less likely to be known again, so its recapture is more often
    the last. If the share r of recaptures is followed by another, a mean `gap` of g years later,
    the odds of one tag rise by (1 − r·e^−Lg)/(1 − r).
    """
    both, single = tags.both.sum(), tags.single.sum()
    shift = np.log((1 - again * np.exp(-rate * gap)) / (1 - again))
    return float(shift * np.sqrt(both * single / (both + single)))
