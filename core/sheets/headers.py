"""Recognising which header holds which of a method's columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.sheets.units import unit_named, units_like

_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_LAST_WORD = re.compile(r"(.*[^\s_.,/-])[\s_.,/-]+([^\s_.,/-]+)\s*", re.DOTALL)
# Words in a header that only say "this is a count".
_COUNT_WORDS = {"n", "no", "nr", "num", "number", "count", "counts", "ind", "individuals", "crabs"}
_COUNT_PREFIX = re.compile(r"^(number|num|no|nr|n|#)[\s_.]+(of[\s_.]+)?", re.IGNORECASE)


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


def _spellings(spec: ColumnSpec) -> set[str]:
    names = {spec.name, spec.label, spec.header, *spec.aliases}
    if spec.unit:
        names |= {split_unit(name)[0] for name in names}
    return {simplified(name) for name in names}


def _closeness(header: str, spec: ColumnSpec, spellings: set[str]) -> int:
    """4 if it outranks the column's name, 3 for that, 2 for an alias, 1 with a unit, else 0."""
    plain = simplified(header)
    if plain in spec.outranking:
        return 4
    if plain in (simplified(spec.name), simplified(spec.label), simplified(spec.header)):
        return 3
    if plain in spellings:
        return 2
    name, unit = split_unit(header)
    if spec.kind == "count":
        # "Recaptured (%)" and "Caught (kg)" are not counts, and "Caught (males)" is not all of one.
        if unit and simplified(unit) not in _COUNT_WORDS | {"", "animals"} and len(unit) > 1:
            return 0
        if unit_named(unit) and unit not in ("m", "M"):  # m is also a textbook symbol
            return 0
        name = _COUNT_PREFIX.sub("", name)
    return int(simplified(name) in spellings)


def match_headers(
    headers: Sequence[str], layout: Layout, fixed: Mapping[str, int] | None = None
) -> dict[str, int]:
    """From column names to positions among the headers, starting from those `fixed`.

    A column of numbers that two headers fit equally well is left unmatched, never guessed.
    """
    matched = dict(fixed or {})
    fits = {}
    for spec in layout.columns:
        spellings = _spellings(spec)
        fits[spec.name] = [_closeness(header, spec, spellings) for header in headers]
    contested = set()
    for closeness in (4, 3, 2, 1):
        for spec in layout.columns:
            free = [
                at
                for at, fit in enumerate(fits[spec.name])
                if fit == closeness and at not in matched.values()
            ]
            if free and spec.name not in matched and spec.name not in contested:
                if len(free) == 1 or spec.kind == "label":
                    matched[spec.name] = free[0]
                else:
                    contested.add(spec.name)
    return _with_symbols(headers, layout, matched)


def rivals(headers: Sequence[str], spec: ColumnSpec) -> list[int]:
    """The positions of all the headers that could be this column."""
    spellings = _spellings(spec)
    return [at for at, header in enumerate(headers) if _closeness(header, spec, spellings)]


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
            if len(trial) > len(matched) and not layout.lacking(trial):
                # The rest of the same notation may be there in the other case.
                return _with_symbols(headers, layout, trial)
    return matched


def best_layout(headers: Sequence[str], spec: SheetSpec) -> tuple[Layout, dict[str, int]]:
    """The layout that the headers fit best, and how."""
    layouts = [layout.grown(len(headers)) for layout in spec.layouts]
    fits = [(layout, match_headers(headers, layout)) for layout in layouts]
    return max(
        fits,
        key=lambda fit: (not fit[0].lacking(fit[1]), len(fit[1]), -len(fit[0].lacking(fit[1]))),
    )


def unit_in(header: str, spec: ColumnSpec) -> str:
    """The unit that a header names for this column. An unknown one is returned as written."""
    written = split_unit(header)[1]
    if not spec.unit or simplified(written) in ("", simplified(spec.unit)):
        return ""
    unit = unit_named(written)
    return unit if unit in units_like(spec.unit) else written


def find_header(headers: Sequence[str], wanted: str) -> int | None:
    """The position of a header that the user named, forgiving case and punctuation."""
    if wanted in headers:
        return headers.index(wanted)
    for simplify in (simplified, lambda header: simplified(split_unit(header)[0])):
        close = [at for at, header in enumerate(headers) if simplify(header) == simplified(wanted)]
        if len(close) == 1:
            return close[0]
    return None
