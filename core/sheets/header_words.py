"""The words of a header, however they are joined, abbreviated or ordered."""

import re
import unicodedata
from functools import lru_cache

_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+|[0-9]+|[%#]")
_SPELLINGS = {
    "weight": "wt wgt wght weights mass",
    "length": "len lngt lgth lengths",
    "width": "wid wdth widths",
    "number": "num no nr nbr nb n # numbers",
    "count": "cnt ct counts",
    "total": "tot",
    "latitude": "lat",
    "longitude": "lon long",
    "location": "loc",
    "station": "stn sta",
    "distance": "dist",
    "temperature": "temp",
    "frequency": "freq",
    "quantity": "qty",
    "carapace": "carap cara",
    "predator": "pred",
    "hours": "hrs hr h",
    "nights": "night",
    "soak": "soaked soaking",
    "retrieve": "retrieved retrieval pull pulled lift lifted check checked",
    "haul": "hauled",
    "deploy": "deployed deployment",
    "capture": "captured",
    "unit": "units uom",
    "trap": "pot creel",
    "traps": "pots creels",
    "colour": "color",
    "year": "yr yyyy yy ano annee jahr",
    "month": "mo mon mes mois monat",
    "day": "dd dy dia jour",
    "animals": "animal crab crabs lobster lobsters crayfish prawns shrimp individuals ind indiv",
}
_FULL_WORDS = {short: word for word, shorts in _SPELLINGS.items() for short in shorts.split()}
_STOP_WORDS = {"of", "the", "at"}

_IDENTIFIER_WORDS = {
    *("id", "code", "key", "year", "month", "day", "date", "site", "station", "haul", "tow", "set"),
    *("trap", "tag", "plot", "block", "tank", "cage", "tile", "transect", "quadrat", "trip"),
    *("cruise", "survey", "vessel", "stratum", "sample", "specimen", "stomach", "group", "string"),
    *("treatment", "replicate", "hauljoin", "predjoin", "zone", "region", "location"),
}

_KNOWN_WORDS = {
    *_FULL_WORDS,
    *_SPELLINGS,
    *_IDENTIFIER_WORDS,
    *["sex", "size", "catch", "area", "swept", "time", "days", "name", "start"],
}


def _split_compound(word: str, max_parts: int = 3) -> list[str]:
    """Split a word such as "setnum" into known words. Empty if that cannot be done."""
    if word in _KNOWN_WORDS:
        return [word]
    for cut in range(len(word) - 2, 2, -1) if max_parts > 1 else ():
        if word[:cut] in _KNOWN_WORDS and (rest := _split_compound(word[cut:], max_parts - 1)):
            return [word[:cut], *rest]
    return []


@lru_cache(maxsize=8192)
def split_header(header: str) -> tuple[str, ...]:
    """`TrapNum` and `trap_no.` both give ("trap", "number")."""
    letters = unicodedata.normalize("NFKD", header[:200])
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    words = _WORD.findall(_BOUNDARY.sub(" ", plain).casefold())
    words = [part for word in words for part in _split_compound(word) or [word]]
    return tuple(_FULL_WORDS.get(word, word) for word in words if word not in _STOP_WORDS)


def is_species_header(header: str) -> bool:
    return set(split_header(header)) - {"name", "code"} in ({"species"}, {"taxon"})


def is_identifier_header(header: str) -> bool:
    """Whether numbers under this header are labels, such as years or traps, and not amounts."""
    words = [word for word in split_header(header) if word != "number"]
    return bool(words) and words[-1] in _IDENTIFIER_WORDS and "per" not in words
