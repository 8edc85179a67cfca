"""A file's cells as plain text, the options for reading them, and the limits on their size."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

import numpy as np

from crabwise.core.common.arrays import Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.sheets.cells import Cells, CellsBuilder
from crabwise.core.sheets.sheet import DateOrder, Decimal

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".inp")
MAX_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1000
# Room for the header and what stands above it.
PREAMBLE_ROWS = 200

PartKind = Literal["worksheet", "table", "file"]
_NO_SUCH_PART: dict[PartKind, str] = {
    "worksheet": "{file} has no worksheet {wanted}. It has {names}.",
    "table": "{file} has no table {wanted}. It has {names}.",
    "file": "{file} has no file {wanted}. It has {names}.",
}


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices for reading a file. Whatever is blank is inferred."""

    encoding: str = ""
    separator: str = ""
    worksheet: str = ""
    # The header's line in the file; 0 if there is none.
    header_row: int | None = None
    decimal: Decimal = ""
    dates: DateOrder = ""
    layout: str = ""
    # From the method's column names to headers; a blank header says that there is no such column.
    columns: dict[str, str] = field(default_factory=dict)
    # From column names or headers to units.
    units: dict[str, str] = field(default_factory=dict)
    # Codes for a missing value, besides the usual ones.
    missing: tuple[str, ...] = ()
    # From column names to the user's own codes, and what each stands for.
    codes: dict[str, dict[str, str]] = field(default_factory=dict)
    # In a MARK file, how many of the numbers after a history are frequencies.
    groups: int = 0
    # A MARK file holds live recaptures, though it looks like pairs of live and dead.
    live: bool = False
    # Which of the tables that stand one under another, by name or number.
    table: str = ""
    hidden: Literal["", "keep", "skip"] = ""
    # From headers to codes that are missing in that column alone; and runs of nines that are real.
    missing_in: dict[str, tuple[str, ...]] = field(default_factory=dict)
    real: tuple[str, ...] = ()
    # Headers that are none of the method's columns, whatever they look like.
    extra_headers: tuple[str, ...] = ()
    # The headers of the columns of counts to stack. None works them out.
    stack: tuple[str, ...] | None = None
    # The header whose labels become columns, and the header that fills those.
    pivot: tuple[str, str] | None = None
    # The header of a new column, and its text in every row. Blank text comes from the file's name.
    label: tuple[str, str] | None = None
    # Other tables to take columns from, and the headers to match their rows by.
    joins: tuple["Grid", ...] = ()
    keys: tuple[str, ...] = ()
    # Rows of the first joined table that match no row here are added too.
    unmatched: bool = False
    # Rows that an earlier file already gave are added again.
    repeats: bool = False


class MergedRange(NamedTuple):
    """A block of cells that a workbook shows as one, by positions, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    columns: tuple[Cells, ...]
    # For each row, its line in the file and how many cells it was written with.
    lines: Ints
    widths: Ints
    encoding: str = ""
    separator: str = ""
    # One of a workbook's worksheets, or of the files in a zip.
    worksheet: str = ""
    worksheets: tuple[str, ...] = ()
    # One of the tables that stand one under another there.
    table: str = ""
    tables: tuple[str, ...] = ()
    # For a MARK file: how many groups were read, and how many there could be.
    groups: tuple[int, int] = (0, 0)
    # Set if a MARK file's histories may not be live recaptures.
    format_warning: str = ""
    # Why it is refused by a method whose histories can only hold these symbols.
    refusals: tuple[tuple[str, str], ...] = ()
    # The decimal mark, where the file states it.
    decimal: Decimal = ""
    merged: tuple[MergedRange, ...] = ()
    hidden_lines: frozenset[int] = frozenset()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, position: int) -> list[str]:
        return [cells[position].strip() for cells in self.columns]

    @cached_property
    def filled_counts(self) -> Ints:
        """How many cells of each row hold anything."""
        filled = np.zeros(len(self), np.int64)
        for cells in self.columns:
            filled += cells.filled()
        return filled

    def slice_rows(self, start: int, end: int) -> "Grid":
        rows = slice(start, end)
        return replace(
            self,
            columns=tuple(cells.take(rows) for cells in self.columns),
            lines=self.lines[rows],
            widths=self.widths[rows],
            merged=tuple(
                block._replace(top=block.top - start, bottom=min(block.bottom, end - 1) - start)
                for block in self.merged
                if start <= block.top < end
            ),
        )

    @property
    def is_workbook(self) -> bool:
        return bool(self.worksheet) and not self.separator and not self.groups[0]

    @property
    def point_is_decimal(self) -> bool:
        """Whether a point can only be a decimal mark here."""
        return self.is_workbook or bool(self.groups[0]) or self.separator == ","

    @property
    def title(self) -> str:
        """The name for a sheet that is made from this grid."""
        part = self.worksheet if len(self.worksheets) > 1 else PurePath(self.name).stem
        part = PurePath(part).stem if self.worksheets[1:] and not self.is_workbook else part
        return f"{part}, {self.table}" if self.table else part


def find_part(file_name: str, kind: PartKind, names: Sequence[str], wanted: str) -> str:
    """The worksheet, table or file that the user means by a name or a number."""
    known = {str(n): name for n, name in enumerate(names, 1)} | {n.casefold(): n for n in names}
    if wanted.casefold() not in known:
        listed = join_words(map(quote, names), most=20)
        raise InputError(
            _NO_SUCH_PART[kind].format(file=file_name, wanted=quote(wanted), names=listed)
        )
    return known[wanted.casefold()]


def require_size(name: str, size: int = 0, rows: int = 0, columns: int = 0) -> None:
    if rows > MAX_ROWS + PREAMBLE_ROWS:
        raise InputError(f"{name} has more than the limit of 2 million rows.")
    if columns > MAX_COLUMNS:
        raise InputError(f"{name} has more than the limit of 1,000 columns.")
    # Written out in full, even an empty cell takes a byte.
    if max(size, rows * columns) > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of 200 MB, unpacked.")


class GridBuilder:
    def __init__(self, name: str) -> None:
        self._name = name
        self._columns: list[CellsBuilder] = []
        self._lines: list[Ints] = [np.zeros(0, np.int64)]
        self._widths: list[Ints] = [np.zeros(0, np.int64)]
        self._count = 0

    def add(self, rows: Sequence[Sequence[str]], lines: Ints) -> None:
        widths = np.fromiter(map(len, rows), np.int64, len(rows))
        require_size(self._name, columns=int(widths.max(initial=0)))
        self.add_columns(list(zip_longest(*rows, fillvalue="")), lines, widths)

    def add_columns(
        self, columns: Sequence[Sequence[str]], lines: Ints, widths: Ints | None = None
    ) -> None:
        width = max(len(columns), len(self._columns))
        require_size(self._name, rows=self._count + len(lines), columns=width)
        self._columns += [CellsBuilder(self._count) for _ in range(width - len(self._columns))]
        for builder, texts in zip_longest(self._columns, columns):
            builder.extend(texts or [""] * len(lines))
        self._lines.append(lines)
        self._widths.append(np.full(len(lines), len(columns)) if widths is None else widths)
        self._count += len(lines)

    def build(self, **details: Any) -> Grid:
        columns = tuple(builder.cells() for builder in self._columns)
        return Grid(
            self._name,
            columns,
            np.concatenate(self._lines),
            np.concatenate(self._widths),
            **details,
        )


def build_grid(name: str, rows: Sequence[Sequence[str]], **details: Any) -> Grid:
    builder = GridBuilder(name)
    builder.add(rows, np.arange(1, len(rows) + 1))
    return builder.build(**details)
