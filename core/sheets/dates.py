"""Dates as people write them, and the evidence that they give of their order."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from crabwise.core.days import spelled
from crabwise.core.sheets.sheet import DateOrder

ORDERS: dict[DateOrder, str] = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
}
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


def readings(text: str) -> dict[DateOrder, datetime]:
    """The moment under each order that makes sense of the text. A time zone is ignored."""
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
    days = {order: _day(dict(zip(order, parts, strict=True))) for order in ORDERS}
    return {order: day + clock for order, day in days.items() if day}


def _day(parts: dict[str, str]) -> datetime | None:
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 2000 if year < _CENTURY_TURN else 1900
        if not 1700 <= year <= 2200 or len(parts["d"]) > 2:
            return None
        return datetime(year, _MONTHS.get(parts["m"]) or int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None


def _speaks_for_itself(text: str) -> bool:
    """A date that starts with a full year, or names its month, needs no column order."""
    return bool(re.match(r"\s*([0-9]{4}|([0-9]{1,2}\W*(de\s+)?)?[^\W\d_]{3})", text))


def read_moment(text: str, order: DateOrder) -> datetime:
    """Raises ValueError with the reason, worded to follow the quoted text."""
    found = readings(text)
    if not found:
        raise ValueError("is not a date with a day, month and year")
    if order in found:
        return found[order]
    if _speaks_for_itself(text):
        return next(iter(found.values()))
    if order:
        raise ValueError(f"is not a date in this column's order of {ORDERS[order]}")
    moments = sorted(set(_likely(found).values()))
    if len(moments) > 1:
        raise ValueError(f"could be {spelled(moments[0])} or {spelled(moments[1])}")
    return moments[0]


def read_days(text: str, order: DateOrder) -> float:
    """Days since 1970-01-01, with the time of day as the fraction."""
    return (read_moment(text, order) - _EPOCH) / timedelta(days=1)


def _likely(found: dict[DateOrder, datetime]) -> dict[DateOrder, datetime]:
    # A two-digit year is rarely written first, so that reading only counts where no other fits.
    return {order: moment for order, moment in found.items() if order != "ymd"} or found


def month_named(text: str) -> int:
    """From 1 to 12, or 0 if the text names no month."""
    return _MONTHS.get(text.strip().lower(), 0)


def iso(moment: datetime) -> str:
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def order_evidence(words: Iterable[str]) -> tuple[set[DateOrder], list[str]]:
    """The orders that some word insists on, and the words that could be read either way."""
    insisted: set[DateOrder] = set()
    open_words: list[str] = []
    for word in words:
        if not _speaks_for_itself(word):
            found = _likely(readings(word))
            if len(found) == 1:
                insisted.update(found)
            elif len(set(found.values())) > 1:
                open_words.append(word)
    return insisted, open_words
