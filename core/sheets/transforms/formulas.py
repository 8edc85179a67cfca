"""A column by simple arithmetic on others. The formula is parsed, and never run as code."""

import re
from collections.abc import Callable
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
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
from crabwise.core.sheets.values import AS_TEXT, read_column

FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "sqrt": np.sqrt,
    "ln": np.log,
    "log10": np.log10,
    "exp": np.exp,
    "abs": np.abs,
}
_SIGNS = {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "**": "^"}
_SIGNS |= {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
_COMPARISONS: dict[str, Callable[[Floats, Floats], Mask]] = {
    "=": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
_TOKEN = re.compile(
    r"(?P<column>\[(?:[^\]]|\]\])*\])|(?P<number>[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<text>\"[^\"]*\"|“[^”]*”)|(?P<sign>\*\*|[<>!=]=|<>|\S)"
)
# Also keeps the parser's recursion within Python's limit.
_MAX_TOKENS = 150
_Expected = Literal["operator", "operand", "bracket"]
_ENDS_EARLY: dict[_Expected, str] = {
    "operand": "The formula ends where it needs a number or a column.",
    "bracket": "The formula ends where it needs a closing bracket.",
}
_WRONG_TOKEN: dict[_Expected, str] = {
    "operator": "The formula has {token} at letter {position}, where it needs +, −, *, /, ^ "
    "or a comparison.",
    "operand": "The formula has {token} at letter {position}, where it needs a number or a column.",
    "bracket": "The formula has {token} at letter {position}, where it needs a closing bracket.",
}


def format_reference(header: str) -> str:
    """How a formula names a column, whatever its header holds."""
    return f"[{header.replace(']', ']]')}]"


class _FormulaParser:
    """A recursive-descent parser that evaluates as it reads, from comparisons down to powers."""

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
        values = self._parse_comparison()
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

    def _parse_comparison(self) -> Floats:
        """1 where it holds and 0 where it does not. In a chain, such as 1 < x < 2, all must."""
        if [token.lastgroup for token in self._tokens[-3:-1]] == ["text", "sign"]:
            return self._compare_labels()
        sides, holds = [self._parse_sum()], []
        while sign := self._accept(*_COMPARISONS):
            sides.append(self._parse_sum())
            holds.append(_COMPARISONS[sign](*map(_round_as_in_a_cell, sides[-2:])))
        if not holds:
            return sides[0]
        return np.where(np.isnan(sides).any(axis=0), np.nan, np.all(holds, axis=0))

    def _compare_labels(self) -> Floats:
        """A column against a label in quotes, in any case."""
        column = self._find_column(_column_name(self._tokens.pop()))
        if not (sign := self._accept("=", "!=")):
            raise InputError("A label in quotes can only be compared by = or !=.")
        wanted = self._tokens.pop()[0][1:-1].strip().casefold()
        labels = read_column(column, AS_TEXT)[0]
        equal = np.array([label.casefold() == wanted for label in labels], bool)
        values = np.where((labels == "") & bool(wanted), np.nan, equal == (sign == "="))
        self.used.setdefault(column.heading.id, (column, values))
        return values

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
        if not self._tokens or self._tokens[-1].lastgroup in ("sign", "text"):
            raise self._make_error("operand")
        token = self._tokens.pop()
        text = token[0]
        if token.lastgroup == "number":
            return np.full(len(self._sheet), self._parse_number(text))
        if token.lastgroup == "column":
            return self._read_column(_column_name(token))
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
        values = self._parse_comparison()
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

    def _find_column(self, name: str) -> Column:
        if (at := find_header(self._sheet.headers, name)) is None:
            known = join_words(map(format_reference, self._sheet.headers), 12)
            raise InputError(f"There is no column {quote(name)}. There are {known}.")
        return self._sheet.columns[at]

    def _read_column(self, name: str) -> Floats:
        column = self._find_column(name)
        # Its notes are given once, however often the formula names it.
        notes = [] if column.heading.id in self.used else self.notes
        self.used[column.heading.id] = column, read_source_numbers(column, notes)
        return self.used[column.heading.id][1]


def _column_name(token: re.Match[str]) -> str:
    return token[0][1:-1].replace("]]", "]") if token.lastgroup == "column" else token[0]


def _round_as_in_a_cell(values: Floats) -> Floats:
    """To about 12 figures, so that 0.1 + 0.2 equals 0.3."""
    fraction, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.round(fraction, 12), exponent))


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
