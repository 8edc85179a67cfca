"""Edits made by typing in a sheet, and the commands on its rows."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.text import increment_label
from crabwise.core.methods.shared.capture_log.traps import ends_in_empty_trap, find_next_trap
from crabwise.core.project.edits import (
    CompoundEdit,
    DeleteRows,
    Edit,
    InsertRows,
    SetCells,
    SetHeading,
    combine,
    update_sheet,
)
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.dates import collect_order_evidence, needs_order
from crabwise.core.sheets.findings import Repair
from crabwise.core.sheets.numbers import convert_typed_number, split_unit
from crabwise.core.sheets.sheet import Column, ParseOptions, RowIds, Sheet
from crabwise.core.sheets.values import decode_choices, read_cell

_LOOK_BACK = 1000


def starting_text(bound: BoundSheet, column: Column) -> str:
    """What a row added at the end starts with in the column."""
    position = len(bound.sheet)
    if column.heading.entry == "type":
        return ""
    above = (
        column.cells[at].strip() for at in range(position - 1, max(-1, position - _LOOK_BACK), -1)
    )
    if column.heading.entry == "carry":
        return next(filter(None, above), "")
    numbered = next((text for text in above if increment_label(text) != text), "")
    # A method's own numbering starts by itself; sizes and tags start from the first one typed.
    spec = bound.spec(column)
    first = "1" if position == 0 and spec.entry == "count" and spec.kind != "number" else ""
    return increment_label(numbered) or first


def starting_row(bound: BoundSheet) -> dict[str, str]:
    """The texts, by column id, that a row added at the end starts with."""
    texts = {column.heading.id: starting_text(bound, column) for column in bound.sheet.columns}
    if bound.layout.is_log and ends_in_empty_trap(bound):
        texts |= find_next_trap(bound)
    return {column_id: text for column_id, text in texts.items() if text}


def normalise_text(bound: BoundSheet, column: Column, text: str, locale: ParseOptions) -> str:
    """Typed text as the column writes it: its decimal mark, and its word for a choice."""
    spec, parse_options = bound.spec(column), column.heading.parse_options
    if spec.kind in ("count", "number"):
        number, unit = split_unit(text)
        if not (unit and spec.unit):
            return convert_typed_number(text, locale.decimal, parse_options.decimal)
        # As callipers and balances send it. Any other unit stays, and is converted when it is read.
        number = convert_typed_number(number, locale.decimal, parse_options.decimal)
        return number if unit == (parse_options.unit or spec.unit) else f"{number} {unit}"
    if spec.kind == "choice":
        with suppress(ValueError):
            if choice := read_cell(text, spec, parse_options):
                return _spell_choice(column, spec, text.strip(), str(choice))
    return text


def _spell_choice(column: Column, spec: ColumnSpec, typed: str, choice: str) -> str:
    """In full, unless the column is kept in the user's own codes, which must not become mixed."""
    recent = replace(column, cells=column.cells.take(slice(-_LOOK_BACK, None)))
    codes = {code: value for code, value in decode_choices(recent, spec).items() if value}
    if choice in codes or all(code == value for code, value in codes.items()):
        return choice
    own = [code for code, value in codes.items() if value == choice]
    same = [code for code in own if code.casefold() == typed.casefold()]
    return min(same or own or [typed], key=len)


def append_rows(sheet: Sheet, count: int, cells: Mapping[str, Cells]) -> InsertRows:
    positions = tuple(range(len(sheet), len(sheet) + count))
    return InsertRows(sheet.id, positions, RowIds.fresh(count), dict(cells))


def set_cell(
    bound: BoundSheet, row: int | None, column_id: str, text: str, locale: ParseOptions
) -> Edit | None:
    """Type in a cell of the row with this id, or of a new row. None if nothing would change."""
    edit, column = _write_cell(bound, row, column_id, text, locale), bound.sheet.column(column_id)
    parse_options = column.heading.parse_options
    if edit and bound.spec(column).kind == "date" and not parse_options.dates and needs_order(text):
        # The window says which order it took, where a red cell would only say that it needs one.
        _, open_words = collect_order_evidence(column.cells.distinct())
        if not open_words:
            ordered = replace(parse_options, dates=locale.dates or "dmy")
            return combine([set_parse_options(bound.sheet, column, ordered), edit])
    return edit


def added_row(edit: Edit) -> int | None:
    """The id of the row that `set_cell` adds, if it adds one."""
    last = edit.edits[-1] if isinstance(edit, CompoundEdit) else edit
    return last.rows[0] if isinstance(last, InsertRows) else None


def _write_cell(
    bound: BoundSheet, row: int | None, column_id: str, text: str, locale: ParseOptions
) -> Edit | None:
    sheet, column = bound.sheet, bound.sheet.column(column_id)
    if row is None:
        texts = starting_row(bound) | {column_id: normalise_text(bound, column, text, locale)}
        cells = {key: Cells.of([value]) for key, value in texts.items()}
        return append_rows(sheet, 1, cells) if text.strip() else None
    if text == column.cells[sheet.rows.find(row)]:
        return None
    written = Cells.of([normalise_text(bound, column, text, locale)])
    return SetCells(sheet.id, column_id, RowIds([row]), written)


def clear_cells(sheet: Sheet, rows: RowIds, column_ids: Sequence[str]) -> Edit:
    cleared = [SetCells(sheet.id, column, rows, Cells.blank(len(rows))) for column in column_ids]
    everything = len(rows) == len(sheet) and len(column_ids) == len(sheet.columns)
    return combine([*cleared, *_clear_example_origin(sheet, everything)])


def delete_rows(sheet: Sheet, rows: RowIds) -> Edit:
    return combine(
        [*_clear_example_origin(sheet, len(rows) == len(sheet)), DeleteRows(sheet.id, rows)]
    )


def _clear_example_origin(sheet: Sheet, emptied: bool) -> list[Edit]:
    return [update_sheet(sheet, origin="")] if emptied and sheet.origin else []


def insert_rows(sheet: Sheet, before: int | None, count: int) -> InsertRows:
    """Blank rows above the row with this id, or at the end."""
    at = len(sheet) if before is None else sheet.rows.find(before)
    return InsertRows(sheet.id, tuple(range(at, at + count)), RowIds.fresh(count), {})


def fill_down(sheet: Sheet, rows: RowIds, column_ids: Sequence[str]) -> Edit:
    """Repeat the first row's cells in the others, counting up in a column that counts."""
    first, below = int(sheet.rows.positions(rows)[0]), RowIds(rows.array[1:])
    edits = []
    for column in map(sheet.column, column_ids):
        text, counts = column.cells[first], column.heading.entry == "count"
        texts = (increment_label(text, step) if counts else text for step in range(1, len(rows)))
        edits.append(SetCells(sheet.id, column.heading.id, below, Cells.of(texts)))
    return combine(edits)


def apply_repair(sheet: Sheet, repair: Repair) -> Edit:
    column = sheet.column(repair.column)
    if repair.rewrite:
        return SetCells(sheet.id, repair.column, sheet.rows, column.cells.map_texts(repair.rewrite))
    return set_parse_options(sheet, column, repair.parse_options or column.heading.parse_options)


def set_parse_options(sheet: Sheet, column: Column, parse_options: ParseOptions) -> Edit:
    return SetHeading(sheet.id, replace(column.heading, parse_options=parse_options))


def all_excluded(sheet: Sheet, rows: RowIds) -> bool:
    return bool(len(rows)) and bool(np.all(rows.among(sheet.excluded)))


def toggle_exclusion(sheet: Sheet, rows: RowIds) -> Edit:
    """Exclude the rows, or include them again if all are excluded."""
    ids = frozenset(rows.array.tolist())
    include = all_excluded(sheet, rows)
    return update_sheet(sheet, excluded=sheet.excluded - ids if include else sheet.excluded | ids)


def set_note(sheet: Sheet, row: int, note: str) -> Edit:
    notes = {key: text for key, text in (sheet.notes | {row: note.strip()}).items() if text}
    return update_sheet(sheet, notes=notes)
