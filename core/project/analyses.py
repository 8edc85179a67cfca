"""Edits that make, copy, rebind and remove analyses."""

from collections.abc import Callable, Mapping, Sequence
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
    EditBuilder,
    PutAnalysis,
    PutSheet,
    apply,
    combine,
    update_analysis,
)
from crabwise.core.project.model import Analysis, Binding, Project, Study
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.studies import (
    detach,
    join_study,
    matching_study,
    part_bindings,
    part_sheets,
    studies_for,
    tidy_studies,
)
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.roles import choose_layout
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds, Sheet, own_kind


def blank_column(
    spec: ColumnSpec, parse_options: ParseOptions, length: int = 0, column_id: str = ""
) -> Column:
    heading = Heading(
        column_id or new_id(), spec.header, parse_options, own_kind(spec.kind), spec.entry
    )
    return Column(heading, Cells.blank(length))


def blank_sheet(
    name: str,
    layout: Layout,
    parse_options: ParseOptions,
    make_id: Callable[[str], str] = lambda _: new_id(),
) -> BoundSheet:
    """An empty sheet with the layout's usual columns. `make_id` is given each column's name."""
    layout = layout.expanded()
    specs = [spec for spec in layout.columns if spec.need != "optional"]
    roles = {spec.name: make_id(spec.name) for spec in specs}
    columns = tuple(blank_column(spec, parse_options, column_id=roles[spec.name]) for spec in specs)
    return BoundSheet(Sheet(make_id(""), name, RowIds(), columns), layout, roles)


def binding_of(bound: BoundSheet) -> Binding:
    return Binding(bound.sheet.id, bound.layout.name, dict(bound.roles))


def bind_by_headers(sheet: Sheet, spec: SheetSpec) -> Binding:
    """Bind an existing sheet to an input by its headers."""
    match = choose_layout(sheet.headers, [column.cells for column in sheet.columns], spec)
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
    parse_options: ParseOptions,
    given: Mapping[str, BoundSheet] | None = None,
    settings: Mapping[str, Any] | None = None,
    name: str = "",
    study: Study | None = None,
) -> tuple[Analysis, Edit]:
    """An analysis of the sheets given and those of the study, with empty ones for the rest."""
    builder, inputs = EditBuilder(project), {}
    members = project.members(study.id) if study else []
    parts = part_bindings(members)
    for spec in method.sheets:
        if spec.study_part in parts and spec.name not in (given or {}):
            inputs[spec.name] = parts[spec.study_part]
            continue
        bound = (given or {}).get(spec.name) or blank_sheet(
            spec.label, spec.layouts[0], parse_options
        )
        title = unique_name(bound.sheet.name, (sheet.name for sheet in builder.project.sheets))
        builder.add(PutSheet(replace(bound.sheet, name=title)))
        inputs[spec.name] = binding_of(bound)
    name = unique_name(name or method.title, (analysis.name for analysis in project.analyses))
    values = method.checked_settings(settings or {})
    filters = _shared_filters(project, method, members)
    analysis = Analysis(new_id(), name, method.name, values, inputs, filters)
    study = matching_study(builder.project, analysis, study.id) if study else None
    builder.add(join_study(builder.project, analysis, study, keep=settings or ()))
    return builder.project.analysis(analysis.id), builder.edit


def _shared_filters(
    project: Project, method: Method[Any], members: Sequence[Analysis]
) -> tuple[Filter, ...]:
    """A choice of hauls holds for the next method. A choice of animals is each one's own."""
    part = method.study.filtered_part if method.study else ""
    if part and any(spec.study_part == part for spec in method.sheets):
        for member in (each for each in reversed(members) if not each.is_scenario):
            for spec in method_named(member.method).sheets:
                if spec.study_part == part:
                    bound = bound_sheet(project, member, spec.name)
                    return tuple(each for each in member.filters if bound.find(each.column))
    return ()


def open_method(
    project: Project, method: Method[Any], locale: ParseOptions
) -> tuple[Analysis, Edit]:
    """A new analysis, of the latest study that the method can take up and has not yet."""
    waiting = (
        study
        for study in studies_for(project, method)
        if method.study and method.study.opens_latest
        if all(member.method != method.name for member in project.members(study.id))
    )
    return new_analysis(project, method, locale, study=next(waiting, None))


def copy_analysis(
    project: Project, analysis: Analysis, name: str, **changes: Any
) -> tuple[Analysis, Edit]:
    """Another analysis with the same settings, in whichever study its sheets belong to."""
    name = unique_name(name, (other.name for other in project.analyses))
    copy = detach(project, analysis, id=new_id(), name=name, **changes)
    same_sheets = part_sheets([copy]) == part_sheets([analysis])
    study = project.study(analysis.study) if analysis.study and same_sheets else None
    edit = join_study(project, copy, study, keep=copy.own_settings)
    return apply(project, edit)[0].analysis(copy.id), edit


def new_scenario(project: Project, analysis: Analysis) -> tuple[Analysis, Edit]:
    """Another analysis of the same sheets, which goes its own way."""
    return copy_analysis(project, analysis, analysis.name, is_scenario=True)


def delete_analysis(project: Project, analysis: Analysis) -> Edit:
    """Remove it, and the sheets that no other analysis reads. A scenario of it takes its place."""
    builder, sheets = EditBuilder(project), _sheet_ids(analysis)
    builder.add(DeleteAnalysis(analysis.id))
    builder.add(*(DeleteSheet(each) for each in sheets if not builder.project.readers(each)))
    alike = [
        a
        for a in builder.project.analyses
        if a.method == analysis.method and _sheet_ids(a) == sheets
    ]
    if alike and all(each.is_scenario for each in alike):
        builder.add(_promote(builder.project, alike[0]))
    builder.add(tidy_studies(builder.project))
    return builder.edit


def _promote(project: Project, scenario: Analysis) -> Edit:
    """It keeps its settings, and they become the study's if no other analysis follows those."""
    promoted = detach(project, scenario, is_scenario=False)
    is_alone = all(each.is_scenario for each in project.members(scenario.study))
    study = project.study(scenario.study) if scenario.study else None
    if study and is_alone:
        own = promoted.own_settings
        study = replace(study, settings={n: own.get(n, v) for n, v in study.settings.items()})
    return join_study(project, promoted, study, keep=promoted.own_settings)


def _sheet_ids(analysis: Analysis) -> list[str]:
    return sorted({binding.sheet for binding in analysis.inputs.values()})


def rebind_input(project: Project, analysis: Analysis, name: str, binding: Binding) -> Edit:
    """Read another sheet, and join its study. The old sheet goes if it is empty and unread."""
    builder, inputs = EditBuilder(project), {**analysis.inputs, name: binding}
    if method_named(analysis.method).sheet(name).study_part:
        changed = _with_study_sheets(project, detach(project, analysis, inputs=inputs), name)
        study = matching_study(project, changed, analysis.study)
        builder.add(join_study(project, changed, study, keep=analysis.own_settings))
    else:
        builder.add(update_analysis(analysis, inputs=inputs))
    for old in _sheet_ids(analysis):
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
        edits.append(PutAnalysis(drop_absent_columns(replace(reader, inputs=inputs), sheet)))
    return combine(edits)


def drop_absent_columns(analysis: Analysis, sheet: Sheet) -> Analysis:
    """Without its choices of columns that this one of its sheets does not have."""
    settings = dict(analysis.own_settings)
    for each in method_named(analysis.method).settings:
        if isinstance(each, Columns) and analysis.inputs[each.sheet].sheet == sheet.id:
            kept = (h for h in settings[each.name] if find_header(sheet.headers, h) is not None)
            settings[each.name] = tuple(kept)
    return replace(analysis, own_settings=settings)
