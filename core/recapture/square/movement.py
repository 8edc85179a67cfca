"""Where an animal ends up after a normal step of SD σ per axis, measured in square sides."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats

_DISTANCES = np.array([0.0, -1.0, -2.0])


class MovementChances(NamedTuple):
    """Of a survivor ending in its own square, one given neighbour, or the diagonal one."""

    stay: Floats
    adjacent: Floats
    diagonal: Floats

    @property
    def anywhere(self) -> Floats:
        """K = R + 2A + X: of ending in the plot."""
        return self.stay + 2 * self.adjacent + self.diagonal


def _H(d: Floats, sigma: Floats) -> Floats:
    """H(d) = dΦ(d/σ) + σϕ(d/σ), for d ≤ 0."""
    # Beyond 30 σ both terms are nil, and exp is slow to say so.
    z = np.maximum(d / np.maximum(sigma, 1e-100), -30)
    H: Floats = sigma * (z * scipy.special.ndtr(z) + np.exp(z * z / -2) / math.sqrt(2 * math.pi))
    return H


def _axis_chances(sigma: Floats) -> tuple[Floats, Floats]:
    """1 − c(0) and c(1), where c(k) = H(k+1) − 2H(k) + H(k−1).

    Since H(d) = d + H(−d), both can be written in the small values alone, which keeps their digits.
    """
    H0, H1, H2 = _H(_DISTANCES.reshape(-1, *[1] * np.ndim(sigma)), sigma)
    return 2 * (H0 - H1), H0 - 2 * H1 + H2


def movement_chances(sigma: Floats) -> MovementChances:
    """R = c(0)², A = c(0)c(1) and X = c(1)², where c(k) is the chance of moving k along an axis."""
    away, c1 = _axis_chances(sigma)
    c0 = 1 - away
    return MovementChances(c0 * c0, c0 * c1, c1 * c1)


@cache
def _inversion_table() -> tuple[Floats, Floats, Floats]:
    """log σ against the logits of ε and of c(1)/c(0). Both are nearly straight, so invert well."""
    log_sigma = np.linspace(math.log(1e-12), math.log(300), 12_001)
    away, c1 = _axis_chances(np.exp(log_sigma))
    emigration = np.log(away * (2 - away)) - 2 * np.log1p(-away)
    return log_sigma, emigration, np.log(c1 / (1 - away - c1))


def _invert(share: Floats, logits: Floats) -> Floats:
    sigma = np.exp(np.interp(scipy.special.logit(share), logits, _inversion_table()[0]))
    return np.where(share == 0, 0.0, sigma)


def sigma_for_emigration(emigration: Floats) -> Floats:
    """The step that takes this share of animals out of their square."""
    return _invert(emigration, _inversion_table()[1])


def sigma_for_retention(square_over_plot: Floats) -> Floats:
    """The step for which R/K has this value; NaN outside (1/4, 1], where there is none."""
    possible = (square_over_plot > 0.25) & (square_over_plot <= 1)
    return _invert(np.where(possible, square_over_plot, np.nan) ** -0.5 - 1, _inversion_table()[2])


def emigration_ratio(emigration: Floats) -> Floats:
    """r(ε): emigration from a square over that from the plot. It falls from 2 towards 1."""
    emigration = np.maximum(emigration, 1e-7)
    return emigration / (1 - movement_chances(sigma_for_emigration(emigration)).anywhere)
