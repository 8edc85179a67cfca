"""Finds installed fonts: those that a figure can be set in, and one that has a given glyph."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib import font_manager, ft2font

# matplotlib brings it, so every machine has it.
_BUNDLED = "DejaVu Sans"
# Plain faces that go with Arial. Any other font is tried after these.
_PREFERRED = (
    *(_BUNDLED, "Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP", "Microsoft YaHei"),
    *("PingFang SC", "Malgun Gothic", "Apple SD Gothic Neo", "Arial Unicode MS", "Segoe UI"),
)
# Placeholders for every glyph, the system's private faces, and matplotlib's pieces of formulae.
_NOT_FOR_TEXT = ("Last Resort", "LastResort", ".", "cm", "STIXSize", "STIXNonUni")
_SYMBOL_FONTS = ("Symbol", "dings", "D050000L", "Math")


class FontFile(NamedTuple):
    family: str
    path: str
    # Which face, in a file that holds several.
    face: int = 0

    @property
    def is_truetype(self) -> bool:
        """Its outlines are not PostScript's, which a PDF has to embed in another way."""
        with Path(self.path).open("rb") as file:
            if (tag := file.read(4)) == b"ttcf":
                file.seek(12 + 4 * self.face)
                file.seek(int.from_bytes(file.read(4)))
                tag = file.read(4)
        return tag != b"OTTO"


def list_fonts() -> list[str]:
    """The families that a figure can be exported in, in alphabetical order."""
    return sorted(
        (
            family
            for family, font in _list_faces().items()
            if not any(word in family for word in _SYMBOL_FONTS)
            and all(has_glyph(font, character) for character in "Aaz09(%")
        ),
        key=str.casefold,
    )


def usual_family() -> str:
    """Arial or an equivalent, as journals ask."""
    return next(name for name in ("Arial", "Liberation Sans", _BUNDLED) if name in _list_faces())


def find_family(family: str) -> FontFile | None:
    """The family's regular face, if it is installed."""
    return _list_faces().get(family)


@cache
def find_font_with(character: str, *, truetype_only: bool = False) -> FontFile | None:
    """The regular face of an installed font that has this glyph, if any does."""
    having = (font for font in _list_faces().values() if has_glyph(font, character))
    return next((font for font in having if not truetype_only or font.is_truetype), None)


def choose_fonts(text: str, family: str = "", *, italic: bool = False) -> tuple[FontFile, ...]:
    """That family, or the usual one if it cannot serve; then fonts for the glyphs that it lacks."""
    can_serve = find_family(family) and (not italic or _has_italics(family))
    fonts = [_list_faces()[family if can_serve else usual_family()]]
    for character in dict.fromkeys(text):
        is_missing = not any(has_glyph(font, character) for font in fonts)
        if is_missing and (found := find_font_with(character)):
            fonts.append(found)
    return tuple(fonts)


@lru_cache(50_000)
def has_glyph(font: FontFile, character: str) -> bool:
    face = _open(font)
    return bool(face and face.get_char_index(ord(character)))


@lru_cache(16)
def _open(font: FontFile) -> ft2font.FT2Font | None:
    """None for a font that is damaged, or made of bitmaps."""
    options: dict[str, Any] = {"face_index": font.face} if font.face else {}
    try:
        face = ft2font.FT2Font(font.path, **options)
    except (OSError, RuntimeError):
        return None
    return face if face.scalable and ft2font.FaceFlags.COLOR not in face.face_flags else None


@cache
def _has_italics(family: str) -> bool:
    return any(entry.name == family and entry.style != "normal" for entry in _list_entries())


@cache
def _list_faces() -> dict[str, FontFile]:
    """Each family's most regular face, with the preferred families first."""

    def rank(entry: Any) -> tuple[Any, ...]:
        place = _PREFERRED.index(entry.name) if entry.name in _PREFERRED else len(_PREFERRED)
        weight = font_manager.weight_dict.get(entry.weight, entry.weight)
        oddness = entry.style != "normal", entry.stretch != "normal", abs(weight - 400)
        return place, "Sans" not in entry.name, entry.name, oddness, entry.fname

    faces: dict[str, FontFile] = {}
    for entry in sorted(_list_entries(), key=rank):
        faces.setdefault(entry.name, FontFile(entry.name, entry.fname, getattr(entry, "index", 0)))
    return faces


def _list_entries() -> Iterator[Any]:
    _add_new_fonts()
    for entry in font_manager.fontManager.ttflist:
        if not entry.name.startswith(_NOT_FOR_TEXT) and Path(entry.fname).is_file():
            yield entry


@cache
def _add_new_fonts() -> None:
    """matplotlib lists the fonts once and for all, and misses any that are installed later."""
    known = {entry.fname for entry in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        # Font files are damaged in too many ways to list.
        with suppress(Exception):
            font_manager.fontManager.addfont(path)
