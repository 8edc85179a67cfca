"""Running an analysis: the same steps for the window, the command line and `run`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from msgspec import structs

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.result import GroupResult, LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.settings import condition_holds
from crabwise.core.analysis.sheets import ColumnSpec, Layout
from crabwise.core.common.arrays import Ints
from crabwise.core.common.errors import InputError, NoRowsError
from crabwise.core.common.steps import (
    Progress,
    Steps,
    as_steps,
    chain_steps,
    finish,
    rescale_progress,
)
from crabwise.core.methods.registry import method_named
from crabwise.core.project.codes import borrowed_choices
from crabwise.core.project.conclusion import conclude, describe_subject, failed_result, grade
from crabwise.core.project.model import Analysis, Binding, Project
from crabwise.core.project.requirements import needed_sheets, require_named_columns, require_rows
from crabwise.core.project.sheet_notes import WHOLE_SHEET_NOTES, sheet_notes
from crabwise.core.project.source_notes import borrowing_notes, estimate_notes, source_notes
from crabwise.core.project.split_result import combine_groups
from crabwise.core.project.staleness import changed_sources
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.checks import BoundSheet, check_sheet_in_steps
from crabwise.core.sheets.findings import SET_ASIDE, CheckedSheet, RowState
from crabwise.core.sheets.sheet import Sheet
from crabwise.core.sheets.splits import Split, split_rows


def bound_sheet(project: Project, analysis: Analysis, name: str) -> BoundSheet:
    """How the analysis reads the sheet at one of its inputs."""
    method, binding = method_named(analysis.method), analysis.inputs[name]
    spec, settings = method.sheet(name), settings_of(project, analysis)
    layout, sheet = (
        spec.layout(binding.layout).expanded(names=binding.roles),
        project.sheet(binding.sheet),
    )
    aliases = _aliases(project, analysis, layout, binding)
    borrowed = borrowed_choices(project, analysis, sheet.id)
    bound = BoundSheet(
        sheet, layout, binding.roles, analysis.filters, {}, settings, aliases, borrowed
    )
    chosen = {}
    for setting in method.settings:
        if isinstance(setting, Columns) and name in setting.sheets:
            columns = filter(None, map(bound.find, setting.headers(settings[setting.name])))
            chosen[setting.name] = {
                c.heading.id: _chosen_column_spec(bound.spec(c), setting) for c in columns
            }
    return replace(bound, chosen=chosen)


def _aliases(
    project: Project, analysis: Analysis, layout: Layout, binding: Binding
) -> dict[str, str]:
    """A filter on sites or dates holds in all the sheets, whatever each calls that column."""
    if not (analysis.filters or analysis.split):
        return {}
    return {
        project.sheet(other.sheet).column(column_id).heading.header: binding.roles[role]
        for other in analysis.inputs.values()
        for role, column_id in other.roles.items()
        if role in binding.roles and layout.column(role).kind in ("label", "choice", "date")
    }


def _chosen_column_spec(own: ColumnSpec, setting: Columns) -> ColumnSpec:
    # M and male must make one group, so a column of choices is read as it is for the method.
    is_choice = bool(own.choices) and setting.kind == "label"
    kind = own.kind if own.kind in setting.or_own else setting.kind
    return own if is_choice else ColumnSpec("", "", kind, need="optional", low=setting.low)


def is_long(project: Project, analysis: Analysis) -> bool:
    rows = sum(len(project.sheet(each.sheet)) for each in analysis.inputs.values())
    return method_named(analysis.method).is_long(settings_of(project, analysis), rows)


def settings_in_use(project: Project, analysis: Analysis) -> dict[str, Any]:
    """The settings that the other settings, and the first sheet's layout, give a part to play."""
    values, layouts = settings_of(project, analysis), [b.layout for b in analysis.inputs.values()]
    state = {**values, "layout": "".join(layouts[:1])}
    settings = method_named(analysis.method).settings
    offered = [each for each in settings if condition_holds(each.when, state)]
    blank = {each.name for each in offered if values[each.name] == ()}
    return {each.name: values[each.name] for each in offered if each.qualifies not in blank}


def cache_key(project: Project, analysis: Analysis) -> object:
    """Two states of an analysis for which this is equal have the same checks and result."""
    sheets = [project.sheet(binding.sheet) for binding in analysis.inputs.values()]
    data = [
        (sheet.rows, _as_read(sheet, binding), sheet.excluded, sheet.origin, sheet.source)
        for sheet, binding in zip(sheets, analysis.inputs.values(), strict=True)
    ]
    species = {role: _as_used(project, analysis, key) for role, key in analysis.species.items()}
    rows = analysis.inputs, analysis.filters, analysis.split
    codes = [borrowed_choices(project, analysis, sheet.id) for sheet in sheets]
    # Notes name the sheets and their sources, but a new name is no reason to repeat a long run.
    sources = {sheet.source.analysis for sheet in sheets if sheet.source}
    names = [s.name for s in sheets] + [a.name for a in project.analyses if a.id in sources]
    names = [] if is_long(project, analysis) else names
    return settings_of(project, analysis), species, rows, codes, data, names


def _as_used(project: Project, analysis: Analysis, species_id: str) -> object:
    """A species, without the constants that the method has no setting for."""
    species, settings = project.species_with(species_id), method_named(analysis.method).settings
    names = {name for each in settings for name in (each.constant, each.second_constant)}
    used = {name: own for name, own in species.constants.items() if name in names}
    return structs.replace(species, constants=used), set(changed_sources(project, used.values()))


def _as_read(sheet: Sheet, binding: Binding) -> list[object]:
    """A column with a part to play is read for that, whatever kind another reader gives it."""
    parts = set(binding.roles.values())
    return [
        (structs.replace(own.heading, kind="label"), own.cells) if own.heading.id in parts else own
        for own in sheet.columns
    ]


def bound_sheets(project: Project, analysis: Analysis) -> dict[str, BoundSheet]:
    return {name: bound_sheet(project, analysis, name) for name in analysis.inputs}


def check_inputs(
    project: Project, analysis: Analysis, row_numbers: Mapping[str, Ints] | None = None
) -> dict[str, CheckedSheet]:
    return finish(check_inputs_in_steps(project, analysis, row_numbers))


def check_inputs_in_steps(
    project: Project, analysis: Analysis, row_numbers: Mapping[str, Ints] | None = None
) -> Steps[dict[str, CheckedSheet]]:
    """`row_numbers` has those of the sheets whose rows are not to be counted from 1."""
    sheets = bound_sheets(project, analysis)
    checked = {}
    for name, bound in sheets.items():
        checked[name] = yield from check_sheet_in_steps(bound, (row_numbers or {}).get(name))
    # Rows that build on each other, or must not repeat, only do so within their group.
    linked = [
        name
        for name, bound in sheets.items()
        if analysis.split
        if bound.layout.sequential or (bound.layout.keys and checked[name].count(RowState.BAD))
    ]
    # A split that cannot be made is reported by `compute`.
    with suppress(InputError):
        groups = _split(analysis, sheets, checked).groups if linked else ()
        for name in linked:
            bound, whole = sheets[name], checked[name]
            parts = [replace(bound, filters=(*bound.filters, *group.filters)) for group in groups]
            check = partial(check_sheet_in_steps, row_numbers=whole.row_numbers)
            checked[name] = whole.with_groups((yield from chain_steps(check, parts)))
    return checked


def _split(
    analysis: Analysis, sheets: Mapping[str, BoundSheet], checked: Mapping[str, CheckedSheet]
) -> Split:
    require_named_columns(analysis, sheets)
    kept = {name: ~np.isin(each.states, SET_ASIDE) for name, each in checked.items()}
    specs = needed_sheets(method_named(analysis.method), sheets)
    return split_rows(analysis.split, sheets, kept, specs)


def compute(
    project: Project, analysis: Analysis, checked: Mapping[str, CheckedSheet]
) -> Steps[Result]:
    """Raises InputError if there is nothing to compute from."""
    method = method_named(analysis.method)
    bound = bound_sheets(project, analysis)
    require_named_columns(analysis, bound)
    require_rows(method, bound, checked)
    if analysis.split:
        return (yield from _compute_groups(project, analysis, bound, checked))
    sheets = {name: sheet.data for name, sheet in checked.items()}
    inputs = Inputs(sheets, method.settings_type(settings_of(project, analysis)))
    result = yield from as_steps(lambda: method.compute(inputs))

    figures = {name: _with_origin_in_title(each, checked) for name, each in result.figures.items()}
    read = {name: each for name, each in bound.items() if name not in result.unused_sheets}
    settings = settings_in_use(project, analysis)
    used = {name: value for name, value in settings.items() if name not in result.unused_settings}
    notes = [
        *borrowing_notes(project, analysis, {} if result.refused else used),
        *estimate_notes(project, analysis, {} if result.refused else used),
        *source_notes(project, analysis),
        *sheet_notes(method, checked, read),
    ]
    subject = describe_subject(project, analysis, checked, read)
    return conclude(method, replace(result, figures=figures), notes, subject)


def check_and_compute(
    project: Project, analysis: Analysis, row_numbers: Mapping[str, Ints] | None = None
) -> Steps[Result]:
    checked = yield from rescale_progress(
        check_inputs_in_steps(project, analysis, row_numbers), 0, 0
    )
    return (yield from compute(project, analysis, checked))


def _compute_groups(
    project: Project,
    analysis: Analysis,
    sheets: Mapping[str, BoundSheet],
    checked: Mapping[str, CheckedSheet],
) -> Steps[Result]:
    """Each group is the analysis with more filters. One that fails does not stop the others."""
    method, split = method_named(analysis.method), _split(analysis, sheets, checked)
    row_numbers = {name: each.row_numbers for name, each in checked.items()}
    groups, errors = list[GroupResult](), []
    for done, group in enumerate(split.groups):
        yield Progress(start := done / len(split.groups))
        part = structs.replace(analysis, filters=(*analysis.filters, *group.filters), split=())
        try:
            work = check_and_compute(project, part, row_numbers)
            result = yield from rescale_progress(work, start, (done + 1) / len(split.groups))
        except NoRowsError:
            split = replace(split, empty=[*split.empty, group.label])
            continue
        except InputError as error:
            result = failed_result(method, error)
            errors.append(error)
        groups.append(GroupResult(group.by, group.label, result))
    if not groups:
        raise InputError("No group of the split has any rows.")
    if len(errors) == len(groups) and len(set(map(str, errors))) == 1:
        raise errors[0]
    read = {n: b for n, b in sheets.items() if any(n not in g.result.unused_sheets for g in groups)}
    notes = (note for note in sheet_notes(method, checked, read) if note.kind in WHOLE_SHEET_NOTES)
    result = combine_groups(
        method, split, groups, describe_subject(project, analysis, checked, read)
    )
    figures = {name: _with_origin_in_title(each, checked) for name, each in result.figures.items()}
    return grade(method, replace(result, figures=figures), notes)


def _with_origin_in_title(drawing: LazyFigure, checked: Mapping[str, CheckedSheet]) -> LazyFigure:
    """An example's figures say what they are, wherever they end up."""
    origin = "; ".join(dict.fromkeys(c.sheet.origin for c in checked.values() if c.sheet.origin))

    def change(figure: Figure) -> Figure:
        if figure.title.startswith(origin):
            return figure
        return replace(figure, title=f"{origin}: {figure.title}" if figure.title else origin)

    return drawing.map(change) if origin else drawing
