"""The share of a stock that predators remove, and whether it rises with the stock."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask, safe_divide
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import normal_interval
from crabwise.core.stats.regression import StraightLine, fit_line

# Errors of survey and diet can carry a share past 100 %, but hardly past this.
_HIGHEST_PERCENT = 200
# Beyond these ratios of the eaten to the surveyed, two units are likelier than such a predator.
_LEAST_RATIO, _GREATEST_RATIO = 1e-5, 200
# The SE of ln(eaten/surveyed) above which one limit is over ten times the other.
_ROUGH_SE = 0.59
_ALPHA, ENOUGH_YEARS = 0.05, 6


@dataclass(frozen=True, eq=False)
class StockRemoval:
    """Arrays have shape (years,). The eaten and the stock are in the same unit."""

    year: Floats
    eaten: Floats
    stock: Floats
    # The stock is the eaten plus the survivors.
    reconstructed: Mask
    percent: Estimate[Floats]
    # Far more were eaten than there were: twice as many, or more even at the lower limit.
    impossible: Mask
    # The eaten are next to none of the surveyed, or many times their survivors.
    lopsided: Mask
    rough: Mask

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
    the logit of the second. A survey with no SE is taken as exact. Limits stop at 100 %, and a
    share above that has none.
    """
    stock = surveyed.value + eaten.value * are_survivors
    survey_cv = np.nan_to_num(safe_divide(surveyed.se, surveyed.value))
    se = np.hypot(safe_divide(eaten.se, eaten.value), survey_cv)
    has_interval = eaten.value * surveyed.value * se > 0
    ratio = safe_divide(eaten.value, surveyed.value)
    log_ratio = normal_interval(np.log(np.where(has_interval, ratio, np.nan)), se)
    low, high = (
        100 * np.where(are_survivors, scipy.special.expit(end), np.exp(end))
        for end in log_ratio.clipped(-700, 700).parts[2:]
    )
    percent = 100 * safe_divide(eaten.value, stock)
    limits = np.where(percent > 100, np.nan, [low, np.minimum(high, 100)])
    return StockRemoval(
        year,
        eaten.value,
        stock,
        are_survivors,
        Estimate(percent, low=limits[0], high=limits[1]),
        impossible=(percent > _HIGHEST_PERCENT) | (low > 100),
        lopsided=(ratio > 0) & ((ratio < _LEAST_RATIO) | (ratio > _GREATEST_RATIO)),
        rough=has_interval & (se > _ROUGH_SE),
    )


def is_clear_trend(trend: StraightLine) -> bool:
    """Three points never are, since they fall in order by chance one time in three."""
    return trend.p <= _ALPHA and trend.n > 3
