"""Numbers as people write them, and the evidence that they give of their decimal mark."""

import math
import re
from collections.abc import Iterable

from crabwise.core.common.text import format_exact
from crabwise.core.sheets.cell_error import CellError
from crabwise.core.sheets.sheet import Decimal
from crabwise.core.sheets.units import parse_unit

_SPACES = " \u00a0\u202f\u2009'’"
_WITH_UNIT = re.compile(r"([-+−]?[0-9.,]+)\s*([^-0-9.,\s].*)")
# What a Japanese, Chinese or Korean keyboard types.
_FULL_WIDTH = str.maketrans("０１２３４５６７８９－", "0123456789-")


def _compile_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?P<gap>[{thousands}{_SPACES}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}"  # lakhs and crores
    )
    return re.compile(
        rf"(?P<sign>[+\-−–]?)(?=[{decimal}]?[0-9])(?P<whole>{grouped}|[0-9]*)"
        rf"(?:[{decimal}](?P<fraction>[0-9]*))?(?P<power>[eE][+-]?[0-9]{{1,3}})?"
    )


_PATTERNS = {".": _compile_pattern(".", ","), ",": _compile_pattern(",", ".")}


def normalize_number(text: str, decimal: str) -> str | None:
    """The same digits with a point and no grouping, or None if the text is no number."""
    text = text.strip()
    match = _PATTERNS[decimal].fullmatch(text if text.isascii() else text.translate(_FULL_WIDTH))
    if not match:
        return None
    sign = "-" if match["sign"] not in ("", "+") else ""
    fraction = f".{match['fraction']}" if match["fraction"] else ""
    whole = match["whole"] if match["whole"].isdigit() else re.sub(r"\D", "", match["whole"])
    return sign + (whole or "0") + fraction + (match["power"] or "")


def split_unit(text: str) -> tuple[str, str]:
    """The number and the unit's name in `12.5mm`; or the whole text and a blank."""
    match = _WITH_UNIT.fullmatch(text.strip())
    return (match[1], unit) if match and (unit := parse_unit(match[2])) else (text, "")


def parse_by_mark(text: str) -> dict[str, float]:
    """The text's value under each decimal mark with which it is a number."""
    plain = {mark: normalize_number(text, mark) for mark in _PATTERNS}
    return {m: float(t) for m, t in plain.items() if t is not None and math.isfinite(float(t))}


def read_number(text: str, decimal: Decimal) -> float:
    """Raises CellError if the text is not a number, or could be either of two."""
    found = parse_by_mark(text)
    if decimal in found:
        return found[decimal]
    if not found:
        raise CellError("{cell} is not a number.")
    if decimal == ".":
        raise CellError("{cell} is not a number in this column, which uses a decimal point.")
    if decimal == ",":
        raise CellError("{cell} is not a number in this column, which uses a decimal comma.")
    if len(values := sorted(set(found.values()))) > 1:
        low, high = map(format_exact, values)
        raise CellError("{cell} could be {low} or {high}.", low=low, high=high)
    return values[0]


def collect_decimal_evidence(words: Iterable[str]) -> tuple[set[Decimal], list[str]]:
    """The decimal marks that some word requires, and the words that could be read either way."""
    required: set[Decimal] = set()
    ambiguous: list[str] = []
    words = list(words)
    everything = "\n".join(words)
    marks = [mark for mark in ".," if mark in everything]
    for word in words if marks else ():
        if "." in word or "," in word:
            found = parse_by_mark(word)
            if len(found) == 1:
                required.add("." if "." in found else ",")
                if len(marks) == 1 and marks[0] in found:
                    return required, []  # No word holds the other mark, so none can disagree.
            elif len(set(found.values())) == 2:
                ambiguous.append(word)
    return required, ambiguous


def convert_typed_number(text: str, locale: Decimal, column: Decimal) -> str:
    """Typed text in the column's convention.

    The user's own mark is always a decimal mark. The other one is too, unless the column can
    read the text as it stands.
    """
    found = parse_by_mark(text)
    if locale in found and locale in text and locale != column:
        mark: str = locale
    elif len(found) == 1 and column not in found:
        mark = next(iter(found))
    else:
        return text
    return (normalize_number(text, mark) or text).replace(".", column or mark)
