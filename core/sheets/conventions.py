"""Working out how columns of text were written, and rewriting them for another column."""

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
from crabwise.core.sheets.units import conversion
from crabwise.core.sheets.values import read_cell

Convention = TypeVar("Convention", Decimal, DateOrder)
# What decided a convention that the column's own cells do not show.
InferredFrom = Literal["", "other_columns", "whole_counts"]
_SAMPLE = 300


@dataclass(frozen=True)
class Conventions:
    """What is known of a column's convention, and a word that turns on it."""

    # None where the column gives no sign and needs none, so that any convention will do.
    decimal: Decimal | None = None
    dates: DateOrder | None = None
    # Blank when every word reads the same either way.
    open_word: str = ""
    because: InferredFrom = ""

    def reading(self, otherwise: ParseOptions) -> ParseOptions:
        decimal = otherwise.decimal if self.decimal is None else self.decimal
        return replace(
            otherwise, decimal=decimal, dates=otherwise.dates if self.dates is None else self.dates
        )


def is_value(text: str) -> bool:
    return bool(numbers.readings(text) or dates.readings(text))


def infer_kind(cells: Cells) -> OwnKind:
    """What a column that no method claims seems to hold."""
    return _kind_of(tuple(cells.take(slice(None, None, len(cells) // _SAMPLE + 1)).distinct()))


# Each layout of each method asks it of the same columns.
@lru_cache(maxsize=256)
def _kind_of(sample: tuple[str, ...]) -> OwnKind:
    words = [word for word in map(str.strip, sample) if word and word.lower() not in MISSING_CODES]
    enough = max(0.8 * len(words), 1)
    has_leading_zeros = any(re.fullmatch(r"0[0-9]+", word) for word in words)
    if not has_leading_zeros and sum(bool(numbers.readings(word)) for word in words) >= enough:
        return "number"
    return "date" if sum(bool(dates.readings(word)) for word in words) >= enough else "label"


def infer_conventions(
    columns: Sequence[tuple[Cells, Kind]], told: ParseOptions, native_point: bool = False
) -> list[Conventions]:
    """Decide each column's convention: by what the user `told`, its own words, then its neighbours.

    `native_point` is for sources in which a point can only be a decimal mark.
    """
    marks = {
        at: numbers.decimal_evidence(cells.distinct())
        for at, (cells, kind) in enumerate(columns)
        if kind in ("count", "number")
    }
    orders = {
        at: dates.order_evidence(cells.distinct())
        for at, (cells, kind) in enumerate(columns)
        if kind == "date"
    }
    for insisted, open_words in marks.values():
        if native_point and any("." in word for word in open_words):
            insisted.add(".")
    settled = [Conventions()] * len(columns)
    for at, (insisted, open_words) in marks.items():
        decimal, because = _decide(at, marks, told.decimal)
        if not decimal and not insisted and open_words and columns[at][1] == "count":
            decimal, because = _mark_for_counts(columns[at][0], open_words), "whole_counts"
        if insisted or open_words:
            settled[at] = Conventions(
                decimal, None, "".join(open_words[:1]), because if decimal else ""
            )
    for at, (insisted_orders, open_words) in orders.items():
        order, because = _decide(at, orders, told.dates)
        if insisted_orders or open_words:
            settled[at] = Conventions(None, order, "".join(open_words[:1]), because)
    for at, (_, kind) in enumerate(columns):
        if kind == "label":
            # Nothing was looked at, so nothing may be assumed if it is later used as numbers.
            settled[at] = Conventions(told.decimal, told.dates)
    return settled


def _decide(
    at: int, evidence: Mapping[int, tuple[set[Convention], list[str]]], told: Convention
) -> tuple[Convention, InferredFrom]:
    insisted, open_words = evidence[at]
    if len(insisted) == 1 and not (told and open_words):
        return next(iter(insisted)), ""
    if told or insisted:
        return told, ""
    elsewhere = {convention for others, _ in evidence.values() for convention in others}
    if len(elsewhere) == 1:
        return elsewhere.pop(), "other_columns" if open_words else ""
    return told, ""


def _mark_for_counts(cells: Cells, open_words: list[str]) -> Decimal:
    """1,234 is no count with a decimal comma. Nor is 12,000, unless all have three decimals."""
    marks: tuple[Decimal, ...] = (".", ",")
    some_are_bare = any(word.strip().isdigit() for word in cells.distinct())
    fitting = [
        mark
        for mark in marks
        if all(
            numbers.readings(word)[mark].is_integer() and not (some_are_bare and mark in word)
            for word in open_words
        )
    ]
    return fitting[0] if len(fitting) == 1 else ""


def convert_notation(text: str, spec: ColumnSpec, old: ParseOptions, new: ParseOptions) -> str:
    """Text that means under the new reading what it meant under the old. It changes if it must."""
    if old == new:
        return text
    if spec.kind not in ("count", "number", "date"):
        code = text.strip().lower()
        if old.codes != new.codes and (meant := {c.lower(): v for c, v in old.codes}.get(code)):
            return meant
        return "" if code in old.missing and code not in new.missing else text
    loose = ColumnSpec("", "", "date" if spec.kind == "date" else "number")
    try:
        value = read_cell(text, loose, old)
    except ValueError:
        # What could not be read before must not become readable by accident.
        return f"{text}?" if _reads_as(text, loose, new) not in (None, ValueError) else text
    factor, offset = conversion(old.unit or spec.unit, new.unit or spec.unit)
    if (value is None or (factor, offset) == (1, 0)) and _reads_as(text, loose, new) == value:
        return text
    if not isinstance(value, float):
        return ""
    if spec.kind == "date":
        return dates.iso(dates.read_moment(text, old.dates))
    digits = numbers.with_point(text, old.decimal or next(iter(numbers.readings(text))))
    if (factor, offset) != (1, 0) or digits is None:
        digits = f"{value * factor + offset:.12g}"
    if not new.decimal and len(set(numbers.readings(digits).values())) > 1:
        digits += "0"  # A fourth decimal cannot be a group of thousands.
    return digits.replace(".", new.decimal or ".")


def _reads_as(text: str, spec: ColumnSpec, reading: ParseOptions) -> object:
    try:
        return read_cell(text, spec, reading)
    except ValueError:
        return ValueError
