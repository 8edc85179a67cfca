"""Edits that add, change and remove columns, keeping every analysis that reads them in step."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import quote, unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import (
    DeleteColumn,
    Edit,
    EditBuilder,
    InsertColumn,
    PutAnalysis,
    SetHeading,
    combine,
    update_analysis,
)
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.headers import find_header_unit, match_headers
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, Sheet


def put_column(
    project: Project,
    analysis: Analysis,
    name: str,
    heading: Heading,
    role: str,
    at: int | None = None,
    *,
    is_data: bool = False,
) -> Edit:
    """Add a column, or change its heading, and say which of the method's columns it is, if any.

    The role is this analysis's own. But where others that read the sheet alike have no column in
    that role, they take it up, unless it is only being tried in a scenario. A column that
    `is_data`, arriving with new rows, is never a trial: those rows would be misread without it.
    """
    binding = analysis.inputs[name]
    sheet, builder = project.sheet(binding.sheet), EditBuilder(project)
    _require_own_header(sheet, heading)
    if heading.id in sheet.column_ids:
        old = sheet.column(heading.id).heading
        if not role and heading.id in binding.roles.values():
            # Other analyses may still read it, in its unit.
            heading = replace(
                heading, parse_options=replace(heading.parse_options, unit=old.parse_options.unit)
            )
        builder.add(SetHeading(sheet.id, heading))
        if heading.header != old.header:
            builder.add(
                *map(PutAnalysis, _follow_header(project, sheet, heading.id, heading.header))
            )
    else:
        column = Column(heading, Cells.blank(len(sheet)))
        builder.add(InsertColumn(sheet.id, len(sheet.columns) if at is None else at, column))
    builder.add(_set_role(builder.project.analysis(analysis.id), name, heading.id, role))
    if role and role not in binding.roles and (is_data or not analysis.is_scenario):
        for other, key in alike_readers(builder.project, analysis, name):
            roles = other.inputs[key].roles
            if role not in roles and heading.id not in roles.values():
                builder.add(_set_role(other, key, heading.id, role))
    return builder.edit


def _set_role(analysis: Analysis, name: str, column_id: str, role: str) -> Edit:
    binding = analysis.inputs[name]
    roles = {key: held_by for key, held_by in binding.roles.items() if held_by != column_id}
    roles |= {role: column_id} if role else {}
    return update_analysis(
        analysis, inputs={**analysis.inputs, name: replace(binding, roles=roles)}
    )


def alike_readers(
    project: Project, analysis: Analysis, name: str
) -> Iterator[tuple[Analysis, str]]:
    """Others of its method or study that read this sheet in the same layout, with the input."""
    own = analysis.inputs[name]
    for other in project.readers(own.sheet):
        is_related = other.method == analysis.method or other.study == analysis.study != ""
        for key, binding in other.inputs.items():
            is_same = (binding.sheet, binding.layout) == (own.sheet, own.layout)
            if other.id != analysis.id and is_related and is_same:
                yield other, key


def role_by_header(bound: BoundSheet, header: str) -> tuple[str, str]:
    """A new column named "hours" is the method's own, as in a file: its role, and its unit."""
    role = next(
        (name for name in match_headers([header], bound.layout) if name not in bound.roles), ""
    )
    return role, find_header_unit(header, bound.layout.column(role)) if role else ""


def add_missing_columns(
    project: Project, analysis: Analysis, name: str, locale: ParseOptions
) -> Edit:
    """Add, empty, the columns that the method needs and the sheet does not have."""
    bound = bound_sheet(project, analysis, name)
    return add_columns(project, analysis, name, bound.layout.missing_columns(bound.roles), locale)


def add_columns(
    project: Project,
    analysis: Analysis,
    name: str,
    specs: Iterable[ColumnSpec],
    locale: ParseOptions,
) -> Edit:
    bound, builder = bound_sheet(project, analysis, name), EditBuilder(project)
    for spec in specs:
        header = unique_name(spec.header, bound.sheet.headers)
        heading = Heading(new_id(), header, locale, entry=spec.entry)
        current = builder.project.analysis(analysis.id)
        builder.add(put_column(builder.project, current, name, heading, spec.name))
    return builder.edit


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
    """The sheet's readers, whose filters, split and settings follow a column's new header."""
    for reader in project.readers(sheet.id):
        yield _with_header(project, reader, column_id, header)


def _with_header(
    project: Project, reader: Analysis, column_id: str, header: str | None
) -> Analysis:
    bound_sheets = [bound_sheet(project, reader, name) for name in reader.inputs]

    def now(old: str) -> str | None:
        found = filter(None, (bound.find(old) for bound in bound_sheets))
        return header if any(column.heading.id == column_id for column in found) else old

    settings = dict(reader.own_settings)
    for setting in method_named(reader.method).settings:
        if isinstance(setting, Columns):
            settings[setting.name] = tuple(filter(None, map(now, settings[setting.name])))
    filters = tuple(replace(f, column=new) for f in reader.filters if (new := now(f.column)))
    split = tuple(replace(key, column=new) for key in reader.split if (new := now(key.column)))
    return replace(reader, own_settings=settings, filters=filters, split=split)
