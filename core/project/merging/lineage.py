"""Keeping the record by which a merge tells a change there from a change here.

Each save or merge that finds changes is a revision, with a number that no other has. Whatever
differs from the revision before is stamped with it, and a project lists every revision that it has
seen. So a value replaces another if its side has seen the other's stamp, and not the reverse; and
what one side lacks, though it has seen the revision that made it, was deleted there.

Edits keep no record, which leaves typing, undo and the journal as they are. No clock is read.
"""

import numpy as np
from msgspec.structs import replace

from crabwise.core.common.records import FIRST_UNIQUE_ID, ROW_ID_LIMIT, RowIdCounter
from crabwise.core.project.merging.parts import Fields, Part, flatten_project, is_same
from crabwise.core.project.merging.stamped_rows import (
    StampedRows,
    Track,
    cells_of,
    differ,
    locate,
)
from crabwise.core.project.model import Lineage, Project, RunLengths, Stamps
from crabwise.core.sheets.sheet import RowIds, Sheet

_REVISIONS = RowIdCounter()
_NO_SHEET = Sheet("", "", RowIds(), ())
_MOST_SAME_ROWS = 50_000_000


def new_revision() -> int:
    return _REVISIONS.take(1).start


def unpack_parts(project: Project, lineage: Lineage) -> dict[str, Part]:
    flat = flatten_project(project).items()
    return {key: Part.unpack(f, lineage.parts[key]) for key, f in flat if key in lineage.parts}


def record_changes(project: Project, revision: int = 0) -> Project:
    """The same project, with a lineage that describes it as it is now."""
    old, revision = project.lineage, revision or new_revision()
    before = unpack_parts(old.base, old) if old.base else {}
    parts = {
        k: _stamp_part(before.get(k), f, revision) for k, f in flatten_project(project).items()
    }
    earlier, rows = {sheet.id: sheet for sheet in (old.base or Project()).sheets}, {}
    for sheet in project.sheets:
        was, packed = earlier.get(sheet.id, _NO_SHEET), old.rows.get(sheet.id, {})
        rows[sheet.id] = (
            packed
            if was is sheet
            else _stamp_rows(StampedRows.unpack(was, packed), sheet, revision)
        )
    # Rows that are deleted shorten the runs, so every change shows in these.
    seen = old.seen if (parts, rows) == (old.parts, old.rows) else (*old.seen, revision)
    base = replace(project, lineage=Lineage())
    return replace(project, lineage=replace(old, seen=seen, parts=parts, rows=rows, base=base))


def _stamp_part(old: Part | None, fields: Fields, revision: int) -> Stamps:
    if old is None:
        return Stamps(revision)
    new = Part(old.born, fields, {})
    changed = (n for n in old.fields | fields if not is_same(n, old.value(n), new.value(n)))
    return Part(old.born, fields, old.stamps | dict.fromkeys(changed, revision)).pack()


def _stamp_rows(before: StampedRows, sheet: Sheet, revision: int) -> dict[str, RunLengths]:
    ids, columns = sheet.rows.array, cells_of(sheet)
    at = locate(ids, before.ids)
    # Two people who fill the same blank row are not describing the same animal.
    is_filled = np.any([cells.filled() for cells in columns.values()], axis=0)
    was_blank = np.append(~before.filled, False)[at] & is_filled
    is_new = (at < 0) | was_blank
    old, tracks = before.take(np.where(is_new, -1, at)), {}
    for name, cells in columns.items():
        was = old.track(name)
        tracks[name] = Track(cells, np.where(differ(cells, was.cells), revision, was.stamps))
    salts = np.where(was_blank | (is_new & (ids < FIRST_UNIQUE_ID)), revision, old.salts)
    return StampedRows(ids, salts, np.where(is_new, revision, old.born), tracks).pack()


def describes(lineage: Lineage, project: Project) -> bool:
    """Whether a lineage that was read from a file fits that file's project."""
    seen = {0, *lineage.seen}
    stamps = {s for part in lineage.parts.values() for s in (part.born, *part.changed.values())}
    tracks = [
        (sheet, t) for sheet in project.sheets for t in lineage.rows.get(sheet.id, {}).values()
    ]
    numbers = [*seen, *(number for run in lineage.same_rows for number in run)]
    return (
        stamps <= seen
        and all(0 <= number < ROW_ID_LIMIT for number in numbers)
        and sum(length for *_, length in lineage.same_rows) <= _MOST_SAME_ROWS
        and lineage.rows.keys() == {sheet.id for sheet in project.sheets}
        and all(stamp in seen and length > 0 for _, runs in tracks for stamp, length in runs)
        and all(sum(length for _, length in runs) == len(sheet) for sheet, runs in tracks)
    )
