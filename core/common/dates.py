"""Days of the year, and days since 1970-01-01, which is how every date is held."""

from datetime import date, timedelta

import numpy as np

from crabwise.core.common.arrays import Array, Ints

MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
_EPOCH = date(1970, 1, 1)
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


def as_date(day: float) -> date:
    return _EPOCH + timedelta(days=float(np.floor(day)))


def format_date(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def format_day(day: float) -> str:
    return format_date(as_date(day))


def format_short_day(day: float) -> str:
    date = as_date(day)
    return f"{date.day} {MONTHS[date.month - 1][:3]} {date.year}"


def iso_dates(days: Array) -> Array:
    return np.floor(days).astype(np.int64).astype("datetime64[D]").astype(str).astype(object)


def year_of(days: Array) -> Ints:
    return days.astype("M8[D]").astype("M8[Y]").astype(np.int64) + 1970


def month_number(days: Array) -> Ints:
    """Months since January 1970."""
    return days.astype("M8[D]").astype("M8[M]").astype(np.int64)


def first_of_month(months: Array) -> Ints:
    return months.astype("M8[M]").astype("M8[D]").astype(np.int64)


def day_in_years(years: Ints, month_day: str = "01-01") -> Ints:
    """That day, written as 12-01, in each year. In a common year 29 February is the 28th."""
    month, day = map(int, month_day.split("-"))
    months = (years - 1970) * 12 + month - 1
    return np.minimum(first_of_month(months) + day - 1, first_of_month(months + 1) - 1)


def day_of_year(month_day: str) -> int:
    """Days since 1 January, in a common year."""
    return int(day_in_years(np.array(1970), month_day))


def month_day(day: float) -> str:
    return f"{as_date(day):%m-%d}"


def format_month_day(month_day: str, short: bool = False) -> str:
    month, day = map(int, month_day.split("-"))
    return f"{day} {MONTHS[month - 1][: 3 if short else None]}"


def format_season_day(offset: float, short: bool = False) -> str:
    """The name of the day that lies this long after 1 January, in common years."""
    return format_month_day(month_day(round(offset) % 365), short)


def season_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    """Round days of the year between two offsets from 1 January, as closely as there is room."""
    years = np.arange(low // 365, high // 365 + 1)[:200]
    starts = (365 * years[:, None] + _MONTH_STARTS).ravel()
    within = [(starts[:, None] + days).ravel() for days in ((0, 7, 14, 21), (0, 14))]
    for choice, ticks in enumerate([*within, *(starts[::step] for step in (1, 2, 3, 6, 12))]):
        ticks = ticks[(low <= ticks) & (ticks <= high)]
        # A day's name is half as long again as a month's.
        if len(ticks) * (1.5 if choice < len(within) else 1) <= most:
            break
    names = (format_season_day(tick, short=True) for tick in ticks)
    return [
        (float(tick), name if choice < len(within) else name[2:])
        for tick, name in zip(ticks, names, strict=True)
    ]
