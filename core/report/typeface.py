"""The fonts of a report's pages: which one draws each letter, and how wide that is."""

import re
from collections.abc import Iterator
from functools import lru_cache
from importlib.resources import files
from itertools import groupby

from matplotlib import font_manager

from crabwise.core.export.fonts import FontFile, find_family, find_font_with
from crabwise.core.report.content import RichText, Span
from crabwise.core.report.font_files import EmbeddedFont, embed_font

USUAL_FAMILY = "Arial"
# These have Arial's widths, so that the pages break where Word breaks them.
_LIKE_ARIAL = (USUAL_FAMILY, "Liberation Sans", "Arimo", "Nimbus Sans")
# By whether they are italic and bold.
_OPEN_SANS = {
    (False, False): "Regular",
    (True, False): "Italic",
    (False, True): "Semibold",
    (True, True): "SemiboldItalic",
}
# At this size, the digits of Open Sans are as wide as Arial's.
_OPEN_SANS_SCALE = 0.972
# Most fonts have only some of these, and an exponent must not mix two designs.
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_UNSEEN = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufe00-\ufe0f\ufeff]")
_NO_GLYPH = "\ufffd"


class Face(dict[str, float]):
    """One weight and slant of a family. As a mapping, each letter's width at a size of 1."""

    def __init__(self, family: str, is_italic: bool, is_bold: bool) -> None:
        wanted = (_find_file(name, is_italic, is_bold) for name in (family, *_LIKE_ARIAL))
        main = next((file for file in wanted if file and embed_font(file, "a")), None)
        own = files("crabwise.resources") / f"fonts/OpenSans-{_OPEN_SANS[is_italic, is_bold]}.ttf"
        self.scale = 1 if main else _OPEN_SANS_SCALE
        spare = _find_file("DejaVu Sans", is_italic, is_bold)
        self._files = [main or FontFile("Open Sans", str(own)), spare]
        self._fonts: dict[str, EmbeddedFont | None] = {}

    def __missing__(self, letter: str) -> float:
        pieces = self.split(letter)
        self[letter] = self.scale * sum(font.measure(text) for font, text in pieces)
        return self[letter]

    def split(self, text: str) -> Iterator[tuple[EmbeddedFont, str]]:
        """The text in stretches of one font. A letter that no font has becomes a visible sign."""
        letters = (each if self._find(each) else _NO_GLYPH for each in _UNSEEN.sub("", text))
        for font, stretch in groupby(letters, self._find):
            assert font
            yield font, "".join(stretch)

    def _find(self, letter: str) -> EmbeddedFont | None:
        if letter not in self._fonts:
            needed = _SUPERSCRIPTS if letter in _SUPERSCRIPTS else letter
            having = (
                embed_font(file, letter)
                for file in self._list_candidates(letter)
                if file and all(embed_font(file, each) for each in needed)
            )
            self._fonts[letter] = next(having, None)
        return self._fonts[letter]

    def _list_candidates(self, letter: str) -> Iterator[FontFile | None]:
        yield from self._files
        yield find_font_with(letter)
        yield find_font_with(letter, truetype_only=True)


class Typeface:
    def __init__(self, family: str) -> None:
        self._faces = {key: Face(family, *key) for key in _OPEN_SANS}

    def face(self, span: Span) -> Face:
        return self._faces[span.is_italic, span.is_bold]

    def measure_letters(self, text: RichText) -> Iterator[float]:
        """At a size of 1."""
        for span in text:
            yield from map(self.face(span).__getitem__, span.text)

    def measure(self, text: RichText, size: float) -> float:
        return size * sum(sum(map(self.face(span).__getitem__, span.text)) for span in text)


@lru_cache(4)
def load_typeface(family: str) -> Typeface:
    return Typeface(family)


def _find_file(family: str, is_italic: bool, is_bold: bool) -> FontFile | None:
    """The family's nearest face, if it is installed."""

    def distance(font: font_manager.FontEntry) -> tuple[bool, bool, float]:
        weight = font_manager.weight_dict.get(str(font.weight)) or float(font.weight)
        is_slanted = font.style != "normal"
        return is_slanted != is_italic, font.stretch != "normal", abs(weight - 400 - 300 * is_bold)

    if not find_family(family):
        return None
    nearest = min((f for f in font_manager.fontManager.ttflist if f.name == family), key=distance)
    return FontFile(family, nearest.fname, getattr(nearest, "index", 0))
