"""A station's latitude and longitude, where its file states them above the header."""

import re
from contextlib import suppress

from crabwise.core.sheets.cell_error import CellError
from crabwise.core.sheets.coordinates import read_degrees

_NUMBER = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = rf"{_NUMBER}(?:[\s°º˚:]+(?:{_NUMBER}\s*['′’]?\s*(?:{_NUMBER}\s*[\"″”']*)?)?)?"
_LETTERED = re.compile(rf"(?<![\w.])({_ANGLE}\s*[NS])[\s,;/]*({_ANGLE}\s*[EW])\b")
_LABELLED = [
    re.compile(rf"\b{word}\b[\s:=,]*([-−]?{_ANGLE}\s*(?:[{letters}]\b)?)(?![\w.])", re.IGNORECASE)
    for word, letters in (("lat(?:itude)?", "NS"), ("lon(?:g|gitude)?", "EW"))
]
# Degrees and minutes, or a decimal comma that was taken for a separator.
_IN_DOUBT = re.compile(r"\W?[0-9]+\s+[0-9]+\s*")
# Canada's lightstations are all in British Columbia, and leave the minus off their longitudes.
_LIGHTSTATION = re.compile(r"^\D+\s((?:4[89]|5[0-5])\.[0-9]+)\s+-?(1[23][0-9]\.[0-9]+)$")


def find_position(preamble: list[str], station: str) -> tuple[float, float] | None:
    """In degrees north and east. Of several, the one on a line that names the station."""
    lines = [re.sub(r"(?i)(?<=[0-9])\s*deg(?:rees?)?\b", "°", line) for line in preamble]
    stated = [(line, pair) for line in lines if (pair := _find_pair(line))]
    pairs = {pair for line, pair in stated if station and station.casefold() in line.casefold()}
    pairs = pairs or {pair for _, pair in stated}
    if not pairs:
        north, east = ({m[1] for m in map(each.search, lines) if m} for each in _LABELLED)
        pairs = {(latitude, longitude) for latitude in north for longitude in east}
    if len(pairs) == 1 and not any(map(_IN_DOUBT.fullmatch, min(pairs))):
        latitude, longitude = pairs.pop()
        with suppress(CellError):
            return read_degrees(latitude, True), read_degrees(longitude, False)
    return None


def _find_pair(line: str) -> tuple[str, str] | None:
    if match := _LETTERED.search(line):
        return match[1], match[2]
    return (match[1], f"-{match[2]}") if (match := _LIGHTSTATION.match(line)) else None
