"""Population size N from how the catch per effort falls as animals are removed (Seber 1982)."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.recapture.occasions import OccasionRule, group_occasions
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import t_interval, t_quantile
from crabwise.core.stats.regression import StraightLine, fit_line
from crabwise.core.stats.significance import t_p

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
    # Of the points lying on a straight line, against a parabola. NaN with under four passes.
    curvature_p: float = math.nan

    @property
    def population(self) -> Estimate[float]:
        """N, with its value and limits raised to the total removed if they are below it."""
        return self.extrapolated.transformed(lambda N: np.maximum(N, self.total_removed))

    @property
    def share_removed(self) -> float:
        return self.total_removed / self.population.value


def passes_in_log(
    log: CaptureLog, hauls: TrapHauls, is_removed: Mask, rule: OccasionRule
) -> RemovalPasses:
    """A pass for each occasion that has a rate, whose catch is the animals not caught before.

    `is_removed`, of shape (rows,), marks the captures that take an animal out of that population.
    """
    # The hauls make the occasions, so that one without a row in the log is a catch of none.
    occasion = group_occasions(hauls.day, rule).of_row
    new, used = np.nan_to_num(log.number) * ~log.recaptured, hauls.gives_rate
    effort = group_sums(occasion, np.where(used, hauls.trap_nights, 0))
    catch, passes = group_sums(occasion, hauls.catch(new) * used), np.flatnonzero(effort)
    # What an occasion without a rate removed still counts, with the pass before it.
    removed = group_sums(occasion, hauls.catch(new * is_removed))
    removed = np.add.reduceat(removed, np.append(0, passes[1:]))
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
    return replace(fit, extrapolated=N, catchability=q, curvature_p=_curvature_p(x, y))


def delury_bias(passes: RemovalPasses, fit: DepletionFit) -> float:
    """The share by which DeLury's N is low: a pass takes 1 − exp(−qf) of what is left, not qf."""
    qf = fit.catchability.value * float(passes.effort.mean())
    return 1 + math.expm1(-qf) / qf


def _curvature_p(x: Floats, y: Floats) -> float:
    """The t test of c in y = a + bx + cx², on n − 3 df."""
    if (df := len(x) - 3) < 1 or len(np.unique(x)) < 3:
        return math.nan
    basis = np.linalg.qr(np.vander((x - x.mean()) / np.ptp(x), 3, increasing=True))[0]
    effects = basis.T @ y
    # The floor keeps rounding error about a perfect line from passing for a bend.
    rss = max(float(((y - basis @ effects) ** 2).sum()), 1e-20 * float(y @ y))
    return t_p(float(effects[2]) / math.sqrt(rss / df), df)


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
