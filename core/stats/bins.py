"""Putting numbers and days into classes."""

from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats

Period = Literal["day", "week", "month", "year"]


def bin_index(values: Floats, width: float, start: float = 0) -> Floats:
    """Class 0 runs from `start` up to, but not including, `start + width`."""
    # Rounded first, or 0.3 would fall short of three widths of 0.1.
    return np.floor(np.round((values - start) / width, 9))


def period_starts(days: Floats, period: Period) -> Floats:
    """The first day of each day's period. Weeks start on Monday."""
    days = np.floor(days)
    if period == "week":
        # 1 January 1970 was a Thursday.
        return days - (days + 3) % 7
    unit = {"day": "D", "month": "M", "year": "Y"}[period]
    starts = np.nan_to_num(days).astype("M8[D]").astype(f"M8[{unit}]").astype("M8[D]")
    return np.where(np.isnan(days), np.nan, starts.astype(float))
