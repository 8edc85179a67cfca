"""Population size N from how the catch per effort falls as animals are removed (Seber 1982)."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import t_interval, t_quantile
from crabwise.core.stats.regression import StraightLine, fit_line

DepletionEstimator = Literal["leslie", "delury"]
_UNKNOWN = Estimate(math.nan)


@dataclass(frozen=True, eq=False)
class RemovalPasses:
    """Arrays of shape (passes,), in order. Catch may be a number or a weight."""

    catch: Floats
    effort: Floats
    # What the pass took out of the population, in the unit of the catch.
    removed: Floats

    @property
    def catch_per_effort(self) -> Floats:
        return self.catch / self.effort

    @property
    def removed_before(self) -> Floats:
        return np.cumsum(self.removed) - self.removed

    @property
    def effort_before(self) -> Floats:
        return np.cumsum(self.effort) - self.effort


@dataclass(frozen=True, eq=False)
class DepletionFit:
    """The estimates are NaN unless the line falls, and so is a limit that does not exist."""

    # None unless there are two passes to draw it through.
    line: StraightLine | None
    total_removed: float
    # N from the line alone, which may be less than was removed.
    extrapolated: Estimate[float] = _UNKNOWN
    # q: the share of the population that one unit of effort takes.
    catchability: Estimate[float] = _UNKNOWN

    @property
    def population(self) -> Estimate[float]:
        """N, with its value and limits raised to the total removed if they are below it."""
        return self.extrapolated.transformed(lambda N: np.maximum(N, self.total_removed))


def passes_in_log(log: CaptureLog, hauls: TrapHauls, is_removed: Mask) -> RemovalPasses:
    """A pass for each occasion that has a rate, whose catch is the animals not caught before.

    `is_removed`, of shape (rows,), marks the captures that take an animal out of that population.
    """
    # A haul with no row in the log only counts if it lies within an occasion.
    occasion = np.searchsorted(log.occasions.starts, hauls.day, side="right") - 1
    last_days = np.zeros(len(log.occasions))
    np.maximum.at(last_days, log.occasions.of_row, log.day)
    used = hauls.gives_rate & (occasion >= 0) & (hauls.day <= last_days[occasion])
    effort = group_sums(occasion[used], hauls.trap_nights[used], len(log.occasions))
    catch = log.total(~log.recaptured & used[hauls.of_row])
    passes = np.flatnonzero(effort)
    # What an occasion without a rate removed still counts, with the pass before it.
    removed = np.add.reduceat(log.total(~log.recaptured & is_removed), np.append(0, passes[1:]))
    return RemovalPasses(catch[passes], effort[passes], removed[: len(passes)])


def fit_depletion(passes: RemovalPasses, estimator: DepletionEstimator) -> DepletionFit | None:
    """Leslie's line is C/f = q(N − K), and DeLury's is ln(C/f) = ln(qN) − qE.

    A pass has catch C and effort f, after K were removed with effort E. There is no fit by DeLury's
    unless every pass has a catch, and removes all of it.
    """
    if estimator == "leslie":
        x, y = passes.removed_before, passes.catch_per_effort
    elif passes.catch.all() and (passes.removed == passes.catch).all():
        x, y = passes.effort_before, np.log(passes.catch_per_effort)
    else:
        return None
    line = fit_line(x, y)
    fit = DepletionFit(line, float(passes.removed.sum()))
    # Rounding error can tilt a level line.
    if line is None or not -line.slope.value * np.ptp(x) > 1e-12 * abs(y).max():
        return fit
    N = _leslie_population(line) if estimator == "leslie" else _delury_population(line)
    q = t_interval(-line.slope.value, line.slope.se, line.n - 2).clipped(least=0)
    return replace(fit, extrapolated=N, catchability=q)


def _margins(line: StraightLine) -> list[float]:
    """t·SE of the line's height at the mean of x, and of its slope."""
    return [float(t_quantile(line.n - 2) * se) for se in line.model.standard_errors]


def _leslie_population(line: StraightLine) -> Estimate[float]:
    """Where the line reaches zero. Fieller's limits are where its 95 % band does."""
    (height, slope), (height_margin, slope_margin) = line.model.coefficients, _margins(line)
    N = float(line.mean_x - height / slope)
    if math.isnan(slope_margin):
        return Estimate(N)
    # The band crosses zero where a·d² + 2b·d + c = 0, at d beyond the mean of K.
    a, b, c = slope**2 - slope_margin**2, height * slope, height**2 - height_margin**2
    if b * b < a * c:
        return Estimate(N, low=0.0, kind="fieller")
    root = math.sqrt(b * b - a * c) - b
    high = line.mean_x + root / a if a > 0 else math.nan
    return Estimate(N, low=line.mean_x + c / root, high=high, kind="fieller")


def _delury_population(line: StraightLine) -> Estimate[float]:
    """exp(intercept)/q. An N is plausible if the best line that gives it fits nearly as well."""
    (height, slope), (height_margin, slope_margin) = line.model.coefficients, _margins(line)
    N = math.exp(line.intercept) / float(-slope)
    if math.isnan(slope_margin):
        return Estimate(N)
    # The plausible lines fill an ellipse in q and height; N is extreme on its edge.
    angle = np.linspace(0, 2 * math.pi, 20_001)
    q, heights = -slope + slope_margin * np.cos(angle), height + height_margin * np.sin(angle)
    log_N = (heights + q * line.mean_x)[q > 0] - np.log(q[q > 0])
    high = math.exp(min(log_N.max(), 700)) if -slope > slope_margin else math.nan
    return Estimate(N, low=math.exp(log_N.min()), high=high, kind="profile")
