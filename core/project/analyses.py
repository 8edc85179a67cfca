"""Edits that make, copy, rebind and remove analyses."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.settings import Columns
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.project.edits import (
    DeleteAnalysis,
    DeleteSheet,
    Edit,
    PutAnalysis,
    PutSheet,
    changing,
    together,
)
from crabwise.core.project.model import Analysis, Binding, Project
from crabwise.core.records import new_id
from crabwise.core.registry import method_named
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checking import Use
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.roles import best_match
from crabwise.core.sheets.sheet import Column, Heading, Reading, RowIds, Sheet, own_kind
from crabwise.core.words import unused


def column_for(spec: ColumnSpec, reading: Reading, length: int = 0) -> Column:
    heading = Heading(new_id(), spec.header, reading, own_kind(spec.kind), spec.entry)
    return Column(heading, Cells.blank(length))


def blank_use(name: str, layout: Layout, reading: Reading) -> Use:
    """An empty sheet with the layout's usual columns, read as the typist writes."""
    layout = layout.grown()
    columns = {s.name: column_for(s, reading) for s in layout.columns if s.need != "optional"}
    roles = {name: column.heading.id for name, column in columns.items()}
    return Use(Sheet(new_id(), name, RowIds(), tuple(columns.values())), layout, roles)


def binding_of(use: Use) -> Binding:
    return Binding(use.sheet.id, use.layout.name, dict(use.roles))


def bound(sheet: Sheet, spec: SheetSpec) -> Binding:
    """Bind an existing sheet to an input by its headers."""
    match = best_match(sheet.headers, [column.cells for column in sheet.columns], spec)
    roles = {name: sheet.column_ids[at] for name, at in match.roles.items()}
    return Binding(sheet.id, match.layout.name, roles)


def ready_sheets(project: Project, spec: SheetSpec) -> dict[str, Binding]:
    """The sheets that some analysis already reads in one of this input's layouts, and how."""
    return {
        binding.sheet: binding
        for analysis in project.analyses
        for name, binding in analysis.inputs.items()
        if any(
            method_named(analysis.method).sheet(name).layout(binding.layout).is_like(own)
            for own in spec.layouts
        )
    }


def new_analysis(
    project: Project,
    method: Method,
    reading: Reading,
    given: Mapping[str, Use] | None = None,
    settings: Mapping[str, Any] | None = None,
    name: str = "",
) -> tuple[Analysis, Edit]:
    """An analysis with new sheets: those given, and empty ones for its other inputs."""
    inputs, sheets = {}, []
    names = [sheet.name for sheet in project.sheets]
    for spec in method.sheets:
        use = (given or {}).get(spec.name) or blank_use(spec.label, spec.layouts[0], reading)
        names.append(unused(use.sheet.name, names))
        sheets.append(PutSheet(replace(use.sheet, name=names[-1])))
        inputs[spec.name] = binding_of(use)
    name = unused(name or method.title, (analysis.name for analysis in project.analyses))
    analysis = Analysis(
        new_id(), name, method.name, method.checked_settings(settings or {}), inputs
    )
    return analysis, together([*sheets, PutAnalysis(analysis)])


def scenario_of(project: Project, analysis: Analysis) -> Analysis:
    """Another analysis of the same sheets."""
    name = unused(analysis.name, (other.name for other in project.analyses))
    return replace(analysis, id=new_id(), name=name)


def removing(project: Project, analysis: Analysis) -> Edit:
    """Remove an analysis, and the sheets that no other one reads."""
    sheets = dict.fromkeys(binding.sheet for binding in analysis.inputs.values())
    alone = [sheet for sheet in sheets if len(project.readers(sheet)) == 1]
    return together([DeleteAnalysis(analysis.id), *map(DeleteSheet, alone)])


def rebinding(project: Project, analysis: Analysis, name: str, binding: Binding) -> Edit:
    """Read another sheet. The one before stays in the project unless it is empty and unread."""
    old = project.sheet(analysis.inputs[name].sheet)
    changed = replace(analysis, inputs={**analysis.inputs, name: binding})
    idle = len(project.readers(old.id)) == 1 and not changed.reads(old.id) and old.is_blank()
    return together([PutAnalysis(changed), *([DeleteSheet(old.id)] if idle else [])])


def relaying(
    project: Project, analysis: Analysis, name: str, layout: Layout, reading: Reading
) -> Edit:
    """Start an empty sheet in another layout."""
    label = method_named(analysis.method).sheet(name).label
    old = project.sheet(analysis.inputs[name].sheet)
    taken = (sheet.name for sheet in project.sheets if sheet is not old or not old.is_blank())
    use = blank_use(unused(label, taken), layout, reading)
    return together([PutSheet(use.sheet), rebinding(project, analysis, name, binding_of(use))])


def replacing(project: Project, analysis: Analysis, name: str, new: Use) -> Edit:
    """Put other data in the place of an input's sheet, for every analysis that reads it."""
    old = project.sheet(analysis.inputs[name].sheet)
    others = (sheet.name for sheet in project.sheets if sheet is not old)
    sheet = replace(new.sheet, id=old.id, name=unused(new.sheet.name, others))
    own = Binding(old.id, new.layout.name, dict(new.roles))
    layout = method_named(analysis.method).sheet(name).layout(own.layout)
    edits: list[Edit] = [PutSheet(sheet)]
    for reader in project.readers(old.id):
        method, inputs = method_named(reader.method), dict(reader.inputs)
        for key in (key for key, binding in reader.inputs.items() if binding.sheet == old.id):
            same = any(map(layout.is_like, method.sheet(key).layouts))
            inputs[key] = own if same else bound(sheet, method.sheet(key))
        settings = dict(reader.settings)
        for setting in method.settings:
            if isinstance(setting, Columns) and inputs[setting.sheet].sheet == old.id:
                kept = (
                    h for h in settings[setting.name] if find_header(sheet.headers, h) is not None
                )
                settings[setting.name] = tuple(kept)
        edits.append(changing(reader, inputs=inputs, settings=settings))
    return together(edits)


def setting(analysis: Analysis, values: Mapping[str, Any]) -> Edit:
    """Raises InputError for a value that its setting refuses."""
    settings = method_named(analysis.method).checked_settings({**analysis.settings, **values})
    return changing(analysis, settings=settings)
