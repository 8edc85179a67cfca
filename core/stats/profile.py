"""Profile-likelihood limits of one parameter."""

from collections.abc import Callable

import numpy as np
import scipy

from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z

_MOST_DOUBLINGS = 7


def profile_interval(
    value: float, se: float, drop: Callable[[float], float], quantile: float = Z
) -> Estimate[float]:
    """Where `drop`, twice the fall of the maximised lnL with the parameter held, reaches z².

    A limit that is not found within about 250 standard errors is infinite.
    """

    def excess(at: float) -> float:
        # The root of the drop is nearly straight, so few steps find it.
        return float(np.sqrt(max(drop(at), 0))) - quantile if at != value else -quantile

    def limit(sign: int) -> float:
        inside = value
        for doubling in range(_MOST_DOUBLINGS):
            outside = value + sign * 1.1 * quantile * se * 2**doubling
            if excess(outside) > 0:
                return float(scipy.optimize.brentq(excess, inside, outside, xtol=se / 1000))
            inside = outside
        return sign * np.inf

    return Estimate(value, se, limit(-1), limit(1), "profile")
