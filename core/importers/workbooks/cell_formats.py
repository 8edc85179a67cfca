"""What a worksheet shows that its bare values do not."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from crabwise.core.common.steps import Progress, Steps
from crabwise.core.importers.grid import MergedRange
from crabwise.core.sheets.values import NOT_AVAILABLE, is_error

_BLOCK = 1 << 17
_LITERAL = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')


@dataclass
class WorksheetFormats:
    """Percentages, errors, hidden rows and merged cells. Positions count from 0, at cell A1."""

    # By row: the columns that are shown as percentages, and the text of each column's error.
    percent: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    hidden: set[int] = field(default_factory=set)
    merged: list[MergedRange] = field(default_factory=list)

    def add_error(self, row: int, column: int, shown: str) -> None:
        text = NOT_AVAILABLE if shown == "#N/A" else shown
        self.errors[row][column] = text if is_error(text) else "#ERROR!"


def is_percent_format(code: str) -> bool:
    """Whether a number format shows a percentage. A quoted % sign is only literal text."""
    return "%" in _LITERAL.sub("", code)


def search_part(part: IO[bytes], pattern: re.Pattern[bytes]) -> Steps[bool]:
    """Whether the XML has the pattern. This is much quicker than parsing, and rarely true."""
    tail = b""
    while block := part.read(4 * _BLOCK):
        if pattern.search(tail + block):
            return True
        tail = block[-100:]
        yield Progress()
    return False


def parse_xml(
    part: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> Steps[None]:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    while block := part.read(_BLOCK):
        parser.Parse(block)
        yield Progress()
