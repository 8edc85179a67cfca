"""Least squares and maximum likelihood for counted pairs, keeping each pair's influence."""

from collections.abc import Callable, Sequence

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.optimize import invert_information, minimize_bounded, numerical_hessian
from crabwise.core.stats.regression import normal_log_likelihood
from crabwise.core.tagging.growth.resampling import Solution

# Coefficients are scaled to be near 1, so one that gets this far is on its way to infinity,
_BOUND = 25.0
# and one with a standard error like this is not known at all.
_UNKNOWN_SE = 4.0
_STEP = 1e-5


def solve_least_squares(
    coefficients: Floats, jacobian: Floats, residuals: Floats, count: Floats
) -> Solution:
    """At the least squares: Σ = s²(JᵀJ)⁻¹, with s² = RSS/(n − k) and J of shape (pairs, k)."""
    n, k, rss = int(count.sum()), len(coefficients), float(count @ residuals**2)
    inverse, rank, identifiable = invert_information((jacobian.T * count) @ jacobian, 1e-9)
    model = FittedModel(
        coefficients=coefficients,
        covariance=np.where(np.outer(identifiable, identifiable), rss / (n - k) * inverse, np.nan),
        log_likelihood=normal_log_likelihood(rss, n) if rss > 0 else np.nan,
        parameters=rank + 1,
        sample_size=n,
        deviance=rss,
        dispersion=rss / (n - k),
        t_df=n - k,
    )
    return Solution(model, (jacobian * residuals[:, None]) @ inverse * identifiable)


def maximise_likelihood(
    log_probability: Callable[[Floats], Floats], kind: Ints, count: Floats, starts: Sequence[Floats]
) -> Solution:
    """The best of the maxima found from these starts, with the observed information.

    `log_probability` takes coefficients of shape (sets, k) to shape (sets, kinds), and `kind` says
    which of those each pair is. A coefficient that the data leave open is held where it is.
    """
    weights, k = group_sums(kind, count), len(starts[0])
    nudges = _STEP * np.vstack([np.zeros(k), np.eye(k), -np.eye(k)])

    def scores(at: Floats) -> tuple[Floats, Floats]:
        found = log_probability(at + nudges)
        return found[0], (found[1 : k + 1] - found[k + 1 :]).T / (2 * _STEP)

    def objective(at: Floats) -> tuple[float, Floats]:
        own, gradients = scores(at)
        return -float(weights @ own), -weights @ gradients

    bounds, n = (-_BOUND, _BOUND), float(count.sum())
    searches = (minimize_bounded(objective, start, bounds, np.ones(k), n) for start in starts)
    best, least = min(searches, key=lambda search: search[1])
    information = numerical_hessian(objective, best, np.full(k, _STEP), np.ones(k, bool))
    inverse, _, is_known = invert_information(information, 1e-6)
    is_known &= (np.diag(inverse) < _UNKNOWN_SE**2) & (abs(best) < _BOUND)
    covariance, known = np.full((k, k), np.nan), np.ix_(is_known, is_known)
    covariance[known] = np.linalg.pinv(information[known], hermitian=True)
    gradients = scores(best)[1]
    influence = gradients @ np.nan_to_num(covariance)
    model = FittedModel(
        coefficients=best,
        covariance=covariance,
        log_likelihood=-least,
        parameters=int(is_known.sum()),
        sample_size=n,
        # A further Newton step would gain next to nothing.
        converged=bool(abs((weights @ influence) @ (weights @ gradients)) < 1e-3),
        on_boundary=not is_known.all(),
    )
    return Solution(model, influence[kind])
