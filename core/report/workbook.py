"""A report as an Excel workbook: text and figures first, then each full table, unrounded."""

import io
import math
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import xlsxwriter
from PIL import Image

from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.italics import Run
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import printable
from crabwise.core.export.sheets import EXCEL_CHARACTERS, EXCEL_ROWS
from crabwise.core.report.content import (
    Paragraph,
    Report,
    ReportFigure,
    ReportTable,
    SectionHeading,
)

# The first worksheet's one column fits across A4.
_COLUMN_WIDTH, _PAPER_A4 = 88, 9
_FONT_PT, _LINE_PT, _ROW_PIXELS = 11, 15, 20
_FORMATS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18, "font_color": "#004488"},
    "chapter": {"bold": True, "font_size": 14, "font_color": "#004488"},
    "heading": {"bold": True, "font_size": 12, "font_color": "#004488"},
    "answer": {"bold": True},
    "warning": {"bg_color": "#fff4d6"},
    "note": {"font_color": "#555f68"},
}


def write(report: Report) -> Steps[bytes]:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        front = _FrontSheet(book)
        front.add_text(report.title, "title")
        front.add_text(report.byline, "note")
        for done, chapter in enumerate(report.chapters):
            if report.needs_heading(chapter):
                front.add_text(chapter.title, "chapter", gap=1)
            for block in chapter.blocks:
                match block:
                    case SectionHeading():
                        front.add_text(block.text, "heading", gap=1)
                    case Paragraph():
                        front.add_runs(block.split_italics(report.latin_names), block.style)
                    case ReportFigure():
                        front.add_figure(block)
                    case ReportTable(table, number):
                        words = " ".join(re.findall(r"[^\W_]+", table.title))
                        sheet = book.add_worksheet(f"{number} {words}"[:31].strip())
                        front.add_link(f"{number}. {table.title}", sheet.name)
                        yield from _write_table(book, sheet, table, done / len(report.chapters))
                        front.add_text(table.caveat, "warning")
                        front.add_text(table.note, "note")
    return out.getvalue()


class _FrontSheet:
    """The first worksheet, filled from the top down."""

    def __init__(self, book: Any) -> None:
        self._book, self._worksheet, self._row = book, book.add_worksheet("Report"), 0
        self._worksheet.hide_gridlines(2)
        self._worksheet.set_column(0, 0, _COLUMN_WIDTH)
        self._worksheet.set_paper(_PAPER_A4)
        self._worksheet.set_margins(0.4, 0.4)
        self._worksheet.fit_to_pages(1, 0)

    def add_text(self, text: str, style: str, gap: int = 0) -> None:
        self.add_runs([(text, False)], style, gap)

    def add_runs(self, runs: Sequence[Run], style: str, gap: int = 0) -> None:
        runs = [run for run in runs if run[0]]
        if text := "".join(part for part, _ in runs):
            self._row += gap
            plain = {"text_wrap": True, "valign": "top", **_FORMATS.get(style, {})}
            formats = [self._book.add_format(plain | {"italic": each}) for each in (False, True)]
            if len(runs) > 1 and len(text) <= EXCEL_CHARACTERS:
                pieces = [piece for part, italic in runs for piece in (formats[italic], part)]
                self._worksheet.write_rich_string(self._row, 0, *pieces, formats[False])
            else:
                self._worksheet.write_string(
                    self._row, 0, text[:EXCEL_CHARACTERS], formats[runs[0][1]]
                )
            size = _FORMATS.get(style, {}).get("font_size", _FONT_PT) / _FONT_PT
            lines = math.ceil(size * len(text) / _COLUMN_WIDTH)
            self._worksheet.set_row(self._row, min(math.ceil(size * _LINE_PT * lines), 409))
            self._row += 1

    def add_link(self, text: str, worksheet: str) -> None:
        self._worksheet.write_url(
            self._row, 0, f"internal:'{worksheet}'!A1", string=printable(text)
        )
        self._row += 1

    def add_figure(self, figure: ReportFigure) -> None:
        with Image.open(io.BytesIO(figure.png)) as image:
            (width, height), dpi = image.size, image.info["dpi"][0]
        inches = figure.width_mm / 25.4
        scale = inches / (width / dpi)
        options = {"x_scale": scale, "y_scale": scale, "description": printable(figure.caption)}
        data = io.BytesIO(figure.png)
        self._worksheet.insert_image(self._row, 0, "figure.png", {"image_data": data, **options})
        self._row += math.ceil(96 * inches * height / width / _ROW_PIXELS)
        self.add_text(figure.caption, "body")
        self._row += 1


def _choose_number_format(field: Field, value: float) -> str:
    """As many decimals as the window shows. The cell keeps them all."""
    if field.form == "exact":
        return "General"
    shown = field.shown(value)
    if "×" in shown or "<" in shown:
        return "0.00E+00"
    decimals = len(shown.partition(".")[2])
    return f"0.{'0' * decimals}" if decimals else "0"


def _write_table(book: Any, sheet: Any, table: Table, fraction: float) -> Steps[None]:
    if len(table) > EXCEL_ROWS:
        raise InputError(f"The table “{table.title}” has more rows than Excel allows.")
    formats: dict[str, Any] = {}

    def get_format(number_format: str) -> Any:
        if number_format not in formats:
            formats[number_format] = book.add_format({"num_format": number_format})
        return formats[number_format]

    header_formats = {
        numeric: book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "align": side})
        for numeric, side in ((True, "right"), (False, "left"))
    }
    sheet.set_paper(_PAPER_A4)
    sheet.set_landscape()
    if table.caveat:
        # Below the rows, so that the headers stay in the first, where other programs look.
        sheet.write_string(len(table) + 2, 0, table.caveat, book.add_format({"bold": True}))
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 0)
    for column, field in enumerate(table.shown_fields()):
        values = table.values(field)
        longest = max(len(str(value)) for value in values[:200]) if not field.numeric else 0
        sheet.set_column(column, column, min(max(longest + 2, len(field.header) // 2 + 4, 11), 60))
        sheet.write_string(0, column, field.header, header_formats[field.numeric])
        for row, value in enumerate(values, 1):
            if value is None:
                continue
            if field.numeric:
                sheet.write_number(
                    row, column, value, get_format(_choose_number_format(field, value))
                )
            elif field.form == "date" and value >= "1901":
                sheet.write_datetime(
                    row, column, date.fromisoformat(value), get_format("yyyy-mm-dd")
                )
            else:
                sheet.write_string(
                    row, column, field.shown(value)[:EXCEL_CHARACTERS], get_format("@")
                )
            if not row % 2000:
                yield Progress(fraction)
