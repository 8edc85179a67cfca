"""The share of a stock that predators remove, and whether it rises with the stock."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask, safe_divide
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import normal_interval
from crabwise.core.stats.regression import StraightLine, fit_line


@dataclass(frozen=True, eq=False)
class StockRemoval:
    """Arrays have shape (years,). The eaten and the stock are in the same unit."""

    year: Floats
    eaten: Floats
    stock: Floats
    # The stock is the eaten plus the survivors.
    reconstructed: Mask
    percent: Estimate[Floats]

    def select(self, rows: Ints) -> "StockRemoval":
        return StockRemoval(*(values[rows] for values in vars(self).values()))

    def fit_trend(self) -> StraightLine | None:
        """The percentage on log₂ of the stock, so that the slope is per doubling."""
        return fit_line(np.log2(self.stock), self.percent.value)


def estimate_removal(
    year: Floats, eaten: Estimate[Floats], surveyed: Estimate[Floats], are_survivors: Mask
) -> StockRemoval:
    """eaten/stock, or eaten/(eaten + survivors) where those were surveyed (Forney 1977).

    ln(eaten/surveyed) has SE √(CV²(eaten) + CV²(surveyed)). It is the log of the first share, and
    the logit of the second. A survey with no SE is taken as exact.
    """
    stock = surveyed.value + eaten.value * are_survivors
    survey_cv = np.nan_to_num(safe_divide(surveyed.se, surveyed.value))
    se = np.hypot(safe_divide(eaten.se, eaten.value), survey_cv)
    has_interval = eaten.value * surveyed.value * se > 0
    ratio = np.where(has_interval, safe_divide(eaten.value, surveyed.value), np.nan)
    log_ratio = normal_interval(np.log(ratio), se).clipped(-700, 700)
    low, high = (
        100 * np.where(are_survivors, scipy.special.expit(end), np.exp(end))
        for end in (log_ratio.low, log_ratio.high)
    )
    percent = Estimate(100 * safe_divide(eaten.value, stock), low=low, high=high)
    return StockRemoval(year, eaten.value, stock, are_survivors, percent)
