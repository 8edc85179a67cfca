"""What a catch model may have missed."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Sparse
from crabwise.core.stats.design import scale_rows
from crabwise.core.stats.groups import factorize, group_sums
from crabwise.core.stats.significance import chi_square_p
from crabwise.core.tagging.catch_index import CatchModel


@dataclass(frozen=True, eq=False)
class OmittedTerm:
    # Of the score test that it has no effect.
    p: float
    # How far adding it would move the logarithm of each index, of the periods with a catch.
    shift: Floats


def try_term(model: CatchModel, columns: Floats | Sparse) -> OmittedTerm:
    """What a further term would do, by one step of Fisher scoring. `columns` has a row a haul.

    With Z its weighted columns, and Z⊥ what the model's leave of them, γ = (Z⊥ᵀZ⊥)⁺Z⊥ᵀe and β moves
    by −(XᵀWX)⁻¹XᵀW½Zγ. The shift is NaN if the term cannot be told from the periods.
    """
    fit, root = model.fit, np.sqrt(model.fit.weights)
    own = scale_rows(model.matrix, root)
    added = scale_rows(scipy.sparse.csr_array(columns)[model.fitted], root)
    shared, residuals = (
        (own.T @ added).toarray(),
        fit.pearson_residuals(model.records.catch[model.fitted]),
    )
    explained = fit.covariance @ shared
    sizes, axes = np.linalg.eigh((added.T @ added).toarray() - shared.T @ explained)
    is_new = sizes > 1e-8 * fit.weights.sum()
    score = axes[:, is_new].T @ (added.T @ residuals - explained.T @ (own.T @ residuals))
    moves = -model.index_contrasts @ explained @ axes
    shift = moves[:, is_new] @ (score / sizes[is_new])
    is_confounded = np.any(abs(moves[:, ~is_new]) > 1e-5)
    p = chi_square_p(float(np.sum(score**2 / sizes[is_new])), int(is_new.sum()))
    return OmittedTerm(p, shift * np.nan if is_confounded else shift)


def shared_day_p(model: CatchModel, day: Ints) -> float:
    """The F test that the clusters of one day err together, from their mean residuals.

    The periods use up some of the days' degrees of freedom. NaN without enough days or clusters.
    """
    fit, fitted = model.fit, model.fitted
    cluster, day = factorize(model.records.cluster[fitted]), factorize(day[fitted])
    scores = np.sqrt(fit.weights) * fit.pearson_residuals(model.records.catch[fitted])
    errors = group_sums(cluster, scores) / np.sqrt(group_sums(cluster, fit.weights))
    of_cluster = day[np.unique(cluster, return_index=True)[1]]
    between = np.sum(group_sums(of_cluster, errors) ** 2 / group_sums(of_cluster))
    within, days = np.sum(errors**2) - between, day.max() + 1
    between_df, within_df = days - max(len(model.index_contrasts), 1), len(errors) - days
    if min(between_df, within_df) < 1 or within < 1e-9:
        return np.nan
    ratio = between / between_df / (within / within_df)
    return float(scipy.special.fdtrc(between_df, within_df, ratio))
