"""A table's numbers as a journal prints them: alike down a column, and with thousands marked."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from crabwise.core.analysis.table import NO_VALUE, Field, Table
from crabwise.core.analysis.table_columns import ReadingColumn, bracket_limits
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_scientific

_WHOLE_PART = re.compile(r"^-?\d{4,}")
# Where every estimate is at least this, a tenth of an animal is only noise.
_MANY_ANIMALS = 100


def format_column(
    table: Table, column: ReadingColumn, count: int, decimal: str
) -> list[tuple[str, str]]:
    """For each of the first `count` rows: the value, and its interval in brackets or a blank."""
    field = column.field
    if not field.numeric:
        return [column.texts(table, row) for row in range(count)]
    parts = np.array([table.columns[each.name][:count] for each in (field, *(column.limits or ()))])
    show = partial(_format_number, field, _choose_rounding(field, parts), decimal)
    rows = (list(map(show, row)) for row in parts.T.tolist())
    return [(value, bracket_limits(*limits) if limits else "") for value, *limits in rows]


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
    field: Field, rounding: Callable[[float], str], decimal: str, number: float
) -> str:
    if not np.isfinite(number):
        return NO_VALUE
    text = rounding(number)
    # An exact number may be a year or a tag.
    if field.form != "exact":
        text = _WHOLE_PART.sub(lambda found: f"{int(found[0]):,}", text)
    marks = {",": "," if decimal == "." else "\u00a0", ".": decimal, "-": "−"}
    return text.translate(str.maketrans(marks))
