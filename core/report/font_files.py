"""Font files in the form that a PDF embeds."""

import io
import logging
from functools import cache
from itertools import count
from typing import NamedTuple

from fontTools import ttLib
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from reportlab.pdfbase import pdfmetrics, ttfonts

from crabwise.core.export.fonts import FontFile

# A font with PostScript outlines is converted this many letters at a time. From _FIRST_IDEOGRAPH
# on, a text uses few neighbours, so each letter is converted alone.
_BLOCK, _FIRST_IDEOGRAPH = 128, 0x3400
# In the OS/2 table: the licence forbids embedding.
_RESTRICTED = 2
_numbers = count()
logging.getLogger("fontTools").setLevel(logging.ERROR)


class EmbeddedFont(NamedTuple):
    # As reportlab knows it.
    name: str

    def measure(self, text: str) -> float:
        return pdfmetrics.stringWidth(text, self.name, 1)


def embed_font(file: FontFile, letter: str) -> EmbeddedFont | None:
    """None if the font lacks the letter, is damaged, or may not be embedded."""
    source, code = _open(file), ord(letter)
    if source is None or code not in _list_glyphs(file):
        return None
    if "glyf" in source:
        return _register(file, None)
    start, length = (code, 1) if code >= _FIRST_IDEOGRAPH else (code - code % _BLOCK, _BLOCK)
    return _register(file, range(start, start + length))


@cache
def _open(file: FontFile) -> ttLib.TTFont | None:
    try:
        font = ttLib.TTFont(file.path, fontNumber=file.face, lazy=True)
        is_restricted = "OS/2" in font and font["OS/2"].fsType == _RESTRICTED
        has_outlines = any(table in font for table in ("glyf", "CFF ", "CFF2"))
    except (OSError, ttLib.TTLibError):
        return None
    return font if has_outlines and not is_restricted else None


@cache
def _list_glyphs(file: FontFile) -> dict[int, str]:
    source = _open(file)
    return (source and source.getBestCmap()) or {}


@cache
def _register(file: FontFile, codes: range | None) -> EmbeddedFont | None:
    name = f"Font{next(_numbers)}"
    try:
        if codes is None:
            font = ttfonts.TTFont(name, file.path, subfontIndex=file.face)
        else:
            font = ttfonts.TTFont(name, _convert_outlines(file, codes))
        pdfmetrics.registerFont(font)
    except ttfonts.TTFError:
        return None
    return EmbeddedFont(name)


def _convert_outlines(file: FontFile, codes: range) -> io.BytesIO:
    """Some letters as a TrueType font, the only kind that reportlab embeds.

    The Japanese fonts of macOS and of most Linux systems are of the other kind.
    """
    source, known = _open(file), _list_glyphs(file)
    assert source
    letters = {code: known[code] for code in codes if code in known}
    names = list(dict.fromkeys([source.getGlyphName(0), *letters.values()]))
    outlines, glyphs = source.getGlyphSet(), {}
    for name in names:
        pen = TTGlyphPen(None)
        outlines[name].draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
        glyphs[name] = pen.glyph()
    builder = FontBuilder(source["head"].unitsPerEm)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(letters)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: source["hmtx"][name] for name in names})
    builder.setupHorizontalHeader(ascent=source["hhea"].ascent, descent=source["hhea"].descent)
    title = f"{source['name'].getDebugName(6)}-{codes.start:X}"
    builder.setupNameTable({"familyName": title, "styleName": "Regular", "psName": title})
    builder.setupOS2(fsType=0)
    builder.setupPost(keepGlyphNames=False)
    builder.save(out := io.BytesIO())
    out.seek(0)
    return out
