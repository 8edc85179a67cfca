"""A report as an Excel workbook. It has everything of each analysis, whatever the outline shows."""

import io
import re
from collections.abc import Iterable
from itertools import count
from typing import Any

import xlsxwriter

from crabwise.core.analysis.notes import VERDICT_LABELS
from crabwise.core.analysis.table import Table
from crabwise.core.common.steps import Progress, Steps, in_background, rescale_progress
from crabwise.core.common.text import quote, truncate
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.report import (
    FigureItem,
    FigureRef,
    HeadingItem,
    PlateItem,
    PlateSpec,
    Report,
    TextItem,
)
from crabwise.core.report.appendix import describe_sample
from crabwise.core.report.compose import write_title_block
from crabwise.core.report.content import rich_text
from crabwise.core.report.outline import list_items, needed_analyses
from crabwise.core.report.references import list_references
from crabwise.core.report.sources import LONGEST_NAME, Account, Sources
from crabwise.core.report.worksheets import FrontSheet, write_table

_LONGEST_SHEET_NAME = 31


def write_workbook(report: Report, sources: Sources, name: str) -> Steps[bytes]:
    project, out = sources.project, io.BytesIO()
    items, analyses = list_items(project, report, sources.results), needed_analyses(project, report)
    accounts = [sources.accounts[a.id] for a in analyses if a.id in sources.accounts]
    shown = {item.plate for item in items if isinstance(item, PlateItem)}
    plates = [plate for plate in project.plates if plate.id in shown]
    usual = [ref for each in accounts for refs, _ in each.list_figures() for ref in refs]
    # A survey or plot that the user chose may not be among the first few.
    chosen = [i.figure for i in items if isinstance(i, FigureItem) and i.figure.subject]
    further: list[FigureRef | PlateSpec] = [*(ref for ref in chosen if ref not in usual), *plates]
    yield from rescale_progress(sources.draw([*usual, *further]), 0, 0.8)
    book = xlsxwriter.Workbook(out, {"in_memory": True})
    writer = _Writer(book, report, sources)
    for line in write_title_block(report, name, sources.latin_names):
        writer.front.add_rich_text(line.text, line.style)
    heading = ""
    for item in items:
        if isinstance(item, HeadingItem):
            heading = truncate(item.text, LONGEST_NAME)
        elif isinstance(item, TextItem):
            writer.add_section(heading, item.text.splitlines())
            heading = ""
    for analysis in analyses:
        if analysis.id not in sources.accounts:
            writer.front.add_text(f"{quote(analysis.name)} has not been run yet.", "caveat")
    for done, account in enumerate(accounts):
        start, end = (0.8 + 0.15 * at / len(accounts) for at in (done, done + 1))
        yield from rescale_progress(writer.add_analysis(account), start, end)
    writer.front.add_text("Further figures" if further else "", "chapter", gap=1)
    for drawing in further:
        writer.add_figure(drawing)
    # These come last and have no numbers, so that a script finds each table in its place.
    writer.front.add_text("Settings and queries" if accounts else "", "chapter", gap=1)
    for account in accounts:
        for table in (*account.settings[:1], account.queried_rows):
            yield from rescale_progress(writer.add_table(table, account.name), 0.95, 0.95)
    references = list_references(accounts)
    writer.front.add_text("References" if references else "", "chapter", gap=1)
    for reference in references:
        writer.front.add_rich_text(reference.text, reference.style)
    yield from in_background(book.close, 0.95)
    return out.getvalue()


class _Writer:
    def __init__(self, book: Any, report: Report, sources: Sources) -> None:
        self._book, self._paper, self._sources = book, report.paper, sources
        self.front, self._italics = FrontSheet(book, report.paper), sources.latin_names
        self._figure_numbers, self._table_numbers = count(1), count(1)

    def add_section(self, heading: str, paragraphs: list[str], style: str = "body") -> None:
        self.front.add_text(heading if paragraphs else "", "heading", gap=1)
        for text in paragraphs:
            self.front.add_rich_text(rich_text(text, self._italics), style)

    def _add_sentences(self, heading: str, texts: Iterable[str], style: str = "body") -> None:
        self.add_section(heading, list(map(self._sources.fit_labels, texts)), style)

    def add_analysis(self, account: Account) -> Steps[None]:
        result, method = account.result, method_named(account.analysis.method)
        self.front.add_text(account.name, "chapter", gap=1)
        self.front.add_text(METHODS[method.name].question, "note")
        self._add_sentences("", [result.answer], "answer")
        self.front.add_text(f"Verdict: {VERDICT_LABELS[result.verdict]}.", "body")
        self._add_sentences("", [note.text for note in result.caveats], "caveat")
        self._add_sentences("Notes", [note.text for note in result.minor_notes])
        self._add_sentences("Methods", account.methods.paragraphs)
        yield Progress()
        self.front.add_text("Figures" if result.figures else "", "heading", gap=1)
        for refs, total in account.list_figures():
            for ref in refs:
                self.add_figure(ref)
            if len(refs) < total:
                self.front.add_text(describe_sample(len(refs), total), "note")
        tables = [*account.settings[1:], *account.values, *result.tables, account.omitted_rows]
        self.front.add_text("Tables" if any(map(len, tables)) else "", "heading", gap=1)
        for done, table in enumerate(tables):
            start, end = done / len(tables), (done + 1) / len(tables)
            yield from rescale_progress(self.add_table(table), start, end)
            yield Progress(end)

    def add_figure(self, drawing: FigureRef | PlateSpec) -> None:
        picture = self._sources.pictures[drawing]
        if isinstance(picture, str):
            self.front.add_text(f"A figure cannot be shown. {picture}", "caveat")
        else:
            caption = f"Figure {next(self._figure_numbers)}. {picture.caption}"
            self.front.add_figure(picture, rich_text(caption, self._italics))

    def add_table(self, table: Table, owner: str = "") -> Steps[None]:
        """It is named after its `owner`, an analysis, or without one is numbered."""
        if not len(table):
            return
        if owner:
            name, link = f"{table.title} {owner}", f"{owner}: {table.title}"
        else:
            number = f"Table {next(self._table_numbers)}"
            name, link = f"{number} {table.title}", f"{number}. {table.title}"
        sheet = self._book.add_worksheet(self._name_sheet(name))
        self.front.add_link(truncate(link, 2 * LONGEST_NAME), sheet.name)
        yield from write_table(self._book, sheet, table, self._paper)
        self.front.add_text(table.caveat, "caveat")
        self.front.add_text(table.note, "note")

    def _name_sheet(self, text: str) -> str:
        words = " ".join(re.findall(r"[^\W_]+", text))
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        ends = (f" {number}" if number > 1 else "" for number in count(1))
        names = (words[: _LONGEST_SHEET_NAME - len(end)].strip() + end for end in ends)
        return next(name for name in names if name.lower() not in taken)
