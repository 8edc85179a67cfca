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
    Derived,
    cells_from,
    numbers_in,
    rows_named,
    written,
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
# It also keeps the nesting within what Python allows.
_MOST_TOKENS = 150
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


def reference(header: str) -> str:
    """How a formula names a column, whatever its header holds."""
    return f"[{header.replace(']', ']]')}]"


class _Formula:
    """Works each part out as it is read: sums of products of powers."""

    def __init__(self, text: str, sheet: Sheet, decimal: str) -> None:
        self._sheet, self._decimal = sheet, decimal or "."
        self._tokens = list(_TOKEN.finditer(text.strip().removeprefix("=")))[::-1]
        self.used: dict[str, tuple[Column, Floats]] = {}
        self.notes: list[str] = []
        if not self._tokens:
            raise InputError("Type a formula, such as [Weight] / [Width]^3.")
        if len(self._tokens) > _MOST_TOKENS:
            raise InputError("That formula is too long. Work it out in two columns.")

    def values(self) -> Floats:
        values = self._sum()
        if self._tokens:
            raise self._unexpected("operator")
        return values

    def _take(self, *signs: str) -> str:
        text = self._tokens[-1][0] if self._tokens else ""
        if (sign := _SIGNS.get(text, text)) not in signs:
            return ""
        self._tokens.pop()
        return sign

    def _unexpected(self, expected: _Expected) -> InputError:
        if not self._tokens:
            return InputError(_ENDS_EARLY[expected])
        token = self._tokens[-1]
        return InputError(
            _WRONG_TOKEN[expected].format(token=quote(token[0]), position=token.start() + 1)
        )

    def _sum(self) -> Floats:
        values = self._product()
        while sign := self._take("+", "-"):
            values = (np.add if sign == "+" else np.subtract)(values, self._product())
        return values

    def _product(self) -> Floats:
        values = self._power()
        while sign := self._take("*", "/"):
            values = _finite((np.multiply if sign == "*" else np.divide)(values, self._power()))
        return values

    def _power(self) -> Floats:
        if sign := self._take("+", "-"):
            return -self._power() if sign == "-" else self._power()
        base = self._single()
        if not self._take("^"):
            return base
        exponent = self._power()
        # A missing value stays missing, even to the power of 0.
        return _finite(base**exponent + 0 * base + 0 * exponent)

    def _single(self) -> Floats:
        if self._take("("):
            return self._bracketed()
        if not self._tokens or self._tokens[-1].lastgroup == "sign":
            raise self._unexpected("operand")
        token = self._tokens.pop()
        text = token[0]
        if token.lastgroup == "number":
            return np.full(len(self._sheet), self._number(text))
        if token.lastgroup == "column":
            return self._column(text[1:-1].replace("]]", "]"))
        if self._take("("):
            if text.lower() not in FUNCTIONS:
                raise InputError(
                    f"There is no function {quote(text)}. There are {join_words(FUNCTIONS)}."
                )
            return _finite(FUNCTIONS[text.lower()](self._bracketed()))
        if text.lower() in ("pi", "π") and find_header(self._sheet.headers, text) is None:
            return np.full(len(self._sheet), np.pi)
        return self._column(text)

    def _bracketed(self) -> Floats:
        values = self._sum()
        if not self._take(")"):
            raise self._unexpected("bracket")
        return values

    def _number(self, text: str) -> float:
        other = "," if self._decimal == "." else "."
        if re.fullmatch(rf"[1-9][0-9]{{0,2}}[{other}][0-9]{{3}}", text):
            raise InputError(
                f"{quote(text)} could be read two ways. Leave out the mark for thousands."
            )
        return float(text.replace(",", "."))

    def _column(self, name: str) -> Floats:
        if (at := find_header(self._sheet.headers, name)) is None:
            known = join_words(map(reference, self._sheet.headers), 12)
            raise InputError(f"There is no column {quote(name)}. There are {known}.")
        column = self._sheet.columns[at]
        if column.heading.id not in self.used:
            self.used[column.heading.id] = column, numbers_in(column, self.notes)
        return self.used[column.heading.id][1]


def _finite(values: Floats) -> Floats:
    """Or 1 / (1 / 0) would come out as 0."""
    return np.where(np.isfinite(values), values, np.nan)


def evaluate_formula(text: str, sheet: Sheet, decimal: str) -> Derived:
    formula = _Formula(text, sheet, decimal)
    with np.errstate(all="ignore"):
        values = np.where(sheet.filled(), _finite(formula.values()), np.nan)
    notes, lost = formula.notes, np.isnan(values) & sheet.filled()
    for _, numbers in formula.used.values():
        lost &= ~np.isnan(numbers)
    if lost.any():
        notes.append(f"The formula has no answer in {rows_named(lost)}, as when dividing by 0.")
    sources = tuple(column for column, _ in formula.used.values())
    if any(column.heading.kind == "date" for column in sources):
        notes.append("Dates count as days since 1970, so one less another is the days between.")
    return Derived(cells_from(values, lambda v: written(v, decimal)), "number", sources, (*notes,))
