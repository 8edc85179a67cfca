"""Checking a sheet by typing it again. The second entry is a sheet like any other.

So it is saved, recovered and undone as any typing is. Its id is that of the first entry and a
suffix, and its columns have the first one's ids.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.common.text import unique_name
from crabwise.core.project.analyses import copy_analysis, delete_analysis
from crabwise.core.project.edits import (
    DeleteRows,
    Edit,
    EditBuilder,
    InsertRows,
    PutSheet,
    SetCells,
    combine,
)
from crabwise.core.project.model import Analysis, Project
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import convert_notation
from crabwise.core.sheets.sheet import RowIds, Sheet
from crabwise.core.sheets.transforms.disagreement import Disagreement

_SUFFIX = "-again"


def first_entry(project: Project, sheet: Sheet) -> Sheet | None:
    """The sheet that this one is the second entry of, if it is one."""
    return next((other for other in project.sheets if other.id + _SUFFIX == sheet.id), None)


def start_second_entry(
    project: Project, analysis: Analysis, name: str
) -> tuple[Analysis, Edit | None]:
    """The analysis in which to type a sheet again, and the edit that makes it if it is new."""
    binding = analysis.inputs[name]
    sheet = project.sheet(binding.sheet)
    if sheet.is_blank():
        raise InputError("This sheet has nothing to check yet.")
    if readers := project.readers(second_id := sheet.id + _SUFFIX):
        return readers[0], None
    title = unique_name(f"{sheet.name}, second entry", (other.name for other in project.sheets))
    columns = tuple(replace(column, cells=Cells.blank(0)) for column in sheet.columns)
    second = Sheet(second_id, title, RowIds(), columns, origin=sheet.origin)
    builder = EditBuilder(project)
    # One that was begun and then set aside is taken up where it was left.
    if all(other.id != second_id for other in project.sheets):
        builder.add(PutSheet(second))
    copy, edit = copy_analysis(
        builder.project,
        analysis,
        f"{analysis.name}, second entry",
        inputs={**analysis.inputs, name: replace(binding, sheet=second_id)},
        filters=(),
        split=(),
        is_scenario=True,
    )
    return copy, combine([builder.edit, edit])


def finish_second_entry(project: Project, analysis: Analysis, first: Sheet) -> tuple[str, Edit]:
    """The analysis to go back to, and the edit that removes the second entry."""
    readers = [reader.id for reader in project.readers(first.id) if reader.id != analysis.id]
    return "".join(readers[:1]), delete_analysis(project, analysis)


def resolve_conflicts(
    first: Sheet, second: BoundSheet, verdicts: Mapping[Disagreement, int]
) -> Edit:
    """Make each entry agree with the one that was right: 0 for the first, 1 for the second."""
    sheets = first, second.sheet
    return combine(
        edit
        for right in (0, 1)
        for edit in _corrections(
            sheets[1 - right],
            sheets[right],
            second,
            right,
            [d for d in verdicts if verdicts[d] == right],
        )
    )


def _corrections(
    wrong: Sheet, model: Sheet, bound: BoundSheet, right: int, found: Sequence[Disagreement]
) -> Iterator[Edit]:
    def copied(column_id: str, some: Sequence[Disagreement]) -> Cells:
        source, spec = model.column(column_id), bound.spec(bound.sheet.column(column_id))
        old, new = source.heading.parse_options, wrong.column(column_id).heading.parse_options
        return Cells.of(
            convert_notation(source.cells[d.positions[right]], spec, old, new) for d in some
        )

    def ids(some: Sequence[Disagreement]) -> RowIds:
        return RowIds(wrong.rows[d.positions[1 - right]] for d in some)

    common = [column for column in wrong.column_ids if column in model.column_ids]
    for column in common:
        if cells := [d for d in found if d.column == column]:
            yield SetCells(wrong.id, column, ids(cells), copied(column, cells))
    if lacking := sorted(
        (d for d in found if d.texts[1 - right] is None), key=lambda d: d.positions
    ):
        places = np.array([d.positions[1 - right] for d in lacking]) + np.arange(len(lacking))
        filling = {column: copied(column, lacking) for column in common}
        yield InsertRows(wrong.id, (*places.tolist(),), RowIds.fresh(len(lacking)), filling)
    if extra := [d for d in found if d.texts[right] is None]:
        yield DeleteRows(wrong.id, ids(extra))
