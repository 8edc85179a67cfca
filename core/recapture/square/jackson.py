"""Jackson's own estimates, from the shares retained in the home square (ψs) and the plot (ψl)."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Mask, safe_divide
from crabwise.core.recapture.square.movement import movement_chances, sigma_for_retention


@dataclass(frozen=True, eq=False)
class JacksonEstimates:
    """φ = (rψl − ψs)/(r − 1) and ε = 1 − ψs/φ. None is clipped, and NaN is no value."""

    # With r = 2: a square loses twice the share that the plot does.
    survival: Floats
    emigration: Floats
    # At the point that iterating on r(ε) settles on.
    iterated_survival: Floats
    iterated_emigration: Floats

    @property
    def outside_range(self) -> Mask:
        values = [self.survival, self.emigration, self.iterated_survival, self.iterated_emigration]
        return np.asarray((abs(np.array(values) - 0.5) > 0.5 + 1e-9).any(axis=0))

    @property
    def undefined(self) -> Mask:
        return np.asarray(np.isnan(self.emigration) | np.isnan(self.iterated_emigration))


def estimate_jackson(in_square: Floats, in_plot: Floats) -> JacksonEstimates:
    """At the iteration's fixed point ψs = φR and ψl = φK, so ψs/ψl = R/K gives σ directly."""
    survival = 2 * in_plot - in_square
    survival[abs(survival) < 1e-12] = 0
    stay = movement_chances(sigma_for_retention(np.round(safe_divide(in_square, in_plot), 12))).stay
    emigration = 1 - safe_divide(in_square, survival)
    return JacksonEstimates(survival, emigration, in_square / stay, 1 - stay)
