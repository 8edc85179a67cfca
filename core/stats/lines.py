"""A straight line by least squares, and Welch's test of two means."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.intervals import t_quantile


@dataclass(frozen=True)
class StraightLine:
    n: int
    intercept: float
    slope: float
    # NaN if the points are too few, or lie exactly on the line.
    slope_se: float
    residual_sd: float
    r: float
    mean_x: float

    @property
    def slope_interval(self) -> tuple[float, float]:
        margin = self.slope_se * float(t_quantile(np.array(self.n - 2)))
        return self.slope - margin, self.slope + margin

    @property
    def p(self) -> float:
        return t_p(self.slope / self.slope_se, self.n - 2)

    def at(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The line, and the ends of its 95 % band."""
        y = self.intercept + self.slope * x
        se = np.sqrt(self.residual_sd**2 / self.n + (self.slope_se * (x - self.mean_x)) ** 2)
        margin = se * t_quantile(np.array(self.n - 2))
        return y, y - margin, y + margin


def t_p(t: float, df: float) -> float:
    return 2 * float(scipy.special.stdtr(df, -abs(t))) if df > 0 else np.nan


def fit_line(x: Floats, y: Floats) -> StraightLine | None:
    """None unless x varies."""
    if len(x) < 2 or not np.ptp(x) > 0:
        return None
    across, up = x - x.mean(), y - y.mean()
    slope = float(across @ up / (across @ across))
    residual = float(((up - slope * across) ** 2).sum())
    is_exact = len(x) < 3 or residual <= 1e-24 * (y @ y)
    sd = np.nan if is_exact else (residual / (len(x) - 2)) ** 0.5
    r = slope * float(across @ across / (up @ up)) ** 0.5 if np.ptp(y) > 0 else np.nan
    intercept, se = float(y.mean() - slope * x.mean()), sd / float(across @ across) ** 0.5
    return StraightLine(len(x), intercept, slope, se, sd, r, float(x.mean()))


def welch_of(samples: Sequence[Floats]) -> dict[str, float]:
    """The test below, of two samples that are not empty."""
    return welch(*np.transpose([(v.mean(), v.var(ddof=len(v) > 1), len(v)) for v in samples]))


def welch(means: Floats, variances: Floats, counts: Floats) -> dict[str, float]:
    """The first mean less the second, with its interval, "t", "df" and "p"."""
    difference, parts = float(means[0] - means[1]), variances / np.maximum(counts, 1)
    if counts.min() < 2 or not parts.sum() > 0:
        return {"difference": difference}
    se, df = float(np.sqrt(parts.sum())), float(parts.sum() ** 2 / (parts**2 / (counts - 1)).sum())
    margin = se * float(t_quantile(np.array(df)))
    ends = {"difference_low": difference - margin, "difference_high": difference + margin}
    return {
        "difference": difference,
        **ends,
        "t": difference / se,
        "df": df,
        "p": t_p(difference / se, df),
    }
