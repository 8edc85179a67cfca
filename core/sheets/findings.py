"""The findings of a sheet's check. Each is a mask of rows, worded only when it is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.remedies import Remedy
from crabwise.core.analysis.sheets import ColumnSpec, Level
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.text import quote
from crabwise.core.sheets.sheet import Column, ParseOptions, Sheet

_SEVERITY: tuple[Level, ...] = ("bad", "query", "unfinished")


class RowState(IntEnum):
    USED = 0
    BLANK = 1
    EXCLUDED = 2
    FILTERED = 3
    BAD = 4
    UNFINISHED = 5
    # Valid, but after a bad or unfinished row, in a sheet whose rows build on each other.
    CUT_OFF = 6
    # A row that only records that a haul caught nothing.
    EMPTY = 7


# Nothing in these rows is checked or used.
SET_ASIDE = (RowState.BLANK, RowState.EXCLUDED, RowState.FILTERED, RowState.EMPTY)


@dataclass(frozen=True)
class Repair:
    """A change to one column that is offered, and never made unasked."""

    label: str
    column: str
    # Either its texts change, or how they are read.
    rewrite: Callable[[str], str] | None = None
    parse_options: ParseOptions | None = None

    @classmethod
    def for_spelling(cls, column: str, old: str, new: str) -> "Repair":
        return cls(
            f"Change {quote(old)} to {quote(new)}",
            column,
            lambda text: new if text.strip() == old else text,
        )


@dataclass(frozen=True, eq=False)
class Finding:
    level: Level
    rows: Mask
    columns: tuple[str, ...]
    # The reason, for the row at a position.
    reason: Callable[[int], str]
    repair: Callable[[int], Repair | None] = lambda _position: None
    # Queries with one topic make one note, whichever columns they are in.
    topic: str = ""
    is_material: bool = False
    remedy: Remedy | None = None


def query_cells(column: Column, rows: Mask, sentence: str, **values: str) -> Finding:
    """The sentence's `{cell}` gap takes each cell's quoted text, and `values` fill its others."""
    return Finding(
        "query",
        rows,
        (column.heading.id,),
        lambda at: sentence.format(cell=quote(column.cells[at]), **values),
        topic=sentence,
    )


@dataclass(frozen=True)
class Problem:
    """One finding in one row."""

    level: Level
    position: int
    columns: tuple[str, ...]
    place: str
    reason: str
    repair: Repair | None

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}"


@dataclass(frozen=True, eq=False)
class CheckedSheet:
    sheet: Sheet
    # What each column is read as, by id.
    specs: Mapping[str, ColumnSpec]
    missing_columns: tuple[ColumnSpec, ...]
    findings: tuple[Finding, ...]
    states: Array
    row_numbers: Array
    data: SheetData

    def has_same_marks(self, other: "CheckedSheet") -> bool:
        """Whether the same cells of the same rows are marked, as they are after most edits."""
        return (
            self.sheet.rows is other.sheet.rows
            and np.array_equal(self.states, other.states)
            and [(f.level, f.columns) for f in self.findings]
            == [(f.level, f.columns) for f in other.findings]
            and all(
                np.array_equal(a.rows, b.rows)
                for a, b in zip(self.findings, other.findings, strict=True)
            )
        )

    def has_same_findings(self, other: "CheckedSheet") -> bool:
        """Whether the same sheet has the same marks, as it has after most changes of setting."""
        return self is other or (
            self.sheet is other.sheet
            and self.has_same_marks(other)
            and all(
                mine.reason(first := int(mine.rows.argmax())) == theirs.reason(first)
                for mine, theirs in zip(self.findings, other.findings, strict=True)
            )
        )

    def with_groups(self, groups: Sequence["CheckedSheet"]) -> "CheckedSheet":
        """With the states and findings that its rows have in these checks of parts of it."""
        states, in_group = self.states.copy(), np.zeros(len(self.states), bool)
        findings = []
        for group in groups:
            # A sheet without the split's columns is whole in every group.
            rows = ~np.isin(group.states, SET_ASIDE) & ~in_group
            states[rows], in_group = group.states[rows], in_group | rows
            findings += [replace(each, rows=each.rows & rows) for each in group.findings]
        findings += [replace(each, rows=each.rows & ~in_group) for each in self.findings]
        return replace(self, states=states, findings=tuple(f for f in findings if f.rows.any()))

    def count(self, *states: RowState) -> int:
        return sum(int(np.count_nonzero(self.states == int(state))) for state in set(states))

    @property
    def other_rows(self) -> int:
        """How many sound rows the layout leaves to other methods."""
        return self.count(RowState.USED) - len(self.data)

    def at(self, position: int, column: str) -> Finding | None:
        """The most severe finding in a cell."""
        found = [f for f in self.findings if column in f.columns and f.rows[position]]
        return min(found, key=lambda f: _SEVERITY.index(f.level), default=None)

    def problems(
        self,
        most: int,
        levels: tuple[Level, ...] = _SEVERITY,
        typed: Mapping[int, str] | None = None,
    ) -> list[Problem]:
        """The first problems, in the order of the rows; queries after those that lose a row.

        `typed` gives, by row id, the column that was last typed in, which is then named first.
        """
        places = sorted(
            (finding.level == "query", int(position), _SEVERITY.index(finding.level), index)
            for index, finding in enumerate(self.findings)
            if finding.level in levels
            for position in np.flatnonzero(finding.rows)[:most]
        )
        return [
            self._problem(self.findings[index], at, (typed or {}).get(self.sheet.rows[at], ""))
            for _, at, _, index in places[:most]
        ]

    def problem_count(self, levels: tuple[Level, ...] = _SEVERITY) -> int:
        return sum(int(f.rows.sum()) for f in self.findings if f.level in levels)

    def _problem(self, finding: Finding, position: int, first: str) -> Problem:
        row, columns = self.row_numbers[position], finding.columns
        if finding.level == "unfinished":
            place = f"Row {row} is unfinished"
        else:
            columns = tuple(sorted(columns, key=lambda column: column != first))
            headers = (self.sheet.column(column).heading.header for column in columns)
            place = ", ".join([f"Row {row}", *headers])
        reason, repair = finding.reason(position), finding.repair(position)
        return Problem(finding.level, position, columns, place, reason, repair)
