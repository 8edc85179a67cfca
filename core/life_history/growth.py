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


def growing_time(
    age: Floats, start: Floats | float, amplitude: Floats | float, phase: Floats | float
) -> Floats:
    """Age as growth feels it where that is seasonal (Somers 1988), for a life begun at `start`.

    It is age + C·(sin 2π(t − ts) − sin 2π(t₀ − ts))/2π, with t = t₀ + age, all in years.
    """
    then = 2 * np.pi * (start - phase)
    return np.asarray(age + amplitude * (np.sin(then + 2 * np.pi * age) - np.sin(then)) / 2 / np.pi)


@dataclass(frozen=True)
class GrowthErrors:
    """The standard errors of L∞ and k as shares of them, and the correlation of the two."""

    l_infinity: float = 0.0
    k: float = 0.0
    correlation: float = 0.0

    @property
    def root(self) -> Floats:
        """R, for which RRᵀ is the covariance of ln L∞ and ln k."""
        rest = np.sqrt(1 - self.correlation**2)
        return np.array([[self.l_infinity, 0], [self.k * self.correlation, self.k * rest]])
