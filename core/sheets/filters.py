"""Conditions that keep some rows. They are parsed, never evaluated as code."""

import csv
import dataclasses
import operator
import re
from typing import Any, Literal, get_args

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import Record
from crabwise.core.common.text import join_words, quote, truncate
from crabwise.core.sheets.sheet import Column, ParseOptions
from crabwise.core.sheets.values import (
    AS_DATE,
    AS_TEXT,
    TEXT_KINDS,
    decode_label,
    has_value,
    read_cell,
    read_column,
)

Comparison = Literal["=", "!=", "<", "<=", ">", ">=", "in", "between"]
COMPARISONS: tuple[Comparison, ...] = get_args(Comparison)
_PHRASES: dict[Comparison, str] = {
    "=": "{column} {value}",
    "!=": "{column} other than {value}",
    "<": "{column} below {value}",
    "<=": "{column} at most {value}",
    ">": "{column} above {value}",
    ">=": "{column} at least {value}",
    "in": "{column} {value}",
    "between": "{column} from {value} to {last}",
}
_OPERATORS: dict[str, Any] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_EXPRESSION = re.compile(r"([^=!<>]+)(==|!=|<=|>=|=|<|>)(.*)", re.DOTALL)
_BETWEEN = re.compile(r"(.+?)\s+between\s+(.+?)\s*(?:\sand\s|,(?!.*\sand\s))\s*(.+)", re.IGNORECASE)
_ONE_OF = re.compile(r"(.+)\s+in\s+(.+)", re.IGNORECASE)


# Defaults are not written, so that the fingerprints of older projects still match.
class Filter(Record, frozen=True, omit_defaults=True):
    """`column` is a header or a column's name. `value` has a decimal point, or is an ISO date."""

    column: str
    comparison: Comparison
    value: str
    # The further values of "in", or the upper end of "between", which includes both its ends.
    more: tuple[str, ...] = ()

    def __str__(self) -> str:
        values = [value or "(blank)" for value in (self.value, *self.more)]
        joint = " and " if self.comparison == "between" else ", "
        return f"{self.column} {self.comparison} {joint.join(values)}"

    def in_words(self, header: str) -> str:
        """As a phrase that names the rows: `Length at least 107`."""
        first, *rest = (truncate(value, 40) or "blank" for value in (self.value, *self.more))
        value = join_words([first, *rest], joint="or") if self.comparison == "in" else first
        phrase = _PHRASES[self.comparison]
        return phrase.format(column=truncate(header, 40), value=value, last="".join(rest[-1:]))

    def parts(self) -> list["Filter"]:
        """Comparisons with one value each: any must hold for "in", and otherwise all."""
        if self.comparison == "in":
            return [Filter(self.column, "=", value) for value in (self.value, *self.more)]
        if self.comparison != "between":
            return [self]
        if len(self.more) != 1:
            raise InputError(f"The filter {quote(str(self))} needs a lower and an upper end.")
        return [Filter(self.column, ">=", self.value), Filter(self.column, "<=", self.more[0])]


def parse_filter(expression: str) -> Filter:
    if (match := _EXPRESSION.fullmatch(expression)) and match[1].strip():
        comparison = COMPARISONS[COMPARISONS.index(match[2].replace("==", "="))]
        return Filter(match[1].strip(), comparison, match[3].strip())
    if match := _BETWEEN.fullmatch(expression.strip()):
        return Filter(match[1], "between", match[2], (match[3],))
    if match := _ONE_OF.fullmatch(expression.strip()):
        first, *more = map(str.strip, next(csv.reader([match[2]], skipinitialspace=True)))
        return Filter(match[1], "in", first, tuple(more))
    raise InputError(
        f"{quote(expression)} is not a condition. Write a column, one of "
        f"{' '.join(COMPARISONS)}, and a value, as in Year=2015, “site in A,B” or "
        "“size between 100 and 150”."
    )


def filter_mask(condition: Filter, column: Column, spec: ColumnSpec | None) -> tuple[Mask, Mask]:
    """The rows that meet the condition, and those whose cell cannot be compared with it."""
    meets, unreadable = zip(*(_compare(p, column, spec) for p in condition.parts()), strict=True)
    passes = np.any(meets, axis=0) if condition.comparison == "in" else np.all(meets, axis=0)
    if spec and spec.blank_is_all:
        passes = passes | ~column.cells.filled()
    return np.asarray(passes), np.asarray(np.any(unreadable, axis=0))


def _compare(condition: Filter, column: Column, spec: ColumnSpec | None) -> tuple[Mask, Mask]:
    is_own_label = spec is None and column.heading.kind == "label"
    # The column's own codes may be asked for too, but a choice's name always means that choice.
    if spec and condition.comparison not in _OPERATORS and condition.value not in spec.choices:
        value = decode_label(condition.value, spec, column.heading.parse_options)
        condition = replace(condition, value=value)
    if spec and spec.descriptive and spec.kind == "number":
        # As it would be without its role: Weight_lb>2 is about pounds.
        spec = dataclasses.replace(spec, unit=column.heading.parse_options.unit or spec.unit)
    spec, wanted = resolve_comparison(condition, spec)
    values, unreadable = read_column(column, spec)
    if condition.comparison in _OPERATORS:
        compare = _OPERATORS[condition.comparison]
        return compare(_floor_to_days(values, wanted, spec), wanted), unreadable
    equal = ~has_value(values) if wanted is None else _floor_to_days(values, wanted, spec) == wanted
    if is_own_label and spec is not AS_TEXT:
        # A label such as 1,5 is itself, however it would be read as a number.
        equal = equal | (read_column(column, AS_TEXT)[0] == condition.value)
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
        kinds = [spec if spec and spec.choices else AS_TEXT, AS_TEXT]
    elif spec and spec.kind in ("latitude", "longitude"):
        kinds = [spec]
    else:
        number = ColumnSpec("", "", "number", unit=spec.unit if spec else "")
        kinds = [AS_DATE] if spec and spec.kind == "date" else [number, AS_DATE]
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
