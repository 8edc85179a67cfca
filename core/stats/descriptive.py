"""Descriptive statistics: of many groups at once, and of one number against another.

`group` gives each row's group, from 0, and `size` is the number of groups.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask, safe_divide
from crabwise.core.stats.design import polynomial
from crabwise.core.stats.estimate import Estimate, V
from crabwise.core.stats.frequencies import EACH_ONCE, Frequencies
from crabwise.core.stats.intervals import (
    binomial_interval,
    plus_minus_sd,
    plus_minus_se,
    t_quantile,
)
from crabwise.core.stats.means import UNBOUNDED, Bounds, allow_for_skew
from crabwise.core.stats.regression import StraightLine, fit_line
from crabwise.core.stats.unequal_variances import robust_se_ratios

MeanLimits = Literal["interval", "se", "sd"]
TrendKind = Literal["linear", "power"]
# In a bar of so many classes, one more or less hardly shows.
_MOST_SINGLE_COUNTS = 40
_MANY_STEPS = 10


@dataclass(frozen=True, eq=False)
class GroupStatistics:
    """Each of shape (groups,), and NaN where a group has too few values."""

    n: Floats
    # With its t interval, allowing for skew and for the bounds. Equal values have no limits.
    mean: Estimate[Floats]
    sd: Floats
    total: Floats
    minimum: Floats
    q1: Floats
    median: Floats
    q3: Floats
    maximum: Floats
    bounds: Bounds

    @property
    def rests_on_few(self) -> Mask:
        """The SE is over half the mean's distance from its lower bound."""
        return np.asarray(self.mean.se > (self.mean.value - self.bounds.least) / 2)

    def mean_with(self, limits: MeanLimits) -> Estimate[Floats]:
        if limits == "sd":
            return plus_minus_sd(self.mean.value, self.sd)
        return plus_minus_se(self.mean.value, self.mean.se) if limits == "se" else self.mean


def describe_groups(
    values: Floats,
    group: Ints,
    size: int,
    bounds: Bounds = UNBOUNDED,
    frequencies: Frequencies = EACH_ONCE,
) -> GroupStatistics:
    """Of the values that are not missing.

    With raised frequencies the variance is over their sum, and the mean has no SE or limits.
    """
    known = ~np.isnan(values)
    values, group, frequencies = values[known], group[known], frequencies[known]
    n, sums = frequencies.group_counts(group, size), frequencies.group_sums(group, values, size)
    mean = safe_divide(sums, n)
    # A second pass takes out the rounding of the first, so that equal values have no spread.
    mean += safe_divide(frequencies.group_sums(group, values - mean[group], size), n)
    squares = frequencies.group_sums(group, (values - mean[group]) ** 2, size)
    five_numbers = frequencies.group_quantiles(values, group, n, np.linspace(0, 1, 5))
    minimum, q1, median, q3, maximum = five_numbers
    if frequencies.are_raised:
        sd, interval = np.sqrt(safe_divide(squares, n)), Estimate(mean)
    else:
        sd = np.sqrt(safe_divide(squares, np.maximum(n - 1, 0)))
        interval = allow_for_skew(_student_interval(mean, sd, n), n, minimum, maximum, bounds)
    total = np.where(n > 0, sums, np.nan)
    return GroupStatistics(n, interval, sd, total, minimum, q1, median, q3, maximum, bounds)


def _student_interval(mean: Floats, sd: Floats, n: Floats) -> Estimate[Floats]:
    se = safe_divide(sd, np.sqrt(n))
    # Student's quantile is slow, and many groups have the same n.
    distinct_n, which = np.unique(n, return_inverse=True)
    margin = np.where(sd > 0, se * t_quantile(distinct_n - 1)[which], np.nan)
    return Estimate(mean, se, mean - margin, mean + margin, "t")


def describe_shares(hits: V, trials: V, frequencies: Frequencies) -> Estimate[V]:
    """With exact limits, unless the counts are sums of raised frequencies."""
    shares = binomial_interval(hits, trials)
    return Estimate(shares.value) if frequencies.are_raised else shares


def tukey_whiskers(values: Floats, group: Ints, q1: Floats, q3: Floats) -> tuple[Floats, Floats]:
    """Each group's furthest values within 1.5 interquartile ranges of its quartiles."""
    reach = 1.5 * (q3 - q1)
    near = (values >= (q1 - reach)[group]) & (values <= (q3 + reach)[group])
    low, high = q1.copy(), q3.copy()
    np.fmin.at(low, group[near], values[near])
    np.fmax.at(high, group[near], values[near])
    return low, high


def histogram_width(values: Floats, frequencies: Frequencies = EACH_ONCE) -> float:
    """A round width near Freedman and Diaconis's 2·IQR/∛n, for between 5 and 60 classes.

    For values that are in classes already it is a whole number of those, or some bars would hold
    more of them than others. Small counts have a class each, so that their zeros show.
    """
    total, group = np.array([frequencies.total(len(values))]), np.zeros(len(values), np.int64)
    shares = np.array([0, 0.25, 0.75, 1])
    low, q1, q3, high = frequencies.group_quantiles(values, group, total, shares)[:, 0]
    if high == low:
        return 1.0 if low % 1 == 0 else float(10 ** np.floor(np.log10(abs(low))) / 10)
    if low == 0 and high <= _MOST_SINGLE_COUNTS and not (values % 1).any():
        return find_class_step(values) or 1.0
    n = frequencies.sample_size(len(values))
    wanted = np.clip(2 * (q3 - q1) / n ** (1 / 3), (high - low) / 60, (high - low) / 5)
    steps = 10 ** np.floor(np.log10(wanted)) * np.array([1, 2, 5, 10])
    width = float(steps[np.abs(np.log(steps / wanted)).argmin()])
    width = width if (values % 1).any() else max(width, 1.0)
    if (step := find_class_step(values)) and width < _MANY_STEPS * step:
        return float(f"{step * max(round(width / step), 1):.9g}")
    return width


def find_class_step(values: Floats) -> float | None:
    """The step of a regular scale that the values are on, if they fill half of it and 5 places."""
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) < 5:
        return None
    gaps = np.diff(distinct)
    steps = gaps / gaps.min()
    is_regular = steps.sum() <= 2 * len(steps) and np.allclose(steps, steps.round(), 0, 1e-6)
    return float(np.ptp(distinct) / steps.round().sum()) if is_regular else None


def is_evenly_spaced(values: Floats) -> bool:
    """Whether ten or more distinct values each come equally often, nine in ten a step apart."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(distinct) < 10 or np.ptp(counts):
        return False
    steps = np.diff(distinct)
    return bool(np.isclose(steps, np.median(steps), rtol=1e-6, atol=0).mean() >= 0.9)


@dataclass(frozen=True)
class TrendCurve:
    """y = a + b·x, or the power y = a·xᵇ, whose `line` is that of ln y on ln x."""

    kind: TrendKind
    line: StraightLine
    # Of the points that were fitted.
    x_range: tuple[float, float]

    @property
    def a(self) -> float:
        intercept = self.line.intercept
        with np.errstate(over="ignore"):
            return float(np.exp(intercept)) if self.kind == "power" else intercept

    def predict(self, x: Floats) -> Estimate[Floats]:
        """With its 95 % band."""
        if self.kind == "linear":
            return self.line.predict(x)
        return self.line.predict(np.log(x)).transformed(lambda y: np.exp(np.minimum(y, 700)))


def usable_for_trend(x: Floats, y: Floats, kind: TrendKind) -> Mask:
    return (x > 0) & (y > 0) if kind == "power" else ~np.isnan(x + y)


def fit_trend(
    x: Floats, y: Floats, kind: TrendKind, frequencies: Frequencies = EACH_ONCE
) -> TrendCurve | None:
    """By least squares on the usable points. None unless there are three, and x varies."""
    usable = usable_for_trend(x, y, kind)
    x, y, frequencies = x[usable], y[usable], frequencies[usable]
    if frequencies.sample_size(len(x)) < 3:
        return None
    across, up = (np.log(x), np.log(y)) if kind == "power" else (x, y)
    line = fit_line(across, up, frequencies)
    return TrendCurve(kind, line, (x.min(), x.max())) if line else None


def correlate_ranks(
    x: Floats, y: Floats, frequencies: Frequencies = EACH_ONCE
) -> StraightLine | None:
    """The line through the ranks, whose r is Spearman's ρ. None unless both vary, in 3 points."""
    usable = usable_for_trend(x, y, "linear")
    x, y, frequencies = x[usable], y[usable], frequencies[usable]
    if frequencies.sample_size(len(x)) < 3 or not np.ptp(y) > 0:
        return None

    def rank(values: Floats) -> Floats:
        tie = np.unique(values, return_inverse=True)[1]
        counts = frequencies.group_counts(tie)
        return np.asarray(np.cumsum(counts) - (counts - 1) / 2)[tie]

    return fit_line(rank(x), rank(y), frequencies)


def slope_se_ratio(
    x: Floats, y: Floats, kind: TrendKind, frequencies: Frequencies = EACH_ONCE
) -> float:
    """The slope's sandwich SE over its usual one. NaN without a fit that has errors."""
    trend, usable = fit_trend(x, y, kind, frequencies), usable_for_trend(x, y, kind)
    if not trend or np.isnan(trend.line.slope.se):
        return np.nan
    x, y = (np.log(v[usable]) if kind == "power" else v[usable] for v in (x, y))
    X = polynomial((x - x.mean()) / x.std(), 1)
    residuals = y - trend.line.predict(x).value
    return float(robust_se_ratios(X, residuals, np.array([[0.0, 1]]), frequencies[usable])[0])
