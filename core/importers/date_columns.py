"""Dates that a file writes in several columns, or as numbers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.raw_table import RawColumn, RawTable
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.dates import ORDERS, parse_by_order, parse_month, serial_to_iso
from crabwise.core.sheets.header_words import split_header
from crabwise.core.sheets.sheet import DateOrder

# A monthly mean is dated in the middle of its month.
_MID_MONTH = "15"
_PARTS = ("year", "month", "day")
_DATE_WORDS = {"date", "datetime", "timestamp", "fecha", "datum"}
# Eight digits are a date already.
_NUMBER = re.compile(r"(?![0-9]{8}(?![0-9]))[0-9]{5}")
_PATTERN = re.compile(r"(?<![a-z])([dmy])\1*[-/. ]([dmy])\2*[-/. ]([dmy])\3*(?![a-z])")


def _normalize_part(text: str) -> str:
    text = text.strip().removesuffix(".0")
    return str(parse_month(text) or text).zfill(2) if text else "?"


def _normalize_year(text: str) -> str:
    text = _normalize_part(text)
    return f"{19 if text >= '50' else 20}{text}" if len(text) == 2 and text.isdigit() else text


def join_date_parts(parts: Sequence[Cells]) -> Cells:
    """Dates from year and month, and perhaps day, hour and minute. Invalid parts stay as text."""
    texts = [
        parts[0].map_texts(_normalize_year).texts(),
        *(p.map_texts(_normalize_part).texts() for p in parts[1:]),
    ]
    form = (f"{{}}-{{}}-{_MID_MONTH}", "{}-{}-{}", "{}-{}-{} {}:00", "{}-{}-{} {}:{}")
    dates = Cells.of(map(form[len(parts) - 2].format, *texts))
    return dates.map_texts(lambda text: "" if text == "?-?-?" else text)


def add_joined_dates(table: RawTable, year: str = "") -> RawTable:
    """A column of dates for each set of headers such as `Set year`, `Set month` and `Set day`.

    `year` is that in the file's name. It serves if no column has one, and the rows stay in it.
    """
    sets: dict[tuple[str, ...], dict[str, int]] = {}
    for at, header in enumerate(table.headers):
        words = ["month" if word == "mm" else word for word in split_header(header)]
        if len(parts := [word for word in words if word in _PARTS]) == 1:
            rest = tuple(word for word in words if word not in (*_PARTS, "date", "number"))
            sets.setdefault(rest, {}).setdefault(parts[0], at)
    date_columns = []
    for rest, found in sets.items():
        # One column of years often serves both the setting and the hauling.
        places = {part: at for part, at in sets.get((), {}).items() if part == "year"} | found
        columns = [table.columns[places[part]] for part in _PARTS if part in places]
        cells, sources = [c.cells for c in columns], [quote(c.header) for c in columns]
        lacks_year = not any("year" in each for each in sets.values()) and len(places) == 2
        if year and lacks_year and not _passes_new_year(cells[0]):
            cells.insert(0, Cells.blank(len(table)).relabel({"": year}))
            sources.append(f"the year {year} in the file's name")
        if len(cells) == len(_PARTS):
            # The day of setting must serve as the haul's date where the file has no other.
            is_only = rest == ("set",) and sum("month" in each for each in sets.values()) == 1
            is_only &= not _has_dates(table)
            header = "Date" if is_only else " ".join([*rest, "date"]).capitalize()
            date_columns.append(RawColumn(header, join_date_parts(cells)))
            table = table.add_notes(f"{quote(header)} was put together from {join_words(sources)}.")
    return table.replace_columns([*date_columns, *table.columns])


def _has_dates(table: RawTable) -> bool:
    return any(_DATE_WORDS.intersection(split_header(header)) for header in table.headers)


def _passes_new_year(months: Cells) -> bool:
    """Whether a month is followed by one that is half a year or more before it."""
    numbers = [int(text) for text in months.map_texts(_normalize_part).texts() if text.isdecimal()]
    return any(before - after >= 6 for before, after in pairwise(numbers))


def convert_serial_dates(table: RawTable, date_positions: Collection[int]) -> RawTable:
    """Convert numbers to dates under a header that names a date, and at `date_positions`."""
    for at, column in enumerate(table.columns):
        words = set(split_header(column.header))
        if at not in date_positions and not words & (_DATE_WORDS | {"time", "unix", "epoch"}):
            continue
        # Five digits under "Time" are a time of day or a duration.
        shortest = 5 if at in date_positions or words & _DATE_WORDS else 9
        numbers = [w for w in map(str.strip, column.cells.distinct()) if _NUMBER.match(w)]
        if shortest == 5 and numbers and all(re.fullmatch("[0-9]{6}", word) for word in numbers):
            # With separators added, their order is inferred like that of any other dates.
            apart = {word: f"{word[:2]}/{word[2:4]}/{word[4:]}" for word in numbers}
            if all(map(parse_by_order, apart.values())):
                table = table.replace_column(at, replace(column, cells=column.cells.relabel(apart)))
            continue
        dates = {word: serial_to_iso(word) for word in numbers}
        if dates and all(date and re.match(r"\d" * shortest, word) for word, date in dates.items()):
            cells = column.cells.relabel(dates)
            header, number, date = quote(column.header), numbers[0], dates[numbers[0]]
            if re.match("[0-9]{9}", number):
                note = f"The numbers in {header} were read as Unix time: {number} is {date}."
            else:
                note = (
                    f"The numbers in {header} were read as a spreadsheet's day numbers: "
                    f"{number} is {date}."
                )
            table = table.replace_column(at, replace(column, cells=cells, unit_row="")).add_notes(
                note
            )
    return table


def find_stated_order(column: RawColumn) -> DateOrder:
    """The order that a header or a row of units spells out, as in M/D/Y."""
    found = _PATTERN.search(f"{column.header} ; {column.unit_row}".lower())
    return next((order for order in ORDERS if found and order == "".join(found.groups())), "")
