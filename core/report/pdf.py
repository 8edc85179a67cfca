"""A report as a PDF, with its fonts embedded and its headings as bookmarks."""

import io
from collections.abc import Iterable
from typing import Any

from reportlab import rl_config
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from crabwise import __version__
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.common.text import printable
from crabwise.core.report.content import (
    Document,
    Heading,
    ReportFigure,
    ReportTable,
    Span,
    heading_anchor,
    plain_text,
)
from crabwise.core.report.pagination import Layout, lay_out
from crabwise.core.report.right_to_left import order_for_drawing
from crabwise.core.report.strips import Box, PageNumber, Strip, TextLine
from crabwise.core.report.typography import FOOTER_MM, MARGIN_MM, MM, PAPER_MM, STYLES, TEXT_WIDTH

# Spelling each picture out in ASCII would take longer than all the rest.
rl_config.useA85 = 0


def write(document: Document) -> Steps[bytes]:
    layout = yield from rescale_progress(lay_out(document), 0, 0.2)
    painter = _Painter(layout, has_links=True)
    for page in range(len(layout.pages)):
        painter.paint(page)
        yield Progress(0.2 + 0.8 * (page + 1) / len(layout.pages))
    return painter.finish()


def write_page(layout: Layout, page: int) -> bytes:
    """One page alone, as it is in the whole."""
    painter = _Painter(layout, has_links=False)
    painter.paint(page)
    return painter.finish()


class _Painter:
    """Its origin is where the top and left margins meet."""

    def __init__(self, layout: Layout, has_links: bool) -> None:
        self._layout, self._has_links, document = layout, has_links, layout.document
        self._width, self._height = (length * MM for length in PAPER_MM[document.paper])
        # Otherwise every page names Helvetica, which is not embedded.
        font, _ = next(layout.typeface.face(Span("")).split("a"))
        size = (self._width, self._height)
        options: dict[str, Any] = {"initialFontName": font.name, "lang": "en-GB"}
        self._file = io.BytesIO()
        self._canvas = Canvas(self._file, size, **options)
        self._canvas.setTitle(printable(document.title))
        self._canvas.setAuthor(printable(document.authors))
        self._canvas.setSubject("")
        self._canvas.setCreator(f"Crabwise {__version__}")
        self._has_main_heading = False

    def finish(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()

    def paint(self, page: int) -> None:
        canvas = self._canvas
        if self._has_links:
            self._add_anchors(index for index, at in self._layout.places.items() if at.page == page)
        canvas.translate((self._width - TEXT_WIDTH) / 2, self._height - MARGIN_MM * MM)
        for top, strip in self._layout.pages[page]:
            self._paint_strip(strip, top)
        number, style = (Span(str(page + 1)),), STYLES["footer"]
        left = (TEXT_WIDTH - self._layout.typeface.measure(number, style.size)) / 2
        baseline = self._height - (MARGIN_MM + FOOTER_MM) * MM - 0.2 * style.leading
        self._paint_text(TextLine(left, baseline, number, style), 0)
        canvas.showPage()

    def _add_anchors(self, indices: Iterable[int]) -> None:
        for index in indices:
            block = self._layout.document.blocks[index]
            top = self._height - MARGIN_MM * MM - self._layout.places[index].top
            if isinstance(block, ReportFigure | ReportTable):
                self._canvas.bookmarkPage(block.label.anchor, fit="XYZ", top=top)
            elif isinstance(block, Heading):
                self._canvas.bookmarkPage(anchor := heading_anchor(index), fit="XYZ", top=top)
                self._has_main_heading |= block.level == 1
                level = block.level - 1 if self._has_main_heading else 0
                self._canvas.addOutlineEntry(plain_text(block.text), anchor, level)

    def _paint_strip(self, strip: Strip, top: float) -> None:
        if picture := strip.picture:
            width, image = picture.width_mm * MM, ImageReader(io.BytesIO(picture.png))
            left = (TEXT_WIDTH - width) / 2
            self._canvas.drawImage(image, left, -top - strip.height, width, strip.height)
        for mark in strip.marks:
            match mark:
                case TextLine():
                    self._paint_text(mark, top)
                case Box(left, down, width, height, colour):
                    self._canvas.setFillColor(colour)
                    self._canvas.rect(left, -top - down, width, -height, stroke=0, fill=1)
                case PageNumber():
                    self._paint_page_number(mark, top)

    def _paint_page_number(self, mark: PageNumber, top: float) -> None:
        measure, size = self._layout.typeface.measure, mark.style.size
        number = Span(f" {self._layout.places[mark.block].page + 1}")
        room = TEXT_WIDTH - mark.left - measure((number, Span(" ")), size)
        text = (Span("." * int(room / measure((Span("."),), size))), number)
        left = TEXT_WIDTH - measure(text, size)
        self._paint_text(TextLine(left, mark.baseline, text, mark.style), top)

    def _paint_text(self, line: TextLine, top: float) -> None:
        left, up, size = line.left, -top - line.baseline, line.style.size
        text = self._canvas.beginText(left, up)
        text.setFillColor(line.style.colour)
        for span in line.text:
            face = self._layout.typeface.face(span)
            for font, stretch in face.split(order_for_drawing(span.text)):
                text.setFont(font.name, size * face.scale)
                text.textOut(stretch)
            right = left + self._layout.typeface.measure((span,), size)
            if span.target and self._has_links:
                area = (left, up - 0.2 * size, right, up + 0.8 * size)
                self._canvas.linkRect("", span.target, area, relative=1, thickness=0)
            left = right
        self._canvas.drawText(text)
