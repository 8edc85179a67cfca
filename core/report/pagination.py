"""Puts a report's strips on pages. The PDF draws them; Word takes the order and the page numbers.

reportlab's own layout is not used: it cannot take each letter from the font that has it, and it
cannot be stopped part way.
"""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.report.content import (
    Block,
    Contents,
    Document,
    Heading,
    Paragraph,
    ReportFigure,
    ReportTable,
)
from crabwise.core.report.strips import Strip, StripCutter
from crabwise.core.report.table_layout import TablePart, split_table
from crabwise.core.report.typeface import Typeface, load_typeface
from crabwise.core.report.typography import MM, text_height

# A report has contents from this many pages and headings.
_LONG_PAGES, _FEWEST_HEADINGS = 8, 4
# A figure shrinks to no less than this, rather than leave the rest of a page empty.
_LEAST_SCALE = 0.84
# The sizes of the figures that are tried, to save a last page that is less than this share full.
_SQUEEZES, _SPARSE_PAGE = (0.92, _LEAST_SCALE), 0.3
# In a longer report nobody minds one more page.
_MOST_SQUEEZED_PAGES = 20
# What a shrunken figure leaves free, in points, so that it fits in Word too.
_SPARE = 14


class Place(NamedTuple):
    page: int
    # In points from the top margin.
    top: float


@dataclass(frozen=True)
class Layout:
    document: Document
    typeface: Typeface
    # On each page, its strips and their distances from the top margin.
    pages: Sequence[Sequence[tuple[float, Strip]]]
    # By each block's index, in the order of the pages. Contents that are not needed have none.
    places: Mapping[int, Place]
    # By the index of each table's block.
    table_parts: Mapping[int, Sequence[TablePart]]


def lay_out(document: Document) -> Steps[Layout]:
    cutter, pace = StripCutter(load_typeface(document.font)), StepTimer()
    strips, table_parts = list[Strip](), {}
    for index, block in enumerate(document.blocks):
        cut: Iterable[Strip] = ()
        match block:
            case Heading():
                cut = cutter.heading(block)
            case Paragraph():
                cut = cutter.paragraph(block)
            case ReportFigure():
                cut = cutter.figure(block)
            case ReportTable():
                table_parts[index] = split_table(block, cutter.typeface)
                cut = (strip for part in table_parts[index] for strip in cutter.table(part))
        for strip in cut:
            strips.append(replace(strip, block=index))
            if pace.is_due():
                yield Progress(index / len(document.blocks))
    height = text_height(document.paper)
    filler = _PageFiller(document.blocks, strips, height)
    if len(filler.pages) >= _LONG_PAGES and len(document.headings) >= _FEWEST_HEADINGS:
        index = document.blocks.index(Contents())
        strips += (replace(strip, block=index) for strip in cutter.contents(document.headings))
        strips.sort(key=lambda strip: strip.block)
        filler = _PageFiller(document.blocks, strips, height)
    if 1 < len(filler.pages) <= _MOST_SQUEEZED_PAGES and filler.depth < _SPARSE_PAGE * height:
        for scale in _SQUEEZES:
            tight = _PageFiller(document.blocks, (_squeeze(s, scale) for s in strips), height)
            if len(tight.pages) < len(filler.pages) and tight.depth <= height - _SPARE:
                filler = tight
                break
    return Layout(document, cutter.typeface, filler.pages, filler.places, table_parts)


def _squeeze(strip: Strip, scale: float) -> Strip:
    """With its picture smaller, once and for all, if it has one that may be."""
    if not (strip.picture and strip.picture.can_shrink):
        return strip
    picture = strip.picture.scaled(scale)._replace(can_shrink=False)
    return replace(strip, picture=picture, height=picture.height_mm * MM)


class _PageFiller:
    def __init__(self, blocks: Sequence[Block], strips: Iterable[Strip], height: float) -> None:
        self._blocks, self._waiting, self._height = blocks, deque(strips), height
        self.pages: list[list[tuple[float, Strip]]] = [[]]
        self.places: dict[int, Place] = {}
        while self._waiting:
            self._place_next()

    @property
    def depth(self) -> float:
        """How far down the last page is filled."""
        top, last = self.pages[-1][-1]
        return top + last.height

    def _place_next(self) -> None:
        chain = _take_chain(self._waiting)
        block = self._blocks[chain[0].block]
        if isinstance(block, Heading) and block.starts_page and chain[0].block not in self.places:
            self._turn_page(chain[0])
        if self._overrun(chain) > 0 and not self._shrink_figure(chain):
            if self._bring_table_forward(chain):
                return
            # What no page can hold is broken where it must be.
            if _measure(chain) <= self._height:
                self._turn_page(chain[0])
        for strip in chain:
            self._waiting.popleft()
            if self._overrun([strip]) > 0:
                self._turn_page(strip)
            self._put(strip)

    def _top_of(self, strip: Strip) -> float:
        if not self.pages[-1]:
            return 0
        top, last = self.pages[-1][-1]
        return top + last.height + max(last.after, strip.before)

    def _overrun(self, chain: Sequence[Strip]) -> float:
        return self._top_of(chain[0]) + _measure(chain) - self._height

    def _put(self, strip: Strip) -> None:
        top = self._top_of(strip)
        self.places.setdefault(strip.block, Place(len(self.pages) - 1, top))
        self.pages[-1].append((top, strip))

    def _turn_page(self, first: Strip) -> None:
        if self.pages[-1]:
            self.pages.append([(0, first.header)] if first.header else [])

    def _shrink_figure(self, chain: list[Strip]) -> bool:
        for at, strip in enumerate(chain):
            scale = 1 - (self._overrun(chain) + _SPARE) / strip.height if strip.picture else 0
            if strip.picture and strip.picture.can_shrink and scale >= _LEAST_SCALE:
                chain[at] = _squeeze(strip, scale)
                return True
        return False

    def _bring_table_forward(self, chain: Sequence[Strip]) -> bool:
        """Fill the page with the next table, if it fits whole and only figures stand between."""

        def floats(strip: Strip) -> bool:
            block = self._blocks[strip.block]
            return isinstance(block, ReportFigure) and block.can_float

        if not floats(chain[0]):
            return False
        figures = list(takewhile(floats, self._waiting))
        after = list(islice(self._waiting, len(figures), len(figures) + 1))
        if not after or not isinstance(self._blocks[after[0].block], ReportTable):
            return False
        rest = islice(self._waiting, len(figures), None)
        table = list(takewhile(lambda strip: strip.block == after[0].block, rest))
        if self._overrun(table) > -_SPARE:
            return False
        for _ in (*figures, *table):
            self._waiting.popleft()
        self._waiting.extendleft(reversed([*table, *figures]))
        return True


def _take_chain(strips: Iterable[Strip]) -> list[Strip]:
    """The first strip, with those that must stay on its page."""
    chain = []
    for strip in strips:
        chain.append(strip)
        if not strip.keeps_with_next:
            break
    return chain


def _measure(chain: Sequence[Strip]) -> float:
    gaps = (max(above.after, below.before) for above, below in pairwise(chain))
    return sum(strip.height for strip in chain) + sum(gaps)
