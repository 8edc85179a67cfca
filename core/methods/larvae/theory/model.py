"""The settlement rate S(t) = R(t − a) · g(t)/g(t − a) · exp(−∫D), on a fine grid of time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError

Curve = Callable[[Floats], Floats]
_STEPS = 20_000


def development_rate(days_to_megalopa: Sequence[Sequence[float]], settles_at: float) -> Curve:
    """g at each temperature: a monotone cubic through the table, held constant beyond it."""
    temperatures, days = np.array(sorted(map(tuple, days_to_megalopa)), dtype=float).T
    if (np.diff(temperatures) == 0).any() or not 1 <= days.min() <= days.max() <= 2000:
        raise InputError("The table needs each temperature once, with from 1 to 2000 days.")
    if len(days) == 1:
        return lambda temperature: np.full(len(temperature), 1 / (settles_at * days[0]))
    tau = scipy.interpolate.PchipInterpolator(temperatures, days)
    return lambda temperature: 1 / (settles_at * tau(temperature.clip(*temperatures[[0, -1]])))


@dataclass(frozen=True, eq=False)
class Settlers:
    """Those that settle at each of some times."""

    age: Floats
    # R(t − a), and g(t)/g(t − a).
    hatching_then: Floats
    crowding: Floats
    # exp(−∫D), with a row for each mortality.
    survival: Floats

    @property
    def rate(self) -> Floats:
        return self.hatching_then * self.crowding * self.survival


def settlers(
    times: Floats, hatching: Curve, growth: Curve, deaths: Sequence[Curve], longest: float
) -> Settlers:
    """All the curves are of time. No larva takes more than `longest` days."""
    grid = np.linspace(times[0] - 1.01 * longest, times[-1], _STEPS)

    def integral(rate: Curve) -> Floats:
        middles = rate((grid[1:] + grid[:-1]) / 2)
        return np.append(0, middles.cumsum() * (grid[1] - grid[0]))

    developed = integral(growth)
    hatched = np.interp(np.interp(times, grid, developed) - 1, developed, grid)
    lost = [np.interp(times, grid, d) - np.interp(hatched, grid, d) for d in map(integral, deaths)]
    return Settlers(
        times - hatched, hatching(hatched), growth(times) / growth(hatched), np.exp(-np.array(lost))
    )
