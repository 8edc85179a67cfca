"""The share of males in traps, which may each draw mostly one sex."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.stats.estimate import Estimate, V
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import Z, binomial_interval, t_quantile
from crabwise.core.stats.significance import chi_square_p


def design_effect(males: Floats, females: Floats, group: Ints | None = None) -> float:
    """How many times the binomial variance the share has, from clusters such as hauls or days.

    It is 1 unless Pearson's χ² about each group's share has p < 0.05. Then it is
    Σ(x − np)²/Σnp(1 − p)(1 − n/N) · (t/z)², for x males of n in a cluster, and N in its group.
    """
    group = np.zeros(len(males), np.int64) if group is None else group
    n = males + females
    total = group_sums(group, n)[group]
    p = safe_divide(group_sums(group, males)[group], total)
    rows = n * p * (1 - p) > 0
    squares, variance = ((males - n * p) ** 2)[rows], (n * p * (1 - p))[rows]
    df = int(rows.sum()) - len(np.unique(group[rows]))
    if not chi_square_p(float((squares / variance).sum()), df) < 0.05:
        return 1.0
    ratio = squares.sum() / (variance @ (1 - n[rows] / total[rows]))
    return max(float(ratio * (t_quantile(df) / Z) ** 2), 1.0)


def male_share(males: V, females: V, effect: float) -> Estimate[V]:
    """Clopper and Pearson's limits, for the counts divided by the design effect."""
    share: Estimate[Any] = binomial_interval(males / effect, males / effect + females / effect)
    # A sex that is worth less than one independent animal sets no limit on its side.
    high = np.where((females > 0) & (females < effect), 1.0, share.high)
    value = safe_divide(males, males + females)
    return replace(share, value=value, low=share.low * (males >= effect), high=high)
