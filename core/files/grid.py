"""A file's cells before anything is made of them, and the limits on their number."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

import numpy as np

from crabwise.core.arrays import Ints
from crabwise.core.errors import InputError
from crabwise.core.sheets.cells import Cells, CellsBuilder
from crabwise.core.sheets.sheet import DateOrder, Decimal

MOST_BYTES = 200_000_000
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1000
# Room for the header and what stands above it.
PREAMBLE_ROWS = 200


@dataclass(frozen=True)
class ReadOptions:
    """What the user has said about a file. Whatever is blank is worked out."""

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


@dataclass(frozen=True)
class Question:
    """Something that only the user can settle. `option` is how the command line answers it."""

    text: str
    option: str


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    columns: tuple[Cells, ...]
    # For each row, its line in the file and how many cells it was written with.
    lines: Ints
    widths: Ints
    encoding: str = ""
    separator: str = ""
    worksheet: str = ""
    worksheets: tuple[str, ...] = ()
    # For a MARK file: how many groups were read, and how many there could be.
    groups: tuple[int, int] = (0, 0)
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, position: int) -> list[str]:
        return [cells[position].strip() for cells in self.columns]

    @property
    def native_point(self) -> bool:
        """Whether a point can only be a decimal mark here."""
        return bool(self.worksheet or self.groups[0]) or self.separator == ","


def require_size(what: str, size: int = 0, rows: int = 0, columns: int = 0) -> None:
    if rows > MOST_ROWS + PREAMBLE_ROWS:
        raise InputError(f"{what} has more than the limit of 2 million rows.")
    if columns > MOST_COLUMNS:
        raise InputError(f"{what} has more than the limit of 1,000 columns.")
    # Written out in full, even an empty cell takes a byte.
    if max(size, rows * columns) > MOST_BYTES:
        raise InputError(f"{what} is larger than the limit of 200 MB, unpacked.")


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

    def grid(self, **details: Any) -> Grid:
        columns = tuple(builder.cells() for builder in self._columns)
        return Grid(
            self._name,
            columns,
            np.concatenate(self._lines),
            np.concatenate(self._widths),
            **details,
        )


def grid_of(name: str, rows: Sequence[Sequence[str]], **details: Any) -> Grid:
    builder = GridBuilder(name)
    builder.add(rows, np.arange(1, len(rows) + 1))
    return builder.grid(**details)
