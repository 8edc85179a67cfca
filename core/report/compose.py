"""Builds a report's content from analyses and their results."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count

from msgspec.structs import replace

from crabwise import __version__
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.analysis.figure_style import default_style
from crabwise.core.analysis.notes import VERDICT_LABELS
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.analysis.table import Field, Table, TableSpec, to_json_value
from crabwise.core.common.dates import format_date
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.export.figures import render
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.conclusion import mark_unsupported
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import check_inputs
from crabwise.core.project.split_figures import figure_titles
from crabwise.core.report import methods_section
from crabwise.core.report.content import (
    Block,
    Chapter,
    Paragraph,
    Report,
    ReportFigure,
    ReportTable,
    SectionHeading,
)

# A figure with many subjects, such as 48 plots, is shown for only the first few.
_MAX_SUBJECTS, _SAMPLE_SUBJECTS = 8, 2
_MAX_WIDTH_MM, _MAX_HEIGHT_MM, _DPI = 160, 200, 220
# Two figures fit on a page at this width.
_ONE_COLUMN_MM = 135


def compose_report(
    title: str, project: Project, results: Sequence[tuple[Analysis, Result]], decimal: str = "."
) -> Steps[Report]:
    figure_numbers, table_numbers, chapters = count(1), count(1), []
    for done, (analysis, result) in enumerate(results):
        chapters.append(Chapter(analysis.name, []))
        for block in _compose_chapter(project, analysis, result, figure_numbers, table_numbers):
            chapters[-1].blocks.append(block)
            yield Progress((done + 1 - 0.9 ** len(chapters[-1].blocks)) / len(results))
    byline = f"Made with Crabwise {__version__} on {format_date(date.today())}"
    return Report(title, byline, chapters, decimal, project.latin_names)


def _compose_chapter(
    project: Project,
    analysis: Analysis,
    result: Result,
    figure_numbers: Iterator[int],
    table_numbers: Iterator[int],
) -> Iterator[Block]:
    method, checked = method_named(analysis.method), check_inputs(project, analysis)

    def number_tables(tables: Sequence[Table]) -> list[Block]:
        return [
            ReportTable(table, f"Table {next(table_numbers)}") for table in tables if len(table)
        ]

    def make_section(heading: str, blocks: Sequence[Block]) -> list[Block]:
        return [SectionHeading(heading), *blocks] if blocks else []

    yield Paragraph(METHODS[method.name].question, "note")
    yield Paragraph(result.answer, "answer")
    yield Paragraph(f"Verdict: {VERDICT_LABELS[result.verdict]}.", "verdict")
    yield from (Paragraph(note.text, "warning") for note in result.caveats)
    others = [Paragraph(note.text, "item") for note in result.minor_notes]
    yield from make_section("Notes", others)
    value_fields = tuple(
        f for f in method.values if to_json_value(result.values.get(f.name)) is not None
    )
    if not (value_fields or result.tables or result.figures):
        # Nothing was estimated, so a methods paragraph would not be true.
        yield from make_section(
            "Rows left out", number_tables([methods_section.tabulate_omitted_rows(checked)])
        )
        return
    yield SectionHeading("Methods")
    yield Paragraph(methods_section.write_methods_paragraph(project, analysis, checked))
    yield Paragraph(f"It assumes the following. {method.assumptions}")
    yield from number_tables([*methods_section.tabulate_settings(project, analysis)])
    if result.figures:
        yield SectionHeading("Figures")
        yield from _render_figures(analysis, result, figure_numbers)
    tabulated = {name for table in result.tables if len(table) == 1 for name in table.columns}
    has_untabulated_values = any(field.name not in tabulated for field in value_fields)
    value_tables = [_tabulate_values(value_fields, result)] if has_untabulated_values else []
    yield from make_section("Tables", number_tables([*value_tables, *result.tables]))
    yield from make_section(
        "Rows left out", number_tables([methods_section.tabulate_omitted_rows(checked)])
    )
    yield from make_section(
        "References", [Paragraph(text, "reference") for text in method.references]
    )


def _tabulate_values(fields: tuple[Field, ...], result: Result) -> Table:
    table = TableSpec("values", "Main values", fields).from_rows([result.values])
    return mark_unsupported(table) if result.verdict == "unsupported" else table


def _render_figures(analysis: Analysis, result: Result, numbers: Iterator[int]) -> Iterator[Block]:
    for name, title in figure_titles(method_named(analysis.method), bool(result.groups)).items():
        if not (lazy_figure := result.figures.get(name)):
            continue
        subjects, edits = lazy_figure.subjects or [""], analysis.figures.get(name, FigureEdits())
        shown = subjects if len(subjects) <= _MAX_SUBJECTS else subjects[:_SAMPLE_SUBJECTS]
        for index, subject in enumerate(shown):
            figure = apply_figure_edits(lazy_figure.draw(index), edits)
            default = default_style(
                figure, _ONE_COLUMN_MM if figure.columns == 1 else _MAX_WIDTH_MM, 9
            )
            style = replace(edits.style or default, dpi=_DPI)
            width = style.width_mm * min(
                1, _MAX_WIDTH_MM / style.width_mm, _MAX_HEIGHT_MM / style.height_mm
            )
            number, text = next(numbers), figure.caption or f"{title}."
            caption = (
                f"Figure {number}. {subject}. {text}" if subject else f"Figure {number}. {text}"
            )
            yield ReportFigure(render(figure, style, "png"), width, caption)
        if len(shown) < len(subjects):
            yield Paragraph(
                f"These are the first {len(shown)} of {len(subjects)}. “Export all figures” "
                "writes them all.",
                "note",
            )
