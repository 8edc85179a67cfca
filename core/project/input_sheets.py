"""Edits that change which sheet an analysis reads."""

from msgspec.structs import replace

from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.sheets import Layout
from crabwise.core.common.text import unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.bindings import bind_by_headers, binding_of, blank_sheet
from crabwise.core.project.edits import (
    DeleteSheet,
    Edit,
    EditBuilder,
    PutAnalysis,
    PutSheet,
    combine,
    update_analysis,
)
from crabwise.core.project.model import Analysis, Binding, Project
from crabwise.core.project.studies import (
    detach,
    join_study,
    matching_study,
    part_bindings,
    studies_for,
)
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.sheet import ParseOptions, Sheet


def rebind_input(project: Project, analysis: Analysis, name: str, binding: Binding) -> Edit:
    """Read another sheet, and join its study. The old sheet goes if it is empty and unread."""
    builder, inputs = EditBuilder(project), {**analysis.inputs, name: binding}
    if method_named(analysis.method).sheet(name).study_part:
        changed = _with_study_sheets(project, detach(project, analysis, inputs=inputs), name)
        study = matching_study(project, changed, analysis.study)
        builder.add(join_study(project, changed, study, keep=analysis.own_settings))
    else:
        builder.add(update_analysis(analysis, inputs=inputs))
    for old in analysis.sheet_ids:
        if not builder.project.readers(old) and project.sheet(old).is_blank():
            builder.add(DeleteSheet(old))
    return builder.edit


def _with_study_sheets(project: Project, analysis: Analysis, name: str) -> Analysis:
    """The sheet at this input brings the rest of its study, in place of sheets that are empty."""
    method, inputs = method_named(analysis.method), dict(analysis.inputs)
    for study in studies_for(project, method):
        if study.sheets.get(method.sheet(name).study_part) == inputs[name].sheet:
            parts = part_bindings([m for m in project.members(study.id) if m.id != analysis.id])
            for spec in (each for each in method.sheets if each.name != name):
                if spec.study_part in parts and project.sheet(inputs[spec.name].sheet).is_blank():
                    inputs[spec.name] = parts[spec.study_part]
            break
    return replace(analysis, inputs=inputs)


def change_layout(
    project: Project, analysis: Analysis, name: str, layout: Layout, parse_options: ParseOptions
) -> Edit:
    """Start an empty sheet in another layout."""
    label = method_named(analysis.method).sheet(name).label
    old = project.sheet(analysis.inputs[name].sheet)
    taken = (sheet.name for sheet in project.sheets if sheet is not old or not old.is_blank())
    bound = blank_sheet(unique_name(label, taken), layout, parse_options)
    builder = EditBuilder(project)
    builder.add(PutSheet(bound.sheet))
    builder.add(rebind_input(builder.project, analysis, name, binding_of(bound)))
    return builder.edit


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
        edits.append(
            PutAnalysis(drop_absent_columns(project, replace(reader, inputs=inputs), sheet))
        )
    return combine(edits)


def drop_absent_columns(project: Project, analysis: Analysis, sheet: Sheet) -> Analysis:
    """Without its choices of columns that this one of its sheets does not have."""
    settings = dict(analysis.own_settings)
    for each in method_named(analysis.method).settings:
        if not isinstance(each, Columns):
            continue
        if sheet.id in (ids := [analysis.inputs[name].sheet for name in each.sheets]):
            others = (project.sheet(key) for key in ids if key != sheet.id)
            known = [sheet.headers, [*each.specials], *(s.headers for s in others if len(s))]
            settings[each.name] = tuple(
                header
                for header in settings[each.name]
                if any(find_header(headers, header) is not None for headers in known)
            )
    return replace(analysis, own_settings=settings)
