"""The kinds of setting."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import accumulate
from numbers import Real
from typing import Any, ClassVar, Literal, TypeVar

from crabwise.core.analysis.settings import Setting, T
from crabwise.core.common.dates import MONTHS
from crabwise.core.common.text import format_exact, join_words

Name = TypeVar("Name", bound=str)
Ring = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, kw_only=True)
class NumericSetting(Setting[T]):
    low: float = -math.inf
    high: float = math.inf
    whole: ClassVar[bool] = False
    # The ends and the step of a slider. Values beyond its ends can still be typed.
    slider: tuple[float, float, float] | None = None

    def checked(self, value: Any) -> Any:
        if self.default is None and (value is None or value == ""):
            return None
        number = self._number(value)
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            raise self._refusal(value)
        return int(number) if self.whole else number

    def describe(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return kind + _within(self.low, self.high)


@dataclass(frozen=True, kw_only=True)
class Number(NumericSetting[float]):
    default: float


@dataclass(frozen=True, kw_only=True)
class Integer(NumericSetting[int]):
    default: int
    whole: ClassVar[bool] = True


@dataclass(frozen=True, kw_only=True)
class OptionalNumber(NumericSetting[float | None]):
    default: None = None


@dataclass(frozen=True, kw_only=True)
class OptionalInteger(NumericSetting[int | None]):
    default: None = None
    whole: ClassVar[bool] = True


def _within(low: float, high: float) -> str:
    if math.isfinite(low) and math.isfinite(high):
        return f" from {format_exact(low)} to {format_exact(high)}"
    if math.isfinite(low):
        return f" of at least {format_exact(low)}"
    return f" of at most {format_exact(high)}" if math.isfinite(high) else ""


@dataclass(frozen=True, kw_only=True)
class Choice(Setting[Name]):
    # From each saved name to the label that the window shows.
    options: Mapping[Name, str]

    def checked(self, value: Any) -> Name:
        for name in self.options:
            if name == str(value).strip().lower():
                return name
        raise self._refusal(value)

    def describe(self) -> str:
        return join_words(self.options, most=99, joint="or")


@dataclass(frozen=True, kw_only=True)
class Switch(Setting[bool]):
    def checked(self, value: Any) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "1", "false", "no", "0"):
            raise self._refusal(value)
        return word in ("true", "yes", "1")

    def describe(self) -> str:
        return "true or false"


@dataclass(frozen=True, kw_only=True)
class NumberList(Setting[tuple[float, ...]]):
    # What each number must be. The list can only be empty if its default is.
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False
    # Whether it may be typed as "9 to 18" or "9-18".
    is_range: ClassVar[bool] = False

    def checked(self, value: Any) -> tuple[float, ...]:
        numbers = tuple(
            map(self._number, self._items([value] if isinstance(value, Real) else value))
        )
        fits = (self.low <= n <= self.high and (n.is_integer() or not self.whole) for n in numbers)
        if not all(fits) or (self.default and not numbers):
            raise self._refusal(value)
        return numbers

    def describe(self) -> str:
        kind = "a list of whole numbers" if self.whole else "a list of numbers"
        return kind + _within(self.low, self.high)


@dataclass(frozen=True, kw_only=True)
class DateList(Setting[tuple[str, ...]]):
    def checked(self, value: Any) -> tuple[str, ...]:
        try:
            return tuple(sorted({str(date.fromisoformat(str(day))) for day in self._items(value)}))
        except ValueError:
            raise self._refusal(value) from None

    def describe(self) -> str:
        return "a list of dates such as 2015-06-30"


@dataclass(frozen=True, kw_only=True)
class TextList(Setting[tuple[str, ...]]):
    """Texts that the method reads. A comma or semicolon parts them, but not inside brackets."""

    example: str

    def checked(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            depths = accumulate((sign == "(") - (sign == ")") for sign in value)
            signs = zip(value, depths, strict=True)
            value = "".join(
                "\n" if s in ",;" and depth <= 0 else s for s, depth in signs
            ).splitlines()
        return tuple(
            dict.fromkeys(filter(None, (str(item).strip() for item in self._items(value))))
        )

    def describe(self) -> str:
        return f"a list such as {self.example}"


@dataclass(frozen=True, kw_only=True)
class DayOfYear(Setting[str]):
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
class Columns(Setting[tuple[str, ...]]):
    """Columns of one of the method's sheets, by header."""

    sheet: str
    kind: Literal["label", "number"] = "label"
    most: int = 8
    # Columns of these kinds are read as what they are. Dates then come as numpy's datetimes.
    or_own: tuple[Literal["number", "date"], ...] = ()
    # For numbers: a row that holds less is a bad row.
    low: float | None = None
    # Further sheets in which a column may be, for a method that reads its rows from either.
    or_sheets: tuple[str, ...] = ()
    # Choices that are no column, such as "date:year", with their labels. The method reads them.
    specials: Mapping[str, str] = field(default_factory=dict, hash=False)
    # What the window calls it when nothing is chosen.
    blank: str = "None"
    # The method's own columns that the window does not offer.
    not_offered: tuple[str, ...] = ()

    @property
    def sheets(self) -> tuple[str, ...]:
        return self.sheet, *self.or_sheets

    def headers(self, value: Iterable[str]) -> list[str]:
        """The choices that name a column."""
        return [each for each in value if each not in self.specials]

    def checked(self, value: Any) -> tuple[str, ...]:
        items = map(str, self._items(value))
        headers = tuple(
            dict.fromkeys(h.lower() if h.lower() in self.specials else h for h in items)
        )
        if len(headers) > self.most:
            raise self._refusal(", ".join(headers))
        return headers

    def describe(self) -> str:
        columns = "one column" if self.most == 1 else f"up to {self.most} columns"
        return join_words([columns, *self.specials], joint="or")


@dataclass(frozen=True, kw_only=True)
class Labels(Setting[tuple[str, ...]]):
    """Some of the labels that a column holds, in any of these sheets."""

    sheets: tuple[str, ...]
    column: str
    # Columns whose labels are offered instead, from a sheet that has one.
    or_columns: tuple[str, ...] = ()

    def checked(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            # A comma inside brackets is part of a name.
            value = filter(str.strip, re.split(r",(?![^()]*\))", value))
        return tuple(dict.fromkeys(str(item).strip() for item in self._items(value)))

    def describe(self) -> str:
        return f"a list of labels from the column {self.column}"


@dataclass(frozen=True, kw_only=True)
class SmallTable(Setting[tuple[tuple[float | None, ...], ...]]):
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
class Outline(Setting[tuple[tuple[Ring, ...], ...]]):
    """Polygons, each a ring of (x, y) corners followed by the rings of its holes."""

    def checked(self, value: Any) -> tuple[Any, ...]:
        return tuple(
            tuple(self._ring(ring) for ring in self._items(polygon))
            for polygon in self._items(value)
        )

    def _ring(self, ring: Any) -> Ring:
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
class Lines(Setting[tuple[Ring, ...]]):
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


@dataclass(frozen=True, kw_only=True)
class ShapesByLabel(Setting[tuple[tuple[str, Any], ...]]):
    """An outline, or some lines, for each of some years or surveys: pairs of label and shape."""

    kind: type[Outline] | type[Lines] = Outline
    # The properties of a GeoJSON feature that make up its label, such as "year".
    properties: tuple[str, ...]
    # The sheet and column whose labels the window offers to import a plain file for, if any.
    labels: tuple[str, str] | None = None

    @property
    def single(self) -> Outline | Lines:
        """The setting of one label's shape."""
        return self.kind(label=self.label, default=(), help=self.help, source=self.source)

    def checked(self, value: Any) -> tuple[tuple[str, Any], ...]:
        pairs = list(value.items() if isinstance(value, Mapping) else self._items(value))
        if any(not isinstance(pair, list | tuple) or len(pair) != 2 for pair in pairs):
            raise self._refusal(value)
        shapes = {str(label).strip(): self.single.checked(shape) for label, shape in pairs}
        return tuple((label, shapes[label]) for label in sorted(shapes) if shapes[label])

    def describe(self) -> str:
        shapes = "outlines" if self.kind is Outline else "lines"
        return f"{shapes}, each with its {join_words(self.properties, joint='or')}"


SEED = Integer(
    name="seed",
    label="Random seed",
    default=1,
    low=0,
    high=2**31,
    help="The same seed gives the same numbers with the same versions of Crabwise and numpy, "
    "which a report names.",
    source="Arbitrary",
)
