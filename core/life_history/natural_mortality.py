"""Guesses at natural mortality, per year, from regressions over many stocks of fish."""

from typing import Literal

import numpy as np

from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z

Guess = Literal["hamel", "then-age", "then-growth", "pauly"]
# The SD of ln M about a guess from longevity (Hamel and Cope 2022); or from growth, where it is the
# 0.245 in log₁₀ M of Pauly (1980).
_BY_AGE, _BY_GROWTH = 0.31, 0.56


def _with_scatter(value: float, scatter: float) -> Estimate[float]:
    low, high = value * np.exp([-Z * scatter, Z * scatter])
    return Estimate(value, value * scatter, low, high, "lognormal")


def guess_mortality(
    growth: VonBertalanffy, oldest_age: float | None, temperature: float | None
) -> dict[Guess, Estimate[float]]:
    """Those that can be made, the best founded first. L∞ is in mm, and the temperature in °C."""
    centimetres, found = growth.l_infinity / 10, dict[Guess, Estimate[float]]()
    if oldest_age:
        found["hamel"] = _with_scatter(5.4 / oldest_age, _BY_AGE)
        found["then-age"] = _with_scatter(4.899 * oldest_age**-0.916, _BY_AGE)
    found["then-growth"] = _with_scatter(4.118 * growth.k**0.73 * centimetres**-0.33, _BY_GROWTH)
    if temperature:
        value = 10**-0.0066 * centimetres**-0.279 * growth.k**0.6543 * temperature**0.4634
        found["pauly"] = _with_scatter(value, _BY_GROWTH)
    return found


def split_mortality(total: Estimate[float], natural: Estimate[float]) -> Estimate[float]:
    """F = Z − M, unless that is below 0. Each limit adds the two margins in squares."""
    if (value := total.value - natural.value) < 0:
        return Estimate(np.nan)
    below, above = np.nan_to_num([natural.high - natural.value, natural.value - natural.low])
    low = value - np.hypot(total.value - total.low, below)
    high = value + np.hypot(total.high - total.value, above)
    se = float(np.hypot(total.se, np.nan_to_num(natural.se)))
    return Estimate(value, se, low, high, total.kind).clipped(0.0)
