"""Chooses round ticks whose labels fit along an axis of numbers, degrees or dates."""

import math
from collections.abc import Callable, Iterator
from itertools import count, pairwise

import numpy as np

from crabwise.core.analysis.figure import Axis
from crabwise.core.analysis.layout.drawing import Limits
from crabwise.core.analysis.rendering import CALENDAR, format_degrees
from crabwise.core.common.dates import MONTHS, as_date, first_of_month, month_number, season_ticks

# Its place in view coordinates, and its label.
Tick = tuple[float, str]
_MOST_TICKS = 12


def choose_ticks(
    axis: Axis, limits: Limits, length: float, extent: Callable[[str], float], gap: float
) -> list[Tick]:
    """As many as stand `gap` apart, or closer if there would be fewer than three.

    `extent` gives the room that a label takes along the axis.
    """
    low, high = limits
    if not 1e-13 * max(abs(low), abs(high), 1e-280) < high - low < 1e300:
        return []

    def has_room(ticks: list[Tick], least: float) -> bool:
        return all(
            (b - a) / (high - low) * length >= (extent(first) + extent(second)) / 2 + least
            for (a, first), (b, second) in pairwise(ticks)
        )

    finer: list[Tick] = []
    for ticks in _list_choices(axis, low, high):
        if len(ticks) <= _MOST_TICKS + 1 and has_room(ticks, gap):
            break
        finer = ticks
    if len(ticks) > 2 or not finer:
        return ticks
    if len(ticks) == 2:
        return finer if has_room(finer, 0.6 * gap) else ticks
    # A date's label can lean on those before it for its year.
    ends = finer[:1] if axis.scale == "date" else [finer[0], finer[-1]]
    return next((each for each in (finer, ends) if has_room(each, gap / 4)), ticks or finer[:1])


def _list_choices(axis: Axis, low: float, high: float) -> Iterator[list[Tick]]:
    """From the closest to the sparsest, which has one tick at most."""
    if axis.scale == "date":
        yield from _list_dates(max(low, CALENDAR[0]), min(high, CALENDAR[1]))
    elif axis.scale == "season":
        low, high = (min(max(end, CALENDAR[0]), CALENDAR[1]) for end in (low, high))
        yield from (season_ticks(low, high, most) for most in (18, 12, 8, 6, 4, 3, 2))
    elif axis.scale == "log":
        yield from _list_logs(max(low, -300), min(high, 300))
    else:
        is_degrees = axis.scale in ("longitude", "latitude")
        for values in _list_multiples(low, high, 1 if axis.whole else 0):
            names = _name_degrees(axis, values) if is_degrees else _format_alike(values)
            yield list(zip(values, names, strict=True))
    yield []


def _list_multiples(low: float, high: float, least_step: float = 0) -> Iterator[list[float]]:
    """Of 1, 2 and 5 times each power of ten."""
    least_step = max(least_step, (high - low) / (_MOST_TICKS - 1.5))
    for power in count(math.floor(math.log10(least_step))) if low < high else ():
        for factor in (1, 2, 5):
            if (step := factor * 10.0**power) >= least_step:
                first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
                yield [round(at * step, -power) for at in range(first, last + 1)]
                if last <= first:
                    return


def _format_all(values: list[float]) -> list[str]:
    """Thousands are set off only on an axis that reaches five digits, which no year does."""
    comma = "," if any(abs(value) >= 10_000 for value in values) else ""
    return [_format(value, comma) for value in values]


def _format(value: float, comma: str) -> str:
    text = f"{value:z{comma}.12g}"
    if "e" in text and 1e-7 <= abs(value) < 1:
        text = np.format_float_positional(value, 12, fractional=False)
    return text.replace("-", "\N{MINUS SIGN}")


def _format_alike(values: list[float]) -> list[str]:
    """With the same number of decimals."""
    texts = _format_all(values)
    return texts if any("e" in text for text in texts) else _pad_decimals(texts)


def _name_degrees(axis: Axis, values: list[float]) -> list[str]:
    parts = [format_degrees(axis, value).split("°") for value in values]
    numbers = _pad_decimals([number for number, _ in parts])
    return [f"{number}°{side}" for number, (_, side) in zip(numbers, parts, strict=True)]


def _pad_decimals(texts: list[str]) -> list[str]:
    parts = [text.partition(".") for text in texts]
    most = max((len(decimals) for _, _, decimals in parts), default=0)
    return [f"{whole}.{decimals:0<{most}}" for whole, _, decimals in parts] if most else texts


def _list_logs(low: float, high: float) -> Iterator[list[Tick]]:
    def name(values: list[float]) -> list[Tick]:
        shown = [v for v in values if v > 0 and low - 1e-9 <= math.log10(v) <= high + 1e-9]
        return list(zip(map(math.log10, shown), _format_all(shown), strict=True))

    if high - low < 1:
        yield from map(name, _list_multiples(10**low, 10**high) if low < high else ())
        return
    decades = range(math.floor(low), math.ceil(high) + 1)
    for factors in ((1, 2, 5), (1, 3)) if high - low < 4 else ():
        yield name([factor * 10.0**decade for decade in decades for factor in factors])
    for step in (1, 2, 3, 5, 10, 20, 50, 100, 200):
        yield name([10.0**decade for decade in decades if decade % step == 0])


def choose_minor_ticks(axis: Axis, limits: Limits, length: float, gap: float) -> list[float]:
    """Unnamed ones, whose spacing shows that an axis is logarithmic. Ten and nine stand closest."""
    low, high = limits
    if axis.scale != "log" or not 0 < high - low <= length * math.log10(10 / 9) / gap:
        return []
    decades = range(math.floor(low), math.ceil(high))
    places = (decade + math.log10(factor) for decade in decades for factor in range(1, 10))
    return [at for at in places if low <= at <= high]


def _list_dates(low: float, high: float) -> Iterator[list[Tick]]:
    span = high - low
    if span <= 0:
        return
    for minutes in (1, 5, 15, 30, 60, 180, 360, 720):
        # Data by the day have no use for hours, until the view is closer than that.
        if span < 2 and span * 1440 / minutes <= _MOST_TICKS:
            steps = range(math.ceil(low * 1440 / minutes), math.floor(high * 1440 / minutes) + 1)
            yield _name_times([step * minutes for step in steps])
    if span < 200:
        days = [(day, as_date(day).day) for day in range(math.ceil(low), math.floor(high) + 1)]
        for of_month in (range(1, 32), range(1, 30, 2), (1, 8, 15, 22), (1, 15)):
            yield _name_dates([day for day, number in days if number in of_month], True)
    first, last = month_number(np.floor([low, high])).tolist()
    for step in (1, 2, 3, 4, 6) if span < 4 * 366 else ():
        starts = first_of_month(np.arange(first - first % step, last + 1, step))
        yield _name_dates(starts[starts >= low].tolist(), False)
    for years in _list_multiples(first / 12 + 1970, (last + 0.5) / 12 + 1970, 1):
        starts = first_of_month((np.array(years, int) - 1970) * 12).tolist()
        yield [(day, f"{year:.0f}") for day, year in zip(starts, years, strict=True) if day >= low]


def _name_dates(days: list[int], with_day: bool) -> list[Tick]:
    """The first has its year, and so has the first of each year after."""
    ticks, year = list[Tick](), None
    for day, date in zip(days, map(as_date, days), strict=True):
        parts = (with_day and date.day, MONTHS[date.month - 1][:3], date.year != year and date.year)
        ticks.append((day, " ".join(map(str, filter(None, parts)))))
        year = date.year
    return ticks


def _name_times(minutes: list[int]) -> list[Tick]:
    days = list(dict.fromkeys(minute // 1440 for minute in minutes))
    dates = dict(_name_dates(days, True))
    return [
        (at / 1440, f"{dates.pop(at // 1440, '')} {at // 60 % 24:02}:{at % 60:02}".strip())
        for at in minutes
    ]
