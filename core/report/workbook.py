"""A report as an Excel workbook: its words and figures first, then each table whole, unrounded."""

import io
import math
import re
from datetime import date
from typing import Any

import xlsxwriter
from PIL import Image

from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import printable
from crabwise.core.export.sheets import EXCEL_CHARACTERS, EXCEL_ROWS
from crabwise.core.report.content import Paragraph, Picture, Report, ReportTable, SectionHeading

# The first worksheet's one column fits across A4.
_LETTERS, _A4 = 88, 9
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
        front = _Front(book)
        front.say(report.title, "title")
        front.say(report.byline, "note")
        for done, chapter in enumerate(report.chapters):
            if report.is_headed(chapter):
                front.say(chapter.title, "chapter", gap=1)
            for block in chapter.blocks:
                match block:
                    case SectionHeading():
                        front.say(block.text, "heading", gap=1)
                    case Paragraph():
                        front.say("".join(text for text, _ in block.runs()), block.style)
                    case Picture():
                        front.show(block)
                    case ReportTable(table, number):
                        words = " ".join(re.findall(r"[^\W_]+", table.title))
                        page = book.add_worksheet(f"{number} {words}"[:31].strip())
                        front.link(f"{number}. {table.title}", page.name)
                        yield from _fill(book, page, table, done / len(report.chapters))
                        front.say(table.note, "note")
    return out.getvalue()


class _Front:
    """The first worksheet, filled from the top down."""

    def __init__(self, book: Any) -> None:
        self._book, self._page, self._row = book, book.add_worksheet("Report"), 0
        self._page.hide_gridlines(2)
        self._page.set_column(0, 0, _LETTERS)
        self._page.set_paper(_A4)
        self._page.set_margins(0.4, 0.4)
        self._page.fit_to_pages(1, 0)

    def say(self, text: str, style: str, gap: int = 0) -> None:
        if text:
            self._row += gap
            look = {"text_wrap": True, "valign": "top", **_FORMATS.get(style, {})}
            self._page.write_string(
                self._row, 0, text[:EXCEL_CHARACTERS], self._book.add_format(look)
            )
            size = _FORMATS.get(style, {}).get("font_size", _FONT_PT) / _FONT_PT
            lines = math.ceil(size * len(text) / _LETTERS)
            self._page.set_row(self._row, min(math.ceil(size * _LINE_PT * lines), 409))
            self._row += 1

    def link(self, text: str, worksheet: str) -> None:
        self._page.write_url(self._row, 0, f"internal:'{worksheet}'!A1", string=printable(text))
        self._row += 1

    def show(self, picture: Picture) -> None:
        with Image.open(io.BytesIO(picture.png)) as image:
            (width, height), dpi = image.size, image.info["dpi"][0]
        inches = picture.width_mm / 25.4
        scale = inches / (width / dpi)
        options = {"x_scale": scale, "y_scale": scale, "description": printable(picture.caption)}
        data = io.BytesIO(picture.png)
        self._page.insert_image(self._row, 0, "figure.png", {"image_data": data, **options})
        self._row += math.ceil(96 * inches * height / width / _ROW_PIXELS)
        self.say(picture.caption, "body")
        self._row += 1


def _number_format(field: Field, value: float) -> str:
    """As many decimals as the window shows. The cell keeps them all."""
    if field.form == "exact":
        return "General"
    shown = field.shown(value)
    if "e" in shown.lower() or "<" in shown:
        return "0.00E+00"
    decimals = len(shown.partition(".")[2])
    return f"0.{'0' * decimals}" if decimals else "0"


def _fill(book: Any, page: Any, table: Table, fraction: float) -> Steps[None]:
    if len(table) > EXCEL_ROWS:
        raise InputError(f"The table “{table.title}” has more rows than Excel allows.")
    formats: dict[str, Any] = {}

    def look(number_format: str) -> Any:
        if number_format not in formats:
            formats[number_format] = book.add_format({"num_format": number_format})
        return formats[number_format]

    headers = {
        numeric: book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "align": side})
        for numeric, side in ((True, "right"), (False, "left"))
    }
    page.set_paper(_A4)
    page.set_landscape()
    page.repeat_rows(0)
    page.freeze_panes(1, 0)
    for at, field in enumerate(table.shown_fields()):
        values = table.values(field)
        longest = max(len(str(value)) for value in values[:200]) if not field.numeric else 0
        page.set_column(at, at, min(max(longest + 2, len(field.header) // 2 + 4, 11), 60))
        page.write_string(0, at, field.header, headers[field.numeric])
        for row, value in enumerate(values, 1):
            if value is None:
                continue
            if field.numeric:
                page.write_number(row, at, value, look(_number_format(field, value)))
            elif field.form == "date" and value >= "1901":
                page.write_datetime(row, at, date.fromisoformat(value), look("yyyy-mm-dd"))
            else:
                page.write_string(row, at, field.shown(value)[:EXCEL_CHARACTERS], look("@"))
            if not row % 2000:
                yield Progress(fraction)
