"""Finding the table in a sea record, and telling its columns by their headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.importers.date_columns import joined_dates
from crabwise.core.importers.grid import PREAMBLE_ROWS, Grid, ReadOptions
from crabwise.core.importers.ocean.times import with_times
from crabwise.core.importers.raw_table import RawTable, raw_table
from crabwise.core.importers.structure import Structure, find_structure
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import is_value
from crabwise.core.sheets.dates import is_time, month_named
from crabwise.core.sheets.headers import simplified

_NAMES = {
    "temperature": {"temp", "temperature", "watertemp", "wtemp", "wtmp", "otmp", "sst"},
    "salinity": {"sal", "salt", "salinity", "psal", "sss"},
}
_NOT_VALUES = {"flag", "qc", "qartod", "quality", "air", "dew"}
_DEGREES = re.compile(r"(?:[°º*]|\b[Dd]eg(?:rees?)?_?)\s*([CF])\b")
_STAMP = re.compile(
    r"(?:sample|utc|local|iso)?date\w*|(?:unix|epoch)?time(?:stamp\w*|utc|gmt|s|sec|seconds)?"
)
_PARTS = (("year", "yyyy", "yy", "yr"), ("month", "mm", "mo", "mon"), ("day", "dd", "dy"))
_CLOCK = (("hour", "hh", "hr"), ("minute", "mm", "mn", "min"))


def words_of(header: str) -> list[str]:
    return re.findall(r"[a-z]+", header.lower())


def measure_in(header: str) -> str:
    """Whether a column holds the water's "temperature" or its "salinity", or ""."""
    # What follows "LGR" in a logger's header is its number and the user's label.
    words = set(words_of(header.partition("LGR")[0]))
    if words & _NOT_VALUES or header.lower().startswith("f_"):
        return ""
    named = [measure for measure, names in _NAMES.items() if words & names]
    return named[-1] if named else "temperature" if _DEGREES.search(header) else ""


def degrees_in(text: str) -> str:
    """The unit of temperature that a header or a row of units names, or ""."""
    if match := _DEGREES.search(text):
        return f"°{match[1]}"
    words = set(words_of(text))
    if words & {"kelvin", "degk"} or re.search(r"[(\[_]K\b|^K$", text):
        return "kelvin"
    if words & {"f", "degf", "fahrenheit"}:
        return "°F"
    return "°C" if words & {"c", "degc", "celsius"} else ""


def date_columns(headers: Sequence[str]) -> list[int]:
    """The one column that holds the date, or those of year, month, day, hour and minute."""
    names, parts = list(map(simplified, headers)), list[int]()
    for spellings in (*_PARTS, *_CLOCK):
        found = [at for at, name in enumerate(names) if name in spellings and at not in parts]
        if not found:
            break
        parts.append(found[0])
    stamps = sorted(
        ("date" not in name, at) for at, name in enumerate(names) if _STAMP.fullmatch(name)
    )
    has_whole_date = bool(stamps) and not stamps[0][0]
    if len(parts) > 1 and not has_whole_date:
        return parts
    return [at for _, at in stamps[:1]]


def month_columns(headers: Sequence[str]) -> list[int]:
    """Where January to December stand, in a table with a row for each year."""
    months = [month_named(header) for header in headers[1:13]]
    is_monthly = months == list(range(1, 13)) and simplified(headers[0]) in _PARTS[0]
    return list(range(1, 13)) if is_monthly else []


@dataclass(frozen=True, eq=False)
class SeaTable:
    raw: RawTable
    header_line: int
    # The lines above the header.
    preamble: list[str]

    @property
    def headers(self) -> list[str]:
        return self.raw.written

    @property
    def units(self) -> list[str]:
        return [column.unit_row for column in self.raw.columns]

    def cells(self, at: int) -> Cells:
        return self.raw.columns[at].cells

    def moments(self) -> Cells:
        """Each row's date, with its time of day where another column has that."""
        when = [self.cells(at) for at in date_columns(self.headers)]
        dates = joined_dates(when) if when[1:] else when[0]
        for at, header in enumerate(self.headers):
            if words_of(header)[:1] == ["time"] and any(map(is_time, self.cells(at).words[:20])):
                return with_times(dates, self.cells(at))
        return dates

    def find(self, *names: str) -> int | None:
        """The first column with one of these names, whatever unit follows it."""
        own = [simplified(header.partition(" (")[0]) for header in self.headers]
        return next((own.index(n) for n in map(simplified, names) if n in own), None)

    def measuring(self, measure: str) -> list[int]:
        return [at for at, header in enumerate(self.headers) if measure_in(header) == measure]

    def mentions(self, pattern: str) -> str:
        """What the pattern's group first matches above the header, or ""."""
        matches = (re.search(pattern, line, re.IGNORECASE) for line in self.preamble)
        return next((match[1].strip() for match in matches if match), "")


def sea_table(grid: Grid, options: ReadOptions) -> SeaTable | None:
    rows = [grid.row(at) for at in range(min(len(grid), PREAMBLE_ROWS))]
    for at, row in enumerate(rows):
        if _is_header(row, rows[at + 1 : at + 6]) and options.header_row in (None, grid.lines[at]):
            # A data frame's header is on line 0, which as an option would mean that it has none.
            shape = _without_units(grid, find_structure(grid, None, int(grid.lines[at]) or None))
            preamble = [" ".join(" ".join(r).split()) for r in rows[:at]]
            return SeaTable(raw_table(grid, shape, None, options), shape.header_line, preamble)
    return None


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    if month_columns(row):
        return True
    # An iButton says nothing but "Unit" and "Value".
    has_values = any(map(measure_in, row)) or {"unit", "value"} <= set(map(simplified, row))
    when = date_columns(row) if has_values else []
    return bool(when) and any(is_value(texts[when[0]]) for texts in below)


def _without_units(grid: Grid, shape: Structure) -> Structure:
    """Buoys and servers write a second header, of units, which holds no date."""
    first, when = int(shape.body.argmax()), (date_columns(shape.headers) or [0])[0]
    row = grid.row(first)
    values = (text for text, header in zip(row, shape.headers, strict=True) if measure_in(header))
    if not row[when] or any(map(str.isdigit, row[when])) or any(map(is_value, values)):
        return shape
    # Files that were joined end to end have it again further down.
    repeats = np.all([cells.codes == cells.codes[first] for cells in grid.columns], axis=0)
    return replace(shape, body=shape.body & ~repeats, units=row) if shape.body.any() else shape
