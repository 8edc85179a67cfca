"""Shares and means of things that come in clusters: the animals of a haul, the moves of one."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.stats.estimate import Estimate, V
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import Z, binomial_interval, t_interval, t_quantile
from crabwise.core.stats.means import Bounds, allow_for_skew
from crabwise.core.stats.significance import chi_square_p


def design_effect(hits: Floats, misses: Floats, group: Ints | None = None) -> float:
    """How many times the binomial variance the share has, from clusters such as hauls or days.

    It is 1 unless Pearson's χ² about each group's share has p < 0.05. Then it is
    Σ(x − np)²/Σnp(1 − p)(1 − n/N) · (t/z)², for x hits of n in a cluster, and N in its group.
    """
    group = np.zeros(len(hits), np.int64) if group is None else group
    n = hits + misses
    total = group_sums(group, n)[group]
    p = safe_divide(group_sums(group, hits)[group], total)
    rows = n * p * (1 - p) > 0
    squares, variance = ((hits - n * p) ** 2)[rows], (n * p * (1 - p))[rows]
    df = int(rows.sum()) - len(np.unique(group[rows]))
    if not chi_square_p(float((squares / variance).sum()), df) < 0.05:
        return 1.0
    ratio = squares.sum() / (variance @ (1 - n[rows] / total[rows]))
    return max(float(ratio * (t_quantile(df) / Z) ** 2), 1.0)


def clustered_share(hits: V, misses: V, effect: float) -> Estimate[V]:
    """Clopper and Pearson's limits, for the counts divided by the design effect."""
    share: Estimate[Any] = binomial_interval(hits / effect, hits / effect + misses / effect)
    # A count that is worth less than one independent trial sets no limit on its side.
    high = np.where((misses > 0) & (misses < effect), 1.0, share.high)
    value = safe_divide(hits, hits + misses)
    return replace(share, value=value, low=share.low * (hits >= effect), high=high)


def clustered_ratio(totals: Floats, sizes: Floats) -> Estimate[float]:
    """R = Σy/Σx, from each cluster's total y ≥ 0 and size x > 0. Where x counts, R is a mean.

    SE² = Σ(y − Rx)²/(1 − x/Σx)/(Σx)², which with one value in each cluster is s²/n. Student's t has
    (Σx)²/Σx² − 1 df, and the upper limit allows for a long tail. No limits if nothing varies.
    """
    if not len(sizes):
        return Estimate(np.nan)
    weight = sizes / sizes.sum()
    ratio = float(totals.sum() / sizes.sum())
    residuals = totals / sizes.sum() - ratio * weight
    if len(sizes) < 2 or not abs(residuals).max() > 1e-12 * ratio:
        return Estimate(ratio)
    se, clusters = np.sqrt((residuals**2 / (1 - weight)).sum()), 1 / (weight @ weight)
    plain = t_interval(np.array([ratio]), se, max(clusters - 1, 1))
    # The largest total, as it would stand in a cluster of the usual size.
    largest = np.array([totals.max() / sizes.sum() * clusters])
    return allow_for_skew(plain, np.array([clusters]), np.zeros(1), largest, Bounds(0.0)).at(0)
