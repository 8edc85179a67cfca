"""A report as plain data, the same for every kind of file."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple
from unicodedata import normalize

from crabwise.core.common.italics import split_italics
from crabwise.core.common.text import printable
from crabwise.core.project.report import Paper

ParagraphStyle = Literal[
    "title", "authors", "byline", "body", "caveat", "item", "note", "missing", "reference"
]
_BREAKS = re.compile("[\t\n\r\x85\u2028\u2029]+")


class Span(NamedTuple):
    text: str
    is_italic: bool = False
    is_bold: bool = False
    # The anchor of the figure or table that it points to.
    target: str = ""


RichText = tuple[Span, ...]


def rich_text(text: str, italics: Collection[str] = (), is_bold: bool = False) -> RichText:
    """On one line, with nothing that a file forbids, and with the given words in italics."""
    runs = split_italics(normalize("NFC", printable(_BREAKS.sub(" ", text))), italics)
    return tuple(Span(part, is_italic, is_bold) for part, is_italic in runs if part)


def plain_text(text: RichText) -> str:
    return "".join(span.text for span in text)


def join_text(*texts: RichText) -> RichText:
    """With a space between each and the next."""
    return tuple(span for text in texts if text for span in (Span(" "), *text))[1:]


def embolden(text: RichText) -> RichText:
    return tuple(span._replace(is_bold=True) for span in text)


class Label(NamedTuple):
    kind: Literal["Figure", "Table"]
    number: int
    # "A" in the appendix.
    prefix: str = ""

    @property
    def text(self) -> str:
        return f"{self.kind} {self.prefix}{self.number}"

    @property
    def anchor(self) -> str:
        """Word hides a bookmark whose name starts like this, as it does its own."""
        return f"_Ref{self.kind}{self.prefix}{self.number}"


class Picture(NamedTuple):
    png: bytes
    width_mm: float
    height_mm: float
    caption: str
    # Whether it may shrink a little to fit the rest of a page. A size that the user chose may not.
    can_shrink: bool

    def scaled(self, factor: float) -> "Picture":
        return self._replace(width_mm=factor * self.width_mm, height_mm=factor * self.height_mm)


@dataclass(frozen=True)
class Heading:
    text: RichText
    level: Literal[1, 2] = 1
    starts_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: RichText
    style: ParagraphStyle = "body"
    # It ends on the page where the next begins, as an answer does with its verdict.
    keeps_with_next: bool = False


@dataclass(frozen=True)
class ReportFigure:
    label: Label
    picture: Picture
    caption: RichText
    # Whether the tables after it may go before it, to fill a page.
    can_float: bool = False


@dataclass(frozen=True)
class TableColumn:
    header: RichText
    cells: Sequence[RichText]
    is_numeric: bool
    # It names the rows, so each part of a wide table repeats it.
    is_key: bool = False
    # It stays with the column before it, as a standard error does with its estimate.
    follows: bool = False


@dataclass(frozen=True)
class TableSection:
    # Blank if the table has only one.
    title: str
    columns: Sequence[TableColumn]


@dataclass(frozen=True)
class ReportTable:
    label: Label
    caption: RichText
    sections: Sequence[TableSection]
    note: RichText = ()
    # Ends the caption of each of its parts: that the data are simulated, or do not support it.
    warning: RichText = ()


@dataclass(frozen=True)
class Contents:
    """Where the list of headings goes, if the report is long enough to need one."""


Block = Heading | Paragraph | ReportFigure | ReportTable | Contents


@dataclass(frozen=True)
class Document:
    title: str
    authors: str
    paper: Paper
    # A family's name; blank for the usual one.
    font: str
    blocks: Sequence[Block]
    # From each item's id to the index of its first block.
    starts: Mapping[str, int]

    @property
    def headings(self) -> dict[int, Heading]:
        """By their indices among the blocks."""
        return {at: block for at, block in enumerate(self.blocks) if isinstance(block, Heading)}


def heading_anchor(index: int) -> str:
    return f"_Toc{900000 + index}"
