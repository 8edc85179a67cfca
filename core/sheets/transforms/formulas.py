"""A column by simple arithmetic on others. The formula is parsed, and never run as code."""

import re
from collections.abc import Callable
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.sheet import Column, Sheet
from crabwise.core.sheets.transforms.derived import (
    DerivedColumn,
    build_cells,
    format_cell_number,
    format_rows,
    read_source_numbers,
)

FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "sqrt": np.sqrt,
    "ln": np.log,
    "log10": np.log10,
    "exp": np.exp,
    "abs": np.abs,
}
_SIGNS = {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "**": "^"}
_TOKEN = re.compile(
    r"(?P<column>\[(?:[^\]]|\]\])*\])|(?P<number>[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<sign>\*\*|\S)"
)
# Also keeps the parser's recursion within Python's limit.
_MAX_TOKENS = 150
_Expected = Literal["operator", "operand", "bracket"]
_ENDS_EARLY: dict[_Expected, str] = {
    "operand": "The formula ends where it needs a number or a column.",
    "bracket": "The formula ends where it needs a closing bracket.",
}
_WRONG_TOKEN: dict[_Expected, str] = {
    "operator": "The formula has {token} at letter {position}, where it needs +, −, *, / or ^.",
    "operand": "The formula has {token} at letter {position}, where it needs a number or a column.",
    "bracket": "The formula has {token} at letter {position}, where it needs a closing bracket.",
}


def format_reference(header: str) -> str:
    """How a formula names a column, whatever its header holds."""
    return f"[{header.replace(']', ']]')}]"


class _FormulaParser:
    """A recursive-descent parser that evaluates as it reads: sums of products of powers."""

    def __init__(self, text: str, sheet: Sheet, decimal: str) -> None:
        self._sheet, self._decimal = sheet, decimal or "."
        self._tokens = list(_TOKEN.finditer(text.strip().removeprefix("=")))[::-1]
        self.used: dict[str, tuple[Column, Floats]] = {}
        self.notes: list[str] = []
        if not self._tokens:
            raise InputError("Type a formula, such as [Weight] / [Width]^3.")
        if len(self._tokens) > _MAX_TOKENS:
            raise InputError("That formula is too long. Work it out in two columns.")

    def evaluate(self) -> Floats:
        values = self._parse_sum()
        if self._tokens:
            raise self._make_error("operator")
        return values

    def _accept(self, *signs: str) -> str:
        text = self._tokens[-1][0] if self._tokens else ""
        if (sign := _SIGNS.get(text, text)) not in signs:
            return ""
        self._tokens.pop()
        return sign

    def _make_error(self, expected: _Expected) -> InputError:
        if not self._tokens:
            return InputError(_ENDS_EARLY[expected])
        token = self._tokens[-1]
        return InputError(
            _WRONG_TOKEN[expected].format(token=quote(token[0]), position=token.start() + 1)
        )

    def _parse_sum(self) -> Floats:
        values = self._parse_product()
        while sign := self._accept("+", "-"):
            values = (np.add if sign == "+" else np.subtract)(values, self._parse_product())
        return values

    def _parse_product(self) -> Floats:
        values = self._parse_power()
        while sign := self._accept("*", "/"):
            values = _keep_finite(
                (np.multiply if sign == "*" else np.divide)(values, self._parse_power())
            )
        return values

    def _parse_power(self) -> Floats:
        if sign := self._accept("+", "-"):
            return -self._parse_power() if sign == "-" else self._parse_power()
        base = self._parse_operand()
        if not self._accept("^"):
            return base
        exponent = self._parse_power()
        # A missing value stays missing, even to the power of 0.
        return _keep_finite(base**exponent + 0 * base + 0 * exponent)

    def _parse_operand(self) -> Floats:
        if self._accept("("):
            return self._parse_bracketed()
        if not self._tokens or self._tokens[-1].lastgroup == "sign":
            raise self._make_error("operand")
        token = self._tokens.pop()
        text = token[0]
        if token.lastgroup == "number":
            return np.full(len(self._sheet), self._parse_number(text))
        if token.lastgroup == "column":
            return self._read_column(text[1:-1].replace("]]", "]"))
        if self._accept("("):
            if text.lower() not in FUNCTIONS:
                raise InputError(
                    f"There is no function {quote(text)}. There are {join_words(FUNCTIONS)}."
                )
            return _keep_finite(FUNCTIONS[text.lower()](self._parse_bracketed()))
        if text.lower() in ("pi", "π") and find_header(self._sheet.headers, text) is None:
            return np.full(len(self._sheet), np.pi)
        return self._read_column(text)

    def _parse_bracketed(self) -> Floats:
        values = self._parse_sum()
        if not self._accept(")"):
            raise self._make_error("bracket")
        return values

    def _parse_number(self, text: str) -> float:
        other = "," if self._decimal == "." else "."
        if re.fullmatch(rf"[1-9][0-9]{{0,2}}[{other}][0-9]{{3}}", text):
            raise InputError(
                f"{quote(text)} could be read two ways. Leave out the mark for thousands."
            )
        return float(text.replace(",", "."))

    def _read_column(self, name: str) -> Floats:
        if (at := find_header(self._sheet.headers, name)) is None:
            known = join_words(map(format_reference, self._sheet.headers), 12)
            raise InputError(f"There is no column {quote(name)}. There are {known}.")
        column = self._sheet.columns[at]
        if column.heading.id not in self.used:
            self.used[column.heading.id] = column, read_source_numbers(column, self.notes)
        return self.used[column.heading.id][1]


def _keep_finite(values: Floats) -> Floats:
    """Replace infinities by NaN, so that 1 / (1 / 0) does not come out as 0."""
    return np.where(np.isfinite(values), values, np.nan)


def evaluate_formula(text: str, sheet: Sheet, decimal: str) -> DerivedColumn:
    formula = _FormulaParser(text, sheet, decimal)
    with np.errstate(all="ignore"):
        values = np.where(sheet.filled(), _keep_finite(formula.evaluate()), np.nan)
    notes, lost = formula.notes, np.isnan(values) & sheet.filled()
    for _, numbers in formula.used.values():
        lost &= ~np.isnan(numbers)
    if lost.any():
        notes.append(f"The formula has no answer in {format_rows(lost)}, as when dividing by 0.")
    sources = tuple(column for column, _ in formula.used.values())
    if any(column.heading.kind == "date" for column in sources):
        notes.append("Dates count as days since 1970, so one less another is the days between.")
    return DerivedColumn(
        build_cells(values, lambda v: format_cell_number(v, decimal)), "number", sources, (*notes,)
    )
