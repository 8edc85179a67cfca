"""A sheet: typed text by column, in rows that keep their ids. It is replaced, never changed."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from msgspec import field
from msgspec.structs import replace

from crabwise.core.analysis.figure import Range
from crabwise.core.analysis.notes import Verdict
from crabwise.core.analysis.sheets import Entry, Kind
from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.common.records import ROW_IDS, Record
from crabwise.core.sheets.cells import Cells

# In both, "" means that nothing has settled it: a cell that could be read two ways is then marked.
Decimal = Literal[".", ",", ""]
DateOrder = Literal["dmy", "mdy", "ymd", ""]
OwnKind = Literal["label", "number", "date"]

MISSING_CODES = ("na", "nan", "n/a", "#n/a", "null", "-", "–", "—")


def own_kind(kind: Kind) -> OwnKind:
    """What a method's column holds for one who does not know the method."""
    return "number" if kind in ("count", "number") else "date" if kind == "date" else "label"


class ParseOptions(Record, frozen=True):
    """How a column's text is read. It is saved, so that opening never guesses again."""

    decimal: Decimal = "."
    dates: DateOrder = ""
    # The unit that the cells are in, if the header or the user named one.
    unit: str = ""
    missing: tuple[str, ...] = MISSING_CODES
    # In a column of choices, the user's own codes, each with the choice that it stands for.
    codes: tuple[tuple[str, str], ...] = ()


class Heading(Record, frozen=True):
    """Everything about a column but its cells."""

    id: str
    header: str
    parse_options: ParseOptions = field(default=ParseOptions(), name="reading")
    # What the column holds when no method says so.
    kind: OwnKind = "label"
    entry: Entry = "type"
    # Cells outside the range or the pick-list are queried.
    usual: Range = (None, None)
    choices: tuple[str, ...] = ()


class Column(Record, frozen=True):
    heading: Heading
    cells: Cells


class ResultSource(Record, frozen=True, omit_defaults=True):
    """The result table that a sheet was copied from, as it was then."""

    analysis: str
    table: str
    fingerprint: str
    # From each field of the table to the column that it fills.
    columns: dict[str, str]
    # That result's verdict, and the text of the notes that made it.
    verdict: Verdict = "ok"
    caveat: str = ""
    # By method, the settings that last came with it, so that a change by hand can be told apart.
    settings: dict[str, dict[str, Any]] = {}  # noqa: RUF012  (msgspec gives each record its own)


class RowIds:
    """The permanent ids of a sheet's rows, in the rows' order."""

    __slots__ = ("_order", "array")

    def __init__(self, ids: Iterable[int] | Ints = ()) -> None:
        self.array: Ints = np.asarray(ids if isinstance(ids, np.ndarray) else list(ids), np.int64)
        self._order: Ints | None = None

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, position: int) -> int:
        return int(self.array[position])

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, RowIds) and np.array_equal(self.array, other.array)
        )

    def __hash__(self) -> int:
        return hash(self.array.tobytes())

    def __repr__(self) -> str:
        return f"RowIds({self.array.tolist()})"

    def find(self, row_id: int) -> int:
        """One row's position, without the sorting that many repay."""
        if not len(found := np.flatnonzero(self.array == row_id)):
            raise KeyError("a row is not in the sheet")
        return int(found[0])

    def positions(self, ids: "RowIds") -> Ints:
        if len(ids) == 1:
            return np.array([self.find(ids[0])])
        if self._order is None:
            self._order = np.argsort(self.array, kind="stable")
        found = np.searchsorted(self.array, ids.array, sorter=self._order)
        if (found >= len(self)).any() or (self.array[self._order[found]] != ids.array).any():
            raise KeyError("a row is not in the sheet")
        return self._order[found]

    def among(self, ids: Iterable[int]) -> Mask:
        return np.isin(self.array, np.fromiter(ids, np.int64))

    @staticmethod
    def fresh(count: int) -> "RowIds":
        """Ids that no row of any sheet has had, here or on another computer."""
        ids = ROW_IDS.take(count)
        return RowIds(np.arange(ids.start, ids.stop))


class Sheet(Record, frozen=True):
    id: str
    name: str
    rows: RowIds
    columns: tuple[Column, ...]
    excluded: frozenset[int] = frozenset()
    notes: dict[int, str] = {}  # noqa: RUF012  (msgspec gives each sheet its own)
    # Set for an example: says that the data are simulated, or whose they are.
    origin: str = ""
    source: ResultSource | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headers(self) -> list[str]:
        return [column.heading.header for column in self.columns]

    @property
    def column_ids(self) -> list[str]:
        return [column.heading.id for column in self.columns]

    def column(self, column_id: str) -> Column:
        return self.columns[self.column_ids.index(column_id)]

    def filled(self) -> Mask:
        """Which rows hold anything."""
        filled = np.zeros(len(self), bool)
        for column in self.columns:
            filled |= column.cells.filled()
        return filled

    def without(self, rows: Mask) -> "Sheet":
        gone = set(self.rows.array[rows].tolist())
        return replace(
            self,
            rows=RowIds(self.rows.array[~rows]),
            columns=tuple(replace(own, cells=own.cells.take(~rows)) for own in self.columns),
            excluded=self.excluded - gone,
            notes={row: note for row, note in self.notes.items() if row not in gone},
        )

    def is_blank(self) -> bool:
        return not any(
            (len(self) and column.cells[0].strip()) or column.cells.filled().any()
            for column in self.columns
        )
