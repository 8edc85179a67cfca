"""The table in a file, as text under headers, before it is known what its columns are."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.arrays import Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, join_words, name_items, quote, unique_name
from crabwise.core.importers.grid import Grid, MergedRange, ReadOptions
from crabwise.core.importers.questions import Question
from crabwise.core.importers.structure import TableStructure
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.header_words import is_identifier_header
from crabwise.core.sheets.headers import HeaderMatch, find_header, rate_header
from crabwise.core.sheets.numbers import parse_by_mark
from crabwise.core.sheets.tabular import unescape_cells, unescape_formula


@dataclass(frozen=True, eq=False)
class RawColumn:
    # No two columns of a table have the same header, though the file may have written them so.
    header: str
    cells: Cells
    original_header: str = ""
    # Its cell in the row of units, if the file has one.
    unit_row: str = ""
    # A unit that its own cells state, which outranks the header and the row of units.
    stated_unit: str = ""


@dataclass(frozen=True, eq=False)
class RawTable:
    # The file's name, for messages.
    name: str
    columns: tuple[RawColumn, ...]
    # Each row's line in the file.
    lines: Ints
    # By position, the rows that come in excluded, each with its note.
    excluded: Mapping[int, str] = field(default_factory=dict)
    # What was decided or left out, for the user to know.
    notes: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    # A message for each excluded row whose cells may not line up with the headers.
    misaligned: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    @property
    def original_headers(self) -> list[str]:
        return [column.original_header or column.header for column in self.columns]

    def find_column(self, header: str) -> int:
        """The position of a header that the user named. Raises InputError if there is none."""
        if (at := find_header(self.headers, header)) is None:
            known = join_words(self.headers, 30)
            raise InputError(f"{self.name} has no column {quote(header)}. It has {known}.")
        return at

    def included_cells(self, at: int) -> Cells:
        """A column without the excluded rows, such as totals, which would mislead a guess."""
        cells = self.columns[at].cells
        return (
            cells.take(np.delete(np.arange(len(self)), [*self.excluded]))
            if self.excluded
            else cells
        )

    def take(self, rows: Ints) -> "RawTable":
        moved = np.flatnonzero(np.isin(rows, list(self.excluded))).tolist()
        return replace(
            self,
            columns=tuple(replace(c, cells=c.cells.take(rows)) for c in self.columns),
            lines=self.lines[rows],
            excluded={at: self.excluded[int(rows[at])] for at in moved},
        )

    def replace_columns(self, columns: Iterable[RawColumn]) -> "RawTable":
        """A copy with these columns in place of its own, numbered where their headers repeat."""
        renamed: list[RawColumn] = []
        for column in columns:
            renamed.append(
                replace(column, header=unique_name(column.header, (c.header for c in renamed)))
            )
        return replace(self, columns=tuple(renamed))

    def replace_column(self, at: int, column: RawColumn) -> "RawTable":
        return replace(self, columns=(*self.columns[:at], column, *self.columns[at + 1 :]))

    def add_notes(self, *notes: str) -> "RawTable":
        return replace(self, notes=(*self.notes, *notes))

    def add_question(self, question: Question) -> "RawTable":
        return replace(self, questions=(*self.questions, question))


def build_raw_table(
    grid: Grid, structure: TableStructure, spec: SheetSpec | None, options: ReadOptions
) -> RawTable:
    filled, merge_notes = _fill_merged_labels(grid, structure, spec)
    body = [unescape_cells(cells.take(structure.body)) for cells in filled]
    columns = [
        RawColumn(
            unescape_formula(header) or f"Column {at + 1}", cells, unescape_formula(header), unit
        )
        for at, (header, unit, cells) in enumerate(
            zip(structure.headers, structure.units, body, strict=True)
        )
        if header or cells.filled().any()
    ]
    if not columns:
        raise InputError(f"{grid.name} has nothing under its header.")
    places = np.cumsum(structure.body) - 1
    excluded = {
        int(places[at]): row.note for at, row in (structure.misaligned | structure.totals).items()
    }
    totals = [row.message for row in structure.totals.values()]
    misaligned = [
        row.message for at, row in structure.misaligned.items() if at not in structure.totals
    ]
    notes = (*grid.notes, *structure.notes, *totals, *merge_notes)
    table = RawTable(
        grid.name, (), grid.lines[structure.body], excluded, notes, (), tuple(misaligned)
    )
    return _handle_hidden_rows(table.replace_columns(columns), grid, options)


def _fill_merged_labels(
    grid: Grid, structure: TableStructure, spec: SheetSpec | None
) -> tuple[list[Cells], list[str]]:
    """Copy a label that is merged down a column to each of its rows. An amount is kept once."""
    blocks: dict[int, list[MergedRange]] = {}
    for block in grid.merged:
        if block.bottom > block.top and structure.body[block.top]:
            blocks.setdefault(block.left, []).append(block)
    columns, notes = list(grid.columns), []
    # A number that is carried down when typing, such as a soak time, also holds for each row.
    shared = [
        each
        for layout in (spec.layouts if spec and blocks else ())
        for each in layout.columns
        if each.kind not in ("count", "number") or each.entry == "carry"
    ]
    for at, column_blocks in blocks.items():
        cells, header = columns[at], structure.headers[at]
        codes, amounts = cells.codes.copy(), []
        is_label = is_identifier_header(header) or any(
            rate_header(header, each) >= HeaderMatch.GUESS for each in shared
        )
        for block in column_blocks:
            if is_label or not parse_by_mark(cells[block.top].removesuffix("%")):
                codes[block.top : block.bottom + 1] = codes[block.top]
            else:
                amounts.append(grid.lines[block.top])
        columns[at] = Cells(codes, cells.words)
        if amounts:
            notes.append(
                f"In {quote(header)}, a number that is merged over several rows was kept in the "
                f"first of them alone ({name_items('row', amounts, 3)})."
            )
    return columns, notes


def _handle_hidden_rows(table: RawTable, grid: Grid, options: ReadOptions) -> RawTable:
    if not grid.hidden_lines:
        return table
    hidden = np.flatnonzero(np.isin(table.lines, list(grid.hidden_lines)))
    if not len(hidden):
        return table
    count, rows = count_of(len(hidden), "hidden row"), name_items("row", table.lines[hidden], 3)
    if options.hidden == "skip":
        excluded = dict.fromkeys(hidden.tolist(), f"In {grid.name}, this row is hidden.")
        note = f"The worksheet has {count} ({rows}), left out."
        return replace(table, excluded=excluded | dict(table.excluded)).add_notes(note)
    if options.hidden == "keep":
        return table
    return table.add_question(
        Question(
            f"The worksheet has {count} ({rows}). Hidden rows count like the others.",
            "--read hidden=skip to leave them out, or hidden=keep",
            {"Leave them out": {"hidden": "skip"}, "Use them": {"hidden": "keep"}},
            optional=True,
        )
    )
