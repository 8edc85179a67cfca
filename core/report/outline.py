"""What a report holds: the user's own items, or the outline that follows the project's analyses.

Results are by their analyses' ids. Where one is missing, its method's declaration stands in.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from msgspec import structs

from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import Field, Table
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.common.records import derived_id
from crabwise.core.common.text import lower_first
from crabwise.core.methods.registry import method_named
from crabwise.core.project.figures import list_subjects
from crabwise.core.project.model import Analysis, Project, ViewState
from crabwise.core.project.report import (
    AnswerItem,
    FigureItem,
    FigureRef,
    HeadingItem,
    MethodsItem,
    PlateItem,
    ReferencesItem,
    Report,
    ReportItem,
    SummaryItem,
    TableItem,
)
from crabwise.core.project.second_entry import first_entry
from crabwise.core.project.split_figures import COMPARISON
from crabwise.core.report.placement import add_sections, analyses_of, list_heading_ids, list_named

_MAIN_FIGURES = 2


def list_items(
    project: Project, report: Report, results: Mapping[str, Result]
) -> tuple[ReportItem, ...]:
    if report.items is None:
        return default_items(project, list_reported_analyses(project), results)
    plates = {plate.id for plate in project.plates}
    named = list_named(project, report.items)
    deleted = {key for key in named if not project.has_analysis(key)}
    headings = {heading for key in deleted for heading in list_heading_ids(key)}

    def is_gone(item: ReportItem) -> bool:
        if isinstance(item, PlateItem):
            return item.plate not in plates
        return item.id in headings or not deleted.isdisjoint(analyses_of(project, item))

    items = [item for item in report.items if not is_gone(item)]
    for analysis in list_reported_analyses(project):
        if report.left_out is not None and analysis.id not in (*named, *report.left_out):
            result = results.get(analysis.id)
            new = list(result_items(project, analysis, result))
            if any(isinstance(i, MethodsItem) for i in items) and not (result and result.refused):
                new.append(MethodsItem(derived_id("methods", analysis.id), analysis.id))
            items = add_sections(project, items, analysis, new)
    return tuple(items)


def with_items(project: Project, report: Report, items: Sequence[ReportItem]) -> Report:
    """With an outline of its own, which the analyses that are made after now will join."""
    named = list_named(project, items)
    left_out = tuple(each.id for each in project.analyses if each.id not in named)
    return structs.replace(report, items=tuple(items), left_out=left_out)


def needed_analyses(project: Project, report: Report) -> list[Analysis]:
    """Those that must be computed, in the order in which the report first names them."""
    keys = list_named(project, list_items(project, report, {}))
    return [project.analysis(key) for key in keys if project.has_analysis(key)]


def default_items(
    project: Project, analyses: Sequence[Analysis], results: Mapping[str, Result]
) -> tuple[ReportItem, ...]:
    if not analyses:
        return ()
    has_several = len(analyses) > 1

    def heading(section: str, text: str) -> HeadingItem:
        return HeadingItem(derived_id(section, "heading"), text)

    def subheading(section: str, key: str, text: str) -> list[HeadingItem]:
        return [HeadingItem(derived_id(section, "heading", key), text, 2)] if has_several else []

    items: list[ReportItem] = [heading("summary", "Summary"), SummaryItem(derived_id("summary"))]
    # Where nothing was computed, an account of the method would not be true.
    computed = [a for a in analyses if a.id not in results or not results[a.id].refused]
    if computed:
        items.append(heading("methods", "Methods"))
    for analysis in computed:
        items += subheading("methods", analysis.id, analysis.name)
        items.append(MethodsItem(derived_id("methods", analysis.id), analysis.id))
    items.append(heading("results", "Results"))
    for analysis in analyses:
        items += subheading("results", analysis.id, analysis.name)
        items += result_items(project, analysis, results.get(analysis.id))
    if plates := _list_plates(project, analyses):
        items += [*subheading("results", "plates", "Combined figures"), *plates]
    if computed:
        items += [heading("references", "References"), ReferencesItem(derived_id("references"))]
    return tuple(items)


def result_items(
    project: Project, analysis: Analysis, result: Result | None
) -> tuple[ReportItem, ...]:
    """What the default outline shows of one analysis under Results."""
    items: list[ReportItem] = [AnswerItem(derived_id("answer", analysis.id), analysis.id)]
    for ref in _main_figures(project, analysis, result):
        items.append(FigureItem(derived_id("figure", analysis.id, ref.figure), ref))
    return (
        *items,
        *(main_table_item(analysis.id, name) for name in _main_tables(analysis, result)),
    )


def main_table_item(analysis_id: str, table: str) -> TableItem:
    return TableItem(derived_id("table", analysis_id, table), analysis_id, table)


def list_reported_analyses(project: Project) -> list[Analysis]:
    """A sheet's second entry only checks the typing of its first."""
    return [
        analysis
        for analysis in project.analyses
        if not any(first_entry(project, project.sheet(key)) for key in analysis.sheet_ids)
    ]


def _list_plates(project: Project, analyses: Sequence[Analysis]) -> list[PlateItem]:
    """Those that need none of the project's other analyses."""
    others = {a.id for a in project.analyses} - {a.id for a in analyses}
    return [
        PlateItem(derived_id("plate", plate.id), plate.id)
        for plate in project.plates
        if {part.analysis for part in plate.parts} & {a.id for a in analyses}
        if others.isdisjoint(part.analysis for part in plate.parts)
    ]


def _main_figures(project: Project, analysis: Analysis, result: Result | None) -> list[FigureRef]:
    method, view = method_named(analysis.method), project.window.views.get(analysis.id, ViewState())
    comparison = [COMPARISON] if analysis.split else []
    names = [n for n in (*comparison, *method.figures) if not result or n in result.figures]
    parts = [result, *(group.result for group in result.groups)] if result else []
    first = next((n for n in (view.figure, *(p.main_figure for p in parts)) if n in names), "")
    usual = (result and result.report_figures) or method.report_figures
    wanted = dict.fromkeys([*comparison, first, *usual])
    refs = []
    for name in [n for n in wanted if n in names][:_MAIN_FIGURES] or names[:1]:
        subject = view.subjects.get(name, "")
        is_known = not result or subject in list_subjects(analysis, result, name)
        refs.append(FigureRef(analysis.id, name, subject if is_known else ""))
    return refs


def _main_tables(analysis: Analysis, result: Result | None) -> list[str]:
    if result:
        # The Methods say that no estimate is reported, so its tables are left to the appendix.
        table = None if result.verdict == "unsupported" else result.table_to_report
        return [table.name, *result.further_report_tables] if table else []
    declared = [table.name for table in method_named(analysis.method).tables]
    return [COMPARISON] if analysis.split else declared[:1]


def offered_columns(table: Table) -> dict[str, str]:
    """From each column's name to a header that tells it from the others. Limits go with it."""
    columns = reading_columns(replace(table, fields=table.shown_fields()))
    labels = {field.name: field.label for field in table.fields}

    def name_alone(field: Field) -> str:
        whole = labels.get(field.estimate, "")
        return field.header if whole in field.header else f"{whole}, {lower_first(field.header)}"

    headers = {column.field: name_alone(column.field) for column in columns}
    uses = Counter(headers.values())
    return {
        field.name: f"{field.section}: {header}" if field.section and uses[header] > 1 else header
        for field, header in headers.items()
    }


def shown_columns(table: Table, item: TableItem) -> tuple[str, ...]:
    """The user's choice, as far as the table still has it, or else the usual columns."""
    offered = offered_columns(table)
    if chosen := [name for name in item.columns or () if name in offered]:
        return tuple(dict.fromkeys(chosen))
    filled = {field.name for field in table.fields if table.has_values(field)}
    usual = [name for name in table.report_fields if name in offered and name in filled]
    if not usual:
        return tuple(offered)
    # Such as the groups of a split, without which the rows could not be told apart.
    keys = [
        name
        for name in table.key
        if name in offered and name not in usual and len(set(table.columns[name].tolist())) > 1
    ]
    return (*keys, *usual)
