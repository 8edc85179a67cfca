"""Negative binomial regression: statsmodels' GLM alternated with a fit of θ, as in R's `glm.nb`.

statsmodels' own `NegativeBinomial` estimates both at once, and fails from a cold start.
"""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Sparse
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.stats.design import invert_gram, weighted_gram
from crabwise.core.stats.groups import distinct_in_columns, group_means, group_sums
from crabwise.core.stats.model import FittedModel

# Beyond the upper one, the variance is the Poisson's to within rounding.
_THETA_RANGE = (1e-6, 1e6)
_MOST_ROUNDS, _TOLERANCE = 50, 1e-6
# Keeps μ and its square finite and above 0.
_LOG_LIMIT = 100
# Of the design matrix, up to which statsmodels takes less than a step.
_MOST_DENSE_CELLS = 100_000
_MOST_NEWTON_STEPS, _MOST_HALVINGS = 100, 40
# With more rows than this, those with nearly the same mean share their expected frequencies.
_DISTINCT_MEANS = 2000


@dataclass(frozen=True, eq=False, kw_only=True)
class CountFit(FittedModel):
    """Its covariance, (XᵀWX)⁻¹, takes the rows to be independent and θ to be known."""

    # Infinite for the Poisson.
    theta: float
    # μ, shape (rows,).
    means: Floats

    @property
    def weights(self) -> Floats:
        """W = μ²/Var(y)."""
        return self.means / (1 + self.means / self.theta)

    def pearson_residuals(self, counts: Floats) -> Floats:
        return np.asarray((counts / self.means - 1) * np.sqrt(self.weights))


def fit_negative_binomial(counts: Floats, matrix: Sparse, offset: Floats) -> Steps[CountFit]:
    """ln μ = Xβ + offset, with Var(y) = μ + μ²/θ, by maximum likelihood (Venables and Ripley 2002).

    X has full rank, and shape (rows, k). The fit starts from the Poisson's, and stays there if the
    counts vary no more than it allows.
    """
    matrix, theta, has_settled = scipy.sparse.csr_array(matrix), np.inf, False
    beta, means, converged = yield from _fit_glm(counts, matrix, offset, theta, None)
    for _ in range(_MOST_ROUNDS):
        yield Progress()
        better = estimate_theta(counts, means)
        if has_settled := math.isclose(better, theta, rel_tol=_TOLERANCE):
            break
        theta = better
        beta, means, converged = yield from _fit_glm(counts, matrix, offset, theta, beta)
    weights = means / (1 + means / theta)
    return CountFit(
        coefficients=beta,
        covariance=invert_gram(weighted_gram(matrix, weights)),
        log_likelihood=_log_likelihood(counts, means, theta),
        parameters=matrix.shape[1] + int(np.isfinite(theta)),
        sample_size=len(counts),
        converged=converged and has_settled,
        theta=theta,
        means=means,
    )


def _log_likelihood(counts: Floats, means: Floats, theta: float) -> float:
    gammaln = scipy.special.gammaln
    shared = scipy.special.xlogy(counts, means) - gammaln(counts + 1)
    if np.isinf(theta):
        return float(np.sum(shared - means))
    gammas = gammaln(counts + theta) - gammaln(theta) - counts * np.log(theta)
    return float(np.sum(shared + gammas - (counts + theta) * np.log1p(means / theta)))


def _means(matrix: Sparse, beta: Floats, offset: Floats) -> Floats:
    return np.asarray(np.exp(np.clip(matrix @ beta + offset, -_LOG_LIMIT, _LOG_LIMIT)))


def _fit_glm(
    counts: Floats, matrix: Sparse, offset: Floats, theta: float, start: Floats | None
) -> Steps[tuple[Floats, Floats, bool]]:
    """β, μ and whether it converged, for a known θ."""
    is_small = math.prod(matrix.shape) <= _MOST_DENSE_CELLS
    beta = _fit_in_statsmodels(counts, matrix.toarray(), offset, theta, start) if is_small else None
    converged = True
    if beta is None:
        beta, converged = yield from _fit_by_newton(counts, matrix, offset, theta, start)
    return beta, _means(matrix, beta, offset), converged


def _fit_in_statsmodels(
    counts: Floats, matrix: Floats, offset: Floats, theta: float, start: Floats | None
) -> Floats | None:
    """None unless it converges."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    family = families.Poisson() if np.isinf(theta) else families.NegativeBinomial(alpha=1 / theta)
    # It warns of a perfect fit and of slow convergence, which callers read from the result.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"), suppress(ValueError):
        fit = GLM(counts, matrix, family, offset=offset, hasconst=True).fit(start, maxiter=40)
        return fit.params if fit.converged else None
    return None


def _fit_by_newton(
    counts: Floats, matrix: Sparse, offset: Floats, theta: float, start: Floats | None
) -> Steps[tuple[Floats, bool]]:
    """Newton's method on a sparse matrix, halving any step that goes too far.

    statsmodels needs the matrix dense and cannot be stopped: one fit of 30,000 rows and 390 columns
    took it 5 s and 1.4 GB. Where θ is small, its Fisher scoring also swings about the maximum.
    """

    def cost(beta: Floats) -> float:
        """−ln L, but for a constant."""
        means = _means(matrix, beta, offset)
        spread = means if np.isinf(theta) else (counts + theta) * np.log1p(means / theta)
        return float(np.sum(spread - counts * np.log(means)))

    def solve(weights: Floats, residuals: Floats) -> Floats:
        information = weighted_gram(matrix, weights)
        # A coefficient on its way to −∞ has no curvature, and must not stop the others.
        information += np.diag(1e-13 * information.diagonal() + 1e-300)
        return np.asarray(np.linalg.solve(information, matrix.T @ residuals))

    if start is None:
        guess = (counts + counts.mean()) / 2
        start = solve(guess, guess * (np.log(guess) - offset))
    beta, lowest, pace = start, cost(start), StepTimer()
    for _ in range(_MOST_NEWTON_STEPS):
        means = _means(matrix, beta, offset)
        inflation = 1 + means / theta
        residuals = (counts - means) / inflation
        step = solve(means * (1 + counts / theta) / inflation**2, residuals)
        if residuals @ (matrix @ step) < 1e-9:
            return beta + step, True
        for _ in range(_MOST_HALVINGS):
            if (found := cost(beta + step)) <= lowest + 1e-12 * abs(lowest):
                break
            step = step / 2
        beta, lowest = beta + step, found
        if pace.is_due():
            yield Progress()
    return beta, False


def estimate_theta(counts: Floats, means: Floats) -> float:
    """The root of Σ ψ(y + θ) − ψ(θ) − ln(1 + μ/θ) + (μ − y)/(μ + θ), which is ∂ lnL/∂θ.

    Infinite if the likelihood is still rising at the Poisson, where Σ (y − μ)² ≤ Σ y.
    """
    distinct, times = np.unique(counts, return_counts=True)

    def score(log_theta: float) -> float:
        theta = np.exp(log_theta)
        gammas = times @ (scipy.special.psi(distinct + theta) - scipy.special.psi(theta))
        return float(gammas + np.sum((means - counts) / (means + theta) - np.log1p(means / theta)))

    low, high = np.log(_THETA_RANGE)
    if np.sum((counts - means) ** 2) <= counts.sum() or score(high) >= 0:
        return np.inf
    return float(np.exp(scipy.optimize.brentq(score, low, high) if score(low) > 0 else low))


def expected_frequencies(fit: CountFit, ends: Floats) -> Floats:
    """How many rows are expected in each class of counts, from the classes' largest counts."""
    means, rows = fit.means, np.ones_like(fit.means)
    if len(means) > _DISTINCT_MEANS:
        edges = np.geomspace(means.min(), means.max(), _DISTINCT_MEANS)
        alike = distinct_in_columns(edges.searchsorted(means))[1]
        means, rows = group_means(alike, means), group_sums(alike)
    if np.isinf(fit.theta):
        below = [scipy.special.pdtr(end, means) @ rows for end in ends]
    else:
        p = fit.theta / (fit.theta + means)
        below = [scipy.special.betainc(fit.theta, end + 1, p) @ rows for end in ends]
    return np.diff(below, prepend=0)
