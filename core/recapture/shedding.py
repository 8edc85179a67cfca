"""Estimates from single tags, corrected for a known rate at which those are shed."""

import numpy as np

from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z


def subtract_rate(total: Estimate[float], shedding: Estimate[float]) -> Estimate[float]:
    """A rate of loss less the independent rate of shedding, and never below 0.

    Each limit adds the two margins in squares (Zou and Donner 2008), which keeps any skew.
    """
    value, margin = total.value - shedding.value, Z * shedding.se
    low = value - np.hypot(total.value - total.low, margin)
    high = value + np.hypot(total.high - total.value, margin)
    se = float(np.hypot(total.se, shedding.se))
    return Estimate(max(value, 0.0), se, low, high, total.kind).clipped(0.0)


def correct_survival(apparent: Estimate[float], shedding: Estimate[float]) -> Estimate[float]:
    """φ·exp(L), since apparent survival is true survival × retention. Both are per one unit."""
    value, high, low = -np.log(np.maximum([apparent.value, apparent.low, apparent.high], 1e-300))
    se = apparent.se / max(apparent.value, 1e-300)
    deaths = subtract_rate(Estimate(float(value), se, low, high), shedding)
    survival = float(np.exp(-deaths.value))
    return Estimate(survival, survival * deaths.se, np.exp(-deaths.high), np.exp(-deaths.low))
