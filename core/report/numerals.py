"""A table's numbers as a journal prints them: alike down a column, and with thousands marked."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from crabwise.core.analysis.table import NO_VALUE, Field, Table
from crabwise.core.analysis.table_columns import ReadingColumn, bracket_limits
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_scientific, format_significant, magnitude_of

_WHOLE_PART = re.compile(r"^-?\d{4,}")
# Where every estimate is at least this, a tenth of an animal is only noise.
_MANY_ANIMALS = 100
_YEARS = 1800, 2200


def format_column(
    table: Table, column: ReadingColumn, count: int, decimal: str
) -> list[tuple[str, str]]:
    """For each of the first `count` rows: the value, and its interval in brackets or a blank."""
    field = column.field
    if not field.numeric:
        return [column.texts(table, row) for row in range(count)]
    parts = np.array([table.columns[each.name][:count] for each in (field, *(column.limits or ()))])
    size, _ = _choose_magnitude(table, field)
    rounding = format_significant if size > 1 else _choose_rounding(field, parts)
    show = partial(_format_number, rounding, _marks_thousands(table, field), decimal)
    rows = (list(map(show, row)) for row in (parts / size).T.tolist())
    return [(value, bracket_limits(*limits) if limits else "") for value, *limits in rows]


def name_magnitude(header: str, table: Table, column: ReadingColumn) -> str:
    """With the millions or billions in which `format_column` counts."""
    unit, (_, word) = column.field.unit, _choose_magnitude(table, column.field)
    if word and unit and header.endswith(f"({unit})"):
        joint = "s" * unit.startswith("per ")
        return f"{header.removesuffix(f'({unit})')}({word}{joint} {unit})"
    return f"{header} ({word}s)" if word else header


def _choose_magnitude(table: Table, field: Field) -> tuple[float, str]:
    """A standard error is counted as its estimate is. No one magnitude suits a wide range."""
    if field.form != "vast":
        return 1, ""
    values = table.columns.get(field.estimate, table.columns[field.name])
    sizes = abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        return 1, ""
    size, word = magnitude_of(max(np.median(sizes), min(sizes.max(), 1e6)))
    return (size, word) if size / 1e3 <= sizes.min() and sizes.max() < 1e5 * size else (1, "")


def _marks_thousands(table: Table, field: Field) -> bool:
    """An exact number may be a year or a tag, unless the method offers it as a result."""
    if field.form != "exact":
        return True
    values = table.columns[field.name]
    could_be_years = not ((values < _YEARS[0]) | (values > _YEARS[1])).any()
    return field.name in table.report_fields and field.name not in table.key and not could_be_years


def _choose_rounding(field: Field, parts: Floats) -> Callable[[float], str]:
    """`parts` has a row of estimates, and then any rows of limits."""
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


def _format_number(
    rounding: Callable[[float], str], marks_thousands: bool, decimal: str, number: float
) -> str:
    if not np.isfinite(number):
        return NO_VALUE
    text = rounding(number)
    if marks_thousands:
        text = _WHOLE_PART.sub(lambda found: f"{int(found[0]):,}", text)
    marks = {",": "," if decimal == "." else "\u00a0", ".": decimal, "-": "−"}
    return text.translate(str.maketrans(marks))
