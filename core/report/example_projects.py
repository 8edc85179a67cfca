"""Making an example project, with its report, from its recipe."""

from collections.abc import Iterator

from msgspec.structs import replace

from crabwise.core.analysis.example_project import ExampleAnalysis, ExampleProject
from crabwise.core.common.records import new_id
from crabwise.core.methods.registry import method_named
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.edits import apply
from crabwise.core.project.examples import read_example
from crabwise.core.project.model import Project
from crabwise.core.project.report import (
    AnswerItem,
    FigureItem,
    FigureRef,
    HeadingItem,
    Report,
    ReportItem,
    SummaryItem,
    TableItem,
    TextItem,
)
from crabwise.core.report.outline import default_items
from crabwise.core.sheets.sheet import ParseOptions


def build_example_project(recipe: ExampleProject, locale: ParseOptions) -> Project:
    project, read = Project(), set[str]()
    for each in recipe.analyses:
        method = method_named(each.method)
        given = {
            name: read_example(method.sheet(name), file, recipe.origin)
            for name, file in each.files.items()
            if file not in read
        }
        # The other files are the study's already.
        study = project.studies[-1] if len(given) < len(each.files) else None
        read.update(each.files.values())
        _, edit = new_analysis(
            project, method, locale, given, each.settings, each.name, study, species={}
        )
        project = apply(project, edit)[0]
    report = Report(new_id(), recipe.title, items=tuple(_list_items(project, recipe)))
    return replace(project, reports=(report,))


def _list_items(project: Project, recipe: ExampleProject) -> Iterator[ReportItem]:
    """The usual outline, with the recipe's introduction and its choice of figures and tables."""
    recipes = dict(zip((a.id for a in project.analyses), recipe.analyses, strict=True))
    for item in default_items(project, project.analyses, {}):
        if not isinstance(item, FigureItem | TableItem):
            yield item
        if isinstance(item, SummaryItem):
            yield HeadingItem(new_id(), "The study")
            yield TextItem(new_id(), recipe.introduction)
        elif isinstance(item, AnswerItem):
            yield from _list_results(item.analysis, recipes[item.analysis])


def _list_results(analysis_id: str, recipe: ExampleAnalysis) -> Iterator[ReportItem]:
    yield from (FigureItem(new_id(), FigureRef(analysis_id, name)) for name in recipe.figures)
    yield from (TableItem(new_id(), analysis_id, name) for name in recipe.tables)
