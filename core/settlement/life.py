"""Donahue's (2006) model of a settler's growth, survival and fitness. Rates are per day."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crabwise.core.common.arrays import Floats

# Gauss–Legendre nodes in the square root of time, which crowds them where the risk is.
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_TIMES, _SHARES = ((_ROOTS + 1) / 2) ** 2, _WEIGHTS * (_ROOTS + 1) / 2


@dataclass(frozen=True, kw_only=True)
class Life:
    """Its methods take numbers or arrays. `settlers` includes the newcomer.

    The last two fields are not in the paper, and are assumptions.
    """

    kappa: float = 0.0136
    delta: float = 5.98e-4
    gamma: float = 1.47e-4
    l0: float = 1.5
    a_adult: float = 0.001
    a_settler: float = 0.311
    # 0 turns the Allee effect off.
    beta_ratio: float = 0.875
    beta_length: float = 0.873
    days: float = 365.0
    settler_weight: float = 1.0

    def _growth(self, adults: ArrayLike, settlers: ArrayLike, kappa: ArrayLike | None) -> Floats:
        """L∞ − L0."""
        crowd = np.add(adults, np.multiply(self.settler_weight, settlers))
        final = np.subtract(self.kappa if kappa is None else kappa, self.gamma * crowd) / self.delta
        growth: Floats = np.maximum(final - self.l0, 0)
        return growth

    def size(
        self, adults: ArrayLike, settlers: ArrayLike, kappa: ArrayLike | None = None
    ) -> Floats:
        """In mm, at first breeding."""
        size: Floats = self.l0 - self._growth(adults, settlers, kappa) * np.expm1(
            -self.delta * self.days
        )
        return size

    def log_survival(
        self,
        adults: ArrayLike,
        settlers: ArrayLike,
        kappa: ArrayLike | None = None,
        predators: ArrayLike = 1.0,
    ) -> Floats:
        """To first breeding."""
        grown = self._growth(adults, settlers, kappa)[..., None] * -np.expm1(
            -self.delta * self.days * _TIMES
        )
        exposure = np.exp(-self.beta_length * grown) @ _SHARES
        exposure = exposure * np.exp(
            -self.beta_length * self.l0 - self.beta_ratio * np.divide(adults, settlers)
        )
        log_survival: Floats = -self.days * np.multiply(
            predators, self.a_adult + self.a_settler * exposure
        )
        return log_survival

    def log_fitness(
        self,
        adults: ArrayLike,
        settlers: ArrayLike,
        kappa: ArrayLike | None = None,
        predators: ArrayLike = 1.0,
    ) -> Floats:
        """Of survival × size³, to which the number of eggs is taken to be proportional."""
        size = self.size(adults, settlers, kappa)
        found: Floats = self.log_survival(adults, settlers, kappa, predators) + 3 * np.log(size)
        return found
