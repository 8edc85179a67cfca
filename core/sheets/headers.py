"""Recognising which header holds which of a method's columns."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from functools import lru_cache

from crabwise.core.analysis.sheets import ColumnSpec, Layout
from crabwise.core.sheets.header_words import words_in
from crabwise.core.sheets.units import unit_named, units_like

# Between the upper and the lower part of a header that was written on two rows.
TIERS = ": "
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.*[^\s_.,/-])[\s_.,/-]+([^\s_.,/-]+)\s*", re.DOTALL)
# Words in a header that only say "this is a count".
_COUNT_WORDS = {"n", "no", "nr", "num", "number", "count", "counts", "ind", "individuals", "crabs"}
_COUNT_PREFIX = re.compile(r"^(number|num|no|nr|n|#)[\s_.]+(of[\s_.]+)?", re.IGNORECASE)
# For each kind of column, the words that add nothing to its name.
_IDLE_WORDS = {
    "label": {"number", "id", "name", "code", "label", "geog", "geographic", "sampling"},
    "number": {"total", "animals", "body", "shell", "class", "value", "measured", "in"},
    "count": {"number", "count", "animals"},
    "choice": {"code", "animals"},
    "date": {"time", "local", "utc", "gmt"},
    "latitude": {"decimal", "gps"},
    "longitude": {"decimal", "gps"},
}
# Words that make a header a remark on a column, or a statistic of it.
_ASIDES = {
    *("type", "note", "notes", "comment", "comments", "remarks", "flag", "qc", "unit", "method"),
    *("se", "sd", "cv", "error", "min", "max", "%", "percent", "per", "rate", "missing"),
    *("time", "date", "condition", "stage"),
}


class Closeness(IntEnum):
    """How well a header fits a column."""

    NONE = 0
    # It has the words of one of the column's names, and others.
    PART = 1
    GUESS = 2
    # It has those words, and no other that matters.
    WORDS = 3
    WITH_UNIT = 4
    ALIAS = 5
    NAME = 6
    OUTRANKING = 7


# Whether the cells under the header at a position bear out a fit.
Evidence = Callable[[int, ColumnSpec, Closeness], bool]


@lru_cache(maxsize=4096)
def simplified(header: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    letters = unicodedata.normalize("NFKD", header).casefold()
    return "".join(char for char in letters if char.isalnum() or char == "%")


def split_unit(header: str) -> tuple[str, str]:
    """A header's name and whatever stands where a unit would."""
    if match := _BRACKETED.fullmatch(header):
        return match[1], match[2].strip()
    if (match := _LAST_WORD.fullmatch(header)) and unit_named(match[2]):
        return match[1], match[2]
    return header, ""


def closeness(header: str, spec: ColumnSpec) -> Closeness:
    names = (spec.name, spec.label, spec.header, *spec.aliases)
    is_sought = spec.sought or spec.required
    return max(
        _closeness(each, names, spec.kind, spec.unit, spec.outranking, spec.guesses, is_sought)
        for each in {header, header.rpartition(TIERS)[2]}
    )


@lru_cache(maxsize=32_768)
def _closeness(
    header: str,
    names: tuple[str, ...],
    kind: str,
    unit: str,
    outranking: tuple[str, ...],
    guesses: tuple[str, ...],
    is_sought: bool,
) -> Closeness:
    """`names` are the column's name, label and header, and then its aliases."""
    plain, bare = simplified(header), [split_unit(name)[0] for name in names if unit]
    spellings = set(map(simplified, (*names, *bare)))
    if plain in outranking:
        return Closeness.OUTRANKING
    if plain in map(simplified, guesses):
        return Closeness.GUESS
    if plain in map(simplified, names[:3]):
        return Closeness.NAME
    if plain in spellings:
        return Closeness.ALIAS
    name, written = split_unit(header)
    if kind == "count":
        # "Recaptured (%)" and "Caught (kg)" are not counts, and "Caught (males)" is not all of one.
        if len(written) > 1 and simplified(written) not in _COUNT_WORDS | {"", "animals"}:
            return Closeness.NONE
        if unit_named(written) and written not in ("m", "M"):  # m is also a textbook symbol
            return Closeness.NONE
    if simplified(_COUNT_PREFIX.sub("", name) if kind == "count" else name) in spellings:
        return Closeness.WITH_UNIT
    if not is_sought or (unit_named(written) and unit and not _convertible(written, unit)):
        return Closeness.NONE
    words = words_in(name if _convertible(written, unit) else header)
    units = {word for word in words if len(word) > 1 and _convertible(word, unit)}
    return _by_words(words, (*names, *bare), guesses, _IDLE_WORDS.get(kind, set()) | units)


def _by_words(
    header: Sequence[str], names: Sequence[str], guesses: Sequence[str], idle: set[str]
) -> Closeness:
    words = set(header)
    named, guessed = (
        [own for own in (set(words_in(text)) for text in texts) if own and own <= words]
        for texts in (names, guesses)
    )
    # "Lobsters" may be their number, but names no column of animals' tags.
    named = [own for own in named if own - idle - {"animals"} or "count" in own]
    if any(words - own <= idle for own in named):
        return Closeness.WORDS
    if any(words - own <= idle for own in guessed):
        return Closeness.GUESS
    # "Number short" is a count, and "Vial number" is not.
    guessed = [own for own in guessed if own != {"number"} or header[0] == "number"]
    return Closeness.PART if (named or guessed) and not words & _ASIDES else Closeness.NONE


def _convertible(written: str, unit: str) -> bool:
    return unit_named(written) in units_like(unit)


def match_headers(
    headers: Sequence[str],
    layout: Layout,
    fixed: Mapping[str, int] | None = None,
    evidence: Evidence = lambda _at, _spec, _fit: True,
) -> dict[str, int]:
    """From column names to positions among the headers, starting from those `fixed`.

    A column of numbers that two headers fit equally well is left unmatched, never guessed.
    """
    matched = dict(fixed or {})
    fits = {spec.name: [closeness(header, spec) for header in headers] for spec in layout.columns}
    contested = set()
    for level in reversed(range(Closeness.WORDS, len(Closeness))):
        if level == Closeness.WORDS:
            matched = _with_symbols(headers, layout, matched)
        for spec in layout.columns:
            if spec.name in matched or spec.name in contested:
                continue
            free = [
                at
                for at, fit in enumerate(fits[spec.name])
                if fit == level and at not in matched.values() and evidence(at, spec, fit)
            ]
            if len(free) == 1 or (free and spec.kind == "label"):
                matched[spec.name] = free[0]
            elif free:
                contested.add(spec.name)
    return matched


def _with_symbols(
    headers: Sequence[str], layout: Layout, matched: dict[str, int]
) -> dict[str, int]:
    for fold in (str, str.casefold):
        symbols = [fold(split_unit(header)[0].strip()) for header in headers]
        for notation in layout.notations:
            trial = dict(matched)
            for name, symbol in notation.items():
                free = [
                    at
                    for at, found in enumerate(symbols)
                    if found == fold(symbol) and at not in trial.values()
                ]
                if len(free) == 1:
                    trial.setdefault(name, free[0])
            if len(trial) > len(matched) and not layout.missing_columns(trial):
                # The rest of the same notation may be there in the other case.
                return _with_symbols(headers, layout, trial)
    return matched


def unit_in(header: str, spec: ColumnSpec) -> str:
    """The unit that a header names for this column. An unknown one is returned as written."""
    written = split_unit(header)[1]
    if not spec.unit or simplified(written) == simplified(spec.unit):
        return ""
    # It may also stand in the middle, as in "Temperature (*F) c:1" or "HoursSoak".
    elsewhere = [*_IN_BRACKETS.findall(header), *(w for w in words_in(header) if len(w) > 1)]
    for each in (written,) if simplified(written) else elsewhere:
        if _convertible(each, spec.unit):
            return unit_named(each)
    return written if simplified(written) else ""


def find_header(headers: Sequence[str], wanted: str) -> int | None:
    """The position of a header that the user named, forgiving case and punctuation."""
    if wanted in headers:
        return headers.index(wanted)
    lower = [header.rpartition(TIERS)[2] for header in headers]
    for forms in (headers, [split_unit(header)[0] for header in headers], lower):
        close = [at for at, form in enumerate(forms) if simplified(form) == simplified(wanted)]
        if len(close) == 1:
            return close[0]
    return None
