"""Making a value for every day of readings that come more often, less often, or with gaps."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask, safe_divide
from crabwise.core.common.dates import first_of_month, month_number
from crabwise.core.stats.groups import group_means, group_sums

LONGEST_BRIDGED = 6
# Readings further apart than this many days are no neighbours when looking for spikes.
_NEAR = 3
_PLACES = 12 * 31


class Fill(IntEnum):
    OBSERVED = 0
    LINE = 1
    CALENDAR_MEAN = 2
    # A long gap on days of the year that the record never covers.
    GUESS = 3


@dataclass(frozen=True, eq=False)
class Daily:
    # Days since 1970, one after another.
    days: Ints
    values: Floats
    fill: Array
    # Some readings stood for a whole month.
    has_monthly: bool = False

    @property
    def observed(self) -> Mask:
        observed: Mask = self.fill == Fill.OBSERVED
        return observed

    def between(self, first: int, last: int) -> "Daily":
        own = slice(first - self.days[0], last + 1 - self.days[0])
        return Daily(self.days[own], self.values[own], self.fill[own], self.has_monthly)


def calendar_place(days: Ints) -> Ints:
    """The same number for the same day of the same month, in any year."""
    first, last = month_number(np.array([days.min(), days.max()]))
    months = np.arange(first, last + 2)
    starts = first_of_month(months)
    offsets = (months[:-1] % 12 * 31 - starts[:-1]).repeat(np.diff(starts))
    places: Ints = offsets[days - starts[0]] + days
    return places


def daily_record(
    times: Floats, readings: Floats, also: tuple[int, int] | None = None, monthly: bool = False
) -> Daily:
    """From the first reading to the last, and over the days `also`.

    With `monthly`, a month's only reading stands for all its days if a month beside it is alike.
    """
    day = np.floor(times).astype(np.int64)
    ends = [day.min(), day.max(), *(also or ())]
    spread = _monthly(day) if monthly else np.zeros(len(day), bool)
    if spread.any():
        months = month_number(day[spread])
        starts, lengths = (
            first_of_month(months),
            first_of_month(months + 1) - first_of_month(months),
        )
        whole = np.arange(lengths.sum()) + (starts - lengths.cumsum() + lengths).repeat(lengths)
        day = np.append(day[~spread], whole)
        readings = np.append(readings[~spread], readings[spread].repeat(lengths))
        ends += [day.min(), day.max()]
    days = np.arange(min(ends), max(ends) + 1)
    return Daily(
        days, *_filled(days, group_means(day - days[0], readings, len(days))), bool(spread.any())
    )


def _monthly(day: Ints) -> Mask:
    month = month_number(day)
    month -= month.min() - 1
    lone = np.bincount(month, minlength=month.max() + 2) == 1
    found: Mask = lone[month] & (lone[month - 1] | lone[month + 1])
    return found


def _filled(days: Ints, daily: Floats) -> tuple[Floats, Array]:
    seen, missing = np.flatnonzero(~np.isnan(daily)), np.flatnonzero(np.isnan(daily))
    values, fill = daily.copy(), np.zeros(len(days), np.int8)
    if not len(missing):
        return values, fill
    gaps = np.concatenate([[np.inf], np.diff(seen) - 1, [np.inf]])
    short = gaps[np.searchsorted(seen, missing)] <= LONGEST_BRIDGED
    place = calendar_place(days)
    usual = group_means(place[seen], daily[seen], _PLACES)
    values[missing] = np.where(short, np.interp(missing, seen, daily[seen]), usual[place[missing]])
    fill[missing] = np.where(short, Fill.LINE, Fill.CALENDAR_MEAN)
    if (unknown := np.isnan(values)).any():
        values[unknown] = np.interp(days[unknown], days[~unknown], values[~unknown])
        fill[unknown] = Fill.GUESS
    return values, fill


def seasonal_cycle(record: Daily) -> tuple[Floats, Floats]:
    """The mean and SD over the years for each day of a common year, of what was observed."""
    place, values = calendar_place(record.days)[record.observed], record.values[record.observed]
    count, mean = group_sums(place, None, _PLACES), group_means(place, values, _PLACES)
    squares = group_sums(place, (values - mean[place]) ** 2, _PLACES)
    common = calendar_place(np.arange(365))
    return mean[common], np.sqrt(safe_divide(squares, np.maximum(count - 1, 0)))[common]


def spikes(times: Floats, values: Floats, jump: float) -> Mask:
    """Of readings in order of time, those far above both their neighbours or far below both."""
    steps = np.where(abs(np.diff(times)) <= _NEAR, np.diff(values), 0)
    into, out_of = steps[:-1], steps[1:]
    found = np.zeros(len(values), bool)
    found[1:-1] = (into * out_of < 0) & (np.minimum(abs(into), abs(out_of)) > jump + 1e-9)
    return found


def runs(mask: Mask) -> tuple[Ints, Ints]:
    """Where each stretch of True starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]
