"""Taking a file's tables into an analysis: in place of its sheets, or under their rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from crabwise.core.common.arrays import Mask
from crabwise.core.common.records import new_id
from crabwise.core.common.text import is_year
from crabwise.core.importers.reshape import suggest_label
from crabwise.core.project.columns import put_column
from crabwise.core.project.edits import Edit, SetCells, apply, combine
from crabwise.core.project.housekeeping import rename_sheet
from crabwise.core.project.incoming_rows import Merge, append_sheet
from crabwise.core.project.input_sheets import replace_sheet
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.overlap import drop_rows, find_repeated_rows
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.headers import find_header, match_headers
from crabwise.core.sheets.sheet import Column


@dataclass(frozen=True)
class AppendPlan:
    """What adding a table to an input's sheet involves."""

    # The table's rows that the sheet already has.
    repeated: Mask
    # The label that the sheet's earlier rows get, if they have none yet, and the edit that does it.
    earlier_label: str
    labelling: Edit


def likely_label(old: BoundSheet, new: BoundSheet) -> str:
    """The header under which to label a file by the year in its name, or "" if it needs none."""
    year = suggest_label(new.sheet.name)
    is_dated = any(new.spec(c).kind == "date" or _holds_years(c) for c in new.sheet.columns)
    if not is_year(year) or is_dated:
        return ""
    for column in filter(_holds_years, old.sheet.columns):
        role = old.spec(column).name
        return "" if role in new.roles or new.find(column.heading.header) else column.heading.header
    earlier = suggest_label(old.sheet.name)
    has_own = new.find("Year") or any(
        name in new.roles for name in match_headers(["Year"], new.layout)
    )
    return "Year" if is_year(earlier) and earlier != year and not has_own else ""


def _holds_years(column: Column) -> bool:
    words = [word.strip() for word in column.cells.take(slice(2000)).distinct() if word.strip()]
    return bool(words) and all(is_year(word) and word[:2] in ("19", "20") for word in words)


def plan_append(
    project: Project, analysis: Analysis, name: str, new: BoundSheet, label: str
) -> AppendPlan:
    """`label` is the header of the column that says which file a row is from, if there is one."""
    old, edits, text = bound_sheet(project, analysis, name), list[Edit](), ""
    column = new.find(label) if label else None
    role = new.spec(column).name if column else ""
    if column and role not in old.roles and find_header(old.sheet.headers, label) is None:
        heading, text = replace(column.heading, id=new_id()), suggest_label(old.sheet.name)
        cells = Cells.blank(len(old.sheet)).relabel({"": text})
        edits = [
            put_column(project, analysis, name, heading, role, 0, is_data=True),
            SetCells(old.sheet.id, heading.id, old.sheet.rows, cells),
        ]
        project = apply(project, combine(edits))[0]
        old = bound_sheet(project, project.analysis(analysis.id), name)
    return AppendPlan(find_repeated_rows(old, new), text, combine(edits))


def _name_without_year(old: str, new: str) -> str:
    """`hauls`, for `hauls-2008` and `hauls-2010`. Blank unless only their years differ."""
    years = {name: suggest_label(name) for name in (old, new)}
    if len(set(years.values())) < 2 or not all(map(is_year, years.values())):
        return ""
    stems = {re.sub(f"[-_ ]*{year}", "", name).strip("-_ ") for name, year in years.items()}
    return stems.pop() if len(stems) == 1 else ""


def add_rows_of(project: Project, analysis: Analysis, name: str, other: BoundSheet) -> Merge:
    """Copy another of the project's sheets under an input's rows, less the rows that it has."""
    repeated = find_repeated_rows(bound_sheet(project, analysis, name), other)
    return append_sheet(project, analysis, name, drop_rows(other, repeated))


def import_tables(
    project: Project,
    analysis: Analysis,
    new: Mapping[str, BoundSheet],
    replacing_rows: bool,
    repeats: bool = False,
    label: str = "",
) -> Merge:
    """A file's tables, each into its input, as one edit. The rows and columns are the first's."""
    merges, edits, filled = [], [], set()
    for name, bound in new.items():
        analysis = project.analysis(analysis.id)
        sheet = project.sheet(analysis.inputs[name].sheet)
        if sheet.id in filled:
            continue
        if replacing_rows or sheet.is_blank():
            merges.append(
                Merge(replace_sheet(project, analysis, name, bound), bound.sheet.rows, (), ())
            )
        else:
            adding = plan_append(project, analysis, name, bound, label)
            edits.append(adding.labelling)
            project = apply(project, adding.labelling)[0]
            rows = bound if repeats else drop_rows(bound, adding.repeated)
            if shared := _name_without_year(sheet.name, bound.sheet.name):
                edits.append(rename_sheet(project, sheet.id, shared))
                project = apply(project, edits[-1])[0]
            merges.append(append_sheet(project, project.analysis(analysis.id), name, rows))
        edits.append(merges[-1].edit)
        filled.add(sheet.id)
        if len(new) > 1:
            project = apply(project, edits[-1])[0]
    changes = tuple(change for merge in merges for change in merge.changes)
    return Merge(combine(edits), merges[0].rows, merges[0].columns, changes)
