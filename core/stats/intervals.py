"""Ordinary 95 % intervals."""

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats

# The probability in each tail of a 95 % interval.
TAIL = 0.025
Z = 1.959963984540054


def poisson_limits(count: Floats) -> tuple[Floats, Floats]:
    """Exact limits for the mean behind a count."""
    low = np.where(count > 0, scipy.special.gammaincinv(np.maximum(count, 1), TAIL), 0.0)
    return low, scipy.special.gammaincinv(count + 1, 1 - TAIL)


def binomial_limits(hits: Floats, trials: Floats) -> tuple[Floats, Floats]:
    """Clopper and Pearson's exact limits for a share."""
    misses = trials - hits
    low = scipy.special.betaincinv(np.maximum(hits, 1), misses + 1, TAIL)
    high = scipy.special.betaincinv(hits + 1, np.maximum(misses, 1), 1 - TAIL)
    return np.where(hits > 0, low, 0.0), np.where(misses > 0, high, 1.0)


def t_quantile(degrees_of_freedom: Floats) -> Floats:
    """How many standard errors lie either side of an estimate. NaN without a degree of freedom."""
    quantile = scipy.special.stdtrit(np.maximum(degrees_of_freedom, 1e-3), 1 - TAIL)
    return np.where(degrees_of_freedom > 0, quantile, np.nan)


def mean_and_se(values: Floats) -> tuple[float, float]:
    """Of the values that are not missing; NaN where there are too few."""
    values = values[~np.isnan(values)]
    mean = float(values.mean()) if len(values) else np.nan
    return mean, float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else np.nan


def mean_and_sd(values: Floats, axis: int) -> tuple[Floats, Floats]:
    """Along an axis, of the values that are not missing. NaN, quietly, where they are too few."""
    count = np.count_nonzero(~np.isnan(values), axis=axis) * 1.0
    mean = safe_divide(np.nansum(values, axis=axis), count)
    squares = np.nansum((values - np.expand_dims(mean, axis)) ** 2, axis=axis)
    return mean, np.sqrt(safe_divide(squares, np.maximum(count - 1, 0)))


def mean_limits(values: Floats) -> tuple[float, float, float]:
    """The mean of the values that are not missing, and the ends of its t interval."""
    mean, se = mean_and_se(values)
    margin = se * float(t_quantile(np.array(np.count_nonzero(~np.isnan(values)) - 1)))
    return mean, mean - margin, mean + margin


def chi_square_p(statistic: float, degrees_of_freedom: float) -> float:
    return (
        float(scipy.special.chdtrc(degrees_of_freedom, statistic)) if degrees_of_freedom else np.nan
    )


def binomial_p(first: Floats, second: Floats) -> Floats:
    """The exact two-sided test that two counts are equally likely."""
    fewer, more = np.minimum(first, second), np.maximum(first, second)
    one_tail = scipy.special.betainc(np.maximum(more, 1), fewer + 1, 0.5)
    return np.where(more > 0, np.minimum(2 * one_tail, 1), 1.0)


def safe_divide(top: Floats, bottom: Floats) -> Floats:
    """A quotient that is NaN, quietly, where the divisor is zero."""
    return top / np.where(bottom == 0, np.nan, bottom)
