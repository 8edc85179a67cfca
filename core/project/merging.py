"""Laying columns of text into a sheet: the common end of pasting and of appending a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from msgspec.structs import replace

from crabwise.core.errors import InputError
from crabwise.core.project.columns import putting_column
from crabwise.core.project.edits import Edit, SetCells, apply, describing, together
from crabwise.core.project.entry import appending, counted_up, starting_text
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.running import use_of
from crabwise.core.records import new_id
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checking import Use
from crabwise.core.sheets.conventions import converted
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.sheet import Column, RowIds, Sheet
from crabwise.core.words import quoted, unused

_CHANGES_SHOWN = 5


@dataclass(frozen=True)
class Incoming:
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


def by_header(use: Use, new: Use) -> list[Incoming]:
    """Match columns by the role that they have, or else by their header."""
    if new.layout.name != use.layout.name:
        raise InputError(
            f"These rows are laid out as {quoted(new.layout.label)} and the sheet as "
            f"{quoted(use.layout.label)}, so they cannot be put together."
        )
    spare = [c for c in use.sheet.columns if use.role(c.heading.id) is None]
    incoming = []
    for column in new.sheet.columns:
        if spec := new.role(column.heading.id):
            incoming.append(Incoming(column, use.roles.get(spec.name, ""), spec.name))
        else:
            at = find_header([c.heading.header for c in spare], column.heading.header)
            incoming.append(Incoming(column, "" if at is None else spare.pop(at).heading.id))
    return incoming


def merging(
    project: Project, analysis: Analysis, name: str, incoming: Sequence[Incoming], over: RowIds
) -> Merge:
    """Write over the rows `over`, in that order, and add rows for whatever is left."""
    edits: list[Edit] = []
    cells: dict[str, Cells] = {}
    changes: list[tuple[str, str, str]] = []
    for column, target, role in ((i.column, i.target, i.role) for i in incoming):
        use = use_of(project, project.analysis(analysis.id), name)
        if not target:
            target, header = new_id(), unused(column.heading.header, use.sheet.headers)
            heading = replace(column.heading, id=target, header=header)
            edits.append(
                putting_column(project, project.analysis(analysis.id), name, heading, role)
            )
            project = apply(project, edits[-1])[0]
            cells[target] = column.cells
        else:
            cells[target] = _converted(column, use, use.sheet.column(target), changes)

    use = use_of(project, project.analysis(analysis.id), name)
    sheet = use.sheet
    count = len(incoming[0].column.cells)
    over = RowIds(over.array[:count])
    if len(over):
        edits += [SetCells(sheet.id, c, over, cells[c].take(slice(len(over)))) for c in cells]
    added = appending(
        sheet, count - len(over), {c: cells[c].take(slice(len(over), None)) for c in cells}
    )
    if len(added.rows):
        edits.append(replace(added, cells=_counted_on(use, len(added.rows)) | added.cells))
    rows = RowIds(np.concatenate([over.array, added.rows.array]))
    return Merge(together(edits), rows, tuple(cells), tuple(changes))


def _counted_on(use: Use, count: int) -> dict[str, Cells]:
    """New rows go on with the method's own numbering. Nothing else is made up for them."""
    return {
        column.heading.id: Cells.of(counted_up(first, step) for step in range(count))
        for column in use.sheet.columns
        if use.spec(column).entry == column.heading.entry == "count"
        and (first := starting_text(use, column))
    }


def _converted(
    column: Column, use: Use, target: Column, changes: list[tuple[str, str, str]]
) -> Cells:
    old, new = column.heading.reading, target.heading.reading
    if old == new:
        return column.cells
    before = column.cells.compact()
    after = before.rewritten(partial(converted, spec=use.spec(target), old=old, new=new))
    for at in np.flatnonzero(before.words != after.words)[:_CHANGES_SHOWN]:
        changes.append((target.heading.header, before.words[at], after.words[at]))
    return after


def appending_sheet(project: Project, analysis: Analysis, name: str, new: Use) -> Merge:
    """Add another sheet's rows at the end, with their notes and exclusions."""
    use = use_of(project, analysis, name)
    merge = merging(project, analysis, name, by_header(use, new), RowIds())
    return with_remarks(merge, use.sheet, new.sheet)


def with_remarks(merge: Merge, sheet: Sheet, new: Sheet) -> Merge:
    """Carry the incoming rows' notes and exclusions to where those rows land."""
    remarked = RowIds(sorted({*new.excluded, *new.notes}))
    if not len(remarked):
        return merge
    landed = merge.rows.array[new.rows.positions(remarked)].tolist()
    now = dict(zip(remarked.array.tolist(), landed, strict=True))
    remarks = describing(
        sheet,
        excluded=sheet.excluded | {now[row] for row in new.excluded},
        notes=sheet.notes | {now[row]: note for row, note in new.notes.items()},
    )
    return Merge(together([merge.edit, remarks]), merge.rows, merge.columns, merge.changes)
