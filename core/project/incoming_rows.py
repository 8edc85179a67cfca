"""Laying columns of text into a sheet: the common end of pasting and of appending a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import increment_label, quote, unique_name
from crabwise.core.project.columns import put_column
from crabwise.core.project.edits import Edit, SetCells, apply, combine, update_sheet
from crabwise.core.project.entry import append_rows, starting_text
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import convert_notation
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.sheet import Column, RowIds, Sheet

_CHANGES_SHOWN = 5


@dataclass(frozen=True)
class IncomingRows:
    column: Column
    # The id of the column to fill. If blank, a new column is added, perhaps in a role.
    target: str = ""
    role: str = ""


@dataclass(frozen=True)
class Merge:
    edit: Edit
    rows: RowIds
    columns: tuple[str, ...]
    # Samples of text that had to be rewritten: header, before, after.
    changes: tuple[tuple[str, str, str], ...]


def match_incoming_columns(bound: BoundSheet, new: BoundSheet) -> list[IncomingRows]:
    """Match columns by the role that they have, or else by their header."""
    if new.layout.name != bound.layout.name:
        raise InputError(
            f"These rows are laid out as {quote(new.layout.label)} and the sheet as "
            f"{quote(bound.layout.label)}, so they cannot be put together."
        )
    spare = [c for c in bound.sheet.columns if bound.role(c.heading.id) is None]
    incoming = []
    for column in new.sheet.columns:
        if spec := new.role(column.heading.id):
            incoming.append(IncomingRows(column, bound.roles.get(spec.name, ""), spec.name))
        else:
            at = find_header([c.heading.header for c in spare], column.heading.header)
            incoming.append(IncomingRows(column, "" if at is None else spare.pop(at).heading.id))
    return incoming


def merge_rows(
    project: Project, analysis: Analysis, name: str, incoming: Sequence[IncomingRows], over: RowIds
) -> Merge:
    """Write over the rows `over`, in that order, and add rows for whatever is left."""
    edits: list[Edit] = []
    cells: dict[str, Cells] = {}
    changes: list[tuple[str, str, str]] = []
    for column, target, role in ((i.column, i.target, i.role) for i in incoming):
        bound = bound_sheet(project, project.analysis(analysis.id), name)
        if not target:
            target, header = new_id(), unique_name(column.heading.header, bound.sheet.headers)
            heading = replace(column.heading, id=target, header=header)
            edits.append(
                put_column(
                    project, project.analysis(analysis.id), name, heading, role, is_data=True
                )
            )
            project = apply(project, edits[-1])[0]
            cells[target] = column.cells
        else:
            cells[target] = _convert_cells(column, bound, bound.sheet.column(target), changes)

    bound = bound_sheet(project, project.analysis(analysis.id), name)
    sheet = bound.sheet
    count = len(incoming[0].column.cells)
    over = RowIds(over.array[:count])
    if len(over):
        edits += [SetCells(sheet.id, c, over, cells[c].take(slice(len(over)))) for c in cells]
    added = append_rows(
        sheet, count - len(over), {c: cells[c].take(slice(len(over), None)) for c in cells}
    )
    if len(added.rows):
        edits.append(
            replace(added, cells=_continue_numbering(bound, len(added.rows)) | added.cells)
        )
    rows = RowIds(np.concatenate([over.array, added.rows.array]))
    return Merge(combine(edits), rows, tuple(cells), tuple(changes))


def _continue_numbering(bound: BoundSheet, count: int) -> dict[str, Cells]:
    """New rows go on with the method's own numbering. Nothing else is made up for them."""
    return {
        column.heading.id: Cells.of(increment_label(first, step) for step in range(count))
        for column in bound.sheet.columns
        if bound.spec(column).entry == column.heading.entry == "count"
        and (first := starting_text(bound, column))
    }


def _convert_cells(
    column: Column, bound: BoundSheet, target: Column, changes: list[tuple[str, str, str]]
) -> Cells:
    old, new = column.heading.parse_options, target.heading.parse_options
    if old == new:
        return column.cells
    before = column.cells.compact()
    after = before.map_texts(partial(convert_notation, spec=bound.spec(target), old=old, new=new))
    for at in np.flatnonzero(before.words != after.words)[:_CHANGES_SHOWN]:
        changes.append((target.heading.header, before.words[at], after.words[at]))
    return after


def append_sheet(project: Project, analysis: Analysis, name: str, new: BoundSheet) -> Merge:
    """Add another sheet's rows at the end, with their notes and exclusions."""
    bound = bound_sheet(project, analysis, name)
    merge = merge_rows(project, analysis, name, match_incoming_columns(bound, new), RowIds())
    return carry_remarks(merge, bound.sheet, new.sheet)


def carry_remarks(merge: Merge, sheet: Sheet, new: Sheet) -> Merge:
    """Carry the incoming rows' notes and exclusions to where those rows land."""
    remarked = RowIds(sorted({*new.excluded, *new.notes}))
    if not len(remarked):
        return merge
    landed = merge.rows.array[new.rows.positions(remarked)].tolist()
    now = dict(zip(remarked.array.tolist(), landed, strict=True))
    remarks = update_sheet(
        sheet,
        excluded=sheet.excluded | {now[row] for row in new.excluded},
        notes=sheet.notes | {now[row]: note for row, note in new.notes.items()},
    )
    return Merge(combine([merge.edit, remarks]), merge.rows, merge.columns, merge.changes)
