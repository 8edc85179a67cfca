"""A table's columns as people read them: each estimate together with its interval."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.table import NO_VALUE, Field, Table
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_scientific

_LABELS = ("year", "row", "tag")
_WHOLE_PART = re.compile(r"^-?\d{4,}")
# Where every estimate is at least this, a tenth of an animal is only noise.
_MANY_ANIMALS = 100
_MOST_ALIKE = 5000
Rounding = Callable[[float], str]


@dataclass(frozen=True)
class ReadingColumn:
    field: Field
    header: str
    # The fields of its low and high limits.
    limits: tuple[Field, Field] | None = None

    @property
    def fields(self) -> tuple[Field, ...]:
        return self.field, *(self.limits or ())

    def rounding(self, table: Table) -> Rounding:
        """For a column of numbers. Nobody reads down a very long one, and it follows each edit."""
        if len(table) > _MOST_ALIKE:
            return self.field.shown
        return choose_rounding(self.field, np.array([table.columns[f.name] for f in self.fields]))

    def writer(self, table: Table, decimal: str = ".") -> Callable[[int], tuple[str, str]]:
        """From a row to its value, and its interval in brackets or else a blank."""
        rounding = self.rounding(table) if self.field.numeric else None
        is_marked = marks_thousands(table, self.field)

        def show(value: Any) -> str:
            if rounding is None:
                return self.field.shown(value)
            return format_number(rounding, is_marked, decimal, float(value))

        def write(row: int) -> tuple[str, str]:
            value, *ends = (show(table.columns[field.name][row]) for field in self.fields)
            return value, bracket_limits(*ends) if ends else ""

        return write

    def texts(self, table: Table, row: int, decimal: str = ".") -> tuple[str, str]:
        """For one row. A `writer` is quicker for many."""
        return self.writer(table, decimal)(row)


def marks_thousands(table: Table, field: Field) -> bool:
    """Not in a year, a row's number or a tag."""
    is_label = field.is_copied or field.name in table.key or field.name.lower() in _LABELS
    return field.form != "exact" or not is_label


def choose_rounding(field: Field, parts: Floats) -> Rounding:
    """Alike down a column. `parts` has a row of estimates, and then any rows of limits."""
    if field.form not in ("animals", "measure", "vast"):
        return field.shown
    sizes, estimates = (abs(each[np.isfinite(each) & (each != 0)]) for each in (parts, parts[0]))
    is_whole = (sizes % 1 == 0).all()
    if field.form == "animals" and (is_whole or (estimates >= _MANY_ANIMALS).all()):
        return "{:z.0f}".format
    if field.form == "animals" and (sizes < 10_000).all():
        return "{:z.1f}".format
    if field.form == "measure" and is_whole and (sizes < 1e15).all():
        return "{:z.0f}".format
    if field.form == "vast" and (sizes >= 1e6).any():
        return lambda number: format_scientific(number) if number else "0"
    return field.shown


def format_number(rounding: Rounding, is_marked: bool, decimal: str, number: float) -> str:
    """Beside a decimal comma, thousands are marked by a space."""
    if not np.isfinite(number):
        return NO_VALUE
    text = rounding(number)
    if is_marked:
        text = _WHOLE_PART.sub(lambda found: f"{int(found[0]):,}", text)
    marks = {",": "," if decimal == "." else "\u00a0", ".": decimal, "-": "−"}
    return text.translate(str.maketrans(marks))


def bracket_limits(low: str, high: str) -> str:
    """Blank if neither is known."""
    if low == high == NO_VALUE:
        return ""
    low, high = (end.removesuffix(" %") for end in (low, high))
    if NO_VALUE in (low, high):
        return f"(at least {low})" if high == NO_VALUE else f"(up to {high})"
    # A dash cannot be read beside a minus sign, or between dates.
    is_plain = not any(sign in low + high for sign in "-− ")
    return f"({low}–{high})" if is_plain else f"({low} to {high})"


def reading_columns(table: Table) -> list[ReadingColumn]:
    parts = {(field.estimate, field.part): field for field in table.fields if field.estimate}
    limits = {
        field.name: (parts[field.name, "low"], parts[field.name, "high"])
        for field in table.fields
        if (field.name, "low") in parts and (field.name, "high") in parts
    }
    columns: list[ReadingColumn] = []
    for field in table.fields:
        if field not in limits.get(field.estimate, ()):
            header = field.header_beside(columns[-1].field if columns else None)
            columns.append(ReadingColumn(field, header, limits.get(field.name)))
    return columns
