"""Poisson regression with an identity or a log link, for one data set or for many at once.

A design matrix must be of full rank and span the constant, and no data set may be all zeros.
statsmodels fits one data set at a time, and cannot keep an identity link's means from going
below zero.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.stats.block_matrix import BlockMatrix
from crabwise.core.stats.design import has_full_rank
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.optimize import fisher_scoring

PoissonLink = Literal["identity", "log"]
DispersionStatistic = Literal["deviance", "pearson"]
_MOST_STEPS = 200
# The share of the way to the boundary that one step may go.
_STEP_FRACTION = 0.995
# A fitted mean below this share of the mean count is on the boundary.
NEAR_ZERO = 1e-6


def unit_deviances(counts: Floats, means: Floats) -> Floats:
    """2(y·ln(y/μ) − y + μ) for each count."""
    log_ratios = scipy.special.xlogy(counts, counts / np.maximum(means, 1e-300))
    return np.asarray(2 * (log_ratios - counts + means))


def poisson_deviance(counts: Floats, means: Floats) -> Floats:
    """Summed over the last axis."""
    return np.asarray(np.maximum(unit_deviances(counts, means).sum(axis=-1), 0))


def inverse_link(predictor: Floats, link: PoissonLink) -> Floats:
    """The mean μ for a linear predictor, kept finite and not below zero."""
    return np.maximum(predictor, 0) if link == "identity" else np.exp(np.minimum(predictor, 50))


def fit_quasi_poisson(
    design: BlockMatrix, counts: Floats, link: PoissonLink, dispersion_from: DispersionStatistic
) -> FittedModel:
    """E(y) = μ with link(μ) = Xβ, and var(y) = φμ, for X of shape (rows, k).

    φ is the deviance or Pearson's χ² over rows − k, and NaN if the fit is exact. The covariance
    is φ(XᵀWX)⁻¹, with W = 1/μ for the identity link and μ for the log. The model is `on_boundary`
    if a fitted mean is zero, and its covariance is then not to be trusted.
    """
    rows, k = design.shape
    coefficients = block_coefficients(design, counts, link)
    means = inverse_link(design @ coefficients, link)
    deviance, is_zero = float(poisson_deviance(counts, means)), means < NEAR_ZERO * counts.mean()
    # Such a row's weight would be infinite, and would make the errors vanish.
    variances = np.where(is_zero, np.inf, means)
    pearson = float(((counts - means) ** 2 / variances).sum())
    statistic = deviance if dispersion_from == "deviance" else pearson
    dispersion = statistic / (rows - k) if rows > k and statistic > 1e-7 else np.nan
    weights = 1 / variances if link == "identity" else means * ~is_zero
    triangle, covariance = design.triangle(weights), np.full((k, k), np.nan)
    if has_full_rank(triangle):
        root = np.linalg.inv(triangle)
        covariance = dispersion * root @ root.T
    saturated = scipy.special.xlogy(counts, counts) - counts - scipy.special.gammaln(counts + 1)
    return FittedModel(
        coefficients=coefficients,
        covariance=covariance,
        log_likelihood=float(saturated.sum()) - deviance / 2,
        parameters=k,
        sample_size=rows,
        deviance=deviance,
        dispersion=dispersion,
        on_boundary=bool(is_zero.any()),
    )


def poisson_coefficients(designs: Floats, counts: Floats, link: PoissonLink) -> Floats:
    """β, shape (sets, k), for designs (sets, rows, k) and counts (sets, rows)."""
    basis, triangle = np.linalg.qr(designs)
    return _fit(_StackedBases(basis), triangle, counts, link)


def block_coefficients(design: BlockMatrix, counts: Floats, link: PoissonLink) -> Floats:
    """β, shape (k,), for one data set."""
    basis, triangle = design.qr()
    return np.asarray(_fit(_BlockBasis(basis), triangle[None], counts[None], link)[0])


@dataclass(frozen=True)
class _StackedBases:
    """Q for each data set. Every argument and result has the sets along its first axis."""

    q: Floats

    def __getitem__(self, sets: Ints) -> "_StackedBases":
        return _StackedBases(self.q[sets])

    def expand(self, parameters: Floats) -> Floats:
        return np.asarray(self.q @ parameters[..., None])[..., 0]

    def project(self, values: Floats) -> Floats:
        """Qᵀv."""
        return np.asarray(self.q.transpose(0, 2, 1) @ values[..., None])[..., 0]

    def information(self, weights: Floats) -> Floats:
        """QᵀWQ."""
        return np.asarray((self.q.transpose(0, 2, 1) * weights[:, None]) @ self.q)


@dataclass(frozen=True)
class _BlockBasis:
    """The same for a single data set."""

    q: BlockMatrix

    def __getitem__(self, sets: Ints) -> "_BlockBasis":
        return self

    def expand(self, parameters: Floats) -> Floats:
        return np.asarray(self.q @ parameters[0])[None]

    def project(self, values: Floats) -> Floats:
        return self.q.project(values[0])[None]

    def information(self, weights: Floats) -> Floats:
        return self.q.gram(weights[0])[None]


_Basis = _StackedBases | _BlockBasis


def _fit(basis: _Basis, triangle: Floats, counts: Floats, link: PoissonLink) -> Floats:
    """The search runs in an orthonormal basis, so the columns' units do not matter."""
    in_basis = (_fit_identity_link if link == "identity" else _fit_log_link)(basis, counts)
    return np.linalg.solve(triangle, in_basis[..., None])[..., 0]


def _fit_log_link(basis: _Basis, counts: Floats) -> Floats:
    def scorer(parameters: Floats, sets: Ints) -> tuple[Floats, Floats, Floats]:
        q, y = basis[sets], counts[sets]
        means = inverse_link(q.expand(parameters), "log")
        return poisson_deviance(y, means), q.project(y - means), q.information(means)

    constant_fit = np.log(counts.mean(axis=1, keepdims=True)) * basis.project(np.ones(counts.shape))
    return fisher_scoring(scorer, constant_fit).parameters


def _fit_identity_link(basis: _Basis, counts: Floats) -> Floats:
    """A primal–dual interior-point method, since the optimum often has a mean of exactly zero.

    At the optimum μᵢλᵢ = yᵢ in every row, and Xᵀ(λ − 1) = 0. Zeros are given a pseudo-count,
    which keeps their means positive and shrinks to nothing.

    `fisher_scoring` with such a pseudo-count took 9 to 25 times as long on 400 simulated data
    sets, over half of them on the boundary, and missed coefficients by their fourth figure or more.
    """
    is_zero, scale = counts == 0, counts.mean(axis=1, keepdims=True)
    counts = counts / scale
    means, duals, active = np.ones(counts.shape), np.ones(counts.shape), np.arange(len(counts))
    last_step = np.ones((len(counts), 1))
    for _ in range(_MOST_STEPS):
        mean, dual, zero = means[active], duals[active], is_zero[active]
        zeros = np.maximum(zero.sum(axis=1, keepdims=True), 1)
        gap = (mean * dual * zero).sum(axis=1, keepdims=True) / zeros
        # After a short step the pseudo-count falls more slowly, to come away from the boundary.
        shrinkage = np.maximum((1 - last_step[active]) ** 2, 0.05)
        target = counts[active] + zero * np.maximum(gap * shrinkage, 1e-13)
        change = _newton_step(basis[active], dual / mean, target / mean - 1)
        dual_change = (target - dual * change) / mean - dual
        step, dual_step = _step_length(mean, change), _step_length(dual, dual_change)
        means[active], duals[active] = mean + step * change, dual + dual_step * dual_change
        last_step[active] = np.minimum(step, dual_step)
        is_moving = (abs(mean * dual - target) + abs(dual * change)).max(axis=1) > 1e-9
        active = active[is_moving | (gap[:, 0] > 1e-11) | (last_step[active, 0] < 1)]
        if not len(active):
            break
    return basis.project(means * scale)


def _newton_step(basis: _Basis, weights: Floats, residuals: Floats) -> Floats:
    """The change in each row's mean, Q(QᵀWQ)⁻¹Qᵀr."""
    information = basis.information(weights)
    # Zeros alone give no curvature, and a flat direction must not stop the others.
    ridge = 1e-15 * np.einsum("sii->s", information)[:, None, None] * np.eye(information.shape[2])
    step = np.linalg.solve(information + ridge, basis.project(residuals)[..., None])
    return basis.expand(step[..., 0])


def _step_length(values: Floats, change: Floats) -> Floats:
    """The longest step, up to a whole one, that keeps all values above zero."""
    steepest = (-change / values).max(axis=1, keepdims=True)
    return np.asarray(1 / np.maximum(steepest / _STEP_FRACTION, 1))
