"""A report as plain data, the same for every kind of file."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from crabwise.core.analysis.table import Table
from crabwise.core.common.italics import Run, split_italics


@dataclass(frozen=True)
class SectionHeading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "answer", "verdict", "warning", "item", "note", "reference"] = "body"

    def split_italics(self, latin_names: Collection[str]) -> list[Run]:
        """Only references use *markup*: others may hold a user's text."""
        if self.style != "reference":
            return split_italics(self.text, latin_names)
        return [(part, at % 2 == 1) for at, part in enumerate(self.text.split("*"))]


@dataclass(frozen=True)
class ReportFigure:
    png: bytes
    width_mm: float
    # Starts with the figure's number, as in "Figure 2. ".
    caption: str


@dataclass(frozen=True)
class ReportTable:
    table: Table
    # Such as "Table 3".
    number: str


Block = SectionHeading | Paragraph | ReportFigure | ReportTable


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Report:
    title: str
    byline: str
    chapters: list[Chapter]
    decimal: str
    # These are set in italics wherever they stand.
    latin_names: Collection[str] = ()

    def needs_heading(self, chapter: Chapter) -> bool:
        """A lone chapter needs no heading that only repeats the title."""
        return len(self.chapters) > 1 or chapter.title != self.title
