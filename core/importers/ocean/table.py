"""Finding the table in an ocean record, and recognising its columns by their headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.importers.date_columns import join_date_parts
from crabwise.core.importers.grid import PREAMBLE_ROWS, Grid, ReadOptions
from crabwise.core.importers.ocean.times import append_times
from crabwise.core.importers.raw_table import RawTable, build_raw_table
from crabwise.core.importers.structure import TableStructure, find_structure
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import is_number_or_date
from crabwise.core.sheets.dates import is_time, parse_month
from crabwise.core.sheets.headers import normalize_header

_QUANTITY_WORDS = {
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


def split_words(header: str) -> list[str]:
    return re.findall(r"[a-z]+", header.lower())


def parse_quantity(header: str) -> str:
    """Whether a column holds the water's "temperature" or its "salinity", or ""."""
    # What follows "LGR" in a logger's header is its number and the user's label.
    words = set(split_words(header.partition("LGR")[0]))
    if words & _NOT_VALUES or header.lower().startswith("f_"):
        return ""
    named = [quantity for quantity, names in _QUANTITY_WORDS.items() if words & names]
    return named[-1] if named else "temperature" if _DEGREES.search(header) else ""


def parse_temperature_unit(text: str) -> str:
    """The unit of temperature that a header or a row of units names, or ""."""
    if match := _DEGREES.search(text):
        return f"°{match[1]}"
    words = set(split_words(text))
    if words & {"kelvin", "degk"} or re.search(r"[(\[_]K\b|^K$", text):
        return "kelvin"
    if words & {"f", "degf", "fahrenheit"}:
        return "°F"
    return "°C" if words & {"c", "degc", "celsius"} else ""


def find_date_columns(headers: Sequence[str]) -> list[int]:
    """The one column that holds the date, or those of year, month, day, hour and minute."""
    names, parts = list(map(normalize_header, headers)), list[int]()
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


def find_month_columns(headers: Sequence[str]) -> list[int]:
    """Where January to December stand, in a table with a row for each year."""
    months = [parse_month(header) for header in headers[1:13]]
    is_monthly = months == list(range(1, 13)) and normalize_header(headers[0]) in _PARTS[0]
    return list(range(1, 13)) if is_monthly else []


@dataclass(frozen=True, eq=False)
class OceanTable:
    raw: RawTable
    header_line: int
    # The lines above the header.
    preamble: list[str]

    @property
    def headers(self) -> list[str]:
        return self.raw.original_headers

    @property
    def units(self) -> list[str]:
        return [column.unit_row for column in self.raw.columns]

    def cells(self, at: int) -> Cells:
        return self.raw.columns[at].cells

    def read_timestamps(self) -> Cells:
        """Each row's date, with its time of day where another column has that."""
        when = [self.cells(at) for at in find_date_columns(self.headers)]
        dates = join_date_parts(when) if when[1:] else when[0]
        for at, header in enumerate(self.headers):
            if split_words(header)[:1] == ["time"] and any(map(is_time, self.cells(at).words[:20])):
                return append_times(dates, self.cells(at))
        return dates

    def find(self, *names: str) -> int | None:
        """The first column with one of these names, whatever unit follows it."""
        normalized = [normalize_header(header.partition(" (")[0]) for header in self.headers]
        return next(
            (normalized.index(n) for n in map(normalize_header, names) if n in normalized), None
        )

    def find_quantity_columns(self, quantity: str) -> list[int]:
        return [at for at, header in enumerate(self.headers) if parse_quantity(header) == quantity]

    def search_preamble(self, pattern: str) -> str:
        """What the pattern's group first matches above the header, or ""."""
        matches = (re.search(pattern, line, re.IGNORECASE) for line in self.preamble)
        return next((match[1].strip() for match in matches if match), "")


def find_ocean_table(grid: Grid, options: ReadOptions) -> OceanTable | None:
    rows = [grid.row(at) for at in range(min(len(grid), PREAMBLE_ROWS))]
    for at, row in enumerate(rows):
        if _is_header(row, rows[at + 1 : at + 6]) and options.header_row in (None, grid.lines[at]):
            # A data frame's header is on line 0, which as an option would mean that it has none.
            structure = _drop_units_row(
                grid, find_structure(grid, None, int(grid.lines[at]) or None)
            )
            preamble = [" ".join(" ".join(r).split()) for r in rows[:at]]
            return OceanTable(
                build_raw_table(grid, structure, None, options), structure.header_line, preamble
            )
    return None


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    if find_month_columns(row):
        return True
    # An iButton says nothing but "Unit" and "Value".
    has_values = any(map(parse_quantity, row)) or {"unit", "value"} <= set(
        map(normalize_header, row)
    )
    date_positions = find_date_columns(row) if has_values else []
    return bool(date_positions) and any(
        is_number_or_date(texts[date_positions[0]]) for texts in below
    )


def _drop_units_row(grid: Grid, structure: TableStructure) -> TableStructure:
    """Buoys and servers write a second header, of units, which holds no date."""
    first = int(structure.body.argmax())
    date_position = (find_date_columns(structure.headers) or [0])[0]
    row = grid.row(first)
    values = (
        text for text, header in zip(row, structure.headers, strict=True) if parse_quantity(header)
    )
    if (
        not row[date_position]
        or any(map(str.isdigit, row[date_position]))
        or any(map(is_number_or_date, values))
    ):
        return structure
    # Files that were joined end to end have it again further down.
    repeats = np.all([cells.codes == cells.codes[first] for cells in grid.columns], axis=0)
    return (
        replace(structure, body=structure.body & ~repeats, units=row)
        if structure.body.any()
        else structure
    )
