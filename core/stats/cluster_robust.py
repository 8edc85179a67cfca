"""Intervals that allow for clusters of rows, and stay honest when the clusters are few.

statsmodels' clustered covariance has neither the correction for leverage nor the degrees of
freedom, without which the intervals of a few clusters are far too narrow.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z, t_quantile

# A cluster whose leverage is this near to 1 is fitted exactly.
_EXACT = 1e-7
_BATCH_ROWS = 4096


@dataclass(frozen=True, eq=False)
class ClusteredContrasts:
    """Arrays of shape (contrasts,)."""

    estimate: Estimate[Floats]
    df: Floats
    # As if the rows were independent.
    plain_se: Floats
    # The share of the plain variance that lies in clusters with no replicate.
    unreplicated: Floats


def cluster_contrasts(
    values: Floats,
    contrasts: Floats,
    matrix: Floats,
    weights: Floats,
    residuals: Floats,
    cluster: Ints,
) -> Steps[ClusteredContrasts]:
    """Intervals for the `values` cᵀβ, by bias-reduced linearisation (Bell and McCaffrey 2002).

    With W½X = QR, Pearson residuals e and d = R⁻ᵀc, the variance is Σ (aᵀe)² over the clusters,
    where a = (I − QQᵀ)^−½ Qd in the cluster's own rows. Student's t has Satterthwaite's degrees of
    freedom, (tr P)²/tr P², where P = Aᵀ(I − QQᵀ)A and A has a column for each cluster's a.

    A cluster that has a coefficient to itself leaves no residual to show its error, and that sum
    would take it to have none. Its part of dᵀd is added, times the other clusters' mean square.
    No interval is narrower than that of independent rows.

    X has full rank. `contrasts` has shape (contrasts, k), and clusters are numbered without gaps.
    """
    order = np.argsort(cluster, kind="stable")
    root, residuals = np.sqrt(weights[order]), residuals[order]
    starts = np.flatnonzero(np.diff(cluster[order], prepend=-1))
    q, r = np.linalg.qr(matrix[order] * root[:, None])
    directions = np.linalg.solve(r.T, contrasts.T)
    plain = np.sum(directions**2, axis=0)

    adjusted, unseen, pace = np.empty_like(q), np.zeros(len(plain)), StepTimer()
    for rows in _batch_clusters(starts, len(q)):
        adjusted[rows], exact = _adjust_for_leverage(q[rows])
        unseen += np.sum((exact @ directions) ** 2, axis=0)
        if pace.is_due():
            yield Progress()

    bounds = np.append(starts, len(q))
    by_cluster = scipy.sparse.csr_array((np.ones(len(q)), np.arange(len(q)), bounds))
    variance, spread = np.zeros(len(plain)), np.zeros(len(plain))
    for at, direction in enumerate(directions.T):
        a = adjusted @ direction
        by_cluster.data = a
        variance[at] = np.sum((by_cluster @ residuals) ** 2)
        own, shared = by_cluster @ a, by_cluster @ q
        # tr P², without forming P = diag(own) − shared·sharedᵀ. Its trace is plain − unseen.
        spread[at] = own @ (own - 2 * np.einsum("ck,ck->c", shared, shared)) + np.sum(
            (shared.T @ shared) ** 2
        )
        if pace.is_due():
            yield Progress()

    mean_square, pooled_df = _pool_clusters(q, root, residuals, starts)
    se = np.sqrt(variance + unseen * mean_square)
    df = plain**2 / np.maximum(spread + unseen**2 / pooled_df, 1e-300)
    margin = np.maximum(t_quantile(df) * se, Z * np.sqrt(plain))
    estimate = Estimate(values, se, values - margin, values + margin, "t")
    return ClusteredContrasts(estimate, df, np.sqrt(plain), unseen / np.maximum(plain, 1e-300))


def _batch_clusters(starts: Ints, rows: int) -> Iterator[Ints]:
    """The rows of some clusters of one size at a time, in shape (clusters, size)."""
    sizes = np.diff(starts, append=rows)
    for size in np.unique(sizes).tolist():
        alike, step = starts[sizes == size], max(_BATCH_ROWS // size, 1)
        for first in range(0, len(alike), step):
            yield alike[first : first + step, None] + np.arange(size)


def _adjust_for_leverage(q: Floats) -> tuple[Floats, Floats]:
    """(I − QQᵀ)^−½ Q for each cluster's Q, and as rows the directions that they fit exactly."""
    # QQᵀ and QᵀQ have the same leverages, and the smaller is quicker.
    is_short = q.shape[1] < q.shape[2]
    flat = q if is_short else q.swapaxes(1, 2)
    leverage, vectors = np.linalg.eigh(flat @ flat.swapaxes(1, 2))
    is_exact, turned = 1 - leverage < _EXACT, vectors.swapaxes(1, 2) @ flat
    scale = np.where(is_exact, 0, 1 / np.sqrt(np.maximum(1 - leverage, _EXACT)))
    adjusted = vectors * scale[:, None] @ turned
    if is_short:
        return adjusted, turned[is_exact]
    return adjusted.swapaxes(1, 2), vectors.swapaxes(1, 2)[is_exact]


def _pool_clusters(q: Floats, root: Floats, residuals: Floats, starts: Ints) -> tuple[float, float]:
    """How many times the expected variance the clusters' totals have, at least 1, and on what df.

    If the model fits every total exactly, only the scatter of the rows is left to go by.
    """
    sizes = np.add.reduceat(root**2, starts)
    left = 1 - np.sum(np.add.reduceat(q * root[:, None], starts) ** 2, axis=1) / sizes
    if (df := float(left.sum())) < 0.5:
        return 1.0, max(len(q) - q.shape[1], 1)
    squares = np.add.reduceat(root * residuals, starts) ** 2 / sizes
    return max(float(squares.sum()) / df, 1.0), max(df, 1.0)
