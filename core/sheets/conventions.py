"""Inferring a column's decimal mark and date order, and converting text between conventions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeVar

from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec, Kind
from crabwise.core.sheets import dates, numbers
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import MISSING_CODES, DateOrder, Decimal, OwnKind, ParseOptions
from crabwise.core.sheets.units import get_conversion
from crabwise.core.sheets.values import read_cell

Convention = TypeVar("Convention", Decimal, DateOrder)
# What decided a convention that the column's own cells do not show.
InferenceBasis = Literal["", "other_columns", "whole_counts"]
_SAMPLE = 300


@dataclass(frozen=True)
class Conventions:
    """The decimal mark or date order that was inferred for a column."""

    # None where the column gives no sign and needs none, so that any convention will do.
    decimal: Decimal | None = None
    dates: DateOrder | None = None
    # A word whose value depends on the convention, or "" if there is none.
    ambiguous_word: str = ""
    basis: InferenceBasis = ""

    def parse_options(self, defaults: ParseOptions) -> ParseOptions:
        decimal = defaults.decimal if self.decimal is None else self.decimal
        return replace(
            defaults, decimal=decimal, dates=defaults.dates if self.dates is None else self.dates
        )


# Each sheet of each method seeks its header among the same rows.
@lru_cache(maxsize=4096)
def is_number_or_date(text: str) -> bool:
    return bool(numbers.parse_by_mark(text) or dates.parse_by_order(text))


def infer_kind(cells: Cells) -> OwnKind:
    """Guess from the cells whether a column holds numbers, dates or labels."""
    sample = cells.take(slice(None, None, len(cells) // _SAMPLE + 1)).distinct()
    # Even steps can miss every filled cell of a sparse column, or of one filled in alternate rows.
    return _infer_sample_kind(tuple(sample if _list_filled(sample) else cells.distinct()[:_SAMPLE]))


def _list_filled(sample: Sequence[str]) -> list[str]:
    return [word for word in map(str.strip, sample) if word and word.lower() not in MISSING_CODES]


# Each layout of each method asks it of the same columns, of which a file can have 1,000.
@lru_cache(maxsize=1024)
def _infer_sample_kind(sample: tuple[str, ...]) -> OwnKind:
    words = _list_filled(sample)
    enough = max(0.8 * len(words), 1)
    has_leading_zeros = any(re.fullmatch(r"0[0-9]+", word) for word in words)
    if not has_leading_zeros and sum(bool(numbers.parse_by_mark(word)) for word in words) >= enough:
        return "number"
    return "date" if sum(bool(dates.parse_by_order(word)) for word in words) >= enough else "label"


def infer_conventions(
    columns: Sequence[tuple[Cells, Kind]], stated: ParseOptions, point_is_decimal: bool = False
) -> list[Conventions]:
    """Infer each column's convention from what is `stated`, its own words, then other columns.

    `point_is_decimal` is for sources in which a point can only be a decimal mark.
    """
    marks = {
        at: numbers.collect_decimal_evidence(cells.distinct())
        for at, (cells, kind) in enumerate(columns)
        if kind in ("count", "number")
    }
    orders = {
        at: dates.collect_order_evidence(cells.distinct())
        for at, (cells, kind) in enumerate(columns)
        if kind == "date"
    }
    for required, ambiguous in marks.values():
        if point_is_decimal and any("." in word for word in ambiguous):
            required.add(".")
    inferred = [Conventions()] * len(columns)
    for at, (required, ambiguous) in marks.items():
        decimal, basis = _choose_convention(at, marks, stated.decimal)
        if not decimal and not required and ambiguous and columns[at][1] == "count":
            decimal, basis = _infer_count_decimal(columns[at][0], ambiguous), "whole_counts"
        if required or ambiguous:
            inferred[at] = Conventions(
                decimal, None, "".join(ambiguous[:1]), basis if decimal else ""
            )
    for at, (required_orders, ambiguous) in orders.items():
        order, basis = _choose_convention(at, orders, stated.dates)
        if required_orders or ambiguous:
            inferred[at] = Conventions(None, order, "".join(ambiguous[:1]), basis)
    for at, (_, kind) in enumerate(columns):
        if kind == "label":
            # Nothing was looked at, so nothing may be assumed if it is later used as numbers.
            inferred[at] = Conventions(stated.decimal, stated.dates)
    return inferred


def _choose_convention(
    at: int, evidence: Mapping[int, tuple[set[Convention], list[str]]], stated: Convention
) -> tuple[Convention, InferenceBasis]:
    required, ambiguous = evidence[at]
    if len(required) == 1 and not (stated and ambiguous):
        return next(iter(required)), ""
    if stated or required:
        return stated, ""
    elsewhere = {convention for others, _ in evidence.values() for convention in others}
    if len(elsewhere) == 1:
        return elsewhere.pop(), "other_columns" if ambiguous else ""
    return stated, ""


def _infer_count_decimal(cells: Cells, ambiguous: list[str]) -> Decimal:
    """The one decimal mark that makes every ambiguous word a whole number, or "".

    1,234 is not a count with a decimal comma. Nor is 12,000, if other cells have no decimals.
    """
    marks: tuple[Decimal, ...] = (".", ",")
    some_are_bare = any(word.strip().isdigit() for word in cells.distinct())
    fitting = [
        mark
        for mark in marks
        if all(
            numbers.parse_by_mark(word)[mark].is_integer() and not (some_are_bare and mark in word)
            for word in ambiguous
        )
    ]
    return fitting[0] if len(fitting) == 1 else ""


def convert_notation(text: str, spec: ColumnSpec, old: ParseOptions, new: ParseOptions) -> str:
    """Rewrite text, only if necessary, to mean under `new` what it meant under `old`."""
    if old == new:
        return text
    if spec.kind not in ("count", "number", "date"):
        code = text.strip().lower()
        if old.codes != new.codes and (choice := {c.lower(): v for c, v in old.codes}.get(code)):
            return choice
        return "" if code in old.missing and code not in new.missing else text
    plain_spec = ColumnSpec("", "", "date" if spec.kind == "date" else "number")
    try:
        value = read_cell(text, plain_spec, old)
    except ValueError:
        # What could not be read before must not become readable by accident.
        return (
            f"{text}?" if _try_read_cell(text, plain_spec, new) not in (None, ValueError) else text
        )
    factor, offset = get_conversion(old.unit or spec.unit, new.unit or spec.unit)
    if (value is None or (factor, offset) == (1, 0)) and _try_read_cell(
        text, plain_spec, new
    ) == value:
        return text
    if not isinstance(value, float):
        return ""
    if spec.kind == "date":
        return dates.format_iso(dates.read_moment(text, old.dates))
    digits = numbers.normalize_number(text, old.decimal or next(iter(numbers.parse_by_mark(text))))
    if (factor, offset) != (1, 0) or digits is None:
        digits = f"{value * factor + offset:.12g}"
    if not new.decimal and len(set(numbers.parse_by_mark(digits).values())) > 1:
        digits += "0"  # A fourth decimal cannot be a group of thousands.
    return digits.replace(".", new.decimal or ".")


def _try_read_cell(text: str, spec: ColumnSpec, parse_options: ParseOptions) -> object:
    """The cell's value, or the class ValueError if it cannot be read."""
    try:
        return read_cell(text, spec, parse_options)
    except ValueError:
        return ValueError
