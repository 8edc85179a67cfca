"""The units that a header or a user can name, and conversion between them."""

import re
import unicodedata
from typing import NamedTuple

from crabwise.core.sheets.cell_error import CellError


class _Unit(NamedTuple):
    dimension: str
    # In the base unit of what it measures, a value is `size * value + zero`.
    size: float
    spellings: str = ""
    zero: float = 0.0


_UNITS = {
    "mm": _Unit("length", 0.001, "millimetre millimeter"),
    "cm": _Unit("length", 0.01, "centimetre centimeter"),
    "m": _Unit("length", 1, "metre meter"),
    "km": _Unit("length", 1000, "kilometre kilometer"),
    "in": _Unit("length", 0.0254, "inch inches"),
    "ft": _Unit("length", 0.3048, "foot feet"),
    "fathom": _Unit("length", 1.8288, "fm ftm"),
    "nmi": _Unit("length", 1852, "nm nauticalmile"),
    "m²": _Unit("area", 1, "sqm squaremetre squaremeter"),
    "ha": _Unit("area", 1e4, "hectare"),
    "km²": _Unit("area", 1e6, "sqkm squarekilometre squarekilometer"),
    "nmi²": _Unit("area", 1852**2, "nm2 sqnmi sqnm squarenauticalmile"),
    "mg": _Unit("mass", 1e-6, "milligram"),
    "g": _Unit("mass", 0.001, "gram gramme gr gm"),
    "kg": _Unit("mass", 1, "kilogram kilo"),
    "t": _Unit("mass", 1000, "tonne"),
    "oz": _Unit("mass", 0.028349523125, "ounce"),
    "lb": _Unit("mass", 0.45359237, "pound"),
    "kg/km²": _Unit("density", 1),
    "kg/ha": _Unit("density", 100),
    "kg/nmi²": _Unit("density", 1 / 1.852**2, "kgnm2"),
    "t/km²": _Unit("density", 1000),
    "min": _Unit("time", 1 / 60, "minute"),
    "h": _Unit("time", 1, "hr hour hhmm"),
    "d": _Unit("time", 24, "day night"),
    "°C": _Unit("temperature", 1, "degc celsius degreec degreesc degreecelsius degreescelsius"),
    "°F": _Unit(
        "temperature", 5 / 9, "degf fahrenheit degreef degreesf degreefahrenheit", -160 / 9
    ),
    "kelvin": _Unit("temperature", 1, "degk degreek degreesk degreekelvin", -273.15),
    # The scales of salinity differ by less than any rearing table can tell.
    "ppt": _Unit("salinity", 1, "psu pss pss78 permil"),
    "0–1": _Unit("share", 1, "fraction proportion share"),
    "%": _Unit("share", 0.01, "percent pct"),
}


def _normalize_spelling(text: str) -> str:
    return re.sub(r"[^a-z0-9%]", "", unicodedata.normalize("NFKC", text.replace("º", "")).lower())


_BY_SPELLING = {
    _normalize_spelling(spelling) + plural: name
    for name, unit in _UNITS.items()
    for spelling in (name, *unit.spellings.split())
    for plural in (("", "s") if len(spelling) > 2 or spelling in ("lb", "hr") else ("",))
}


def parse_unit(text: str) -> str:
    """The canonical name of the unit that the text spells, or "" if it spells none."""
    key = _normalize_spelling(text)
    # Without its dash, 0–1 would be the number 0.1 or the label 01.
    return (
        "" if key.isdecimal() and not re.search("0 ?[-–] ?1", text) else _BY_SPELLING.get(key, "")
    )


def list_convertible_units(unit: str) -> list[str]:
    """The units that convert to this one, itself among them."""
    if unit not in _UNITS:
        return [unit] if unit else []
    return [name for name, other in _UNITS.items() if other.dimension == _UNITS[unit].dimension]


def get_conversion(source: str, target: str) -> tuple[float, float]:
    """The factor and the offset that turn one unit into the other."""
    if not source or not target or source == target:
        return 1.0, 0.0
    if source not in list_convertible_units(target):
        raise CellError(
            "{cell} is in {source}, which cannot be converted to {target}.",
            source=source,
            target=target,
        )
    old, new = _UNITS[source], _UNITS[target]
    return old.size / new.size, (old.zero - new.zero) / new.size
