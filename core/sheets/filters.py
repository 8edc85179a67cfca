"""Conditions that keep some rows. They are parsed, never evaluated as code."""

import operator
import re
from typing import Any, Literal, get_args

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import Record
from crabwise.core.common.text import quote
from crabwise.core.sheets.sheet import Column, ParseOptions
from crabwise.core.sheets.values import AS_TEXT, TEXT_KINDS, has_value, read_cell, read_column

Comparison = Literal["=", "!=", "<", "<=", ">", ">="]
COMPARISONS: tuple[Comparison, ...] = get_args(Comparison)
_OPERATORS: dict[str, Any] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_EXPRESSION = re.compile(r"([^=!<>]+)(==|!=|<=|>=|=|<|>)(.*)", re.DOTALL)
_DATE = ColumnSpec("", "", "date")


class Filter(Record, frozen=True):
    """`column` is a header or a column's name. `value` has a decimal point, or is an ISO date."""

    column: str
    comparison: Comparison
    value: str

    def __str__(self) -> str:
        return f"{self.column} {self.comparison} {self.value or '(blank)'}"


def parse_filter(expression: str) -> Filter:
    match = _EXPRESSION.fullmatch(expression)
    if not match or not match[1].strip():
        raise InputError(
            f"{quote(expression)} is not a condition. Write a column, one of "
            f"{' '.join(COMPARISONS)}, and a value, as in Year=2015."
        )
    comparison = COMPARISONS[COMPARISONS.index(match[2].replace("==", "="))]
    return Filter(match[1].strip(), comparison, match[3].strip())


def filter_mask(condition: Filter, column: Column, spec: ColumnSpec | None) -> tuple[Mask, Mask]:
    """The rows that meet the condition, and those whose cell cannot be compared with it."""
    spec, wanted = resolve_comparison(condition, spec)
    values, unreadable = read_column(column, spec)
    if condition.comparison in _OPERATORS:
        return _OPERATORS[condition.comparison](
            _floor_to_days(values, wanted, spec), wanted
        ), unreadable
    equal = ~has_value(values) if wanted is None else _floor_to_days(values, wanted, spec) == wanted
    return (equal if condition.comparison == "=" else ~equal), np.zeros(len(values), bool)


def _floor_to_days(values: np.ndarray, wanted: object, spec: ColumnSpec) -> np.ndarray:
    """A date without a time stands for its whole day."""
    whole_day = spec.kind == "date" and isinstance(wanted, float) and wanted.is_integer()
    return np.floor(values) if whole_day else values


def resolve_comparison(
    condition: Filter, spec: ColumnSpec | None
) -> tuple[ColumnSpec, float | str | None]:
    """What to read the column as, and the value to compare it with. Raises InputError."""
    ordered = condition.comparison in _OPERATORS
    # 007 is a name and not a number, and so is everything in a method's column of names.
    as_name = re.match(r"0[0-9]", condition.value) or (spec and spec.kind in TEXT_KINDS)
    if not ordered and (as_name or not condition.value):
        kinds = [spec if spec and spec.kind == "choice" else AS_TEXT, AS_TEXT]
    elif spec and spec.kind in ("latitude", "longitude"):
        kinds = [spec]
    else:
        number = ColumnSpec("", "", "number", unit=spec.unit if spec else "")
        kinds = [_DATE] if spec and spec.kind == "date" else [number, _DATE]
        kinds += [] if ordered else [AS_TEXT]
    for kind in kinds:
        try:
            # With no mark set, "1,5" is 1.5 and "1,234" is refused; a point is always a point.
            parse_options = ParseOptions(decimal="" if "," in condition.value else ".")
            if (
                wanted := read_cell(condition.value, kind, parse_options)
            ) is not None or not ordered:
                return (kind if wanted is not None else AS_TEXT), wanted
        except ValueError:
            continue
    raise InputError(
        f"The filter {quote(str(condition))} needs a number, or a date such as 2015-06-30."
    )
