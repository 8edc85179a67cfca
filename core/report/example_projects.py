"""Making an example project, with its report, from its recipe."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from crabwise.core.analysis.example_project import (
    ExampleAnswer,
    ExampleFigure,
    ExampleItem,
    ExamplePlate,
    ExampleProject,
    ExampleTable,
)
from crabwise.core.common.records import derived_id, new_id
from crabwise.core.common.steps import Steps
from crabwise.core.project.example_analyses import build_analyses
from crabwise.core.project.model import Project
from crabwise.core.project.report import (
    AnswerItem,
    FigureItem,
    FigureRef,
    HeadingItem,
    PlateItem,
    PlateSpec,
    ReferencesItem,
    Report,
    ReportItem,
    SummaryItem,
    TableItem,
    TextItem,
)
from crabwise.core.report.outline import default_items, with_items
from crabwise.core.sheets.sheet import ParseOptions


def build_example_project(recipe: ExampleProject, locale: ParseOptions) -> Steps[Project]:
    project = yield from build_analyses(recipe, locale)
    ids = {analysis.name: analysis.id for analysis in project.analyses}
    plates = tuple(
        PlateSpec(
            derived_id("plate", each.name),
            each.name,
            tuple(_refer_to(part, ids) for part in each.parts),
            each.columns,
            each.caption,
        )
        for section in recipe.results.values()
        for each in section
        if isinstance(each, ExamplePlate)
    )
    project, items = replace(project, plates=plates), list(_list_items(project, recipe, ids))
    return replace(project, reports=(with_items(project, Report(new_id(), recipe.title), items),))


def _list_items(
    project: Project, recipe: ExampleProject, ids: Mapping[str, str]
) -> Iterator[ReportItem]:
    """The usual outline, with the recipe's introduction, and its results in place of the usual."""
    items = (each for section in recipe.results.values() for each in section)
    parts = (p for i in items for p in (i.parts if isinstance(i, ExamplePlate) else [i]))
    used = {part.analysis for part in parts if not isinstance(part, str)}
    usual = default_items(project, [a for a in project.analyses if a.name in used], {})
    end = [item.id for item in usual].index(derived_id("results", "heading"))
    for item in usual[: end + 1]:
        yield item
        if isinstance(item, SummaryItem):
            yield HeadingItem(new_id(), "The study")
            yield TextItem(new_id(), recipe.introduction)
    for heading, section in recipe.results.items():
        yield HeadingItem(new_id(), heading, 2)
        yield from (_make_item(each, ids) for each in section)
    yield HeadingItem(new_id(), "References")
    yield ReferencesItem(new_id())


def _make_item(item: ExampleItem, ids: Mapping[str, str]) -> ReportItem:
    match item:
        case str():
            return TextItem(new_id(), item)
        case ExampleAnswer():
            return AnswerItem(new_id(), ids[item.analysis])
        case ExampleFigure():
            return FigureItem(new_id(), _refer_to(item, ids))
        case ExamplePlate():
            return PlateItem(new_id(), derived_id("plate", item.name))
        case ExampleTable():
            return TableItem(new_id(), ids[item.analysis], item.table, item.columns, item.caption)


def _refer_to(figure: ExampleFigure, ids: Mapping[str, str]) -> FigureRef:
    return FigureRef(ids[figure.analysis], figure.figure, figure.subject)
