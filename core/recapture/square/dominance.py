"""The paper's test of whether mortality exceeds emigration in most plots."""

from dataclasses import dataclass

import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.significance import binomial_p


@dataclass(frozen=True)
class DominanceTest:
    # Without ties.
    plots: int
    mortality_greater: int
    # Two-sided, and against mortality being the greater in more than half.
    p: float
    p_greater: float


def check_dominance(excess: Floats) -> DominanceTest:
    """The exact sign test of each plot's M − ε."""
    more, fewer = (excess > 0).sum(), (excess < 0).sum()
    p_greater = float(scipy.special.betainc(more, fewer + 1, 0.5)) if more else 1.0
    return DominanceTest(int(more + fewer), int(more), float(binomial_p(more, fewer)), p_greater)
