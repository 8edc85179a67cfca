"""Notes on the rows that an analysis read: those left out, and those to look at again."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import count_of, name_items, truncate
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.findings import CheckedSheet, Finding, RowState

_MAX_PROBLEMS_SHOWN, _MAX_PLACES_SHOWN = 3, 7
# Losing more of the rows than this can no longer be taken for a few slips.
_MATERIAL_SHARE = 0.1

BAD_ROWS = NoteKind("bad-rows", "data", "{rows} left out for errors. {reasons}")
UNFINISHED_ROWS = NoteKind("unfinished-rows", "data", "{rows} left out ({numbers}).")
MANY_ROWS_LOST = NoteKind(
    "many-rows-lost",
    "caution",
    "{lost} of the {total} rows cannot be used, and the answer may change once they are mended.",
)
CUT_OFF = NoteKind(
    "rows-cut-off",
    "caution",
    "Each row builds on those before it, so the estimate stops before row {row} and leaves out "
    "{later}.",
)
SEQUENCE_BROKEN = NoteKind(
    "sequence-broken",
    "info",
    "Later rows are worked out as if the excluded or filtered ones had never happened.",
)
EXCLUDED_ROWS = NoteKind("excluded-rows", "info", "{rows} left out ({numbers}).")
FILTERED_ROWS = NoteKind("filtered-rows", "info", "{rows} left out by the filters.")
OTHER_ROWS = NoteKind("other-rows", "info", "{rows} left out. {reason}")
QUERIED_CELLS = NoteKind("queried-cells", "data")
MATERIAL_QUERY = NoteKind("queried-cells", "caution")
_WHY_CUTS_MATTER = (
    "An animal that moved, grew or was recorded differently looks lost to one group and new to "
    "another."
)
HISTORIES_CUT = NoteKind(
    "histories-cut",
    "caution",
    "For {animals}, some captures fall in another group or outside the filters, which cuts the "
    "history in two. " + _WHY_CUTS_MATTER,
    summary="Some animals were also caught in another group, which cuts their histories in two. "
    + _WHY_CUTS_MATTER,
)
EXAMPLE = NoteKind("example", "info", "This is an example. {origin}.")
# A split gives these once for all its rows, and not for each group.
WHOLE_SHEET_NOTES = (
    BAD_ROWS,
    UNFINISHED_ROWS,
    EXCLUDED_ROWS,
    FILTERED_ROWS,
    OTHER_ROWS,
    QUERIED_CELLS,
    SEQUENCE_BROKEN,
)


def sheet_notes(
    method: Method[Any], checked: Mapping[str, CheckedSheet], bound_sheets: Mapping[str, BoundSheet]
) -> Iterator[Note]:
    has_several = sum(bool(len(each.sheet)) for each in checked.values()) > 1
    for name, bound in bound_sheets.items():
        spec, sheet = method.sheet(name), checked[name]
        for note in (
            *_lost_row_notes(name, sheet),
            *_set_aside_notes(sheet, bound),
            *_query_notes(spec, sheet, bound),
            *_history_notes(sheet, bound),
        ):
            if has_several:
                yield replace(note, message=f"{spec.label}: {note.message}")
            else:
                yield note
        if sheet.sheet.origin:
            yield EXAMPLE(origin=sheet.sheet.origin)


def _row_numbers(checked: CheckedSheet, state: RowState) -> list[int]:
    numbers: list[int] = checked.row_numbers[checked.states == state].tolist()
    return numbers


def _go_to(name: str, checked: CheckedSheet, position: int, columns: tuple[str, ...]) -> ShowCell:
    return ShowCell("Go to the cell", name, "".join(columns[:1]), checked.sheet.rows[position])


def _lost_row_notes(name: str, checked: CheckedSheet) -> Iterator[Note]:
    bad, unfinished = (_row_numbers(checked, s) for s in (RowState.BAD, RowState.UNFINISHED))
    if not (bad or unfinished):
        return
    go_to = {
        problem.level: _go_to(name, checked, problem.position, problem.columns)
        for problem in (*checked.problems(1, ("bad",)), *checked.problems(1, ("unfinished",)))
    }
    first = go_to.get("bad") or go_to.get("unfinished")
    if bad:
        reasons = " ".join(map(str, checked.problems(_MAX_PROBLEMS_SHOWN, ("bad",))))
        yield BAD_ROWS(remedy=first, rows=count_of(len(bad), "row"), reasons=reasons)
    if unfinished:
        rows, places = count_of(len(unfinished), "unfinished row"), name_items("row", unfinished)
        yield UNFINISHED_ROWS(remedy=go_to.get("unfinished"), rows=rows, numbers=places)
    lost = len(bad) + len(unfinished)
    # The row that is being typed is unfinished, and must not make the verdict flicker.
    counted = lost - min(len(unfinished), 1)
    if later := checked.count(RowState.CUT_OFF):
        yield CUT_OFF(remedy=first, row=min(bad + unfinished), later=count_of(later, "later row"))
    elif counted > _MATERIAL_SHARE * (total := lost + checked.count(RowState.USED)):
        yield MANY_ROWS_LOST(remedy=first, lost=lost, total=total)


def _set_aside_notes(checked: CheckedSheet, bound: BoundSheet) -> Iterator[Note]:
    if excluded := _row_numbers(checked, RowState.EXCLUDED):
        # Rows that were stacked can come from one line of their file.
        places = name_items("row", dict.fromkeys(excluded))
        yield EXCLUDED_ROWS(rows=count_of(len(excluded), "excluded row"), numbers=places)
    if filtered := checked.count(RowState.FILTERED):
        yield FILTERED_ROWS(rows=count_of(filtered, "row"))
    if bound.layout.other_rows and (others := checked.other_rows):
        yield OTHER_ROWS(rows=count_of(others, "row"), reason=bound.layout.other_rows.reason)
    before_last = checked.states[: np.flatnonzero(checked.states == RowState.USED).max(initial=0)]
    set_aside = np.isin(before_last, (RowState.EXCLUDED, RowState.FILTERED)).any()
    if bound.layout.sequential and set_aside:
        yield SEQUENCE_BROKEN()


def _query_notes(spec: SheetSpec, checked: CheckedSheet, bound: BoundSheet) -> Iterator[Note]:
    """Only the rows and columns that the method reads can affect its answer."""
    used = checked.states == RowState.USED
    read = {column for role, column in bound.roles.items() if role not in spec.unused}
    read = read.union(*bound.chosen.values())
    read |= {c.heading.id for f in bound.filters if (c := bound.find(f.column))}
    for finding in checked.findings:
        if finding.level != "query" or not finding.columns or not read >= set(finding.columns):
            continue
        if (rows := finding.rows & used).any():
            yield _query_note(spec.name, checked, finding, rows)


def _query_note(name: str, checked: CheckedSheet, finding: Finding, rows: Mask) -> Note:
    first = replace(checked, findings=(replace(finding, rows=rows),)).problems(1)[0]
    cells, others = checked.sheet.column(finding.columns[0]).cells, np.flatnonzero(rows)[1:]
    places = [
        f"{checked.row_numbers[at]} ({truncate(cells[at], 20)})".removesuffix(" ()")
        for at in others[:_MAX_PLACES_SHOWN].tolist()
    ]
    places += [f"{len(others) - _MAX_PLACES_SHOWN} more"] * (len(others) > _MAX_PLACES_SHOWN)
    likewise = name_items("row", places, _MAX_PLACES_SHOWN)
    text = f"{first} Likewise {likewise}." if places else str(first)
    kind = MATERIAL_QUERY if finding.is_material else QUERIED_CELLS
    remedy = finding.remedy or _go_to(name, checked, first.position, first.columns)
    return replace(kind.worded(text, remedy=remedy), topic=finding.topic)


def _history_notes(checked: CheckedSheet, bound: BoundSheet) -> Iterator[Note]:
    """A choice of dates only shortens histories, which the methods allow for."""
    data, identify = checked.data, bound.layout.identify_animals
    if not identify or not data.filtered.any():
        return
    elsewhere = data.filtered.copy()
    for role, failing in data.filtered_by:
        if role and bound.layout.column(role).kind == "date":
            elsewhere &= ~failing
    animals = identify(data.every_row)
    inside = set(animals[checked.states == RowState.USED].tolist())
    if cut := inside.intersection(animals[elsewhere].tolist()) - {""}:
        yield HISTORIES_CUT(animals=count_of(len(cut), "animal"))
