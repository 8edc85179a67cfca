"""Cuts a report's blocks into strips: the lines, rows and pictures that no page break may cross.

Lengths are in points, from the top left corner of a strip.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from crabwise.core.report import typography as look
from crabwise.core.report.content import (
    Heading,
    Paragraph,
    Picture,
    ReportFigure,
    RichText,
    Span,
    embolden,
    heading_anchor,
    join_text,
)
from crabwise.core.report.line_breaks import break_lines
from crabwise.core.report.table_layout import TablePart
from crabwise.core.report.typeface import Typeface
from crabwise.core.report.typography import CELL_PADDING, MM, RULE, STYLES, TEXT_WIDTH, TextStyle

# A caption or note of up to this many lines stays on one page.
_UNBROKEN_LINES = 10
# The room that the contents keep for a page's number.
_PAGE_NUMBER_WIDTH = 24


class TextLine(NamedTuple):
    left: float
    baseline: float
    text: RichText
    style: TextStyle


class Box(NamedTuple):
    """A rule or a bar."""

    left: float
    top: float
    width: float
    height: float
    colour: str


class PageNumber(NamedTuple):
    """Dots that lead from `left` to the number of the page that a heading is on."""

    left: float
    baseline: float
    block: int
    style: TextStyle


Mark = TextLine | Box | PageNumber


@dataclass(frozen=True)
class Strip:
    height: float
    marks: Sequence[Mark] = ()
    picture: Picture | None = None
    before: float = 0
    after: float = 0
    keeps_with_next: bool = False
    # For a table's row: what stands above it at the top of a page.
    header: "Strip | None" = None
    # The index of its block.
    block: int = 0


def keeps_row_with_next(row: int, part: TablePart) -> bool:
    """A short table stays on one page, and a long one never leaves a row or two behind."""
    left = len(part.rows) - 1 - row
    if not left:
        return bool(part.note)
    is_short = len(part.rows) <= look.UNBROKEN_ROWS
    return is_short or row < look.FEWEST_ROWS - 1 or left < look.FEWEST_ROWS


@dataclass(frozen=True)
class StripCutter:
    typeface: Typeface

    def heading(self, block: Heading) -> list[Strip]:
        return self._text(block.text, STYLES[f"heading {block.level}"])

    def paragraph(self, block: Paragraph) -> list[Strip]:
        style = STYLES[block.style]
        if block.keeps_with_next:
            style = style._replace(keeps_with_next=True)
        if block.style != "item":
            return self._text(block.text, style)
        first, *rest = self._text(block.text, style._replace(hanging=0))
        bullet = TextLine(0, _find_baseline(style), (Span("•"),), style)
        return [replace(first, marks=[bullet, *first.marks]), *rest]

    def figure(self, block: ReportFigure) -> list[Strip]:
        height, before = block.picture.height_mm * MM, STYLES["figure"].before
        caption = join_text((Span(f"{block.label.text}.", is_bold=True),), block.caption)
        return [
            Strip(height, picture=block.picture, before=before, keeps_with_next=True),
            *self._text(caption, STYLES["caption"], is_unbroken=True),
        ]

    def table(self, part: TablePart) -> Iterator[Strip]:
        number = f"{part.label.text} (continued)." if part.is_continued else f"{part.label.text}."
        caption = join_text((Span(number, is_bold=True),), part.caption)
        yield from self._text(caption, STYLES["table caption"], is_unbroken=True)
        header = self._row(list(map(embolden, part.headers)), part, is_header=True)
        rules = [_rule(part, 0), _rule(part, header.height + RULE)]
        header = Strip(header.height + 2 * RULE, [*header.marks, *rules], keeps_with_next=True)
        yield header
        for at, cells in enumerate(part.rows):
            row = self._row(cells, part)
            height, marks, after = row.height, row.marks, 0
            if at == len(part.rows) - 1:
                height, marks = height + RULE, [*marks, _rule(part, height)]
                after = 0 if part.note else look.AFTER_TABLE
            yield Strip(height, marks, None, 0, after, keeps_row_with_next(at, part), header)
        if part.note:
            yield from self._text(part.note, STYLES["table note"], is_unbroken=True)

    def contents(self, headings: Mapping[int, Heading]) -> Iterator[Strip]:
        yield from self._text((Span("Contents"),), STYLES["contents heading"])
        for index, heading in headings.items():
            style = STYLES[f"contents {heading.level}"]
            text = tuple(span._replace(target=heading_anchor(index)) for span in heading.text)
            *first, last = self._text(text, style, TEXT_WIDTH - _PAGE_NUMBER_WIDTH)
            line = last.marks[0]
            assert isinstance(line, TextLine)
            end = line.left + self.typeface.measure(line.text, style.size)
            yield from first
            yield replace(last, marks=[line, PageNumber(end, line.baseline, index, style)])

    def _text(
        self, text: RichText, style: TextStyle, right: float = TEXT_WIDTH, is_unbroken: bool = False
    ) -> list[Strip]:
        text = embolden(text) if style.is_bold else text
        width = right - style.indent
        lines = break_lines(text, self.typeface, style.size, width, style.hanging)
        last = len(lines) - 1
        is_whole = (is_unbroken or style.keeps_with_next) and last < _UNBROKEN_LINES
        strips = []
        for at, line in enumerate(lines):
            left = style.indent - (0 if at else style.hanging)
            marks: list[Mark] = [TextLine(left, _find_baseline(style), line, style)]
            if style.bar:
                marks.append(Box(0, 0, look.BAR, style.leading, style.bar))
            # No paragraph leaves a lone line on either page.
            keeps = style.keeps_with_next if at == last else is_whole or at in (0, last - 1)
            before, after = style.before * (at == 0), style.after * (at == last)
            strips.append(Strip(style.leading, marks, None, before, after, keeps))
        return strips

    def _row(self, cells: Sequence[RichText], part: TablePart, is_header: bool = False) -> Strip:
        style, indents = STYLES["table heading" if is_header else "table text"], part.indents
        wrapped = [
            break_lines(cell, self.typeface, style.size, width - 2 * CELL_PADDING - indent)
            for cell, width, indent in zip(cells, part.widths, indents, strict=True)
        ]
        most, edge, marks = max(map(len, wrapped)), 0.0, []
        for at, lines in enumerate(wrapped):
            # Headers stand on their rule, and cells hang from the top.
            for place, line in enumerate(lines, most - len(lines) if is_header else 0):
                left = edge + CELL_PADDING + indents[at]
                if part.numeric[at]:
                    length = self.typeface.measure(line, style.size)
                    left = edge + part.widths[at] - CELL_PADDING - length
                baseline = style.before + place * style.leading + _find_baseline(style)
                marks.append(TextLine(left, baseline, line, style))
            edge += part.widths[at]
        return Strip(style.before + most * style.leading + style.after, marks)


def _find_baseline(style: TextStyle) -> float:
    return 0.8 * style.leading


def _rule(part: TablePart, top: float) -> Box:
    return Box(0, top, sum(part.widths), RULE, look.INK)
