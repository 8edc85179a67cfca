"""A table's numbers as a journal prints them: alike down a column, and with thousands marked."""

from functools import partial

import numpy as np

from crabwise.core.analysis.table import Field, Table
from crabwise.core.analysis.table_columns import (
    ReadingColumn,
    bracket_limits,
    choose_rounding,
    format_number,
    marks_thousands,
)
from crabwise.core.common.text import format_significant, magnitude_of


def format_column(
    table: Table, column: ReadingColumn, count: int, decimal: str
) -> list[tuple[str, str]]:
    """For each of the first `count` rows: the value, and its interval in brackets or a blank."""
    field = column.field
    if not field.numeric:
        return [column.texts(table, row) for row in range(count)]
    parts = np.array([table.columns[each.name][:count] for each in (field, *(column.limits or ()))])
    size, _ = _choose_magnitude(table, field)
    rounding = format_significant if size > 1 else choose_rounding(field, parts)
    show = partial(format_number, rounding, marks_thousands(table, field), decimal)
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
