"""From a linear predictor η to a rate, and from a derivative by the rate back to one by η.

Where a rate has a coefficient to itself, the search runs over an angle θ, as with MARK's sine link.
A rate of 0 or 1 is then an ordinary maximum, which on a logit would lie at infinity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from crabwise.core.common.arrays import Floats, Mask

# A chance this near 0 or 1 is taken to be there, and has no variance.
NEAR_BOUND = 1e-4
# How near an angle can take it.
_NEAREST = 1e-9
_LARGEST, _SHORTEST_GAP = 35.0, 0.05
Pullback = Callable[[Floats], Floats]


class Link(Protocol):
    """Arrays have shape (*cells, points, rows)."""

    def apply(self, eta: Floats) -> tuple[Floats, Pullback]: ...
    def is_interior(self, eta: Floats) -> Mask: ...
    def to_angle(self, eta: Floats) -> Floats: ...
    def from_angle(self, angle: Floats) -> tuple[Floats, Floats]:
        """η and dη/dθ, for arrays of any shape."""


def is_inside(chance: Floats) -> Mask:
    return np.asarray(abs(chance - 0.5) < 0.5 - NEAR_BOUND)


class Logit:
    def apply(self, eta: Floats) -> tuple[Floats, Pullback]:
        odds = np.exp(-eta.clip(-_LARGEST, _LARGEST))
        chance = 1 / (1 + odds)
        return chance, lambda d: d * (odds * chance * chance)

    def is_interior(self, eta: Floats) -> Mask:
        return is_inside(self.apply(eta)[0])

    def to_angle(self, eta: Floats) -> Floats:
        return np.asarray(4 * np.arctan(np.exp(eta / 2)))

    def from_angle(self, angle: Floats) -> tuple[Floats, Floats]:
        """The chance is sin²(θ/4)."""
        cosine = np.cos(angle / 2) / 2
        yes, no = 0.5 + _NEAREST - cosine, 0.5 + _NEAREST + cosine
        return np.log(yes / no), np.sin(angle / 2) / (4 * yes * no) * (1 + 2 * _NEAREST)


def modelled_gaps(gaps: Floats) -> Floats:
    """In their own unit, as in MARK; or in mean gaps, where survival per unit would underflow."""
    return gaps / gaps.mean() if gaps.mean() < _SHORTEST_GAP else gaps


@dataclass(frozen=True, eq=False)
class SurvivalLogit:
    """φ^Δ over gaps Δ along the first axis, where φ = expit η."""

    gaps: Floats

    def apply(self, eta: Floats) -> tuple[Floats, Pullback]:
        if (self.gaps == 1).all():
            return Logit().apply(eta)
        gaps, hazard = self.gaps.reshape(-1, *[1] * (eta.ndim - 1)), self._hazard(eta)
        survival = np.exp(-np.minimum(gaps * hazard, _LARGEST))
        return survival, lambda d: d * (-gaps * survival * np.expm1(-hazard))

    def is_interior(self, eta: Floats) -> Mask:
        return is_inside(np.exp(-self.gaps.mean() * self._hazard(eta)))

    def to_angle(self, eta: Floats) -> Floats:
        return Logit().to_angle(-np.log(np.expm1(self.gaps.min() * self._hazard(eta))))

    def from_angle(self, angle: Floats) -> tuple[Floats, Floats]:
        """The angle is that of survival over the shortest gap, so that all are smooth at 0."""
        logit, slope = Logit().from_angle(angle)
        hazard = self._hazard(logit) / self.gaps.min()
        d_hazard = slope / (1 + np.exp(logit)) / self.gaps.min()
        return -hazard - np.log(-np.expm1(-hazard)), d_hazard / -np.expm1(-hazard)

    @staticmethod
    def _hazard(eta: Floats) -> Floats:
        return np.asarray(np.log1p(np.exp(-eta.clip(-700, _LARGEST))))


class _Unbounded:
    """For a rate, or odds, of sinh²(θ/2)."""

    def to_angle(self, eta: Floats) -> Floats:
        return np.asarray(2 * np.arcsinh(np.exp(eta / 2)))

    def from_angle(self, angle: Floats) -> tuple[Floats, Floats]:
        angle = angle.clip(-_LARGEST, _LARGEST)
        rate = np.sinh(angle / 2) ** 2 + _NEAREST
        return np.log(rate), np.sinh(angle) / (2 * rate)


class Log(_Unbounded):
    def apply(self, eta: Floats) -> tuple[Floats, Pullback]:
        rate = np.exp(eta.clip(-_LARGEST, _LARGEST))
        return rate, lambda d: d * rate

    def is_interior(self, eta: Floats) -> Mask:
        return np.asarray(eta > np.log(NEAR_BOUND))


@dataclass(frozen=True, eq=False)
class MultinomialLogit(_Unbounded):
    """Shares that sum to 1 along an axis. One of them has η = 0."""

    axis: int
    # What multiplies each one's odds, such as the time that it had.
    exposure: Floats | float = 1.0

    def apply(self, eta: Floats) -> tuple[Floats, Pullback]:
        odds = np.exp(eta.clip(-200, 200)) * self.exposure
        shares = odds / odds.sum(axis=self.axis, keepdims=True)
        return shares, lambda d: shares * (d - (d * shares).sum(axis=self.axis, keepdims=True))

    def is_interior(self, eta: Floats) -> Mask:
        return is_inside(self.apply(eta)[0])
