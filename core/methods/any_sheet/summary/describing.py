"""The ordinary statistics of many groups at once."""

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.stats.groups import group_means, group_sums
from crabwise.core.stats.intervals import binomial_limits, t_quantile

_QUANTILES = {"min": 0.0, "q1": 0.25, "median": 0.5, "q3": 0.75, "max": 1.0}
ERROR_BARS = {"interval": "95 % interval", "se": "Standard error", "sd": "Standard deviation"}


def described(values: Floats, group: Ints, size: int) -> dict[str, Floats]:
    """By name, each group's statistic of the values that are not missing."""
    known = ~np.isnan(values)
    missing, values, group = group_sums(group[~known], None, size), values[known], group[known]
    n, mean = group_sums(group, None, size), group_means(group, values, size)
    # A second pass takes out the rounding of the first, so that equal values have no spread.
    mean += group_means(group, values - mean[group], size)
    sd = np.sqrt(
        safe_divide(group_sums(group, (values - mean[group]) ** 2, size), np.maximum(n - 1, 0))
    )
    se = safe_divide(sd, np.sqrt(n))
    counts, which = np.unique(n, return_inverse=True)
    margin = se * t_quantile(counts - 1)[which]
    found = {"n": n, "missing": missing, "mean": mean, "sd": sd, "se": se}
    found |= {"low": mean - margin, "high": mean + margin}
    found["sum"] = np.where(n > 0, group_sums(group, values, size), np.nan)

    by_value = np.argsort(values)
    # numpy sorts small integers by counting.
    small = group[by_value].astype(np.min_scalar_type(size))
    ordered = np.append(values[by_value[np.argsort(small, kind="stable")]], np.nan)
    for name, share in _QUANTILES.items():
        place = np.where(n > 0, np.cumsum(n) - n + share * (n - 1), len(values))
        below, above = ordered[np.floor(place).astype(int)], ordered[np.ceil(place).astype(int)]
        found[name] = below + (above - below) * (place % 1)
    return found


def error_ends(found: dict[str, Floats], kind: str) -> tuple[Floats, Floats]:
    if kind == "interval":
        return found["low"], found["high"]
    return found["mean"] - found[kind], found["mean"] + found[kind]


def whiskers(values: Floats, group: Ints, found: dict[str, Floats]) -> tuple[Floats, Floats]:
    """Tukey's: the furthest values within one and a half boxes of the box."""
    reach = 1.5 * (found["q3"] - found["q1"])
    near = (values >= (found["q1"] - reach)[group]) & (values <= (found["q3"] + reach)[group])
    low, high = found["q1"].copy(), found["q3"].copy()
    np.fmin.at(low, group[near], values[near])
    np.fmax.at(high, group[near], values[near])
    return low, high


def shares(label: Ints, labels: int, group: Ints, size: int) -> dict[str, Floats]:
    """Each label's count and share in each group, group by group, zeros included."""
    count = group_sums(group * labels + label, None, size * labels)
    n = group_sums(group, None, size).repeat(labels)
    low, high = np.where(n > 0, binomial_limits(count, n), np.nan)
    return {"count": count, "n": n, "proportion": safe_divide(count, n), "low": low, "high": high}


def class_width(values: Floats) -> float:
    """A round width near Freedman and Diaconis's, for between 5 and 60 classes."""
    low, q1, q3, high = np.quantile(values, [0, 0.25, 0.75, 1])
    if high == low:
        return 1.0 if low % 1 == 0 else float(10 ** np.floor(np.log10(abs(low))) / 10)
    wanted = np.clip(2 * (q3 - q1) / len(values) ** (1 / 3), (high - low) / 60, (high - low) / 5)
    steps = 10 ** np.floor(np.log10(wanted)) * np.array([1, 2, 5, 10])
    width = float(steps[np.abs(np.log(steps / wanted)).argmin()])
    return width if (values % 1).any() else max(width, 1.0)
