"""Recognising which header holds which of a method's columns."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from functools import lru_cache

from crabwise.core.analysis.sheets import ColumnSpec, Layout
from crabwise.core.sheets.header_words import split_header
from crabwise.core.sheets.units import list_convertible_units, parse_unit

# Between the upper and the lower part of a header that was written on two rows.
TIER_SEPARATOR = ": "
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.*[^\s_.,/-])[\s_.,/-]+([^\s_.,/-]+)\s*", re.DOTALL)
# Words in a header that only say "this is a count".
_COUNT_WORDS = {"n", "no", "nr", "num", "number", "count", "counts", "ind", "individuals", "crabs"}
_COUNT_PREFIX = re.compile(r"^(number|num|no|nr|n|#)[\s_.]+(of[\s_.]+)?", re.IGNORECASE)
# For each kind of column, the words that add nothing to its name.
_FILLER_WORDS = {
    "label": {"number", "id", "name", "code", "label", "geog", "geographic", "sampling"},
    "number": {"total", "animals", "body", "shell", "class", "value", "measured", "in"},
    "count": {"number", "count", "animals"},
    "choice": {"code", "animals"},
    "date": {"time", "local", "utc", "gmt"},
    "latitude": {"decimal", "gps"},
    "longitude": {"decimal", "gps"},
}
# Words that make a header a remark on a column, or a statistic of it.
_QUALIFIER_WORDS = {
    *("type", "note", "notes", "comment", "comments", "remarks", "flag", "qc", "unit", "method"),
    *("se", "sd", "cv", "error", "min", "max", "%", "percent", "per", "rate", "missing"),
    *("time", "date", "condition", "stage"),
}


class HeaderMatch(IntEnum):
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


# Whether the cells under the header at a position confirm its match to a column.
MatchCheck = Callable[[int, ColumnSpec, HeaderMatch], bool]


@lru_cache(maxsize=4096)
def normalize_header(header: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    letters = unicodedata.normalize("NFKD", header).casefold()
    return "".join(char for char in letters if char.isalnum() or char == "%")


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, str]:
    """A header's name and whatever stands where a unit would."""
    if match := _BRACKETED.fullmatch(header):
        return match[1], match[2].strip()
    if (match := _LAST_WORD.fullmatch(header)) and parse_unit(match[2]):
        return match[1], match[2]
    return header, ""


def rate_header(header: str, spec: ColumnSpec) -> HeaderMatch:
    return rate_headers((header,), spec).get(0, HeaderMatch.NONE)


def rate_headers(headers: Sequence[str], spec: ColumnSpec) -> dict[int, HeaderMatch]:
    """Those that fit at all, by position and in order."""
    names = (spec.name, spec.label, spec.header, *spec.aliases)
    is_sought = spec.sought or spec.required
    column = names, spec.kind, spec.unit, spec.outranking, spec.guesses, is_sought
    # A numbered series has a column for every header, so trying all pairs would take their square.
    index, texts = _index_headers(tuple(headers)), (*names, *spec.guesses, *spec.outranking)
    near = sorted({at for clue in _gather_clues(texts) & index.keys() for at in index[clue]})
    fits = (max(_rate_against_names(p, *column) for p in _tiers(headers[at])) for at in near)
    return {at: fit for at, fit in zip(near, fits, strict=True) if fit}


def _tiers(header: str) -> tuple[str, ...]:
    """It, and its lower part if it has two."""
    return header, header.rpartition(TIER_SEPARATOR)[2]


@lru_cache(maxsize=256)
def _index_headers(headers: tuple[str, ...]) -> dict[str, list[int]]:
    index: dict[str, list[int]] = {}
    for at, header in enumerate(headers):
        for clue in _gather_clues(_tiers(header)):
            index.setdefault(clue, []).append(at)
    return index


@lru_cache(maxsize=8192)
def _gather_clues(texts: tuple[str, ...]) -> frozenset[str]:
    """Their words and spellings. A header and a column's names that share none cannot match."""
    bare = [split_unit(text)[0] for text in texts]
    forms = {*texts, *bare, *(_COUNT_PREFIX.sub("", name) for name in bare)}
    return frozenset(clue for f in forms for clue in (normalize_header(f), *split_header(f)))


@lru_cache(maxsize=32_768)
def _rate_against_names(
    header: str,
    names: tuple[str, ...],
    kind: str,
    unit: str,
    outranking: tuple[str, ...],
    guesses: tuple[str, ...],
    is_sought: bool,
) -> HeaderMatch:
    """`names` are the column's name, label and header, and then its aliases."""
    plain, bare = normalize_header(header), [split_unit(name)[0] for name in names if unit]
    spellings = set(map(normalize_header, (*names, *bare)))
    if plain in outranking:
        return HeaderMatch.OUTRANKING
    if plain in map(normalize_header, guesses):
        return HeaderMatch.GUESS
    if plain in map(normalize_header, names[:3]):
        return HeaderMatch.NAME
    if plain in spellings:
        return HeaderMatch.ALIAS
    name, unit_text = split_unit(header)
    if kind == "count":
        # "Recaptured (%)" and "Caught (kg)" are not counts, and "Caught (males)" is not all of one.
        if len(unit_text) > 1 and normalize_header(unit_text) not in _COUNT_WORDS | {"", "animals"}:
            return HeaderMatch.NONE
        if parse_unit(unit_text) and unit_text not in ("m", "M"):  # m is also a textbook symbol
            return HeaderMatch.NONE
    if normalize_header(_COUNT_PREFIX.sub("", name) if kind == "count" else name) in spellings:
        return HeaderMatch.WITH_UNIT
    if not is_sought or (parse_unit(unit_text) and unit and not _is_convertible(unit_text, unit)):
        return HeaderMatch.NONE
    words = split_header(name if _is_convertible(unit_text, unit) else header)
    units = {word for word in words if len(word) > 1 and _is_convertible(word, unit)}
    return _rate_by_words(words, (*names, *bare), guesses, _FILLER_WORDS.get(kind, set()) | units)


def _rate_by_words(
    header: Sequence[str], names: Sequence[str], guesses: Sequence[str], filler: set[str]
) -> HeaderMatch:
    words = set(header)
    named, guessed = (
        [
            name_words
            for name_words in (set(split_header(text)) for text in texts)
            if name_words and name_words <= words
        ]
        for texts in (names, guesses)
    )
    # "Lobsters" may be their number, but names no column of animals' tags.
    named = [
        name_words
        for name_words in named
        if name_words - filler - {"animals"} or "count" in name_words
    ]
    if any(words - name_words <= filler for name_words in named):
        return HeaderMatch.WORDS
    if any(words - name_words <= filler for name_words in guessed):
        return HeaderMatch.GUESS
    # "Number short" is a count, and "Vial number" is not.
    guessed = [
        name_words for name_words in guessed if name_words != {"number"} or header[0] == "number"
    ]
    return (
        HeaderMatch.PART
        if (named or guessed) and not words & _QUALIFIER_WORDS
        else HeaderMatch.NONE
    )


def _is_convertible(unit_text: str, unit: str) -> bool:
    return parse_unit(unit_text) in list_convertible_units(unit)


def match_headers(
    headers: Sequence[str],
    layout: Layout,
    fixed: Mapping[str, int] | None = None,
    confirm: MatchCheck = lambda _at, _spec, _fit: True,
) -> dict[str, int]:
    """From column names to positions among the headers, starting from those `fixed`.

    A column of numbers that two headers fit equally well is left unmatched, never guessed.
    """
    matched = dict(fixed or {})
    fits = {spec.name: rate_headers(headers, spec) for spec in layout.columns}
    contested = set()
    for level in reversed(range(HeaderMatch.WORDS, len(HeaderMatch))):
        if level == HeaderMatch.WORDS:
            matched = _match_symbols(headers, layout, matched)
        for spec in layout.columns:
            if (
                level not in fits[spec.name].values()
                or spec.name in matched
                or spec.name in contested
            ):
                continue
            unassigned = [
                at
                for at, fit in fits[spec.name].items()
                if fit == level and at not in matched.values() and confirm(at, spec, fit)
            ]
            if len(unassigned) == 1 or (unassigned and spec.kind == "label"):
                matched[spec.name] = unassigned[0]
            elif unassigned:
                contested.add(spec.name)
    return matched


def _match_symbols(
    headers: Sequence[str], layout: Layout, matched: dict[str, int]
) -> dict[str, int]:
    """Add the columns headed by textbook symbols, such as n, m and R, if they fill the layout."""
    for fold in (str, str.casefold):
        symbols = [fold(split_unit(header)[0].strip()) for header in headers]
        for notation in layout.notations:
            trial = dict(matched)
            for name, symbol in notation.items():
                unassigned = [
                    at
                    for at, found in enumerate(symbols)
                    if found == fold(symbol) and at not in trial.values()
                ]
                if len(unassigned) == 1:
                    trial.setdefault(name, unassigned[0])
            if len(trial) > len(matched) and not layout.missing_columns(trial):
                # The rest of the same notation may be there in the other case.
                return _match_symbols(headers, layout, trial)
    return matched


def find_header_unit(header: str, spec: ColumnSpec) -> str:
    """The unit that a header names for this column. An unknown one is returned as written."""
    unit_text = split_unit(header)[1]
    if not spec.unit or normalize_header(unit_text) == normalize_header(spec.unit):
        return ""
    # It may also stand in the middle, as in "Temperature (*F) c:1" or "HoursSoak".
    elsewhere = [*_IN_BRACKETS.findall(header), *(w for w in split_header(header) if len(w) > 1)]
    for each in (unit_text,) if normalize_header(unit_text) else elsewhere:
        if _is_convertible(each, spec.unit):
            return parse_unit(each)
    return unit_text if normalize_header(unit_text) else ""


def find_header(headers: Sequence[str], wanted: str) -> int | None:
    """The position of a header that the user named, forgiving case and punctuation."""
    if wanted in headers:
        return headers.index(wanted)
    lower = [header.rpartition(TIER_SEPARATOR)[2] for header in headers]
    for forms in (headers, [split_unit(header)[0] for header in headers], lower):
        close = [
            at
            for at, form in enumerate(forms)
            if normalize_header(form) == normalize_header(wanted)
        ]
        if len(close) == 1:
            return close[0]
    return None
