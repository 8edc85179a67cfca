"""Wraps text, sets its Latin names in italics, and places its lines."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from crabwise.core.analysis.figure import Align, Look
from crabwise.core.analysis.layout.drawing import (
    SHARE_BEFORE,
    Box,
    Face,
    Label,
    Medium,
    Piece,
    Point,
    Role,
)
from crabwise.core.analysis.rendering import choose_palette
from crabwise.core.common.italics import Run, split_italics
from crabwise.core.common.text import printable, truncate

PLAIN = Face()
# In ems.
LINE_HEIGHT, _BASELINE = 1.25, 0.97
# No figure has room for more, so the rest is not worth measuring.
_MOST_CHARACTERS = 1000
# Its characters, each with whether it is italic.
_Word = list[Run]


class TextBlock(NamedTuple):
    lines: tuple[tuple[Run, ...], ...] = ()
    face: Face = PLAIN
    width: float = 0
    height: float = 0
    # No word is split, and none left out.
    is_whole: bool = True

    @property
    def text(self) -> str:
        return "\n".join("".join(text for text, _ in line) for line in self.lines)


class Typesetter:
    """It carries a figure's medium, look and palette to each part of the layout."""

    def __init__(self, medium: Medium, look: Look) -> None:
        self.medium, self.look, self.em = medium, look, medium.em
        self.line = LINE_HEIGHT * medium.em
        self.palette = choose_palette(look.palette, dark=medium.dark, greyscale=medium.greyscale)
        self._unwrapped: dict[tuple[str, Face], TextBlock] = {}

    def width(self, text: str, face: Face = PLAIN) -> float:
        return self.medium.measure(text, face)

    def set(self, text: str, face: Face = PLAIN) -> TextBlock:
        """With only its own line breaks."""
        if (text, face) not in self._unwrapped:
            lines = [tuple(_join_runs(line)) for line in self._split_lines(text)]
            self._unwrapped[text, face] = self._make_block(lines, face)
        return self._unwrapped[text, face]

    def wrap(self, text: str, width: float, most_lines: int, face: Face = PLAIN) -> TextBlock:
        """At spaces, or within a word that is too long. What is left over becomes an ellipsis."""
        most_lines, block = max(most_lines, 1), self.set(text, face)
        if block.width <= width and len(block.lines) <= most_lines:
            return block
        lines, is_whole = list[_Word](), True
        for rest in self._split_lines(text):
            while rest and len(lines) <= most_lines:
                end = self._count_fitting(rest, width, face)
                spaces = _find_breaks(rest, end)
                if end < len(rest):
                    end, is_whole = spaces[-1] if spaces else end, is_whole and bool(spaces)
                lines.append(rest[:end])
                rest = rest[end + (end in spaces) :]
        if len(lines) > most_lines:
            last = lines[most_lines - 1]
            end = self._count_fitting(last, width - self.width("…", face), face)
            lines[most_lines - 1 :], is_whole = [[*last[:end], ("…", False)]], False
        block = self._make_block([tuple(_join_runs(line)) for line in lines], face)
        return block._replace(is_whole=is_whole)

    def wrap_evenly(
        self, text: str, width: float, most_lines: int, face: Face = PLAIN
    ) -> TextBlock:
        """On as many lines as `wrap` gives, but with no word left alone on the last."""
        block = self.wrap(text, width, most_lines, face)
        while block.is_whole and len(block.lines) > len(self.set(text, face).lines):
            narrower = self.wrap(text, 0.95 * block.width, len(block.lines), face)
            if not (narrower.is_whole and narrower.width < block.width):
                break
            block = narrower
        return block

    def _split_lines(self, text: str) -> list[_Word]:
        text = truncate(text, _MOST_CHARACTERS)
        text = "\n".join(map(_tidy, text.splitlines())).strip("\n")
        # A name is still that name where a line breaks it.
        runs = split_italics(text.replace("\n", " "), self.look.italics)
        slants = [is_italic for part, is_italic in runs for _ in part]
        characters = zip(text, slants, strict=True)
        return [
            list(line) for ends, line in groupby(characters, lambda c: c[0] == "\n") if not ends
        ]

    def _count_fitting(self, characters: _Word, width: float, face: Face) -> int:
        """At least one."""

        def measure(count: int) -> float:
            return self._measure_line(tuple(_join_runs(characters[:count])), face)

        # Few glyphs are narrower than a fifth of an em.
        most = min(len(characters), int(5 * width / (self.em * face.scale)) + 1)
        return max(bisect_right(range(1, most + 1), width, key=measure), 1)

    def _measure_line(self, line: tuple[Run, ...], face: Face) -> float:
        return sum(self.width(text, face._replace(italic=italic)) for text, italic in line)

    def _make_block(self, lines: list[tuple[Run, ...]], face: Face) -> TextBlock:
        width = max((self._measure_line(line, face) for line in lines), default=0)
        return TextBlock(tuple(lines), face, width, len(lines) * self.line * face.scale)

    def place(
        self,
        block: TextBlock,
        point: Point,
        anchor: tuple[float, float],
        role: Role,
        *,
        align: Align | None = None,
        is_turned: bool = False,
        **details: Any,
    ) -> Label:
        """`anchor` says how far across and down the text's box `point` is, from 0 to 1.

        Lines are aligned to the anchor unless `align` is given. `details` are the label's.
        """
        size = (block.height, block.width) if is_turned else (block.width, block.height)
        box = Box(*point, 0, 0).part(*size, *anchor)
        along = 1 - anchor[1] if is_turned else anchor[0]
        align = align or ("left" if along < 0.3 else "right" if along > 0.7 else "center")
        pieces = tuple(
            piece._replace(x=box.left + piece.y, y=box.bottom - piece.x)
            if is_turned
            else piece._replace(x=box.left + piece.x, y=box.top + piece.y)
            for piece in self._list_pieces(block, align)
        )
        return replace(Label(block.text, pieces, box, role, self.palette.ink, is_turned), **details)

    def _list_pieces(self, block: TextBlock, align: Align) -> Iterator[Piece]:
        share, face = SHARE_BEFORE[align], block.face
        for number, line in enumerate(block.lines):
            y = (number * LINE_HEIGHT + _BASELINE) * self.em * face.scale
            if len(line) == 1:
                text, italic = line[0]
                yield Piece(text, share * block.width, y, face._replace(italic=italic), align)
                continue
            x = share * (block.width - self._measure_line(line, face))
            for text, italic in line:
                own = face._replace(italic=italic)
                # Some programs drop the spaces at the ends of an SVG's text.
                if text.strip():
                    start = x + self.width(" ", own) * text.startswith(" ")
                    yield Piece(text.strip(" "), start, y, own, "left")
                x += self.width(text, own)


def _find_breaks(characters: _Word, end: int) -> list[int]:
    """The spaces up to `end`. Those within "n = 12" and "95 %" only serve for want of others."""
    text = "".join(character for character, _ in characters[: end + 2])
    spaces = [at for at, each in enumerate(text[: end + 1]) if each == " "]
    free = [at for at in spaces if text[at - 1] != "=" and text[at + 1 : at + 2] not in "=%"]
    return free or spaces


def _tidy(line: str) -> str:
    return " ".join(filter(None, printable(line.replace("\t", " ")).split(" ")))


def _join_runs(characters: _Word) -> Iterator[Run]:
    for is_italic, run in groupby(characters, lambda each: each[1]):
        yield "".join(character for character, _ in run), is_italic
