"""A straight line by least squares."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.design import polynomial
from crabwise.core.stats.estimate import Estimate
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


def fit_line(x: Floats, y: Floats) -> StraightLine | None:
    """b = Sxy/Sxx, with s² = RSS/(n − 2). None unless x varies."""
    if (n := len(x)) < 2 or not np.ptp(x) > 0:
        return None
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    rss = float(((dy - slope * dx) ** 2).sum())
    is_exact = n < 3 or rss <= 1e-24 * (y @ y)
    variance = np.nan if is_exact else rss / (n - 2)
    model = FittedModel(
        coefficients=np.array([y.mean(), slope]),
        covariance=np.diag([variance / n, variance / (dx @ dx)]),
        log_likelihood=np.nan if is_exact else normal_log_likelihood(rss, n),
        parameters=3,
        sample_size=n,
        deviance=rss,
        dispersion=variance,
        t_df=n - 2,
    )
    r = slope * float(dx @ dx / (dy @ dy)) ** 0.5 if np.ptp(y) > 0 else np.nan
    return StraightLine(model, float(x.mean()), r)


def normal_log_likelihood(rss: float, n: int) -> float:
    """−n/2·(ln(2π·RSS/n) + 1), at the variance that maximises it."""
    return -n / 2 * (float(np.log(2 * np.pi * rss / n)) + 1)
