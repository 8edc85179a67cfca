"""Every change to a project, as plain data, and the one function that makes it."""

from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from msgspec.structs import astuple, replace

from crabwise.core.analysis.figure_edits import GroupStyle
from crabwise.core.analysis.figure_style import HouseStyle
from crabwise.core.analysis.species import Species
from crabwise.core.common.records import Record
from crabwise.core.project.model import Analysis, Project, Study
from crabwise.core.project.report import PlateSpec, Report
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import Column, Heading, ResultSource, RowIds, Sheet

Item = TypeVar("Item", bound=Sheet | Study | Analysis | Species | Report | PlateSpec)


class _Edit(Record, frozen=True, tag=True):
    pass


class SetCells(_Edit, frozen=True):
    sheet: str
    column: str
    rows: RowIds
    cells: Cells


class InsertRows(_Edit, frozen=True):
    sheet: str
    # Where the rows will stand, in rising order.
    positions: tuple[int, ...]
    rows: RowIds
    # By column id. Other columns are left blank.
    cells: dict[str, Cells]


class DeleteRows(_Edit, frozen=True):
    sheet: str
    rows: RowIds


class InsertColumn(_Edit, frozen=True):
    sheet: str
    at: int
    column: Column


class DeleteColumn(_Edit, frozen=True):
    sheet: str
    column: str


class MoveColumn(_Edit, frozen=True):
    sheet: str
    column: str
    # Where it will stand.
    to: int


class SetHeading(_Edit, frozen=True):
    sheet: str
    heading: Heading


class DescribeSheet(_Edit, frozen=True):
    """Everything about a sheet but its rows and columns."""

    sheet: str
    name: str
    excluded: frozenset[int]
    notes: dict[int, str]
    origin: str
    source: ResultSource | None


class PutSheet(_Edit, frozen=True):
    """Replaces the sheet with the same id, or adds it at `at`, by default last."""

    sheet: Sheet
    at: int | None = None


class DeleteSheet(_Edit, frozen=True):
    sheet: str


class PutAnalysis(_Edit, frozen=True):
    analysis: Analysis
    at: int | None = None


class DeleteAnalysis(_Edit, frozen=True):
    analysis: str


class PutStudy(_Edit, frozen=True):
    study: Study
    at: int | None = None


class DeleteStudy(_Edit, frozen=True):
    study: str


class PutSpecies(_Edit, frozen=True):
    species: Species
    at: int | None = None


class DeleteSpecies(_Edit, frozen=True):
    species: str


class PutReport(_Edit, frozen=True):
    report: Report
    at: int | None = None


class DeleteReport(_Edit, frozen=True):
    report: str


class PutPlate(_Edit, frozen=True):
    plate: PlateSpec
    at: int | None = None


class DeletePlate(_Edit, frozen=True):
    plate: str


class SetStyles(_Edit, frozen=True):
    house_style: HouseStyle
    group_styles: dict[str, GroupStyle]


class ReplaceProject(_Edit, frozen=True):
    """With its lineage, so that a merge which is undone is also forgotten."""

    project: Project


# The tag is its name in recovery journals.
class CompoundEdit(_Edit, frozen=True, tag="Batch"):
    edits: tuple["Edit", ...]


SheetEdit = (
    SetCells
    | InsertRows
    | DeleteRows
    | InsertColumn
    | DeleteColumn
    | MoveColumn
    | SetHeading
    | DescribeSheet
)
Edit = (
    SheetEdit
    | PutSheet
    | DeleteSheet
    | PutAnalysis
    | DeleteAnalysis
    | PutStudy
    | DeleteStudy
    | PutSpecies
    | DeleteSpecies
    | PutReport
    | DeleteReport
    | PutPlate
    | DeletePlate
    | SetStyles
    | ReplaceProject
    | CompoundEdit
)

# For each of a project's lists, the edits that put an item in and that take one out.
_COLLECTIONS: dict[str, tuple[Any, Any]] = {
    "sheets": (PutSheet, DeleteSheet),
    "analyses": (PutAnalysis, DeleteAnalysis),
    "studies": (PutStudy, DeleteStudy),
    "species": (PutSpecies, DeleteSpecies),
    "reports": (PutReport, DeleteReport),
    "plates": (PutPlate, DeletePlate),
}


def combine(edits: Iterable[Edit]) -> CompoundEdit:
    return CompoundEdit(tuple(edits))


def update_sheet(sheet: Sheet, **changes: Any) -> DescribeSheet:
    now = DescribeSheet(
        sheet.id, sheet.name, sheet.excluded, sheet.notes, sheet.origin, sheet.source
    )
    return replace(now, **changes)


def update_analysis(analysis: Analysis, **changes: Any) -> PutAnalysis:
    return PutAnalysis(replace(analysis, **changes))


def apply(project: Project, edit: Edit) -> tuple[Project, Edit]:
    """The changed project, and the edit that changes it back."""
    match edit:
        case CompoundEdit():
            inverses = []
            for part in edit.edits:
                project, inverse = apply(project, part)
                inverses.append(inverse)
            return project, combine(reversed(inverses))
        case SetStyles(house_style, group_styles):
            styled = replace(project, house_style=house_style, group_styles=group_styles)
            return styled, SetStyles(project.house_style, project.group_styles)
        case ReplaceProject():
            return edit.project, ReplaceProject(project)
    kind: Any = type(edit)
    for name, (put, delete) in _COLLECTIONS.items():
        if kind is put:
            item, at = astuple(edit)
            items, old = _put(getattr(project, name), item, at)
            return replace(project, **{name: items}), delete(item.id) if old is None else put(old)
        if kind is delete:
            items, item, at = _without(getattr(project, name), *astuple(edit))
            return replace(project, **{name: items}), put(item, at)
    assert isinstance(edit, SheetEdit)
    sheet, inverse = _apply_to_sheet(project.sheet(edit.sheet), edit)
    return replace(project, sheets=_put(project.sheets, sheet, None)[0]), inverse


class EditBuilder:
    """Makes one edit of several, where each must see the project as those before it leave it."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._edits: list[Edit] = []

    def add(self, *edits: Edit) -> None:
        self.project = apply(self.project, combine(edits))[0]
        self._edits += edits

    @property
    def edit(self) -> Edit:
        return combine(self._edits)


def _put(
    items: tuple[Item, ...], item: Item, at: int | None
) -> tuple[tuple[Item, ...], Item | None]:
    for index, old in enumerate(items):
        if old.id == item.id:
            return (*items[:index], item, *items[index + 1 :]), old
    at = len(items) if at is None else at
    return (*items[:at], item, *items[at:]), None


def _without(items: tuple[Item, ...], item_id: str) -> tuple[tuple[Item, ...], Item, int]:
    at = [item.id for item in items].index(item_id)
    return (*items[:at], *items[at + 1 :]), items[at], at


def _apply_to_sheet(sheet: Sheet, edit: SheetEdit) -> tuple[Sheet, Edit]:
    match edit:
        case SetCells():
            column, positions = sheet.column(edit.column), sheet.rows.positions(edit.rows)
            changed = replace(column, cells=column.cells.replace_at(positions, edit.cells))
            old = column.cells.take(positions).compact()
            return _with_column(sheet, changed), replace(edit, cells=old)
        case SetHeading():
            column = sheet.column(edit.heading.id)
            changed = replace(column, heading=edit.heading)
            return _with_column(sheet, changed), replace(edit, heading=column.heading)
        case InsertRows():
            return _insert_rows(sheet, edit), DeleteRows(sheet.id, edit.rows)
        case DeleteRows():
            return _delete_rows(sheet, edit.rows)
        case InsertColumn():
            columns = (*sheet.columns[: edit.at], edit.column, *sheet.columns[edit.at :])
            return replace(sheet, columns=columns), DeleteColumn(sheet.id, edit.column.heading.id)
        case DeleteColumn():
            at = sheet.column_ids.index(edit.column)
            columns = (*sheet.columns[:at], *sheet.columns[at + 1 :])
            return replace(sheet, columns=columns), InsertColumn(sheet.id, at, sheet.columns[at])
        case MoveColumn():
            at, moved = sheet.column_ids.index(edit.column), list(sheet.columns)
            moved.insert(edit.to, moved.pop(at))
            return replace(sheet, columns=tuple(moved)), replace(edit, to=at)
        case DescribeSheet(_, name, excluded, notes, origin, source):
            described = Sheet(
                sheet.id, name, sheet.rows, sheet.columns, excluded, notes, origin, source
            )
            return described, update_sheet(sheet)


def _with_column(sheet: Sheet, new: Column) -> Sheet:
    columns = tuple(new if old.heading.id == new.heading.id else old for old in sheet.columns)
    return replace(sheet, columns=columns)


def _insert_rows(sheet: Sheet, edit: InsertRows) -> Sheet:
    count, total = len(edit.rows), len(sheet) + len(edit.rows)
    is_new = np.zeros(total, bool)
    is_new[list(edit.positions)] = True
    order = np.empty(total, np.int64)
    order[~is_new], order[is_new] = np.arange(len(sheet)), np.arange(len(sheet), total)
    blank = Cells.blank(count)
    columns = tuple(
        replace(c, cells=c.cells.concat(edit.cells.get(c.heading.id, blank)).take(order))
        for c in sheet.columns
    )
    rows = RowIds(np.concatenate([sheet.rows.array, edit.rows.array])[order])
    return replace(sheet, rows=rows, columns=columns)


def _delete_rows(sheet: Sheet, rows: RowIds) -> tuple[Sheet, Edit]:
    positions = np.unique(sheet.rows.positions(rows))
    cells = {c.heading.id: c.cells.take(positions).compact() for c in sheet.columns}
    back = InsertRows(sheet.id, (*positions.tolist(),), RowIds(sheet.rows.array[positions]), cells)
    return sheet.without(np.isin(sheet.rows.array, rows.array)), CompoundEdit(
        (back, update_sheet(sheet))
    )
