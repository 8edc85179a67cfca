"""Making a merged project hold together, where the two sides' changes do not fit each other."""

from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.common.text import unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import PutAnalysis, apply
from crabwise.core.project.model import Analysis, Binding, Project
from crabwise.core.project.report import Report, ReportItem
from crabwise.core.project.studies import (
    detach,
    join_study,
    matching_study,
    part_sheets,
    tidy_studies,
)
from crabwise.core.sheets.sheet import Sheet


def repair(project: Project, mine: Project, theirs: Project) -> Project:
    sheets = _with_distinct_names(map(_with_distinct_headers, project.sheets))
    project = replace(project, sheets=sheets)
    analyses = (_follow_columns(project, each, (mine, theirs)) for each in project.analyses)
    project = replace(
        project,
        analyses=_with_distinct_names(map(_with_checked_settings, analyses)),
        studies=_with_distinct_names(project.studies),
        species=_with_distinct_names(project.species),
        plates=_with_distinct_names(project.plates),
        reports=tuple(_without_repeats(each, mine, theirs) for each in project.reports),
    )
    return _with_whole_studies(project)


def _distinct(names: Sequence[str]) -> list[str]:
    found: list[str] = []
    for name in names:
        found.append(unique_name(name, [*names, *found]) if name in found else name)
    return found


def _with_distinct_names(items: Iterable[Any]) -> tuple[Any, ...]:
    items = list(items)
    names = zip(items, _distinct([item.name for item in items]), strict=True)
    return tuple(item if item.name == name else replace(item, name=name) for item, name in names)


def _with_distinct_headers(sheet: Sheet) -> Sheet:
    if (headers := _distinct(sheet.headers)) == sheet.headers:
        return sheet
    columns = zip(sheet.columns, headers, strict=True)
    renamed = (replace(c, heading=replace(c.heading, header=header)) for c, header in columns)
    return replace(sheet, columns=tuple(renamed))


def _follow_columns(project: Project, analysis: Analysis, sides: Sequence[Project]) -> Analysis:
    """Its roles, filters, split and settings, with the columns as the merge has left them."""
    homes = [side for side in sides if side.has_analysis(analysis.id)]
    inputs = {
        name: _with_roles(project, binding, homes, sides)
        for name, binding in analysis.inputs.items()
    }
    renamed = {
        old.heading.header: now.column(old.heading.id).heading.header
        for home in homes
        for sheet in home.sheets
        if analysis.reads(sheet.id) and (now := project.sheet(sheet.id)) is not sheet
        for old in sheet.columns
        if old.heading.id in now.column_ids and old.heading.header not in now.headers
    }
    settings = dict(analysis.own_settings)
    for each in method_named(analysis.method).settings:
        if isinstance(each, Columns) and each.name in settings:
            settings[each.name] = tuple(renamed.get(h, h) for h in settings[each.name])
    filters = tuple(replace(f, column=renamed.get(f.column, f.column)) for f in analysis.filters)
    split = tuple(
        replace(key, column=renamed.get(key.column, key.column)) for key in analysis.split
    )
    return replace(analysis, inputs=inputs, own_settings=settings, filters=filters, split=split)


def _with_roles(
    project: Project, binding: Binding, homes: Sequence[Project], sides: Sequence[Project]
) -> Binding:
    """A column that one side lacked keeps its role, or the rows that came with it are misread."""
    columns = project.sheet(binding.sheet).column_ids
    known = [s.column_ids for home in homes for s in home.sheets if s.id == binding.sheet]
    offered = [
        (role, column)
        for side in sides
        for reader in side.readers(binding.sheet)
        for other in reader.inputs.values()
        if (other.sheet, other.layout) == (binding.sheet, binding.layout) and not reader.is_scenario
        for role, column in other.roles.items()
        if any(column not in each for each in known)
    ]
    roles: dict[str, str] = {}
    for role, column in (*binding.roles.items(), *offered):
        if column in columns and role not in roles and column not in roles.values():
            roles[role] = column
    return replace(binding, roles=roles)


def _with_checked_settings(analysis: Analysis) -> Analysis:
    """With the types that they have in the program, in place of JSON's."""
    method = method_named(analysis.method)
    settings = {n: method.setting(n).checked(value) for n, value in analysis.own_settings.items()}
    return replace(analysis, own_settings=settings)


def _with_whole_studies(project: Project) -> Project:
    """Every analysis has every setting. One that no longer reads its study's sheets leaves it."""
    for analysis in project.analyses:
        method = method_named(analysis.method)
        shared = project.study(analysis.study).settings if analysis.study else {}
        checked = {s.name: s.checked(shared[s.name]) for s in method.settings if s.name in shared}
        lacking = {s.name: s.default for s in method.settings if s.name not in shared}
        whole = replace(analysis, own_settings=lacking | analysis.own_settings)
        studies = (
            replace(s, settings=shared | checked) if s.id == analysis.study else s
            for s in project.studies
        )
        project = apply(replace(project, studies=tuple(studies)), PutAnalysis(whole))[0]
    for analysis in (each for each in project.analyses if each.study):
        sheets = part_sheets(project.members(analysis.study))
        if not part_sheets([analysis]).items() <= sheets.items():
            alone = detach(project, analysis)
            joining = join_study(project, alone, matching_study(project, alone), alone.own_settings)
            project = apply(project, joining)[0]
    return apply(project, tidy_studies(project))[0]


def _without_repeats(report: Report, mine: Project, theirs: Project) -> Report:
    """A figure, table or heading that both sides put in the outline stands there once."""

    def ids(side: Project) -> set[str]:
        return {item.id for each in side.reports for item in each.items or ()}

    def content(item: ReportItem) -> ReportItem:
        return replace(item, id="")

    if report.items is None:
        return report
    own, other = ids(mine), ids(theirs)
    only_mine = {content(item) for item in report.items if item.id not in other}
    kept = (item for item in report.items if item.id in own or content(item) not in only_mine)
    return replace(report, items=tuple(kept))
