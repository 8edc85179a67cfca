"""Edits made by typing in a sheet, and the commands on its rows."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from msgspec.structs import replace

from crabwise.core.project.edits import (
    DeleteRows,
    Edit,
    InsertRows,
    SetCells,
    SetHeading,
    describing,
    together,
)
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checking import Use
from crabwise.core.sheets.dates import needs_order, order_evidence
from crabwise.core.sheets.findings import Repair
from crabwise.core.sheets.numbers import typed_number
from crabwise.core.sheets.sheet import Column, Reading, RowIds, Sheet
from crabwise.core.sheets.values import read_cell

_LAST_NUMBER = re.compile(r"[0-9]{1,18}(?=[^0-9]*$)")
_LOOK_BACK = 1000


def counted_up(text: str, step: int = 1) -> str:
    """`Y0042` after `Y0041`."""
    return _LAST_NUMBER.sub(lambda found: str(int(found[0]) + step).zfill(len(found[0])), text)


def starting_text(use: Use, column: Column) -> str:
    """What a row added at the end starts with in the column."""
    position = len(use.sheet)
    if column.heading.entry == "type":
        return ""
    above = (
        column.cells[at].strip() for at in range(position - 1, max(-1, position - _LOOK_BACK), -1)
    )
    if column.heading.entry == "carry":
        return next(filter(None, above), "")
    numbered = next(filter(_LAST_NUMBER.search, above), "")
    # A method's own numbering starts by itself; sizes and tags start from the first one typed.
    spec = use.spec(column)
    first = "1" if position == 0 and spec.entry == "count" and spec.kind != "number" else ""
    return counted_up(numbered) or first


def starting_row(use: Use) -> dict[str, str]:
    """The texts, by column id, that a row added at the end starts with."""
    texts = {column.heading.id: starting_text(use, column) for column in use.sheet.columns}
    return {column_id: text for column_id, text in texts.items() if text}


def as_stored(use: Use, column: Column, text: str, typist: Reading) -> str:
    """Typed text as the column writes it: its decimal mark, and a choice's full name."""
    spec, reading = use.spec(column), column.heading.reading
    if spec.kind in ("count", "number"):
        return typed_number(text, typist.decimal, reading.decimal)
    if spec.kind == "choice":
        with suppress(ValueError):
            return str(read_cell(text, spec, reading) or text)
    return text


def appending(sheet: Sheet, count: int, cells: Mapping[str, Cells]) -> InsertRows:
    positions = tuple(range(len(sheet), len(sheet) + count))
    return InsertRows(sheet.id, positions, sheet.rows.fresh(count), dict(cells))


def typing(use: Use, row: int | None, column_id: str, text: str, typist: Reading) -> Edit | None:
    """Type in a cell of the row with this id, or of a new row. None if nothing would change."""
    edit, column = _entering(use, row, column_id, text, typist), use.sheet.column(column_id)
    reading = column.heading.reading
    if edit and use.spec(column).kind == "date" and not reading.dates and needs_order(text):
        # The window says which order it took, where a red cell would only say that it needs one.
        _, open_words = order_evidence(column.cells.distinct())
        if not open_words:
            ordered = replace(reading, dates=typist.dates or "dmy")
            return together([reading_as(use.sheet, column, ordered), edit])
    return edit


def _entering(use: Use, row: int | None, column_id: str, text: str, typist: Reading) -> Edit | None:
    sheet, column = use.sheet, use.sheet.column(column_id)
    if row is None:
        texts = starting_row(use) | {column_id: as_stored(use, column, text, typist)}
        cells = {key: Cells.of([value]) for key, value in texts.items()}
        return appending(sheet, 1, cells) if text.strip() else None
    rows = RowIds([row])
    if text == column.cells[int(sheet.rows.positions(rows)[0])]:
        return None
    return SetCells(sheet.id, column_id, rows, Cells.of([as_stored(use, column, text, typist)]))


def clearing(sheet: Sheet, rows: RowIds, column_ids: Sequence[str]) -> Edit:
    cleared = [SetCells(sheet.id, column, rows, Cells.blank(len(rows))) for column in column_ids]
    everything = len(rows) == len(sheet) and len(column_ids) == len(sheet.columns)
    return together([*cleared, *_no_longer_an_example(sheet, everything)])


def deleting(sheet: Sheet, rows: RowIds) -> Edit:
    return together(
        [*_no_longer_an_example(sheet, len(rows) == len(sheet)), DeleteRows(sheet.id, rows)]
    )


def _no_longer_an_example(sheet: Sheet, emptied: bool) -> list[Edit]:
    return [describing(sheet, origin="")] if emptied and sheet.origin else []


def inserting(sheet: Sheet, before: int | None, count: int) -> InsertRows:
    """Blank rows above the row with this id, or at the end."""
    at = len(sheet) if before is None else int(sheet.rows.positions(RowIds([before]))[0])
    return InsertRows(sheet.id, tuple(range(at, at + count)), sheet.rows.fresh(count), {})


def filling_down(sheet: Sheet, rows: RowIds, column_ids: Sequence[str]) -> Edit:
    """Repeat the first row's cells in the others, counting up in a column that counts."""
    first, below = int(sheet.rows.positions(rows)[0]), RowIds(rows.array[1:])
    edits = []
    for column in map(sheet.column, column_ids):
        text, counts = column.cells[first], column.heading.entry == "count"
        texts = (counted_up(text, step) if counts else text for step in range(1, len(rows)))
        edits.append(SetCells(sheet.id, column.heading.id, below, Cells.of(texts)))
    return together(edits)


def repairing(sheet: Sheet, repair: Repair) -> Edit:
    column = sheet.column(repair.column)
    if repair.rewrite:
        return SetCells(sheet.id, repair.column, sheet.rows, column.cells.rewritten(repair.rewrite))
    return reading_as(sheet, column, repair.reading or column.heading.reading)


def reading_as(sheet: Sheet, column: Column, reading: Reading) -> Edit:
    return SetHeading(sheet.id, replace(column.heading, reading=reading))


def all_excluded(sheet: Sheet, rows: RowIds) -> bool:
    return bool(len(rows)) and bool(np.all(rows.among(sheet.excluded)))


def toggling_exclusion(sheet: Sheet, rows: RowIds) -> Edit:
    """Exclude the rows, or include them again if all are excluded."""
    ids = frozenset(rows.array.tolist())
    include = all_excluded(sheet, rows)
    return describing(sheet, excluded=sheet.excluded - ids if include else sheet.excluded | ids)


def noting(sheet: Sheet, row: int, note: str) -> Edit:
    notes = {key: text for key, text in (sheet.notes | {row: note.strip()}).items() if text}
    return describing(sheet, notes=notes)
