"""A straight line by least squares."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.design import polynomial
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.frequencies import EACH_ONCE, Frequencies
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.significance import t_p


@dataclass(frozen=True)
class StraightLine:
    """y = a + b·x. It has no errors if the points are too few, or lie exactly on it."""

    # Of y on x − x̄, which keeps dates and other large x from losing figures.
    model: FittedModel
    mean_x: float
    # Pearson's correlation.
    r: float

    @property
    def n(self) -> int:
        return int(self.model.sample_size)

    @property
    def intercept(self) -> float:
        return float(self.model.coefficients @ (1, -self.mean_x))

    @property
    def slope(self) -> Estimate[float]:
        return self.model.estimates.at(1)

    @property
    def p(self) -> float:
        """Of the slope being zero."""
        slope = self.slope
        return t_p(slope.value / slope.se, self.n - 2)

    def predict(self, x: Floats) -> Estimate[Floats]:
        """The line with its 95 % band: variance s²/n + SE(b)²(x − x̄)²."""
        return self.model.predict(polynomial(x - self.mean_x, 1))


def fit_line(x: Floats, y: Floats, frequencies: Frequencies = EACH_ONCE) -> StraightLine | None:
    """b = Sxy/Sxx, with s² = RSS/(n − 2). None unless x varies.

    Raised frequencies give no errors, since n is not known.
    """
    if len(x) < 2 or not np.ptp(x) > 0:
        return None
    n, weigh = frequencies.total(len(x)), frequencies.weigh
    mean_x, mean_y = frequencies.mean(x), frequencies.mean(y)
    dx, dy = x - mean_x, y - mean_y
    sxx = weigh(dx) @ dx
    slope = float(weigh(dx) @ dy / sxx)
    rss = float(weigh((dy - slope * dx) ** 2).sum())
    has_errors = n >= 3 and rss > 1e-24 * (weigh(y) @ y) and not frequencies.are_raised
    variance = rss / (n - 2) if has_errors else np.nan
    model = FittedModel(
        coefficients=np.array([mean_y, slope]),
        covariance=np.diag([variance / n, variance / sxx]),
        log_likelihood=normal_log_likelihood(rss, n) if has_errors else np.nan,
        parameters=3,
        sample_size=n,
        deviance=rss,
        dispersion=variance,
        t_df=n - 2,
    )
    r = slope * float(sxx / (weigh(dy) @ dy)) ** 0.5 if np.ptp(y) > 0 else np.nan
    return StraightLine(model, mean_x, r)


def normal_log_likelihood(rss: float, n: float) -> float:
    """−n/2·(ln(2π·RSS/n) + 1), at the variance that maximises it."""
    return -n / 2 * (float(np.log(2 * np.pi * rss / n)) + 1)
