"""Dates as people write them, and the evidence that they give of their order."""

import math
import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache

from crabwise.core.common.dates import format_date
from crabwise.core.sheets.cell_error import CellError
from crabwise.core.sheets.sheet import DateOrder

ORDERS: dict[DateOrder, str] = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
}
ORDER_LABELS: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_MONTH_NAMES = (
    "jan january januar jän janv janvier ene enero janeiro",
    "feb february februar fév févr février febrero fev fevereiro",
    "mar march mär märz mrz mars marzo março",
    "apr april avr avril abr abril",
    "may mai mayo maio",
    "jun june juni juin junio junho",
    "jul july juli juil juillet julio julho",
    "aug august août ago agosto",
    "sep sept september septembre septiembre set setembro",
    "oct october okt oktober octobre octubre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember déc décembre dic diciembre dezembro",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_PART = r"([0-9]{1,4}|[^\W\d_]{3,10})(?:st|nd|rd|th)?"
_GAP = r"(?:[-/.,]\s*|\s+)(?:de\s+)?"
_DATE = re.compile(
    rf"(?:{_PART}{_GAP}{_PART}{_GAP}{_PART}|([0-9]{{4}})([0-9]{{2}})([0-9]{{2}}))"
    r"(?:(?:t|,?\s+)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:\.[0-9]+)?)?"
    r"\s*(?P<half>[ap]m)?\s*(?:z|utc|[+-][0-9]{2}:?[0-9]{2})?)?"
)
_EPOCH = datetime(1970, 1, 1)
# Two-digit years follow the spreadsheets' rule, moved on: 00–49 are this century's.
_CENTURY_TURN = 50
_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?\s*(?:[ap]m)?", re.IGNORECASE)
_SERIAL = re.compile(r"([0-9]{5}|[0-9]{9,10}|[0-9]{12,13})(?:[.,][0-9]+)?")
# The spreadsheet's day 25569 is 1 January 1970. Other numbers are more likely to be codes.
_SERIAL_DAYS = (25_569, 55_153)
_SAMPLE = 300
_DAY_AND_CLOCK = re.compile(r"([^:]+[0-9]) ([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?")
# With more words than this, one time of each day stands for the rest.
_MANY_WORDS = 5000


def parse_by_order(text: str) -> dict[DateOrder, datetime]:
    """The date and time under each order with which the text is a date. Time zones are ignored."""
    match = _DATE.fullmatch(text.strip().lower())
    if not match:
        return {}
    parts = [part for part in match.groups()[:6] if part]
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    if hour > 24 or minute > 59 or second > 60:
        return {}
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    days = {order: _build_date(dict(zip(order, parts, strict=True))) for order in ORDERS}
    return {order: day + clock for order, day in days.items() if day}


def _build_date(parts: dict[str, str]) -> datetime | None:
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 2000 if year < _CENTURY_TURN else 1900
        if not 1700 <= year <= 2200 or len(parts["d"]) > 2:
            return None
        return datetime(year, _MONTHS.get(parts["m"]) or int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None


def _has_explicit_order(text: str) -> bool:
    """A date that starts with a full year, or names its month, needs no column order."""
    return bool(re.match(r"\s*([0-9]{4}|([0-9]{1,2}\W*(de\s+)?)?[^\W\d_]{3})", text))


def needs_order(text: str) -> bool:
    """Whether it is a date in numbers, such as 3/5/2026, which people write in different orders."""
    return bool(parse_by_order(text)) and not _has_explicit_order(text)


def read_moment(text: str, order: DateOrder) -> datetime:
    """Raises CellError if the text is not a date in this order, or could be either of two."""
    found = parse_by_order(text)
    if not found:
        raise CellError("{cell} is not a date with a day, month and year.")
    if order in found:
        return found[order]
    if _has_explicit_order(text):
        return next(iter(found.values()))
    if order:
        raise CellError(
            "{cell} is not a date in this column's order of {order}.", order=ORDERS[order]
        )
    moments = sorted(set(_drop_unlikely_orders(found).values()))
    if len(moments) > 1:
        first, second = map(format_date, moments[:2])
        raise CellError("{cell} could be {first} or {second}.", first=first, second=second)
    return moments[0]


def read_days(text: str, order: DateOrder) -> float:
    """Days since 1970-01-01, with the time of day as the fraction."""
    return (read_moment(text, order) - _EPOCH) / timedelta(days=1)


def read_timed_days(text: str, order: DateOrder) -> float:
    """`read_days` for a date with a plain time, reading each day once. NaN for any other text."""
    if not (match := _DAY_AND_CLOCK.fullmatch(text)):
        return math.nan
    day, hour, minute, second = match.groups("0")
    seconds = 3600 * int(hour) + 60 * int(minute) + int(second)
    return (86_400 * _read_whole_days(day, order) + seconds) / 86_400


@lru_cache(maxsize=16_384)
def _read_whole_days(text: str, order: DateOrder) -> float:
    try:
        return read_days(text, order)
    except CellError:
        return math.nan


def _one_for_each_day(words: Iterable[str]) -> list[str]:
    firsts: dict[str, str] = {}
    for word in words:
        firsts.setdefault(match[1] if (match := _DAY_AND_CLOCK.fullmatch(word)) else word, word)
    return list(firsts.values())


def _drop_unlikely_orders(found: dict[DateOrder, datetime]) -> dict[DateOrder, datetime]:
    # A two-digit year is rarely written first, so that reading only counts where no other fits.
    return {order: moment for order, moment in found.items() if order != "ymd"} or found


def parse_month(text: str) -> int:
    """From 1 to 12, or 0 if the text names no month."""
    return _MONTHS.get(text.strip().lower(), 0)


def format_iso(moment: datetime) -> str:
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def collect_order_evidence(words: Iterable[str]) -> tuple[set[DateOrder], list[str]]:
    """The date orders that some word requires, and the words that could be read either way."""
    required: set[DateOrder] = set()
    ambiguous: list[str] = []
    if len(words := list(words)) > _MANY_WORDS:
        words = _one_for_each_day(words)
    parsed = {
        w: found for w in words if not _has_explicit_order(w) and (found := parse_by_order(w))
    }
    if _may_start_with_year(list(parsed.values())):
        return required, [word for word, found in parsed.items() if len(set(found.values())) > 1]
    for word, found in parsed.items():
        if len(found := _drop_unlikely_orders(found)) == 1:
            required.update(found)
        elif len(set(found.values())) > 1:
            ambiguous.append(word)
    return required, ambiguous


def _may_start_with_year(parsed: list[dict[DateOrder, datetime]]) -> bool:
    """Whether year-first fits the dates much better than any other order.

    21/05/13 to 21/05/16 are four days running, or the same day of four years.
    """
    if not parsed or not all("ymd" in found for found in parsed):
        return False
    orders = [order for order in ORDERS if all(order in found for found in parsed)]
    sample = parsed[:: len(parsed) // _SAMPLE + 1]
    moments = {order: [found[order] for found in sample] for order in orders}
    spans = {order: max(series) - min(series) for order, series in moments.items()}
    is_sorted = {order: series == sorted(series) for order, series in moments.items()}

    def is_worse(order: DateOrder) -> bool:
        if is_sorted[order] != is_sorted["ymd"]:
            return is_sorted["ymd"] and spans[order] > 1.5 * spans["ymd"]
        return spans[order] > 4 * spans["ymd"]

    return len(orders) > 1 and all(is_worse(order) for order in orders if order != "ymd")


def is_time(text: str) -> bool:
    """Whether it is a time of day, with no date."""
    return bool(_TIME.fullmatch(text.strip()))


def serial_to_iso(text: str) -> str:
    """A spreadsheet's day number, or Unix seconds or milliseconds, as a date; or else ""."""
    if not (match := _SERIAL.fullmatch(text.strip())):
        return ""
    number, digits = float(match[0].replace(",", ".")), len(match[1])
    seconds = (number - _SERIAL_DAYS[0]) * 86_400 if digits == 5 else number / 1000 ** (digits > 10)
    # Ten or twelve digits that start with a year are a date and an hour run together.
    is_compact = digits in (10, 12) and match[1][:2] in ("19", "20")
    if is_compact or not 0 <= seconds <= (_SERIAL_DAYS[1] - _SERIAL_DAYS[0]) * 86_400:
        return ""
    return format_iso(_EPOCH + timedelta(seconds=round(seconds)))


def format_possible_dates(text: str) -> str:
    """The days that a text could mean, as `3 May 2026 or 5 March 2026`."""
    return " or ".join(dict.fromkeys(map(format_date, sorted(parse_by_order(text).values()))))
