"""Survival and capture over a whole study, averaged over its occasions and over the models."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Mask, safe_divide
from crabwise.core.recapture.cjs.model_set import ModelSet, RankedModel, rates_per_unit
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import TAIL
from crabwise.core.stats.selection import akaike_weights, model_average


@dataclass(frozen=True)
class GroupContrast:
    """The groups with the highest and the lowest survival."""

    highest: int
    lowest: int
    # At 5 %, with Bonferroni's allowance for the number of pairs.
    is_significant: bool


@dataclass(frozen=True, eq=False)
class MeanRates:
    # φ per unit of time, and p.
    survival: Estimate[float]
    capture: Estimate[float]
    # Shape (groups,). NaN for a group that is not compared.
    group_survival: Estimate[Floats]
    contrast: GroupContrast | None

    @property
    def lacks_interval(self) -> bool:
        """Whether any of these has a value without limits, as a rate at 0 or 1 does."""
        rates = self.survival, self.capture, self.group_survival
        return any(np.any(np.isnan(each.low) & ~np.isnan(each.value)) for each in rates)


def mean_rates(captures: Captures, models: ModelSet, compared: Mask) -> MeanRates:
    """Means over all intervals but the last, whose φ and p some models cannot tell apart.

    Groups count by their releases, and φ counts by its interval's length. The `compared` groups'
    own means come only from models with survival by group: the others would pull them together,
    and make their intervals too narrow.
    """
    interval, released = float(captures.intervals.mean()), captures.released[:, :-1]
    # A group has no rates before its first release.
    cells = (released.cumsum(axis=1) > 0) * released.sum(axis=1, keepdims=True)
    cells[:, -1] = 0
    timed, ranked = cells * captures.intervals, models.ranked
    survival = _average(ranked, [_combine(each, 0, timed[None]) for each in ranked])
    capture = _average(ranked, [_combine(each, 1, cells[None]) for each in ranked])

    by_group, contrast = Estimate(np.full(len(cells), np.nan)), None
    if apart := [each for each in ranked if each.model.phi in ("group", "both")]:
        own = np.diag(compared)[:, :, None] * timed
        means = [_combine(each, 0, own) for each in apart]
        by_group = _average(apart, means)
        contrast = _contrast(apart, means, by_group.value)
    return MeanRates(
        rates_per_unit(survival, 1 / interval).at(0),
        rates_per_unit(capture, 1.0).at(0),
        rates_per_unit(by_group, 1 / interval),
        contrast,
    )


def _combine(ranked: RankedModel, rate: int, weights: Floats) -> tuple[Floats, Floats]:
    """Weighted means of one model's estimable φ (0) or p (1), and their covariance matrix.

    `weights` has shape (means, groups, intervals). A rate at 0 or 1 adds no variance.
    """
    fit, index = ranked.fit, ranked.model.index[rate].ravel()
    rows: Floats = np.array(
        [np.bincount(index, each.ravel(), ranked.model.size) for each in weights], float
    )
    rows *= ~np.isnan(fit.coefficients)
    rows = safe_divide(rows, rows.sum(axis=1, keepdims=True))
    return rows @ np.nan_to_num(fit.coefficients), rows @ np.nan_to_num(fit.covariance) @ rows.T


def _average(
    models: Sequence[RankedModel], means: Sequence[tuple[Floats, Floats]]
) -> Estimate[Floats]:
    values = np.array([value for value, _ in means])
    variances = np.array([np.diag(covariance) for _, covariance in means])
    errors = np.sqrt(np.where(variances > 0, variances, np.nan))
    weights = akaike_weights(np.array([each.delta for each in models]))
    average = model_average(Estimate(values, errors), weights)
    # Round-off can take a mean of ones past 1.
    return Estimate(np.minimum(average.value, 1), average.se)


def _contrast(
    models: Sequence[RankedModel], means: Sequence[tuple[Floats, Floats]], survival: Floats
) -> GroupContrast | None:
    known = np.flatnonzero(~np.isnan(survival))
    if len(known) < 2:
        return None
    pair, signs = known[np.argsort(survival[known])[[-1, 0]]], np.array([[1.0, -1.0]])
    differences = [
        (signs @ value[pair], signs @ covariance[np.ix_(pair, pair)] @ signs.T)
        for value, covariance in means
    ]
    difference = _average(models, differences).at(0)
    z = -scipy.special.ndtri(TAIL / (len(known) * (len(known) - 1) / 2))
    return GroupContrast(int(pair[0]), int(pair[1]), bool(difference.value > z * difference.se))
