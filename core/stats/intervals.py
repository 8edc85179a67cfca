"""The ordinary 95 % intervals, each returned as an `Estimate`."""

from typing import Any

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.stats.estimate import Estimate, V

# The probability in each tail of a 95 % interval, and the normal quantile that leaves it.
TAIL = 0.025
Z = 1.959963984540054


def t_quantile(df: Floats | float) -> Floats:
    """Student's 97.5 % point. NaN without a degree of freedom."""
    return np.where(df > 0, scipy.special.stdtrit(np.maximum(df, 1e-3), 1 - TAIL), np.nan)


def normal_interval(value: V, se: V | float) -> Estimate[V]:
    """θ ± z·SE."""
    return Estimate(value, se, value - Z * se, value + Z * se, "normal")


def t_interval(value: V, se: V | float, df: V | float) -> Estimate[V]:
    """θ ± t(df)·SE."""
    margin: Any = t_quantile(df) * se
    return Estimate(value, se, value - margin, value + margin, "t")


def logit_interval(value: V, se: V) -> Estimate[V]:
    """For a probability: expit(logit θ ± z·SE / (θ(1 − θ))). No limits at 0 or 1."""
    logit = scipy.special.logit(np.clip(value, 1e-12, 1 - 1e-12))
    margin = Z * safe_divide(se, value * (1 - value))
    low, high = scipy.special.expit(logit - margin), scipy.special.expit(logit + margin)
    return Estimate(value, se, low, high, "logit")


def lognormal_interval(
    value: V, se: V, floor: V | float = 0.0, df: V | float | None = None
) -> Estimate[V]:
    """floor + a/C to floor + a·C, with a = θ − floor and C = exp(z·√ln(1 + (SE/a)²)).

    `floor` is what the quantity is known to exceed. With `df`, t takes the place of z.
    """
    above: Any = np.where((value > floor) & (se > 0), value - floor, np.nan)
    quantile = Z if df is None else t_quantile(df)
    factor = np.exp(quantile * np.sqrt(np.log1p((se / above) ** 2)))
    return Estimate(value, se, floor + above / factor, floor + above * factor, "lognormal")


def poisson_interval(count: V) -> Estimate[V]:
    """The mean behind a count x, with exact limits: quantiles of Gamma(x) and Gamma(x + 1)."""
    low: Any = np.where(count > 0, scipy.special.gammaincinv(np.maximum(count, 1), TAIL), 0.0)
    high = scipy.special.gammaincinv(count + 1, 1 - TAIL)
    return Estimate(count, np.sqrt(count), low, high, "exact")


def binomial_interval(hits: V, trials: V) -> Estimate[V]:
    """The share x/n, with Clopper and Pearson's limits.

    They are quantiles of Beta(x, n − x + 1) and Beta(x + 1, n − x). All is NaN where n = 0.
    """
    misses = trials - hits
    share: Any = safe_divide(hits, trials)
    low: Any = scipy.special.betaincinv(np.maximum(hits, 1), misses + 1, TAIL)
    high: Any = scipy.special.betaincinv(hits + 1, np.maximum(misses, 1), 1 - TAIL)
    low, high = np.where(hits > 0, low, 0.0), np.where(misses > 0, high, 1.0)
    low, high = np.where(trials > 0, (low, high), np.nan)
    se: Any = np.sqrt(np.maximum(safe_divide(share * (1 - share), trials), 0))
    return Estimate(share, se, low, high, "exact")


def mean_interval(values: Floats) -> Estimate[float]:
    """The mean of the values that are not missing, ± t(n − 1)·s/√n."""
    mean, se = mean_and_se(values)
    return t_interval(mean, se, float(np.count_nonzero(~np.isnan(values)) - 1))


def percentile_interval(value: V, replicates: Floats) -> Estimate[V]:
    """Limits from the 2.5 and 97.5 % points of replicates along the first axis; SE their SD."""
    low, high = np.quantile(replicates, [TAIL, 1 - TAIL], axis=0)
    se = replicates.std(axis=0, ddof=1) if len(replicates) > 1 else np.nan
    return Estimate(value, se, low, high, "percentile")


def plus_minus_sd(mean: V, sd: V) -> Estimate[V]:
    """The spread of the values themselves, which is no confidence interval."""
    return Estimate(mean, np.nan, mean - sd, mean + sd, "sd")


def plus_minus_se(value: V, se: V) -> Estimate[V]:
    return Estimate(value, se, value - se, value + se, "se")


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
