"""Edits that make, copy and remove analyses."""

from collections.abc import Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.figure_edits import ALL_PANELS, FigureEdits
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.species import SpeciesRole
from crabwise.core.common.records import new_id
from crabwise.core.common.text import join_words, unique_name
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.bindings import binding_of, blank_sheet
from crabwise.core.project.codes import borrowed_choices, keep_codes, with_written_codes
from crabwise.core.project.edits import (
    DeleteAnalysis,
    DeleteSheet,
    Edit,
    EditBuilder,
    PutSheet,
    apply,
)
from crabwise.core.project.model import Analysis, Binding, Project, Study
from crabwise.core.project.runner import bound_sheet, bound_sheets
from crabwise.core.project.species import initial_species, is_example, to_stored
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
from crabwise.core.sheets.sheet import Column, ParseOptions, RowIds, Sheet
from crabwise.core.sheets.split_keys import SplitKey, name_key


def new_analysis(
    project: Project,
    method: Method[Any],
    parse_options: ParseOptions,
    given: Mapping[str, BoundSheet] | None = None,
    settings: Mapping[str, Any] | None = None,
    name: str = "",
    study: Study | None = None,
    species: Mapping[SpeciesRole, str] | None = None,
) -> tuple[Analysis, Edit]:
    """An analysis of the sheets given and those of the study, with empty ones for the rest.

    Unless `species` gives their ids, its species follow from those sheets and that study.
    """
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
    name = unique_name(
        name or METHODS[method.name].title, (analysis.name for analysis in project.analyses)
    )
    filters = _shared_filters(project, method, members)
    analysis = Analysis(new_id(), name, method.name, {}, inputs, filters)
    if species is None:
        sheets = [builder.project.sheet(sheet_id) for sheet_id in analysis.sheet_ids]
        species = initial_species(project, method, sheets, members)
    analysis = replace(analysis, species=dict(species))
    stored, overrides = to_stored(project, analysis, settings or {})
    analysis = replace(analysis, own_settings=method.checked_settings(stored), overrides=overrides)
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


def split_copy(
    project: Project, analysis: Analysis, split: tuple[SplitKey, ...]
) -> tuple[Analysis, Edit]:
    """The same analysis, split and named for that. Its figures keep their series and lines."""
    by = join_words(name_key(key.column, key.kind) for key in split)
    figures = {
        name: FigureEdits(
            series=edits.series,
            lines=tuple(line for line in edits.lines if line.panel == ALL_PANELS),
            italics=edits.italics,
        )
        for name, edits in analysis.figures.items()
    }
    name = f"{analysis.name}, by {by}"
    return copy_analysis(project, analysis, name, split=split, figures=figures)


def new_site(
    project: Project, analysis: Analysis, locale: ParseOptions, name: str = ""
) -> tuple[Analysis, Edit]:
    """The next site or season: `copy_without_rows`, or after an example a plain new analysis."""
    method = method_named(analysis.method)
    # An example without data has only its settings to be known by.
    example = method.example.settings if method.example and not method.example.files else None
    has_example_settings = example and analysis.own_settings == method.checked_settings(example)
    if has_example_settings or is_example(project, analysis):
        return new_analysis(project, method, locale, name=name.strip())
    return copy_without_rows(project, analysis, locale, name)


def find_tagging_log(project: Project, analysis: Analysis) -> str | None:
    """The input at which it reads a log of the user's own tagged animals, if it does."""
    for name, bound in bound_sheets(project, analysis).items():
        tag = bound.roles.get("tag") if bound.layout.is_log and not bound.sheet.origin else None
        if tag and bound.sheet.column(tag).cells.filled().any():
            return name
    return None


def copy_without_rows(
    project: Project, analysis: Analysis, locale: ParseOptions, name: str = ""
) -> tuple[Analysis, Edit]:
    """Another analysis with the same settings, species and split, on empty sheets like its own."""
    method, name = method_named(analysis.method), name.strip()
    builder, ids = EditBuilder(project), dict[str, dict[str, str]]()
    sheet_ids = {old: new_id() for old in analysis.sheet_ids}
    inputs = {}
    for key, binding in analysis.inputs.items():
        # Inputs that share a sheet go on sharing one.
        if binding.sheet not in ids:
            borrowed = borrowed_choices(project, analysis, binding.sheet)
            model = with_written_codes(project.sheet(binding.sheet), borrowed)
            kept = _columns_to_type(project, analysis, model)
            columns = {column.heading.id: _empty_column(column, locale) for column in kept}
            ids[binding.sheet] = {old: column.heading.id for old, column in columns.items()}
            label = method.sheet(key).label
            title = f"{name}: {label}" if name and len(sheet_ids) > 1 else name or label
            title = unique_name(title, (sheet.name for sheet in builder.project.sheets))
            sheet = Sheet(sheet_ids[binding.sheet], title, RowIds(), tuple(columns.values()))
            builder.add(PutSheet(sheet))
        roles = {role: ids[binding.sheet][old] for role, old in binding.roles.items()}
        inputs[key] = Binding(sheet_ids[binding.sheet], binding.layout, roles)
    name = name or METHODS[method.name].title
    copy, edit = copy_analysis(
        builder.project, analysis, name, inputs=inputs, filters=(), is_scenario=False
    )
    builder.add(edit)
    return copy, builder.edit


def _columns_to_type(project: Project, analysis: Analysis, sheet: Sheet) -> Sequence[Column]:
    """All but those that were copied from a result and that the analysis does not read."""
    unread = set(sheet.source.columns.values()) if sheet.source else set()
    for bound in bound_sheets(project, analysis).values():
        split = filter(None, (bound.find(key.column) for key in analysis.split))
        unread.difference_update(
            bound.roles.values(), *bound.chosen.values(), (c.heading.id for c in split)
        )
    return [column for column in sheet.columns if column.heading.id not in unread] or sheet.columns


def _empty_column(column: Column, locale: ParseOptions) -> Column:
    """Numbers will be typed with the user's decimal mark, but dates as the paper has them."""
    old = column.heading.parse_options
    parse_options = replace(old, decimal=locale.decimal, dates=old.dates or locale.dates)
    return Column(replace(column.heading, id=new_id(), parse_options=parse_options), Cells.blank(0))


def delete_analysis(project: Project, analysis: Analysis) -> Edit:
    """Remove it, and the sheets that no other analysis reads. A scenario of it takes its place."""
    builder, sheets = EditBuilder(project), analysis.sheet_ids
    builder.add(DeleteAnalysis(analysis.id))
    builder.add(*(DeleteSheet(each) for each in sheets if not builder.project.readers(each)))
    alike = [
        a for a in builder.project.analyses if a.method == analysis.method and a.sheet_ids == sheets
    ]
    if alike and all(each.is_scenario for each in alike):
        builder.add(_promote(builder.project, alike[0]))
    builder.add(tidy_studies(builder.project), keep_codes(project, builder.project))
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
