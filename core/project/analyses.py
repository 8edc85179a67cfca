"""Edits that make, copy, rebind and remove analyses."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.common.records import new_id
from crabwise.core.common.text import unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import (
    DeleteAnalysis,
    DeleteSheet,
    Edit,
    PutAnalysis,
    PutSheet,
    combine,
    update_analysis,
)
from crabwise.core.project.model import Analysis, Binding, Project
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.roles import best_match
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds, Sheet, own_kind


def blank_column(spec: ColumnSpec, reading: ParseOptions, length: int = 0) -> Column:
    heading = Heading(new_id(), spec.header, reading, own_kind(spec.kind), spec.entry)
    return Column(heading, Cells.blank(length))


def blank_sheet(name: str, layout: Layout, reading: ParseOptions) -> BoundSheet:
    """An empty sheet with the layout's usual columns, read as the typist writes."""
    layout = layout.expanded()
    columns = {s.name: blank_column(s, reading) for s in layout.columns if s.need != "optional"}
    roles = {name: column.heading.id for name, column in columns.items()}
    return BoundSheet(Sheet(new_id(), name, RowIds(), tuple(columns.values())), layout, roles)


def binding_of(use: BoundSheet) -> Binding:
    return Binding(use.sheet.id, use.layout.name, dict(use.roles))


def bind_by_headers(sheet: Sheet, spec: SheetSpec) -> Binding:
    """Bind an existing sheet to an input by its headers."""
    match = best_match(sheet.headers, [column.cells for column in sheet.columns], spec)
    roles = {name: sheet.column_ids[at] for name, at in match.roles.items()}
    return Binding(sheet.id, match.layout.name, roles)


def compatible_sheets(project: Project, spec: SheetSpec) -> dict[str, Binding]:
    """The sheets that some analysis already reads in one of this input's layouts, and how."""
    return {
        binding.sheet: binding
        for analysis in project.analyses
        for name, binding in analysis.inputs.items()
        if any(
            method_named(analysis.method).sheet(name).layout(binding.layout).is_compatible(own)
            for own in spec.layouts
        )
    }


def new_analysis(
    project: Project,
    method: Method[Any],
    reading: ParseOptions,
    given: Mapping[str, BoundSheet] | None = None,
    settings: Mapping[str, Any] | None = None,
    name: str = "",
) -> tuple[Analysis, Edit]:
    """An analysis with new sheets: those given, and empty ones for its other inputs."""
    inputs, sheets = {}, []
    names = [sheet.name for sheet in project.sheets]
    for spec in method.sheets:
        use = (given or {}).get(spec.name) or blank_sheet(spec.label, spec.layouts[0], reading)
        names.append(unique_name(use.sheet.name, names))
        sheets.append(PutSheet(replace(use.sheet, name=names[-1])))
        inputs[spec.name] = binding_of(use)
    name = unique_name(name or method.title, (analysis.name for analysis in project.analyses))
    analysis = Analysis(
        new_id(), name, method.name, method.checked_settings(settings or {}), inputs
    )
    return analysis, combine([*sheets, PutAnalysis(analysis)])


def new_scenario(project: Project, analysis: Analysis) -> Analysis:
    """Another analysis of the same sheets."""
    name = unique_name(analysis.name, (other.name for other in project.analyses))
    return replace(analysis, id=new_id(), name=name)


def delete_analysis(project: Project, analysis: Analysis) -> Edit:
    """Remove an analysis, and the sheets that no other one reads."""
    sheets = dict.fromkeys(binding.sheet for binding in analysis.inputs.values())
    alone = [sheet for sheet in sheets if len(project.readers(sheet)) == 1]
    return combine([DeleteAnalysis(analysis.id), *map(DeleteSheet, alone)])


def rebind_input(project: Project, analysis: Analysis, name: str, binding: Binding) -> Edit:
    """Read another sheet. The one before stays in the project unless it is empty and unread."""
    old = project.sheet(analysis.inputs[name].sheet)
    changed = replace(analysis, inputs={**analysis.inputs, name: binding})
    idle = len(project.readers(old.id)) == 1 and not changed.reads(old.id) and old.is_blank()
    return combine([PutAnalysis(changed), *([DeleteSheet(old.id)] if idle else [])])


def change_layout(
    project: Project, analysis: Analysis, name: str, layout: Layout, reading: ParseOptions
) -> Edit:
    """Start an empty sheet in another layout."""
    label = method_named(analysis.method).sheet(name).label
    old = project.sheet(analysis.inputs[name].sheet)
    taken = (sheet.name for sheet in project.sheets if sheet is not old or not old.is_blank())
    use = blank_sheet(unique_name(label, taken), layout, reading)
    return combine([PutSheet(use.sheet), rebind_input(project, analysis, name, binding_of(use))])


def replace_sheet(project: Project, analysis: Analysis, name: str, new: BoundSheet) -> Edit:
    """Put other data in the place of an input's sheet, for every analysis that reads it."""
    old = project.sheet(analysis.inputs[name].sheet)
    others = (sheet.name for sheet in project.sheets if sheet is not old)
    sheet = replace(new.sheet, id=old.id, name=unique_name(new.sheet.name, others))
    own = Binding(old.id, new.layout.name, dict(new.roles))
    layout = method_named(analysis.method).sheet(name).layout(own.layout)
    edits: list[Edit] = [PutSheet(sheet)]
    for reader in project.readers(old.id):
        method, inputs = method_named(reader.method), dict(reader.inputs)
        for key in (key for key, binding in reader.inputs.items() if binding.sheet == old.id):
            same = any(map(layout.is_compatible, method.sheet(key).layouts))
            inputs[key] = own if same else bind_by_headers(sheet, method.sheet(key))
        settings = dict(reader.settings)
        for setting in method.settings:
            if isinstance(setting, Columns) and inputs[setting.sheet].sheet == old.id:
                kept = (
                    h for h in settings[setting.name] if find_header(sheet.headers, h) is not None
                )
                settings[setting.name] = tuple(kept)
        edits.append(update_analysis(reader, inputs=inputs, settings=settings))
    return combine(edits)


def update_settings(analysis: Analysis, values: Mapping[str, Any]) -> Edit:
    """Raises InputError for a value that its setting refuses."""
    settings = method_named(analysis.method).checked_settings({**analysis.settings, **values})
    return update_analysis(analysis, settings=settings)
