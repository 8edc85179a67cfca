"""A value for every day, from readings that come more often, less often, or with gaps."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask, safe_divide
from crabwise.core.common.dates import first_of_month, month_number
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_means, group_sums
from crabwise.core.stats.intervals import plus_minus_sd

# In days.
LONGEST_SHORT_GAP = 6
_CALENDAR_SIZE = 12 * 31


class GapFill(IntEnum):
    OBSERVED = 0
    SHORT_LINE = 1
    CALENDAR_MEAN = 2
    # Across a long gap, on days of the year that the record never covers.
    LONG_LINE = 3


@dataclass(frozen=True, eq=False)
class DailyRecord:
    # Consecutive days since 1970.
    days: Ints
    values: Floats
    # A GapFill for each day.
    fill: Array
    # Some readings stood for a whole month.
    has_monthly: bool = False

    @classmethod
    def from_readings(
        cls,
        times: Floats,
        readings: Floats,
        span: tuple[int, int] | None = None,
        monthly: bool = False,
    ) -> "DailyRecord":
        """Daily means over the days of `span`, or else from the first reading to the last.

        A short gap is filled linearly, and a long one with each calendar day's mean over all years.
        With `monthly`, a month's only reading stands for all its days if the month before or after
        also has only one.
        """
        day = np.floor(times).astype(np.int64)
        spread = _is_monthly(day) if monthly else np.zeros(len(day), bool)
        if has_monthly := bool(spread.any()):
            months = month_number(day[spread])
            starts = first_of_month(months)
            lengths = first_of_month(months + 1) - starts
            whole = np.arange(lengths.sum()) + (starts - lengths.cumsum() + lengths).repeat(lengths)
            day = np.append(day[~spread], whole)
            readings = np.append(readings[~spread], readings[spread].repeat(lengths))
        first, last = span or (day.min(), day.max())
        days = np.arange(min(first, day.min()), max(last, day.max()) + 1)
        values, fill = _fill_gaps(days, group_means(day - days[0], readings, len(days)))
        within = slice(first - days[0], last + 1 - days[0])
        return cls(days[within], values[within], fill[within], has_monthly)

    @property
    def observed(self) -> Mask:
        observed: Mask = self.fill == GapFill.OBSERVED
        return observed

    @property
    def in_long_gap(self) -> Mask:
        return self.fill > GapFill.SHORT_LINE

    def find_gaps(self) -> tuple[Ints, Ints]:
        """The index of each gap's first day, and of the day after its last."""
        edges = np.flatnonzero(np.diff(~self.observed, prepend=False, append=False))
        return edges[::2], edges[1::2]

    def count_observed(self, start: Ints, stop: Ints) -> Floats:
        """The days with a reading from each index in `start` up to, but not including, `stop`."""
        running = np.append(0.0, self.observed.cumsum())
        return np.asarray(running[stop] - running[start])

    def seasonal_cycle(self) -> Estimate[Floats]:
        """Each calendar day's mean ± SD over the years in which it was observed. Shape (365,)."""
        index, values = _calendar_index(self.days)[self.observed], self.values[self.observed]
        count = group_sums(index, None, _CALENDAR_SIZE)
        mean = group_means(index, values, _CALENDAR_SIZE)
        squares = group_sums(index, (values - mean[index]) ** 2, _CALENDAR_SIZE)
        sd = np.sqrt(safe_divide(squares, np.maximum(count - 1, 0)))
        return plus_minus_sd(mean, sd)[_calendar_index(np.arange(365))]


def _calendar_index(days: Ints) -> Ints:
    """The same number for the same day of the same month, in any year."""
    first, last = month_number(np.array([days.min(), days.max()]))
    months = np.arange(first, last + 2)
    starts = first_of_month(months)
    offsets = (months[:-1] % 12 * 31 - starts[:-1]).repeat(np.diff(starts))
    index: Ints = offsets[days - starts[0]] + days
    return index


def _is_monthly(day: Ints) -> Mask:
    month = month_number(day)
    month -= month.min() - 1
    lone = np.bincount(month, minlength=month.max() + 2) == 1
    monthly: Mask = lone[month] & (lone[month - 1] | lone[month + 1])
    return monthly


def _fill_gaps(days: Ints, means: Floats) -> tuple[Floats, Array]:
    seen, missing = np.flatnonzero(~np.isnan(means)), np.flatnonzero(np.isnan(means))
    values, fill = means.copy(), np.zeros(len(days), np.int8)
    if not len(missing):
        return values, fill
    gaps = np.concatenate([[np.inf], np.diff(seen) - 1, [np.inf]])
    short = gaps[np.searchsorted(seen, missing)] <= LONGEST_SHORT_GAP
    index = _calendar_index(days)
    calendar_mean = group_means(index[seen], means[seen], _CALENDAR_SIZE)[index[missing]]
    values[missing] = np.where(short, np.interp(missing, seen, means[seen]), calendar_mean)
    fill[missing] = np.where(short, GapFill.SHORT_LINE, GapFill.CALENDAR_MEAN)
    if (unknown := np.isnan(values)).any():
        values[unknown] = np.interp(days[unknown], days[~unknown], values[~unknown])
        fill[unknown] = GapFill.LONG_LINE
    return values, fill
