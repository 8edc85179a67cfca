"""Edits made while typing a capture log: stray readings, the next trap and empty traps."""

from collections.abc import Mapping
from typing import NamedTuple

from crabwise.core.common.errors import InputError
from crabwise.core.methods.shared.capture_log.readings import recognise_reading
from crabwise.core.methods.shared.capture_log.traps import (
    ends_in_bare_row,
    find_next_trap,
    mark_empty,
)
from crabwise.core.project.edits import Edit, SetCells, combine
from crabwise.core.project.entry import append_rows, starting_row
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import RowIds


class Target(NamedTuple):
    # None for a new row.
    row: int | None
    column: str


def route_reading(bound: BoundSheet, at: Target, text: str) -> Target:
    """Where a text that was typed in a cell belongs. A stray reading never replaces another."""
    sheet = bound.sheet
    column = bound.layout.is_log and recognise_reading(bound, sheet.column(at.column), text)
    if not column:
        return at
    # An old row that the cursor was left in is not the animal in the hand.
    is_last = len(sheet) > 0 and at.row == sheet.rows[-1]
    there = sheet.column(column).cells[-1].strip() if is_last else ""
    # Readers often send a tag twice, and the second is no second animal.
    is_echo = column == bound.roles.get("tag") and there == text.strip()
    is_free = is_last and (not there or is_echo)
    return Target(at.row if is_free else None, column)


def begin_next_trap(bound: BoundSheet) -> tuple[int, Edit]:
    """A row for its first animal, and that row's id. One that is only begun moves on a trap."""
    _require_traps(bound)
    return _write_last_row(bound, find_next_trap(bound))


def record_empty_trap(bound: BoundSheet) -> tuple[int, Edit]:
    """The trap whose row has just been begun, or else the next one."""
    _require_traps(bound)
    if not (mark := mark_empty(bound)):
        raise InputError("An empty trap is written under Count or Tag. Add one of those columns.")
    return _write_last_row(bound, mark if ends_in_bare_row(bound) else find_next_trap(bound) | mark)


def _require_traps(bound: BoundSheet) -> None:
    if "trap" not in bound.roles:
        raise InputError("This sheet has no column for Trap. Add it with Sheet ▸ Add column.")


def _write_last_row(bound: BoundSheet, texts: Mapping[str, str]) -> tuple[int, Edit]:
    sheet = bound.sheet
    if ends_in_bare_row(bound):
        rows = RowIds(sheet.rows.array[-1:])
        edits = (SetCells(sheet.id, key, rows, Cells.of([text])) for key, text in texts.items())
        return rows[0], combine(edits)
    cells = {key: Cells.of([text]) for key, text in {**starting_row(bound), **texts}.items()}
    edit = append_rows(sheet, 1, cells)
    return edit.rows[0], edit
