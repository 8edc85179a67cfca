"""The analytical model of settlement of Moloney, Botsford and Largier (1994)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.larvae.curves import Curve

POINTS_A_DAY = 4
_INTEGRATION_STEPS = 20_000


@dataclass(frozen=True, eq=False)
class TheoreticalSettlement:
    """Arrays have shape (times,), for the larvae that settle at each time t."""

    day: Floats
    temperature: Floats
    # R(t).
    hatching: Floats
    # a, in days.
    age: Floats
    # The three factors: R(t − a); g(t)/g(t − a); and exp(−∫D), shape (mortalities, times).
    lagged_hatching: Floats
    rate_ratio: Floats
    survival: Floats

    @property
    def rate(self) -> Floats:
        """S(t), shape (mortalities, times)."""
        return self.lagged_hatching * self.rate_ratio * self.survival

    @property
    def mean_rate(self) -> Floats:
        """Over time, shape (mortalities,)."""
        return np.asarray(np.trapezoid(self.rate, self.day) / self.day[-1])


def solve_settlement(
    days: int,
    temperature: Curve,
    hatching: Curve,
    development: Curve,
    mortalities: Sequence[Curve],
    longest_life: float,
) -> TheoreticalSettlement:
    """S(t) = R(t − a) · g(t)/g(t − a) · exp(−∫D), for t from 0 to `days`.

    Both integrals are over [t − a, t]. The age a makes ∫g = 1, and is at most `longest_life` days.
    `temperature` and the hatching rate R are curves of time. The rates of development, g, and of
    mortality, D, are per day, and are curves of temperature.
    """
    times = np.arange(days * POINTS_A_DAY + 1) / POINTS_A_DAY
    grid = np.linspace(-1.01 * longest_life, days, _INTEGRATION_STEPS)
    at_midpoints = temperature((grid[1:] + grid[:-1]) / 2)

    def integrate(rate: Curve) -> Floats:
        return np.append(0, rate(at_midpoints).cumsum() * (grid[1] - grid[0]))

    developed = integrate(development)
    hatch_times = np.interp(np.interp(times, grid, developed) - 1, developed, grid)
    hazards = [
        np.interp(times, grid, cumulative) - np.interp(hatch_times, grid, cumulative)
        for cumulative in map(integrate, mortalities)
    ]
    return TheoreticalSettlement(
        day=times,
        temperature=temperature(times),
        hatching=hatching(times),
        age=times - hatch_times,
        lagged_hatching=hatching(hatch_times),
        rate_ratio=development(temperature(times)) / development(temperature(hatch_times)),
        survival=np.exp(-np.array(hazards)),
    )
