"""Jackson's own estimates, from the shares retained in the home square (ψs) and the plot (ψl)."""

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.recapture.square.movement import chances, sigma_for_retention


def with_fixed_ratio(in_square: Floats, in_plot: Floats) -> tuple[Floats, Floats]:
    """φ and ε if a square loses twice the share that the plot does. Neither is clipped."""
    survival = 2 * in_plot - in_square
    survival[abs(survival) < 1e-12] = 0
    return survival, 1 - safe_divide(in_square, survival)


def with_modelled_ratio(in_square: Floats, in_plot: Floats) -> tuple[Floats, Floats]:
    """φ and ε at the point that iterating on r(ε) settles on; NaN where it has none.

    There ψs = φR and ψl = φK, so ψs/ψl = R/K gives σ directly.
    """
    stay = chances(sigma_for_retention(np.round(safe_divide(in_square, in_plot), 12))).stay
    return in_square / stay, 1 - stay
