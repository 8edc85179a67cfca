"""Negative binomial regression: statsmodels' GLM alternated with a fit of θ, as in R's `glm.nb`.

statsmodels' own `NegativeBinomial` estimates both at once, and fails from a cold start.
"""

import math
import warnings
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.stats.model import FittedModel

# Beyond the upper one, the variance is the Poisson's to within rounding.
_THETA_RANGE = (1e-6, 1e6)
_MOST_ROUNDS, _TOLERANCE = 50, 1e-6
# Keeps μ and its square finite and above 0.
_LOG_LIMIT = 100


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


def fit_negative_binomial(counts: Floats, matrix: Floats, offset: Floats) -> Steps[CountFit]:
    """ln μ = Xβ + offset, with Var(y) = μ + μ²/θ, by maximum likelihood (Venables and Ripley 2002).

    X has full rank, and shape (rows, k). The fit starts from the Poisson's, and stays there if the
    counts vary no more than it allows.
    """
    theta, has_settled = np.inf, False
    beta, means, log_likelihood, converged = _fit_glm(counts, matrix, offset, theta, None)
    for _ in range(_MOST_ROUNDS):
        yield Progress()
        better = estimate_theta(counts, means)
        if has_settled := math.isclose(better, theta, rel_tol=_TOLERANCE):
            break
        theta = better
        beta, means, log_likelihood, converged = _fit_glm(counts, matrix, offset, theta, beta)
    weights = means / (1 + means / theta)
    return CountFit(
        coefficients=beta,
        covariance=np.linalg.pinv(matrix.T * weights @ matrix, hermitian=True),
        log_likelihood=log_likelihood,
        parameters=matrix.shape[1] + int(np.isfinite(theta)),
        sample_size=len(counts),
        converged=converged and has_settled,
        theta=theta,
        means=means,
    )


def _fit_glm(
    counts: Floats, matrix: Floats, offset: Floats, theta: float, start: Floats | None
) -> tuple[Floats, Floats, float, bool]:
    """β, μ, ln L and whether it converged, for a known θ."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    family = families.Poisson() if np.isinf(theta) else families.NegativeBinomial(alpha=1 / theta)
    # It warns of a perfect fit and of slow convergence, which callers read from the result.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        try:
            fit = GLM(counts, matrix, family, offset=offset, hasconst=True).fit(start, maxiter=40)
            beta, converged = fit.params, bool(fit.converged)
        except ValueError:
            beta, converged = np.zeros(matrix.shape[1]), False
        if not converged and np.isfinite(theta):
            beta, converged = _fit_in_trust_region(counts, matrix, offset - np.log(theta), theta)
        means = np.exp(np.clip(matrix @ beta + offset, -_LOG_LIMIT, _LOG_LIMIT))
        return beta, means, float(family.loglike(counts, means)), converged


def _fit_in_trust_region(
    counts: Floats, matrix: Floats, offset: Floats, theta: float
) -> tuple[Floats, bool]:
    """For where θ is small, and Fisher scoring swings about the maximum or runs away from it.

    With z = ln(μ/θ) = Xβ + offset, −ln L is Σ (y + θ)·ln(1 + eᶻ) − yz and a constant.
    """

    def cost(beta: Floats) -> tuple[float, Floats]:
        z = matrix @ beta + offset
        slopes = (counts + theta) * scipy.special.expit(z) - counts
        return float((counts + theta) @ np.logaddexp(0, z) - counts @ z), matrix.T @ slopes

    def hessian(beta: Floats) -> Floats:
        z = matrix @ beta + offset
        curvatures = (counts + theta) * scipy.special.expit(z) * scipy.special.expit(-z)
        return np.asarray(matrix.T * curvatures @ matrix)

    start, options = np.zeros(matrix.shape[1]), {"gtol": 1e-8}
    best = scipy.optimize.minimize(
        cost, start, jac=True, hess=hessian, method="trust-exact", options=options
    )
    return best.x, bool(abs(best.jac).max() < 1e-4)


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
    if np.isinf(fit.theta):
        below = [scipy.special.pdtr(end, fit.means).sum() for end in ends]
    else:
        p = fit.theta / (fit.theta + fit.means)
        below = [scipy.special.betainc(fit.theta, end + 1, p).sum() for end in ends]
    return np.diff(below, prepend=0)
