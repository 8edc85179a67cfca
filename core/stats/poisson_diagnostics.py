"""Where a Poisson regression's usual errors fail: uneven scatter, and infinite coefficients."""

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.stats.block_matrix import BlockMatrix
from crabwise.core.stats.design import has_full_rank
from crabwise.core.stats.groups import distinct_in_columns, group_sums
from crabwise.core.stats.poisson_regression import NEAR_ZERO, PoissonLink

# Squared coefficients of variation, beyond Poisson's, at the mean count.
_EXTRA_SCATTER = np.geomspace(1e-3, 100, 40)


def within_cluster_score(residuals: Floats, cluster: Ints) -> float:
    """Σrᵢrⱼ/√Σ(rᵢrⱼ)² over pairs of rows in one cluster. NaN without a pair.

    It is about standard normal if the rows are independent, and large if a cluster's are alike.
    """

    def sum_pairs(values: Floats) -> float:
        return float(((group_sums(cluster, values) ** 2).sum() - values @ values) / 2)

    if not len(cluster) or np.bincount(cluster).max() < 2:
        return np.nan
    variance = sum_pairs(residuals**2)
    return sum_pairs(residuals) / variance**0.5 if variance > 0 else np.nan


def quadratic_variance_support(counts: Floats, means: Floats) -> float:
    """lnL of a negative binomial with variance μ + αμ², less that of one with variance φμ.

    Both keep the fitted means, and each takes the best of a grid of dispersions.
    """
    kept = means >= NEAR_ZERO * counts.mean()
    pairs, which = distinct_in_columns(counts[kept], means[kept])
    (y, mu), times, gammaln = pairs.T, group_sums(which), scipy.special.gammaln

    def log_likelihood(size: Floats | float) -> float:
        terms = gammaln(y + size) - gammaln(size) - size * np.log1p(mu / size)
        return float(times @ (terms - y * np.log1p(size / mu)))

    relative = mu / means[kept].mean()
    quadratic = max(log_likelihood(1 / extra) for extra in _EXTRA_SCATTER)
    return quadratic - max(log_likelihood(relative / extra) for extra in _EXTRA_SCATTER)


def sandwich_covariance(
    design: BlockMatrix, counts: Floats, means: Floats, link: PoissonLink
) -> Floats:
    """cov(β) whatever the variance of a count, by HC3: R⁻¹Qᵀ·diag(r²/(1 − h)²)·QR⁻ᵀ.

    QR = W½X, r is Pearson's residual and h the leverage. Rows whose mean is zero are left out, and
    it is NaN if the others cannot tell the coefficients apart.
    """
    kept, k = means >= NEAR_ZERO * counts.mean(), design.shape[1]
    variances = np.where(kept, means, np.inf)
    weights = 1 / variances if link == "identity" else means * kept
    if not has_full_rank(triangle := design.triangle(weights)):
        return np.full((k, k), np.nan)
    root = np.linalg.inv(triangle)
    squares, left = (counts - means) ** 2 / variances, 1 - weights * design.squared_norms(root)
    # A row that fixes a coefficient by itself has no residual, and takes the others' dispersion.
    dispersion = squares.sum() / max(kept.sum() - k, 1)
    scatter = np.where(left > 1e-6, squares / left.clip(1e-6) ** 2, dispersion)
    influence = design.triangle(weights * scatter) @ root @ root.T
    return np.asarray(influence.T @ influence)


def find_infinite_coefficients(design: Floats, counts: Floats) -> Mask:
    """Which coefficients of a log link have no finite estimate.

    The likelihood rises without end along any d with Xd = 0 in the rows that have a count and
    Xd ≤ 0 in the rest. A linear programme finds the zeros that such a d sends to a mean of zero,
    and a coefficient is finite only if the remaining rows determine it.
    """
    scaled, is_zero = design / abs(design).max(axis=0), counts == 0
    free = scipy.linalg.null_space(np.linalg.qr(scaled[~is_zero], "r"), 1e-9)
    if not free.size:
        return np.zeros(design.shape[1], bool)
    zeros = np.unique(scaled[is_zero], axis=0)
    falls, directions = scipy.sparse.identity(len(zeros)), free.shape[1]
    best = scipy.optimize.linprog(
        np.append(np.zeros(directions), -np.ones(len(zeros))),
        scipy.sparse.hstack([(zeros @ free).round(12), falls]),
        np.zeros(len(zeros)),
        bounds=[(None, None)] * directions + [(0, 1)] * len(zeros),
    )
    remaining = np.vstack([scaled[~is_zero], zeros[best.x[directions:] < 0.5]])
    undetermined = scipy.linalg.null_space(np.linalg.qr(remaining, "r"), 1e-9)
    return np.asarray((undetermined**2).sum(axis=1) > 1e-14)
