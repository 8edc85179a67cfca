"""The kinds of setting. Each checks a value and gives it the one form that is saved."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from numbers import Real
from typing import Any, Literal, Self

from crabwise.core.common.dates import MONTHS
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_exact, join_words, quote

_PLAIN_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
# From the names of settings to the values that each must have.
Condition = Mapping[str, tuple[str, ...]]


def condition_holds(when: Condition, state: Mapping[str, Any]) -> bool:
    return all(state[name] in values for name, values in when.items())


@dataclass(frozen=True, kw_only=True)
class Setting:
    name: str
    label: str
    default: Any
    help: str
    # Where the default comes from.
    source: str
    unit: str = ""
    # It is only offered while each of these settings, or the "layout", has one of these values.
    when: Condition = field(default_factory=dict)
    # A heading in the form, for this setting and those after it.
    section: str = ""

    @property
    def header(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def only_when(self, when: Condition) -> Self:
        return replace(self, when=when)

    def checked(self, value: Any) -> Any:
        """The value as it is saved. Text is read as on the command line."""
        raise NotImplementedError

    def describe(self) -> str:
        """What the setting takes, in a few words."""
        raise NotImplementedError

    def _refusal(self, value: Any, wanted: str = "") -> InputError:
        shown = quote(format_exact(value) if isinstance(value, float) else str(value))
        return InputError(f"{self.label} must be {wanted or self.describe()}, not {shown}.")

    def _number(self, value: Any) -> float:
        if isinstance(value, bool) or not _PLAIN_NUMBER.fullmatch(str(value).strip()):
            raise self._refusal(value)
        if not math.isfinite(number := float(str(value))):
            raise self._refusal(value)
        return number

    def _items(self, value: Any) -> list[Any]:
        if isinstance(value, str):
            return [item.strip() for item in value.split(",") if item.strip()]
        if value is None:
            return []
        try:
            return list(value)
        except TypeError:
            raise self._refusal(value) from None


@dataclass(frozen=True, kw_only=True)
class Number(Setting):
    """A number; it may be left blank if its default is None."""

    low: float = -math.inf
    high: float = math.inf
    whole: bool = False
    # The ends and the step of a slider. Values beyond its ends can still be typed.
    slider: tuple[float, float, float] | None = None

    def checked(self, value: Any) -> float | None:
        if self.default is None and (value is None or value == ""):
            return None
        number = self._number(value)
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            raise self._refusal(value)
        return int(number) if self.whole else number

    def describe(self) -> str:
        return f"a {'whole ' * self.whole}number{_within(self.low, self.high)}"


def _within(low: float, high: float) -> str:
    if math.isfinite(low) and math.isfinite(high):
        return f" from {format_exact(low)} to {format_exact(high)}"
    if math.isfinite(low):
        return f" of at least {format_exact(low)}"
    return f" of at most {format_exact(high)}" if math.isfinite(high) else ""


@dataclass(frozen=True, kw_only=True)
class Choice(Setting):
    # From each saved name to the label that the window shows.
    options: dict[str, str]

    def checked(self, value: Any) -> str:
        name = str(value).strip().lower()
        if name not in self.options:
            raise self._refusal(value)
        return name

    def describe(self) -> str:
        return join_words(self.options, most=99, joint="or")


@dataclass(frozen=True, kw_only=True)
class Switch(Setting):
    def checked(self, value: Any) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "1", "false", "no", "0"):
            raise self._refusal(value)
        return word in ("true", "yes", "1")

    def describe(self) -> str:
        return "true or false"


@dataclass(frozen=True, kw_only=True)
class NumberList(Setting):
    # What each number must be. The list can only be empty if its default is.
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False

    def checked(self, value: Any) -> tuple[float, ...]:
        numbers = tuple(
            map(self._number, self._items([value] if isinstance(value, Real) else value))
        )
        fits = (self.low <= n <= self.high and (n.is_integer() or not self.whole) for n in numbers)
        if not all(fits) or (self.default and not numbers):
            raise self._refusal(value)
        return numbers

    def describe(self) -> str:
        return f"a list of {'whole ' * self.whole}numbers{_within(self.low, self.high)}"


@dataclass(frozen=True, kw_only=True)
class DateList(Setting):
    def checked(self, value: Any) -> tuple[str, ...]:
        try:
            return tuple(sorted({str(date.fromisoformat(str(day))) for day in self._items(value)}))
        except ValueError:
            raise self._refusal(value) from None

    def describe(self) -> str:
        return "a list of dates such as 2015-06-30"


@dataclass(frozen=True, kw_only=True)
class DayOfYear(Setting):
    """A day that comes round every year. It is saved as month and day: 12-01."""

    def checked(self, value: Any) -> str:
        text = str(value).strip().lower()
        numbers = [int(digits) for digits in re.findall(r"[0-9]{1,4}", text)]
        words = re.findall(r"[a-z]{3,}", text)
        months = [
            number
            for number, name in enumerate(MONTHS, 1)
            if len(words) == 1 and name.lower().startswith(words[0])
        ]
        if months:
            numbers = months + [number for number in numbers if number < 1000]
        elif re.fullmatch(r"([0-9]{4}-)?[0-9]{1,2}-[0-9]{1,2}", text):
            numbers = numbers[-2:]
        else:
            raise self._refusal(value)
        try:
            return f"{date(2000, *numbers):%m-%d}"
        except (TypeError, ValueError):
            raise self._refusal(value) from None

    def describe(self) -> str:
        return "a day of the year, such as 1 Dec"


@dataclass(frozen=True, kw_only=True)
class Columns(Setting):
    """Columns of one of the method's sheets, by header."""

    sheet: str
    kind: Literal["label", "number"] = "label"
    most: int = 8
    # Columns of these kinds are read as what they are. Dates then come as numpy's datetimes.
    or_own: tuple[Literal["number", "date"], ...] = ()

    def checked(self, value: Any) -> tuple[str, ...]:
        headers = tuple(dict.fromkeys(str(item) for item in self._items(value)))
        if len(headers) > self.most:
            raise self._refusal(", ".join(headers))
        return headers

    def describe(self) -> str:
        return "one column" if self.most == 1 else f"up to {self.most} columns"


@dataclass(frozen=True, kw_only=True)
class Labels(Setting):
    """Some of the labels that a column holds, in any of these sheets."""

    sheets: tuple[str, ...]
    column: str

    def checked(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            # A comma inside brackets is part of a name.
            value = filter(str.strip, re.split(r",(?![^()]*\))", value))
        return tuple(dict.fromkeys(str(item).strip() for item in self._items(value)))

    def describe(self) -> str:
        return f"a list of labels from the column {self.column}"


@dataclass(frozen=True, kw_only=True)
class SmallTable(Setting):
    """Rows of numbers under fixed headers. It can only be empty if its default is."""

    headers: tuple[str, ...]
    # What a file may call each column.
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # A file may also give the third column as a grid, with the second one's values as headers.
    crossed: bool = False
    # Cells after the first of each row may be blank, and are then None.
    sparse: bool = False

    def checked(self, value: Any) -> tuple[tuple[float | None, ...], ...]:
        rows = [self._items(row) for row in self._items(value)]
        if (self.default and not rows) or any(len(row) != len(self.headers) for row in rows):
            raise self._refusal(value)
        return tuple(tuple(map(self._cell, row, range(len(row)))) for row in rows)

    def _cell(self, cell: Any, column: int) -> float | None:
        is_blank = cell is None or str(cell) in ("", "nan")
        return None if is_blank and self.sparse and column else self._number(cell)

    def describe(self) -> str:
        return f"a table of numbers for {join_words(self.headers)}"


@dataclass(frozen=True, kw_only=True)
class Outline(Setting):
    """Polygons, each a ring of (x, y) corners followed by the rings of its holes."""

    def checked(self, value: Any) -> tuple[Any, ...]:
        return tuple(
            tuple(self._ring(ring) for ring in self._items(polygon))
            for polygon in self._items(value)
        )

    def _ring(self, ring: Any) -> tuple[tuple[float, ...], ...]:
        corners = [
            tuple(self._number(number) for number in self._items(corner)[:2])
            for corner in self._items(ring)
        ]
        if len(corners) > 1 and corners[0] == corners[-1]:
            corners.pop()
        if len(corners) < 3 or any(len(corner) != 2 for corner in corners):
            raise self._refusal(ring)
        return tuple(corners)

    def describe(self) -> str:
        return "an outline whose rings each have three corners or more"


@dataclass(frozen=True, kw_only=True)
class Lines(Setting):
    """Lines to draw, each of (x, y) corners."""

    def checked(self, value: Any) -> tuple[Any, ...]:
        lines = tuple(
            tuple(tuple(map(self._number, self._items(corner)[:2])) for corner in self._items(line))
            for line in self._items(value)
        )
        if any(len(line) < 2 or {len(corner) for corner in line} != {2} for line in lines):
            raise self._refusal(value)
        return lines

    def describe(self) -> str:
        return "lines of two corners or more"


def replace_nested(value: Any, path: tuple[int, ...], part: Any) -> Any:
    """A nested value with the part at `path` replaced."""
    if not path:
        return part
    index, *rest = path
    return (*value[:index], replace_nested(value[index], tuple(rest), part), *value[index + 1 :])


SEED = Number(
    name="seed",
    label="Random seed",
    default=1,
    low=0,
    high=2**31,
    whole=True,
    help="The same seed gives the same simulated numbers, in the window and on the command line.",
    source="Arbitrary",
)
