"""The table in a file, as text under headers, before it is known what its columns are."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.arrays import Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, join_words, name_items, quote, unique_name
from crabwise.core.importers.grid import Grid, Merged, ReadOptions
from crabwise.core.importers.questions import Question
from crabwise.core.importers.structure import Structure
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.header_words import names_things
from crabwise.core.sheets.headers import Closeness, closeness, find_header
from crabwise.core.sheets.numbers import readings
from crabwise.core.sheets.tabular import unescape_cells, unescape_formula


@dataclass(frozen=True, eq=False)
class RawColumn:
    # No two columns of a table have the same header, though the file may have written them so.
    header: str
    cells: Cells
    written: str = ""
    # What a row of units says of it, and a unit that its cells state, which outranks all others.
    unit_row: str = ""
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
    # Why some of the excluded rows may have been cut wrongly.
    slipped: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    @property
    def written(self) -> list[str]:
        return [column.written or column.header for column in self.columns]

    def position(self, header: str) -> int:
        """Of a header that the user named."""
        if (at := find_header(self.headers, header)) is None:
            known = join_words(self.headers, 30)
            raise InputError(f"{self.name} has no column {quote(header)}. It has {known}.")
        return at

    def data(self, at: int) -> Cells:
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

    def holding(self, columns: Iterable[RawColumn]) -> "RawTable":
        """With these columns in place of its own, numbered where their headers repeat."""
        made: list[RawColumn] = []
        for column in columns:
            made.append(
                replace(column, header=unique_name(column.header, (c.header for c in made)))
            )
        return replace(self, columns=tuple(made))

    def changing(self, at: int, column: RawColumn) -> "RawTable":
        return replace(self, columns=(*self.columns[:at], column, *self.columns[at + 1 :]))

    def noting(self, *notes: str) -> "RawTable":
        return replace(self, notes=(*self.notes, *notes))

    def asking(self, question: Question) -> "RawTable":
        return replace(self, questions=(*self.questions, question))


def raw_table(
    grid: Grid, shape: Structure, spec: SheetSpec | None, options: ReadOptions
) -> RawTable:
    filled, merge_notes = _with_merged_labels(grid, shape, spec)
    body = [unescape_cells(cells.take(shape.body)) for cells in filled]
    columns = [
        RawColumn(
            unescape_formula(header) or f"Column {at + 1}", cells, unescape_formula(header), unit
        )
        for at, (header, unit, cells) in enumerate(
            zip(shape.headers, shape.units, body, strict=True)
        )
        if header or cells.filled().any()
    ]
    if not columns:
        raise InputError(f"{grid.name} has nothing under its header.")
    places = np.cumsum(shape.body) - 1
    excluded = {int(places[at]): row.note for at, row in (shape.slipped | shape.totals).items()}
    totals = [row.message for row in shape.totals.values()]
    slipped = [row.message for at, row in shape.slipped.items() if at not in shape.totals]
    notes = (*grid.notes, *shape.notes, *totals, *merge_notes)
    table = RawTable(grid.name, (), grid.lines[shape.body], excluded, notes, (), tuple(slipped))
    return _with_hidden_rows(table.holding(columns), grid, options)


def _with_merged_labels(
    grid: Grid, shape: Structure, spec: SheetSpec | None
) -> tuple[list[Cells], list[str]]:
    """A label that is merged down a column belongs to each of its rows. An amount is one amount."""
    blocks: dict[int, list[Merged]] = {}
    for block in grid.merged:
        if block.bottom > block.top and shape.body[block.top]:
            blocks.setdefault(block.left, []).append(block)
    columns, notes = list(grid.columns), []
    # What rows have in common, such as a soak, is repeated from the row above when it is typed.
    shared = [
        each
        for layout in (spec.layouts if spec and blocks else ())
        for each in layout.columns
        if each.kind not in ("count", "number") or each.entry == "carry"
    ]
    for at, own in blocks.items():
        cells, header = columns[at], shape.headers[at]
        codes, amounts = cells.codes.copy(), []
        is_label = names_things(header) or any(
            closeness(header, each) >= Closeness.GUESS for each in shared
        )
        for block in own:
            if is_label or not readings(cells[block.top].removesuffix("%")):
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


def _with_hidden_rows(table: RawTable, grid: Grid, options: ReadOptions) -> RawTable:
    if not grid.hidden_lines:
        return table
    hidden = np.flatnonzero(np.isin(table.lines, list(grid.hidden_lines)))
    if not len(hidden):
        return table
    count, rows = count_of(len(hidden), "hidden row"), name_items("row", table.lines[hidden], 3)
    if options.hidden == "skip":
        excluded = dict.fromkeys(hidden.tolist(), f"In {grid.name}, this row is hidden.")
        note = f"The worksheet has {count} ({rows}), left out."
        return replace(table, excluded=excluded | dict(table.excluded)).noting(note)
    if options.hidden == "keep":
        return table
    return table.asking(
        Question(
            f"The worksheet has {count} ({rows}). Hidden rows count like the others.",
            "--read hidden=skip to leave them out, or hidden=keep",
            {"Leave them out": {"hidden": "skip"}, "Use them": {"hidden": "keep"}},
            optional=True,
        )
    )
