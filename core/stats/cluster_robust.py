"""Intervals that allow for clusters of rows, and stay honest when the clusters are few.

statsmodels' clustered covariance has neither the correction for leverage nor the degrees of
freedom, without which the intervals of a few clusters are far too narrow.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Sparse
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.stats.design import invert_gram, scale_rows, weighted_gram
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import cumulative_count, distinct_in_columns
from crabwise.core.stats.intervals import Z, t_quantile

# A cluster whose leverage is this near to 1 is fitted exactly.
_EXACT = 1e-7
# A batch of clusters has at most so many rows, and takes about so many multiplications.
_BATCH_ROWS, _BATCH_WORK = 4096, 30_000_000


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
    matrix: Floats | Sparse,
    weights: Floats,
    residuals: Floats,
    cluster: Ints,
) -> Steps[ClusteredContrasts]:
    """Intervals for the `values` cᵀβ, by bias-reduced linearisation (Bell and McCaffrey 2002).

    With Z = W½X, B = (ZᵀZ)⁻¹, H = ZBZᵀ and Pearson residuals e, the variance is Σ (aᵀe)² over the
    clusters, where a = (I − H)^−½ ZBc in the cluster's own rows. Student's t has Satterthwaite's
    degrees of freedom, (tr P)²/tr P², where P = Aᵀ(I − H)A and A has a column for each cluster's a.

    A cluster that has a coefficient to itself leaves no residual to show its error, and that sum
    would take it to have none. Its part of cᵀBc is added, times the other clusters' mean square.
    No interval is narrower than that of independent rows.

    X has full rank. `contrasts` has shape (contrasts, k), and clusters are numbered without gaps.
    """
    order = np.argsort(cluster, kind="stable")
    root, residuals = np.sqrt(weights[order]), residuals[order]
    starts = np.flatnonzero(np.diff(cluster[order], prepend=-1))
    z = scale_rows(scipy.sparse.csr_array(matrix)[order], root)
    bread = invert_gram((z.T @ z).toarray())
    directions = contrasts @ bread
    plain = np.sum(directions * contrasts, axis=1)

    batches, pace = list(_batch_clusters(starts, z.shape)), StepTimer()
    own_columns, adjustments, unseen = [], [], np.zeros(len(plain))
    for rows in batches:
        packed, columns = _pack_clusters(z[rows.ravel()], rows.shape[1])
        adjustment, exact = _adjust_for_leverage(packed, columns, bread)
        own_columns.append(_set_apart(packed))
        adjustments.append(adjustment)
        unseen += np.sum((exact @ directions.T) ** 2, axis=0)
        if pace.is_due():
            yield Progress()
    apart = scipy.sparse.block_diag(own_columns, "csr")
    adjustment = scipy.sparse.vstack(adjustments, "csr")
    place = np.argsort(np.concatenate(batches, axis=None))

    bounds = np.append(starts, len(root))
    by_cluster = scipy.sparse.csr_array((root, np.arange(len(root)), bounds))
    mean_square, pooled_df = _pool_clusters(by_cluster, z, bread, residuals)
    variance, spread = np.zeros(len(plain)), np.zeros(len(plain))
    for at, direction in enumerate(directions):
        by_cluster.data = a = (apart @ (adjustment @ direction))[place]
        variance[at] = np.sum((by_cluster @ residuals) ** 2)
        own, shared = by_cluster @ a, by_cluster @ z
        # tr P², without forming P = diag(own) − shared·B·sharedᵀ. Its trace is plain − unseen.
        product = bread @ (shared.T @ shared).toarray()
        crossed = np.sum(bread * weighted_gram(shared, own))
        spread[at] = own @ own - 2 * crossed + np.sum(product * product.T)
        if pace.is_due():
            yield Progress()

    se = np.sqrt(variance + unseen * mean_square)
    df = plain**2 / np.maximum(spread + unseen**2 / pooled_df, 1e-300)
    margin = np.maximum(t_quantile(df) * se, Z * np.sqrt(plain))
    estimate = Estimate(values, se, values - margin, values + margin, "t")
    return ClusteredContrasts(estimate, df, np.sqrt(plain), unseen / np.maximum(plain, 1e-300))


def _batch_clusters(starts: Ints, shape: tuple[int, int]) -> Iterator[Ints]:
    """The rows of some clusters of one size at a time, in shape (clusters, size)."""
    sizes = np.diff(starts, append=shape[0])
    for size in np.unique(sizes).tolist():
        most = min(_BATCH_ROWS, _BATCH_WORK // min(size, shape[1]) ** 2)
        alike, step = starts[sizes == size], max(most // size, 1)
        for first in range(0, len(alike), step):
            yield alike[first : first + step, None] + np.arange(size)


def _adjust_for_leverage(packed: Floats, columns: Ints, bread: Floats) -> tuple[Sparse, Sparse]:
    """As rows: each cluster's K, for which ZK = (I − H)^−½ Z; and the directions it fits exactly.

    With Z = QS and SBSᵀ = VΛVᵀ, K = I + BSᵀV·g(Λ)·VᵀS, where g(λ) = ((1 − λ)^−½ − 1)/λ. K has a
    row for each column that the cluster uses, however many rows that has.
    """
    triangle = np.asarray(np.linalg.qr(packed, "r"))
    own_bread = bread[columns[:, :, None], columns[:, None]]
    leverage, vectors = np.linalg.eigh(triangle @ own_bread @ triangle.swapaxes(1, 2))
    is_exact, turned = 1 - leverage < _EXACT, vectors.swapaxes(1, 2) @ triangle
    left = np.sqrt(np.maximum(1 - leverage, _EXACT))
    g = np.where(is_exact, -1 / np.maximum(leverage, 0.5), 1 / (left * (1 + left)))
    count, width = columns.shape
    adjustment = np.eye(width) + own_bread @ turned.swapaxes(1, 2) * g[:, None] @ turned

    def unpack(rows: Floats, cluster: Ints) -> Sparse:
        entries = rows.ravel(), columns[cluster].ravel(), np.arange(len(cluster) + 1) * width
        return scipy.sparse.csr_array(entries, (len(cluster), len(bread)))

    every = np.arange(count).repeat(width)
    return unpack(adjustment, every), unpack(turned[is_exact], is_exact.nonzero()[0])


def _set_apart(packed: Floats) -> Sparse:
    """The clusters along the diagonal of one matrix."""
    (count, size, width), (cluster, row, slot) = packed.shape, packed.nonzero()
    places = cluster * size + row, cluster * width + slot
    return scipy.sparse.csr_array(
        (packed[cluster, row, slot], places), (count * size, count * width)
    )


def _pack_clusters(z: Sparse, size: int) -> tuple[Floats, Ints]:
    """Each cluster's rows in only the columns that it uses, and which those are.

    The shapes are (clusters, size, most columns) and (clusters, most columns), padded with zeros.
    """
    entries, count = z.tocoo(), z.shape[0] // size
    cluster, row = np.divmod(entries.row.astype(np.int64), size)
    pairs, pair = distinct_in_columns(cluster, entries.col)
    owner, column = pairs.astype(np.int64).T
    slot = cumulative_count(owner)
    columns = np.zeros((count, slot.max(initial=0) + 1), np.int64)
    columns[owner, slot] = column
    blocks = np.zeros((count, size, columns.shape[1]))
    blocks[cluster, row, slot[pair]] = entries.data
    return blocks, columns


def _pool_clusters(
    roots: Sparse, z: Sparse, bread: Floats, residuals: Floats
) -> tuple[float, float]:
    """How many times the expected variance the clusters' totals have, at least 1, and on what df.

    `roots` has W½, in a row for each cluster. If the model fits every total exactly, only the
    scatter of the rows is left to go by.
    """
    sizes = roots @ roots.data
    if (df := len(sizes) - float(np.sum(bread * weighted_gram(roots @ z, 1 / sizes)))) < 0.5:
        return 1.0, max(len(residuals) - len(bread), 1)
    squares = (roots @ residuals) ** 2 / sizes
    return max(float(squares.sum()) / df, 1.0), max(df, 1.0)
