"""Intervals from resampling animals, since the pairs of one animal are not independent."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import TAIL, Z, t_quantile
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.significance import chi_square_p
from crabwise.core.tagging.growth.pairs import SizePairs

RESAMPLES = 600
# The sum of more animals' influences than this is normal, and is drawn as such.
MOST_DRAWN = 1000
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Solution:
    """A fitted model, with what each pair does to it."""

    model: FittedModel
    # The change in the coefficients that one more of each pair would make, shape (pairs, k). It is
    # the inverse information times the pair's score, and 0 for a coefficient without a variance.
    influence: Floats


@dataclass(frozen=True, eq=False)
class ResampledFit:
    model: FittedModel
    # The coefficients in each resample, shape (resamples, k).
    replicates: Floats

    def derive(self, function: Callable[[Floats], Floats]) -> Estimate[Floats]:
        """g(β), with percentile limits and the delta method's SE.

        `function` takes coefficients of shape (sets, k) to values of shape (sets, values). A value
        that depends on a coefficient without a variance has neither limits nor an SE.
        """
        at, k = self.model.coefficients, len(self.model.coefficients)
        with np.errstate(all="ignore"):
            found = function(np.vstack([at, at + _STEP * np.eye(k), self.replicates]))
            value, gradient = found[0], (found[1 : k + 1] - found[0]).T / _STEP
            known = replace(self.model, covariance=np.nan_to_num(self.model.covariance))
            se = known.derived(value, gradient).se
        # Order statistics, since a replicate may be infinite.
        low, high = np.quantile(found[k + 1 :], [TAIL, 1 - TAIL], axis=0, method="nearest")
        is_held = np.isnan(self.model.standard_errors)
        parts = np.where((gradient[:, is_held] != 0).any(axis=1), np.nan, [se, low, high])
        return Estimate(value, parts[0], parts[1], parts[2], "percentile")

    def derive_one(self, function: Callable[[Floats], Floats]) -> Estimate[float]:
        """For a function that gives values of shape (sets,)."""
        return self.derive(lambda sets: function(sets)[:, None]).at(0)


def resample_animals(solution: Solution, pairs: SizePairs, df: float, seed: int) -> ResampledFit:
    """A bootstrap of animals, in which each resample is refitted by one Newton step.

    β* = β + Σ (wᵢ − 1)·uᵢ, where animal i is drawn wᵢ times and uᵢ is the sum of its pairs'
    influences (Davidson and MacKinnon 1999). That takes milliseconds where refitting takes seconds.
    Percentile limits are too narrow in small samples, so the steps are stretched by
    t(df)/z·√((df + 2)/df). If any animal has several pairs, the covariance becomes Σ uᵢuᵢᵀ too.
    """
    _, first, animal = np.unique(pairs.animal, return_index=True, return_inverse=True)
    influence = np.column_stack([group_sums(animal, column) for column in solution.influence.T])
    count, model, random = pairs.count[first], solution.model, np.random.default_rng(seed)
    influence -= np.average(influence, axis=0, weights=count)
    spread = (influence.T * count) @ influence
    if (animals := int(count.sum())) > MOST_DRAWN:
        steps = random.multivariate_normal(np.zeros(len(spread)), spread, RESAMPLES, "ignore")
    else:
        drawn = random.integers(animals, size=(RESAMPLES, animals))
        steps = np.repeat(influence, count.astype(int), axis=0).T[:, drawn].sum(axis=2).T
    correction = (df + 2) / df
    if len(first) < len(pairs):
        covariance = np.where(np.isnan(model.covariance), np.nan, correction * spread)
        model = replace(model, covariance=covariance)
    stretch = float(t_quantile(df)) / Z * correction**0.5
    return ResampledFit(model, model.coefficients + stretch * steps)


def difference_p(first: ResampledFit, second: ResampledFit, which: list[int]) -> float:
    """Wald's test that two groups of animals share these coefficients, from their resamples."""
    known = [at for at in which if all(f.model.standard_errors[at] > 0 for f in (first, second))]
    if not known:
        return np.nan
    gap = (first.model.coefficients - second.model.coefficients)[known]
    spread = sum(np.cov(fit.replicates[:, known].T) for fit in (first, second))
    return chi_square_p(float(gap @ np.linalg.pinv(np.atleast_2d(spread)) @ gap), len(known))
