"""Putting a report together from analyses and their results."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count

from msgspec.structs import replace

from crabwise import __version__
from crabwise.core.analysis.figure_edits import FigureEdits, apply_figure_edits, default_style
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import Table, TableSpec, to_json_value
from crabwise.core.common.dates import format_date
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.export.figures import render
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import check_inputs
from crabwise.core.report import methods_section
from crabwise.core.report.content import (
    Block,
    Chapter,
    Paragraph,
    Picture,
    Report,
    ReportTable,
    SectionHeading,
)

# A figure for each of 48 plots would bury the rest.
_ALL_SUBJECTS, _FIRST_SUBJECTS = 8, 2
_WIDEST_MM, _TALLEST_MM, _DPI = 160, 200, 220
# Two figures fit on a page at this width.
_SINGLE_MM = 135


def compose(
    title: str, project: Project, results: Sequence[tuple[Analysis, Result]], decimal: str = "."
) -> Steps[Report]:
    figures, tables, chapters = count(1), count(1), []
    for done, (analysis, result) in enumerate(results):
        chapters.append(Chapter(analysis.name, []))
        for block in _blocks(project, analysis, result, figures, tables):
            chapters[-1].blocks.append(block)
            yield Progress((done + 1 - 0.9 ** len(chapters[-1].blocks)) / len(results))
    byline = f"Made with Crabwise {__version__} on {format_date(date.today())}"
    return Report(title, byline, chapters, decimal)


def _blocks(
    project: Project,
    analysis: Analysis,
    result: Result,
    figure_numbers: Iterator[int],
    table_numbers: Iterator[int],
) -> Iterator[Block]:
    method, checked = method_named(analysis.method), check_inputs(project, analysis)

    def tabled(tables: Sequence[Table]) -> list[Block]:
        return [
            ReportTable(table, f"Table {next(table_numbers)}") for table in tables if len(table)
        ]

    def part(heading: str, blocks: Sequence[Block]) -> list[Block]:
        return [SectionHeading(heading), *blocks] if blocks else []

    yield Paragraph(method.question, "note")
    yield Paragraph(result.answer, "answer")
    warnings = [Paragraph(text, "warning") for text in result.warnings if text != result.answer]
    yield from part("Warnings", warnings)
    known = tuple(f for f in method.values if to_json_value(result.values.get(f.name)) is not None)
    if not (known or result.tables or result.figures):
        # Nothing was estimated, so a methods paragraph would not be true.
        yield from part("Rows left out", tabled([methods_section.left_out(checked)]))
        return
    yield SectionHeading("Methods")
    yield Paragraph(methods_section.methods_paragraph(method, analysis, checked))
    yield Paragraph(f"It assumes the following. {method.assumptions}")
    yield from tabled([*methods_section.setting_tables(method, analysis)])
    if result.figures:
        yield SectionHeading("Figures")
        yield from _pictures(analysis, result, figure_numbers)
    told = {name for table in result.tables if len(table) == 1 for name in table.columns}
    is_new = any(field.name not in told for field in known)
    headline = (
        [TableSpec("values", "Main values", known).from_rows([result.values])] if is_new else []
    )
    yield from part("Tables", tabled([*headline, *result.tables]))
    yield from part("Rows left out", tabled([methods_section.left_out(checked)]))
    yield from part("References", [Paragraph(text, "reference") for text in method.references])


def _pictures(analysis: Analysis, result: Result, numbers: Iterator[int]) -> Iterator[Block]:
    for name, title in method_named(analysis.method).figures.items():
        if not (drawing := result.figures.get(name)):
            continue
        subjects, edits = drawing.subjects or [""], analysis.figures.get(name, FigureEdits())
        shown = subjects if len(subjects) <= _ALL_SUBJECTS else subjects[:_FIRST_SUBJECTS]
        for at, subject in enumerate(shown):
            figure = apply_figure_edits(drawing.draw(at), edits)
            own = default_style(figure, _SINGLE_MM if figure.columns == 1 else _WIDEST_MM, 9)
            style = replace(edits.style or own, dpi=_DPI)
            width = style.width_mm * min(
                1, _WIDEST_MM / style.width_mm, _TALLEST_MM / style.height_mm
            )
            what = f"{subject}. " * bool(subject) + (figure.caption or f"{title}.")
            caption = f"Figure {next(numbers)}. {what}"
            yield Picture(render(figure, style, "png"), width, caption)
        if len(shown) < len(subjects):
            yield Paragraph(
                f"These are the first {len(shown)} of {len(subjects)}. “Export all figures” "
                "writes them all.",
                "note",
            )
