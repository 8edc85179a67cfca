"""The mean of compass bearings, of which one animal may give several."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import t_quantile
from crabwise.core.stats.means import FEWEST_VALUES


@dataclass(frozen=True, eq=False)
class MeanDirection:
    # Degrees clockwise from north. The interval runs clockwise from `low`, and may pass north.
    bearing: Estimate[float]
    # The length of the mean unit vector: 0 for no common direction, and 1 if all are alike.
    r: float
    rayleigh_p: float
    animals: int

    @property
    def is_clear(self) -> bool:
        return not np.isnan(self.bearing.low)


def mean_direction(bearings: Floats, animal: Ints) -> MeanDirection:
    """From degrees, and the animal that each belongs to, both of shape (moves,).

    Rayleigh's p = exp(√(1 + 4n + 4n²(1 − r²)) − 1 − 2n) (Zar 1999). Of N moves, n = N²/Σ|Sᵢ|² and
    at most N, where Sᵢ is the sum of animal i's unit vectors. So an animal that keeps to one
    heading counts once, and with one move each n = N.

    If p < 0.05 among five animals or more, the limits are θ ± asin(t·SE) (Fisher 1993), with
    SE² = Σuᵢ²/(1 − mᵢ/N)/(Nr)², where uᵢ is the part across θ of the sum of animal i's mᵢ moves.
    """
    if not (count := len(bearings)):
        return MeanDirection(Estimate(np.nan), np.nan, np.nan, 0)
    which, angles = np.unique(animal, return_inverse=True)[1], np.radians(bearings)
    sums = group_sums(which, np.cos(angles)) + 1j * group_sums(which, np.sin(angles))
    r, mean = min(float(abs(sums.sum())) / count, 1), float(np.angle(sums.sum()))
    n = count**2 / max(float((abs(sums) ** 2).sum()), count)
    p = min(float(np.exp(np.sqrt(1 + 4 * n + 4 * n**2 * (1 - r**2)) - 1 - 2 * n)), 1)
    # Moves that cancel out have no mean direction.
    bearing = Estimate(_to_compass(mean) if r > 1e-9 else np.nan)
    if p < 0.05 and len(sums) >= FEWEST_VALUES:
        weight, across = group_sums(which) / count, (sums * np.exp(-1j * mean)).imag
        se = float(np.sqrt((across**2 / (1 - weight)).sum())) / (count * r)
        if (sine := float(t_quantile(max(1 / float(weight @ weight) - 1, 1))) * se) < 1:
            low, high = (_to_compass(mean + side * np.arcsin(sine)) for side in (-1, 1))
            bearing = Estimate(bearing.value, np.degrees(se), low, high, "t")
    return MeanDirection(bearing, r, p, len(sums))


def _to_compass(angle: float) -> float:
    """Rounded first, or a hair west of north would be 360°."""
    return round(float(np.degrees(angle)), 10) % 360
