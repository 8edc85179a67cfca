"""Latitudes and longitudes in degrees, minutes and seconds, with signs or compass letters."""

import re

_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"
_POSITION = re.compile(
    rf"([NSEW]?)\s*([+\-−]?){_NUMBER}(?:\s*[°º˚:]\s*|\s+|(?![0-9]))"
    rf"(?:{_NUMBER}(?:\s*['′’:]\s*|\s+|(?![0-9]))(?:{_NUMBER}\s*(?:[\"″”]|'')?)?)?\s*([NSEW]?)"
)
# With its sign, an exponent cannot be mistaken for the E of east.
_EXPONENT = re.compile(r"[+-]?[0-9](?:[.,][0-9]+)?E[+-][0-9]{1,2}")


def read_degrees(text: str, latitude: bool) -> float:
    """Decimal degrees, longitudes from −180 to 180. Raises ValueError with the reason."""
    what, letters, limit = ("latitude", "NS", 90) if latitude else ("longitude", "EW", 180)
    if _EXPONENT.fullmatch(text := text.strip().upper()):
        text = f"{float(text.replace(',', '.')):.12f}"
    match = _POSITION.fullmatch(text)
    if not match:
        raise ValueError(f"is not a {what}")
    before, sign, *texts, after = match.groups()
    # No degree is in the thousands, so a comma can only be a decimal mark.
    parts = [float(text.replace(",", ".")) for text in texts if text]
    letter = before + after
    if len(letter) > 1 or letter not in letters or (letter and sign):
        raise ValueError(f"is not a {what}: give a sign, or one of the letters {letters}")
    if any(part >= 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError(f"is not a {what}: check its minutes and seconds")
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    negative = sign in ("-", "−") or letter in ("S", "W")
    if not latitude and not negative and limit < degrees <= 360:
        return degrees - 360
    if degrees > limit:
        raise ValueError(f"is too large for a {what}")
    return -degrees if negative else degrees
