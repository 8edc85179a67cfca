"""Population size from how the catch per effort falls as animals are removed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.intervals import t_quantile


@dataclass(frozen=True, eq=False)
class Decline:
    """A straight line through (x, y), and what it says of the population. NaN is no value."""

    x: Floats
    y: Floats
    slope: float
    # t² times the residual variance: how much worse a line may fit and still be plausible.
    slack: float
    population: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @property
    def spread(self) -> float:
        return float(((self.x - self.x.mean()) ** 2).sum())

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The line, and the half-width of its 95 % band."""
        away = x - self.x.mean()
        return self.y.mean() + self.slope * away, np.sqrt(
            self.slack * (1 / len(self.x) + away**2 / self.spread)
        )


def _line(x: Floats, y: Floats) -> Decline:
    across, up = x - x.mean(), y - y.mean()
    slope = float(across @ up / (across @ across)) if np.ptp(x) else math.nan
    slope = 0.0 if abs(slope) * np.ptp(x) < 1e-12 * abs(y).max() else slope
    residual, degrees = float(((up - slope * across) ** 2).sum()), len(x) - 2
    # Points exactly on the line show no scatter, and would give an interval of no width.
    has_scatter = degrees > 0 and residual > 1e-20 * float(y @ y)
    slack = (
        float(t_quantile(np.array(degrees))) ** 2 * residual / degrees if has_scatter else math.nan
    )
    return Decline(x, y, slope, slack)


def before(values: Floats) -> Floats:
    return np.cumsum(values) - values


def leslie(catch: Floats, effort: Floats, removed: Floats) -> Decline:
    """Catch per effort is q(N − K), with K removed before. The interval is Fieller's."""
    line = _line(before(removed), catch / effort)
    if not line.slope < 0:
        return line
    mean, middle = float(line.y.mean()), float(line.x.mean())
    # The band crosses zero where a·d² + 2b·d + c = 0, at d beyond the mean of K.
    a, b, c = (
        line.slope**2 - line.slack / line.spread,
        mean * line.slope,
        mean**2 - line.slack / len(catch),
    )
    if math.isnan(a):
        low = high = math.nan
    elif (square := b * b - a * c) < 0:
        low, high = 0.0, math.nan
    else:
        low = middle + c / (math.sqrt(square) - b)
        high = middle + (math.sqrt(square) - b) / a if a > 0 else math.nan
    return replace(line, population=middle - mean / line.slope, low=low, high=high)


def delury(catch: Floats, effort: Floats) -> Decline:
    """The log of catch per effort is log qN − qE, with E the effort before.

    As in Fieller's interval, an N is plausible if the best line that gives it fits nearly as well.
    """
    line = _line(before(effort), np.log(catch / effort))
    if not line.slope < 0:
        return line
    q, mean, middle = -line.slope, float(line.y.mean()), float(line.x.mean())
    population = math.exp(mean + q * middle) / q
    if math.isnan(line.slack):
        return replace(line, population=population)
    # The plausible lines fill an ellipse in slope and mean height; N is extreme on its edge.
    angle, reach = np.linspace(0, 2 * math.pi, 20_001), math.sqrt(line.slack / line.spread)
    slopes = q + reach * np.cos(angle)
    heights = mean + math.sqrt(line.slack / len(catch)) * np.sin(angle)
    logs = (heights + slopes * middle)[slopes > 0] - np.log(slopes[slopes > 0])
    high = math.exp(min(logs.max(), 700)) if q > reach else math.nan
    return replace(line, population=population, low=math.exp(logs.min()), high=high)
