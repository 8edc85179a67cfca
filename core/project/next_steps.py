"""Going on from one analysis to the method that naturally follows it, with the data in place."""

import dataclasses
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from msgspec.structs import replace

from crabwise.core.analysis.method import Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.methods.registry import method_named
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.bindings import bind_animals
from crabwise.core.project.chaining import new_analysis_on_result
from crabwise.core.project.edits import Edit, EditBuilder, update_analysis
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet, bound_sheets
from crabwise.core.project.sheet_reuse import new_analysis_on_sheet
from crabwise.core.project.species import is_example, shared_species
from crabwise.core.project.studies import settings_of, update_settings
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.sheet import ParseOptions
from crabwise.core.sheets.split_keys import SplitKey

_MOST_ROWS_SCANNED = 1000
_NO_CELLS = Cells.blank(0)
OnColumn = TypeVar("OnColumn", Filter, SplitKey)


def available_steps(project: Project, analysis: Analysis, result: Result) -> list[NextStep]:
    """The steps whose data can be put in place now. Its cost does not grow with the sheets."""
    if result.refused:
        return []
    steps = [
        step
        for step in method_named(analysis.method).next_steps
        if not step.table or any(each.name == step.table and len(each) for each in result.tables)
        if step.table
        or _sheets_suit(project, analysis, step)
        or _unrelated(project, analysis, step)
        if step.applies is None or step.applies(result)
    ]
    # A path may skip a method that the data do not suit. The first that is left stands out.
    later = [step for step in steps if step.keeps_estimates and step.is_prominent][1:]
    steps = [dataclasses.replace(s, is_prominent=False) if s in later else s for s in steps]
    # Corrections are offered for the methods in use, or else only for the first.
    corrections = [step for step in steps if step.corrects]
    offered = [step for step in corrections if _unrelated(project, analysis, step)]
    return [step for step in steps if not step.corrects or step in (offered or corrections[:1])]


def find_feeder(project: Project, method: str, spec: SheetSpec) -> tuple[Analysis, NextStep] | None:
    """The latest analysis with data whose next step would fill this input, and that step."""
    steps = {
        each.id: step
        for each in project.analyses
        if any(name.startswith(f"{each.method}.") for name in spec.accepts)
        if not all(project.sheet(sheet).is_blank() for sheet in each.sheet_ids)
        for step in method_named(each.method).next_steps
        if step.method == method and f"{each.method}.{step.table}" in spec.accepts
    }
    source = _latest(map(project.analysis, steps))
    return (source, steps[source.id]) if source else None


def take_step(
    project: Project, analysis: Analysis, result: Result, step: NextStep, locale: ParseOptions
) -> tuple[Analysis, Edit | None]:
    """The analysis to go on in, and the edit that makes or corrects it: None if it needs none."""
    if step.table:
        return _step_on_table(project, analysis, result, step, locale)
    target = method_named(step.method)
    shared = _shared_inputs(method_named(analysis.method), target)
    carried = _carried_settings(project, analysis, result, step)
    settings = _own_study_settings(project, analysis, target) | carried
    if not _sheets_suit(project, analysis, step) and (other := _unrelated(project, analysis, step)):
        return _correct(project, other, carried)
    if shared and not target.study:
        name = next(iter(shared))
        bound = bound_sheet(project, analysis, shared[name])
        made, edit = new_analysis_on_sheet(
            project, bound, target, name, locale, settings, analysis.split
        )
    else:
        made, edit = _new_analysis_in_study(project, analysis, target, settings, locale)

    candidates = _candidates(project, analysis, made, step, list(shared))
    existing = _latest(
        each
        for each in candidates
        if (
            (set(each.filters), each.split) == (set(made.filters), made.split)
            if shared
            else settings.items() <= settings_of(project, each).items()
        )
    )
    # A correction holds for any part of the animals that it was estimated from.
    parts = (each for each in candidates if set(each.filters) >= set(made.filters))
    if step.corrects and (other := existing or _latest(parts)):
        return _correct(project, other, carried)
    return (existing, None) if existing else (made, edit)


def _candidates(
    project: Project, source: Analysis, made: Analysis, step: NextStep, shared: list[str]
) -> list[Analysis]:
    """The analyses that may already be what `made` would be, if it has these shared inputs."""
    others = [each for each in project.analyses if each.method == step.method]
    if shared:
        return [a for a in others if all(a.inputs[n].sheet == made.inputs[n].sheet for n in shared)]
    if step.keeps_estimates:
        # Estimates only reach an analysis of their own species.
        return [each for each in others if each.species == source.species]
    # With no sheet to know it by, only an analysis that was made later can have come from this one.
    order = [each.id for each in project.analyses]
    return [each for each in others if order.index(each.id) >= order.index(source.id)]


def _unrelated(project: Project, analysis: Analysis, step: NextStep) -> Analysis | None:
    """What a step corrects when no sheet leads to it: the latest with data, its own study's first.

    Examples and the user's own work never correct each other.
    """
    others = [
        each
        for each in project.analyses
        if step.corrects and each.method == step.method
        if not all(project.sheet(sheet).is_blank() for sheet in each.sheet_ids)
        if is_example(project, each) == is_example(project, analysis)
    ]
    return _latest(each for each in others if each.study == analysis.study) or _latest(others)


def _correct(
    project: Project, analysis: Analysis, settings: Mapping[str, Any]
) -> tuple[Analysis, Edit | None]:
    if settings.items() <= settings_of(project, analysis).items():
        return analysis, None
    builder = EditBuilder(project)
    builder.add(update_settings(project, analysis, settings))
    return builder.project.analysis(analysis.id), builder.edit


def _latest(analyses: Iterable[Analysis]) -> Analysis | None:
    """An original comes before any scenario."""
    return min(reversed(list(analyses)), key=lambda each: each.is_scenario, default=None)


def _shared_inputs(source: Method[Any], target: Method[Any]) -> dict[str, str]:
    """From the target's inputs to the source's: the same part of a study, or else the same name."""
    if source.study != target.study:
        return {}
    return {
        theirs.name: own.name
        for theirs in target.sheets
        for own in source.sheets
        if own.study_part == theirs.study_part
        if own.study_part
        or (own.of_animals and theirs.of_animals)
        or (own.name == theirs.name and not source.study)
    }


def _sheets_suit(project: Project, analysis: Analysis, step: NextStep) -> bool:
    source, target = method_named(analysis.method), method_named(step.method)
    columns = {**target.needed_columns, **step.columns}
    for name, own in _shared_inputs(source, target).items():
        spec = target.sheet(name)
        is_needed = spec.required or name in columns or not target.study
        if is_needed and not _can_read(project, analysis, own, spec, columns.get(name)):
            return False
    return not target.needs_sites or _has_sites(project, analysis)


def _has_sites(project: Project, analysis: Analysis) -> bool:
    """Whether any of its sheets names several."""
    return any(
        _count_labels(project.sheet(binding.sheet).column(binding.roles["site"]).cells) > 1
        for binding in analysis.inputs.values()
        if "site" in binding.roles
    )


def _can_read(
    project: Project, analysis: Analysis, name: str, spec: SheetSpec, column: str | None
) -> bool:
    """Whether `spec` takes the sheet at this input, and finds something in each column it needs."""
    binding = analysis.inputs[name]
    if spec.of_animals:
        # Which columns it would have is all but settled by the headers.
        sheet = project.sheet(binding.sheet)
        bare = replace(sheet, columns=tuple(replace(c, cells=_NO_CELLS) for c in sheet.columns))
        return spec.layouts[0].suits(bind_animals(project, bare, spec).roles)
    own = method_named(analysis.method).sheet(name).layout(binding.layout)
    layout = next(filter(own.is_compatible, spec.layouts), None)
    if layout is None:
        return False
    wanted = {
        role for each in layout.columns if each.required for role in (each.name, *each.unless)
    }
    wanted = wanted.union(*layout.signs, [column] if column else [])
    sheet = project.sheet(binding.sheet)
    filled = {
        role: column_id
        for role, column_id in binding.roles.items()
        if role in wanted and _count_labels(sheet.column(column_id).cells)
    }
    return bool(len(sheet)) and layout.suits(filled) and (not column or column in filled)


def _count_labels(cells: Cells) -> int:
    """Up to two. A long column is judged by its words, though some may since have been deleted."""
    words = cells.words if len(cells) > _MOST_ROWS_SCANNED else cells.distinct()
    labels = filter(None, map(str.strip, words))
    first = next(labels, "")
    return bool(first) + any(label != first for label in labels)


def _own_study_settings(
    project: Project, analysis: Analysis, target: Method[Any]
) -> dict[str, Any]:
    """Where the analysis departs from its study, as a scenario does, the next one does too."""
    values, of_study = settings_of(project, analysis), target.study.settings if target.study else ()
    return _checked(target, {n: values[n] for n in of_study if n in analysis.own_settings})


def _carried_settings(
    project: Project, analysis: Analysis, result: Result, step: NextStep
) -> dict[str, Any]:
    values = settings_of(project, analysis)
    given = {name: values[name] for name in step.keeps}
    given |= step.settings(result, values) if step.settings else {}
    return _checked(method_named(step.method), given)


def _checked(target: Method[Any], given: Mapping[str, Any]) -> dict[str, Any]:
    settings = {}
    for name, value in given.items():
        # A value beyond the next method's limits gives way to its default.
        with suppress(InputError):
            settings[name] = target.setting(name).checked(value)
    return settings


def _new_analysis_in_study(
    project: Project,
    source: Analysis,
    target: Method[Any],
    settings: Mapping[str, Any],
    locale: ParseOptions,
) -> tuple[Analysis, Edit]:
    """In the source's study if it has one, and else with empty sheets."""
    study = project.study(source.study) if source.study else None
    species = shared_species(target, [source])
    made, edit = new_analysis(project, target, locale, None, settings, study=study, species=species)
    shared = _shared_inputs(method_named(source.method), target)
    builder = EditBuilder(project)
    builder.add(edit)
    builder.add(
        update_analysis(
            made,
            # The study's other analyses may give the columns other parts.
            inputs=made.inputs | {name: source.inputs[own] for name, own in shared.items()},
            filters=_carry_over(builder.project, source, made, source.filters),
            split=_carry_over(builder.project, source, made, source.split),
        )
    )
    return builder.project.analysis(made.id), builder.edit


def _carry_over(
    project: Project, source: Analysis, made: Analysis, choices: Iterable[OnColumn]
) -> tuple[OnColumn, ...]:
    """The filters, or the keys of a split, that are on the sheets which both analyses read."""
    method = method_named(source.method)
    part = method.study.filtered_part if method.study else ""
    shared = [
        (method.sheet(name).study_part, bound)
        for name, bound in bound_sheets(project, source).items()
        if made.reads(bound.sheet.id)
    ]
    kept = []
    for choice in choices:
        for own_part, bound in shared:
            column = bound.find(choice.column)
            # A choice of hauls holds for the next method, and so does one by a column of the
            # user's own, such as the species. A choice of sexes or sizes is each method's own.
            if column and (part in ("", own_part) or not bound.role(column.heading.id)):
                kept.append(replace(choice, column=column.heading.header))
                break
    return tuple(kept)


def _step_on_table(
    project: Project, source: Analysis, result: Result, step: NextStep, locale: ParseOptions
) -> tuple[Analysis, Edit | None]:
    target = method_named(step.method)
    spec = next(s for s in target.sheets if {"*", f"{source.method}.{step.table}"} & {*s.accepts})

    def reads_copy(other: Analysis) -> bool:
        origin = project.sheet(other.inputs[spec.name].sheet).source
        return origin is not None and (origin.analysis, origin.table) == (source.id, step.table)

    if existing := _latest(
        a for a in project.analyses if a.method == step.method and reads_copy(a)
    ):
        return existing, None
    made, edit = new_analysis_on_result(
        project, source, result, step.table, target, spec.name, locale
    )
    builder = EditBuilder(project)
    builder.add(edit)
    copy = bound_sheet(builder.project, made, spec.name)
    # The groups stay apart, unless the method reads their column itself or is for comparing them.
    split = tuple(
        SplitKey(column.heading.header)
        for header in (result.groups[0].by if result.groups and "*" not in spec.accepts else ())
        if (column := copy.find(header)) and not copy.role(column.heading.id)
    )
    # The copy is of filtered rows already, so filters are only for the other sheets.
    carried = _carry_over(builder.project, source, made, source.filters)
    filters = tuple(each for each in carried if not copy.find(each.column))
    builder.add(update_analysis(made, filters=filters, split=split))
    return builder.project.analysis(made.id), builder.edit
