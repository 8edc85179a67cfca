"""A workbook's worksheets: the first, of text and figures, and one for each table, unrounded."""

import io
import math
from datetime import date
from typing import Any

from PIL import Image

from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import printable, truncate
from crabwise.core.export.sheets import EXCEL_CHARACTERS, EXCEL_ROWS
from crabwise.core.project.report import Paper
from crabwise.core.report.content import Picture, RichText, plain_text, rich_text
from crabwise.core.report.line_breaks import slice_text

# The first worksheet's one column fits across A4.
_COLUMN_WIDTH = 88
_PAPER_CODES: dict[Paper, int] = {"a4": 9, "letter": 1}
# A row cannot grow tall enough for more, so a longer paragraph takes several.
_LETTERS_IN_ROW = 2000
_FONT_PT, _LINE_PT, _ROW_PIXELS = 11, 15, 20
_FORMATS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18, "font_color": "#004488"},
    "chapter": {"bold": True, "font_size": 14, "font_color": "#004488"},
    "heading": {"bold": True, "font_size": 12, "font_color": "#004488"},
    "answer": {"bold": True},
    "caveat": {"bg_color": "#fff4d6"},
    "note": {"font_color": "#555f68"},
    "byline": {"font_color": "#555f68"},
}


class FrontSheet:
    """The first worksheet, filled from the top down."""

    def __init__(self, book: Any, paper: Paper) -> None:
        self._book, self._worksheet, self._row = book, book.add_worksheet("Report"), 0
        self._worksheet.hide_gridlines(2)
        self._worksheet.set_column(0, 0, _COLUMN_WIDTH)
        self._worksheet.set_paper(_PAPER_CODES[paper])
        self._worksheet.set_margins(0.4, 0.4)
        self._worksheet.fit_to_pages(1, 0)

    def add_text(self, text: str, style: str, gap: int = 0) -> None:
        self.add_rich_text(rich_text(text), style, gap)

    def add_rich_text(self, text: RichText, style: str, gap: int = 0) -> None:
        plain, start = plain_text(text), 0
        self._row += gap if plain else 0
        while start < len(plain):
            end = start + _LETTERS_IN_ROW
            end = (plain.rfind(" ", start, end) + 1 or end) if end < len(plain) else end
            self._add_row(slice_text(text, start, end), style)
            start = end

    def _add_row(self, text: RichText, style: str) -> None:
        plain = {"text_wrap": True, "valign": "top", **_FORMATS.get(style, {})}
        formats = [self._book.add_format(plain | {"italic": each}) for each in (False, True)]
        if len(text) > 1:
            pieces = [piece for span in text for piece in (formats[span.is_italic], span.text)]
            self._worksheet.write_rich_string(self._row, 0, *pieces, formats[False])
        else:
            _write_text(self._worksheet, self._row, 0, text[0].text, formats[text[0].is_italic])
        size = _FORMATS.get(style, {}).get("font_size", _FONT_PT) / _FONT_PT
        lines = math.ceil(size * len(plain_text(text)) / _COLUMN_WIDTH)
        self._worksheet.set_row(self._row, min(math.ceil(size * _LINE_PT * lines), 409))
        self._row += 1

    def add_link(self, text: str, worksheet: str) -> None:
        self._worksheet.write_url(
            self._row, 0, f"internal:'{worksheet}'!A1", string=printable(text)
        )
        self._row += 1

    def add_figure(self, figure: Picture, caption: RichText) -> None:
        with Image.open(io.BytesIO(figure.png)) as image:
            (width, height), dpi = image.size, image.info["dpi"][0]
        inches = figure.width_mm / 25.4
        scale = inches / (width / dpi)
        options = {"x_scale": scale, "y_scale": scale, "description": plain_text(caption)}
        data = io.BytesIO(figure.png)
        self._worksheet.insert_image(self._row, 0, "figure.png", {"image_data": data, **options})
        self._row += math.ceil(96 * inches * height / width / _ROW_PIXELS)
        self.add_rich_text(caption, "body")
        self._row += 1


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = truncate(text, EXCEL_CHARACTERS)
    # XlsxWriter takes such a text for its own markup.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _choose_number_format(field: Field, value: float) -> str:
    """As many decimals as the window shows. The cell keeps them all."""
    if field.form == "exact":
        return "General"
    shown = field.shown(value)
    if "×" in shown or "<" in shown:
        return "0.00E+00"
    decimals = sum(map(str.isdigit, shown.partition(".")[2]))
    return (f"0.{'0' * decimals}" if decimals else "0") + "%" * (field.form == "percent")


def write_table(book: Any, sheet: Any, table: Table, paper: Paper) -> Steps[None]:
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
    sheet.set_paper(_PAPER_CODES[paper])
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
        _write_text(sheet, 0, column, field.header, header_formats[field.numeric])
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
                _write_text(sheet, row, column, field.shown(value), get_format("@"))
            if not row % 2000:
                yield Progress(column / len(table.fields))
