"""Length at age."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats


@dataclass(frozen=True)
class VonBertalanffy:
    """L(t) = L∞·(1 − exp(−k(t − t₀))), with ages in years and k per year."""

    l_infinity: float
    k: float
    t0: float = 0.0

    def length_at(self, age: Floats) -> Floats:
        length: Floats = self.l_infinity * -np.expm1(-self.k * (age - self.t0))
        return length

    def age_at(self, length: Floats) -> Floats:
        """t₀ − ln(1 − L/L∞)/k. NaN at or above L∞."""
        remaining = 1 - length / self.l_infinity
        age: Floats = self.t0 - np.log(np.where(remaining > 0, remaining, np.nan)) / self.k
        return age
