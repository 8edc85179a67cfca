"""Latitudes and longitudes in degrees, minutes and seconds, with signs or compass letters."""

import re
from typing import NamedTuple

from crabwise.core.sheets.cell_error import CellError

_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"
_POSITION = re.compile(
    rf"([NSEW]?)\s*([+\-−]?){_NUMBER}(?:\s*[°º˚:]\s*|\s+|(?![0-9]))"
    rf"(?:{_NUMBER}(?:\s*['′’:]\s*|\s+|(?![0-9]))(?:{_NUMBER}\s*(?:[\"″”]|'')?)?)?\s*([NSEW]?)"
)
# With its sign, an exponent cannot be mistaken for the E of east.
_EXPONENT = re.compile(r"[+-]?[0-9](?:[.,][0-9]+)?E[+-][0-9]{1,2}")


class _CoordinateRules(NamedTuple):
    letters: str
    limit: int
    # The sentence for each way in which the text can be wrong.
    unreadable: str
    bad_sign: str
    bad_minutes: str
    too_large: str


_LATITUDE = _CoordinateRules(
    "NS",
    90,
    "{cell} is not a latitude.",
    "{cell} is not a latitude: give a sign, or one of the letters NS.",
    "{cell} is not a latitude: check its minutes and seconds.",
    "{cell} is too large for a latitude.",
)
_LONGITUDE = _CoordinateRules(
    "EW",
    180,
    "{cell} is not a longitude.",
    "{cell} is not a longitude: give a sign, or one of the letters EW.",
    "{cell} is not a longitude: check its minutes and seconds.",
    "{cell} is too large for a longitude.",
)


def read_degrees(text: str, latitude: bool) -> float:
    """Decimal degrees, longitudes from −180 to 180. Raises CellError for invalid text."""
    rules = _LATITUDE if latitude else _LONGITUDE
    if _EXPONENT.fullmatch(text := text.strip().upper()):
        text = f"{float(text.replace(',', '.')):.12f}"
    match = _POSITION.fullmatch(text)
    if not match:
        raise CellError(rules.unreadable)
    before, sign, *texts, after = match.groups()
    # No degree is in the thousands, so a comma can only be a decimal mark.
    parts = [float(text.replace(",", ".")) for text in texts if text]
    letter = before + after
    if len(letter) > 1 or letter not in rules.letters or (letter and sign):
        raise CellError(rules.bad_sign)
    if any(part >= 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise CellError(rules.bad_minutes)
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    negative = sign in ("-", "−") or letter in ("S", "W")
    if not latitude and not negative and rules.limit < degrees <= 360:
        return degrees - 360
    if degrees > rules.limit:
        raise CellError(rules.too_large)
    return -degrees if negative else degrees
