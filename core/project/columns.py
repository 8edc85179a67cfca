"""Edits that add, change and remove columns, keeping every analysis that reads them in step."""

from collections.abc import Iterator

from msgspec.structs import replace

from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import quote, unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import (
    DeleteColumn,
    Edit,
    InsertColumn,
    SetHeading,
    apply,
    combine,
    update_analysis,
)
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.headers import match_headers, unit_in
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, Sheet


def put_column(
    project: Project,
    analysis: Analysis,
    name: str,
    heading: Heading,
    role: str,
    at: int | None = None,
) -> Edit:
    """Add a column, or change its heading, and say which of the method's columns it is, if any."""
    binding = analysis.inputs[name]
    sheet = project.sheet(binding.sheet)
    _require_own_header(sheet, heading)
    roles = {key: held_by for key, held_by in binding.roles.items() if held_by != heading.id}
    roles |= {role: heading.id} if role else {}
    readers = {reader.id: reader for reader in project.readers(sheet.id)}
    edit: Edit
    if heading.id in sheet.column_ids:
        edit = SetHeading(sheet.id, heading)
        if heading.header != sheet.column(heading.id).heading.header:
            readers = {r.id: r for r in _follow_header(project, sheet, heading.id, heading.header)}
    else:
        column = Column(heading, Cells.blank(len(sheet)))
        edit = InsertColumn(sheet.id, len(sheet.columns) if at is None else at, column)
    edits: list[Edit] = [edit]
    for reader in readers.values():
        # Scenarios and methods that read the same data alike agree on what its columns are.
        alike = reader.inputs.get(name) == binding and (
            reader.method == analysis.method or method_named(analysis.method).sheet(name).study_part
        )
        inputs = {**reader.inputs, name: replace(binding, roles=roles)} if alike else reader.inputs
        edits.append(update_analysis(reader, inputs=inputs))
    return combine(edits)


def role_by_header(use: BoundSheet, header: str) -> tuple[str, str]:
    """A new column named "hours" is the method's own, as in a file: its role, and its unit."""
    role = next((name for name in match_headers([header], use.layout) if name not in use.roles), "")
    return role, unit_in(header, use.layout.column(role)) if role else ""


def add_missing_columns(
    project: Project, analysis: Analysis, name: str, typist: ParseOptions
) -> Edit:
    """Add, empty, the columns that the method needs and the sheet does not have."""
    use, edits = bound_sheet(project, analysis, name), []
    for spec in use.layout.missing_columns(use.roles):
        heading = Heading(
            new_id(), unique_name(spec.header, use.sheet.headers), typist, entry=spec.entry
        )
        edits.append(put_column(project, project.analysis(analysis.id), name, heading, spec.name))
        project = apply(project, edits[-1])[0]
    return combine(edits)


def delete_column(project: Project, sheet: Sheet, column_id: str) -> Edit:
    if len(sheet.columns) == 1:
        raise InputError("A sheet needs at least one column.")
    edits: list[Edit] = [DeleteColumn(sheet.id, column_id)]
    for reader in _follow_header(project, sheet, column_id, None):
        inputs = {
            name: replace(binding, roles={k: c for k, c in binding.roles.items() if c != column_id})
            for name, binding in reader.inputs.items()
        }
        edits.append(update_analysis(reader, inputs=inputs))
    return combine(edits)


def _require_own_header(sheet: Sheet, heading: Heading) -> None:
    if not heading.header.strip():
        raise InputError("A column needs a name.")
    for column in sheet.columns:
        if column.heading.header == heading.header and column.heading.id != heading.id:
            raise InputError(f"There is already a column {quote(heading.header)}.")


def _follow_header(
    project: Project, sheet: Sheet, column_id: str, header: str | None
) -> Iterator[Analysis]:
    """The sheet's readers, with their filters and settings following a column's new header."""
    for reader in project.readers(sheet.id):
        yield _followed(project, reader, column_id, header)


def _followed(project: Project, reader: Analysis, column_id: str, header: str | None) -> Analysis:
    uses = [bound_sheet(project, reader, name) for name in reader.inputs]

    def now(old: str) -> str | None:
        found = filter(None, (use.find(old) for use in uses))
        return header if any(column.heading.id == column_id for column in found) else old

    settings = dict(reader.settings)
    for setting in method_named(reader.method).settings:
        if isinstance(setting, Columns):
            settings[setting.name] = tuple(filter(None, map(now, settings[setting.name])))
    filters = tuple(replace(f, column=new) for f in reader.filters if (new := now(f.column)))
    return replace(reader, settings=settings, filters=filters)
