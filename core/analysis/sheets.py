"""How a method declares the sheets that it reads."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, Literal

from crabwise.core.analysis.remedies import Remedy
from crabwise.core.analysis.settings import Condition
from crabwise.core.analysis.species import SpeciesRole
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import with_unit

Kind = Literal["count", "number", "label", "choice", "date", "latitude", "longitude", "history"]
# What a new row starts with: nothing, the value above, or the value above plus one.
Entry = Literal["type", "carry", "count"]
# What a history may hold: 0s and 1s; dots as well, for occasions not sampled; or states too.
# "pairs" are MARK's dead recoveries: for each year, whether released and whether returned.
HistorySymbols = Literal["binary", "dots", "states", "pairs"]
Level = Literal["bad", "unfinished", "query"]

NUMERIC_KINDS: tuple[Kind, ...] = ("count", "number", "latitude", "longitude")
_Columns = Mapping[str, Array]


@dataclass(frozen=True)
class ColumnGroup:
    """A column's place under a heading that it shares, so that a wide sheet fits the screen."""

    heading: str
    # What stands under the heading: a word or a letter.
    label: str
    # The colour of the mark that it counts.
    tint: Literal["red", "blue", ""] = ""
    # Its cells stand out in rows where the column of this name has this text.
    stressed_when: tuple[str, str] | None = None


@dataclass(frozen=True)
class ColumnSpec:
    """One column. Its values reach the method as floats (NaN if missing), texts or days."""

    name: str
    label: str
    kind: Kind
    help: str = ""
    unit: str = ""
    aliases: tuple[str, ...] = ()
    # "cells": every row needs it. "column": the sheet needs it, and rules judge its blanks.
    # "offered": optional, and part of a new sheet. "optional": added on request.
    need: Literal["cells", "column", "offered", "optional"] = "cells"
    # Columns that together stand in for this one.
    unless: tuple[str, ...] = ()
    low: float | None = None
    high: float | None = None
    positive: bool = False
    # Values outside this range are queried but used.
    usual: tuple[float, float] | None = None
    # For a choice: each value, with the other ways of typing it.
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # People have codes of their own for these choices, so an unknown one is asked about.
    coded: bool = False
    entry: Entry = "type"
    unique: bool = False
    # Headers that are this column even where another header has its very name.
    outranking: tuple[str, ...] = ()
    # "Inf" may stand for the edge of an open class.
    unbounded: bool = False
    # Overlooking it would change the answer, so it is also known by its words in any order, and a
    # header that only has some of them is asked about. Required columns always are.
    sought: bool = False
    # Its names are everyday words, so a header only counts if most of its cells can be read.
    vague: bool = False
    # Headers that may mean it. One is taken if `likely` says so of its values and of which cells
    # the other columns fill, and is otherwise asked about.
    guesses: tuple[str, ...] = ()
    likely: Callable[[Array, Mapping[str, Mask]], bool] | None = None
    # For a date that may be known by coming shortly before another: that one's name.
    precedes: str = ""
    # What it holds in a row that stands for nothing found, such as an empty stomach.
    nothing: str = ""
    # It is set by the design, so a value unlike all the others is queried.
    steady: bool = False
    # Its labels are codes, such as tags, which may rightly differ by one letter.
    is_code: bool = False
    # If not, the method can tell a sheet without it from one in which it is blank.
    blank_if_absent: bool = True
    # What instruments call it, if stations, buoys and loggers write it in formats of their own.
    instrument_quantity: str = ""
    # If every row has the same label in it, the headline names that in these words: "site {}".
    subject: str = ""
    # Its labels name the species in this role, whose preset constants are then not borrowed.
    names_species: SpeciesRole | None = None
    # A row that leaves it blank holds for all its values, and so passes any filter on it.
    blank_is_all: bool = False
    # It only describes its row. An error in it is queried, and neither loses the row nor stops an
    # import, and it has no say in which layout a table has.
    descriptive: bool = False
    group: ColumnGroup | None = None
    # A script that names it without a sheet means another sheet's column of this name.
    secondary: bool = False
    # An optional number that most files have. The preview asks which of a file's spare numbers it
    # is, and this labels the answer that none is.
    if_absent: str = ""
    symbols: HistorySymbols = "binary"

    @property
    def required(self) -> bool:
        return self.need in ("cells", "column")

    @property
    def header(self) -> str:
        return with_unit(self.label, self.unit)


@dataclass(frozen=True)
class Rule:
    """A check across columns or rows. `broken` sees the rows that pass the filters."""

    columns: tuple[str, ...]
    # Any {} stands for the first column's text.
    message: str
    broken: Callable[[Mapping[str, Array]], Mask]
    level: Level = "bad"
    # For a query: it could change the answer materially, so the result is graded `caution`.
    is_material: bool = False
    # What its note offers, in place of going to the cell.
    remedy: Remedy | None = None


@dataclass(frozen=True)
class UniqueKey:
    """Columns that tell rows apart. A row that repeats an earlier one in them is an error."""

    columns: tuple[str, ...]
    # Only rows with a value in one of these are compared.
    given: tuple[str, ...]


@dataclass(frozen=True)
class CountSpec:
    """The column that says how many animals a row stands for, which files lay out in many ways."""

    column: str
    # A file may have a column of counts for each sex or year. These take those headers.
    by: tuple[str, ...] = ()
    # The sizes that run down such a table.
    along: str = ""
    # Without any of these a row is unlikely to be one animal, so its count is asked for.
    of_one_animal: tuple[str, ...] = ()


@dataclass(frozen=True)
class OtherRows:
    """Rows that are checked with the rest, but are for other methods to use."""

    find: Callable[[Mapping[str, Array]], Mask]
    # Why they are left out, as a sentence.
    reason: str


@dataclass(frozen=True)
class NumberedColumns:
    """Any number of numbered columns, such as one for each occasion."""

    # Its name, label and aliases are followed by each column's number.
    stem: ColumnSpec
    # How many a sheet must have, and how many a new one starts with.
    least: int
    offered: int
    # In a file, these columns are known by holding 0s and 1s, whatever they are called.
    binary: bool = False
    # Or by having a year in their headers.
    by_year: bool = False

    @cached_property
    def member(self) -> Callable[[int], ColumnSpec]:
        """The column with a number. They are kept, since every check of a sheet lists them all."""
        return lru_cache(maxsize=512)(self._make_member)

    def _make_member(self, number: int) -> ColumnSpec:
        stem = self.stem
        return replace(
            stem,
            name=f"{stem.name}_{number}",
            label=f"{stem.label} {number}",
            aliases=tuple(f"{alias} {number}" for alias in stem.aliases),
            need="column"
            if number <= self.least
            else "offered"
            if number <= self.offered
            else "optional",
        )

    def number(self, name: str) -> int:
        """A member's number, or 0 for any other column."""
        stem, _, digits = name.rpartition("_")
        return (
            int(digits) if stem == self.stem.name and digits.isdecimal() and len(digits) < 5 else 0
        )

    def among(self, names: Iterable[str]) -> list[str]:
        return sorted(filter(self.number, names), key=self.number)


@dataclass(frozen=True)
class Layout:
    """One way of writing a sheet down."""

    name: str
    label: str
    columns: tuple[ColumnSpec, ...]
    rules: tuple[Rule, ...] = ()
    # Textbook symbols, from column name to symbol. They are matched as whole sets, because the
    # same letter means different things in different books.
    notations: tuple[Mapping[str, str], ...] = ()
    # What to enter, where the sheet's own guide does not fit this layout.
    guide: str = ""
    # Rows build on each other, so the data stop before the first row that cannot be used.
    sequential: bool = False
    series: NumberedColumns | None = None
    # Works out, from the rows and the settings, further columns for the rules to share.
    derive: Callable[[_Columns, Mapping[str, Any]], _Columns | Steps[_Columns]] | None = None
    # Further columns for `derive`, worked out with the rows that the filters leave out as well.
    derive_unfiltered: Callable[[Mapping[str, Array]], Mapping[str, Array]] | None = None
    keys: tuple[UniqueKey, ...] = ()
    counts: CountSpec | None = None
    # Where little is required, a table is only recognised by having one of these sets of columns.
    signs: tuple[tuple[str, ...], ...] = ()
    # Pairs of a measurement and a count. A count of 0 with no measurement records an empty haul.
    empty: tuple[tuple[str, str], ...] = ()
    # Where rows are captures that make up histories: each row's animal, blank if it is unmarked.
    identify_animals: Callable[[Mapping[str, Array]], Array] | None = None
    other_rows: OtherRows | None = None
    # It is the capture log, which is typed with an animal in the hand and has aids for that.
    is_log: bool = False

    def is_compatible(self, other: "Layout") -> bool:
        """Whether a sheet in one can be read in the other, though they may require other parts."""
        return self.name == other.name and [(c.name, c.label) for c in self.columns] == [
            (c.name, c.label) for c in other.columns
        ]

    def suits(self, present: Mapping[str, object]) -> bool:
        """Whether these columns are all that it needs, and enough to recognise it by."""
        has_sign = any(all(name in present for name in sign) for sign in self.signs)
        return not self.missing_columns(present) and (has_sign or not self.signs)

    def expanded(self, count: int = 0, names: Iterable[str] = ()) -> "Layout":
        """With its series written out to `count` members, and to one beyond any in `names`."""
        if (series := self.series) is None:
            return self
        count = max(count, series.offered, *(series.number(name) + 1 for name in names))
        fixed = (column for column in self.columns if not series.number(column.name))
        return replace(self, columns=(*fixed, *map(series.member, range(1, count + 1))))

    def column(self, name: str) -> ColumnSpec:
        return next(column for column in self.columns if column.name == name)

    def missing_columns(self, present: Mapping[str, object]) -> tuple[ColumnSpec, ...]:
        """The required columns that are neither present nor stood in for."""
        return tuple(
            column
            for column in self.columns
            if column.required
            and column.name not in present
            and not (column.unless and all(name in present for name in column.unless))
        )


@dataclass(frozen=True)
class SheetSpec:
    """One input of a method. A new sheet takes the first layout."""

    name: str
    label: str
    # What to enter, shown while the sheet is empty.
    guide: str
    layouts: tuple[Layout, ...]
    required: bool = True
    # Another required sheet that can take its place, and names this one in turn. Only one of the
    # two is needed: the earlier, unless only the later has rows. A script's FILE may be either.
    alternative: str = ""
    # Result tables that can fill this sheet, as "method.table"; "*" stands for any.
    accepts: tuple[str, ...] = ()
    # The settings to start with when such a table arrives, from it and its analysis's settings.
    suggest: Callable[[Table, Mapping[str, Any]], Mapping[str, Any]] | None = None
    # The columns that are added to such a table if it lacks them, for the user to fill.
    completed: tuple[str, ...] = ()
    # Its name in the method's study, if it belongs to that and not to the analysis alone.
    study_part: str = ""
    # The window only shows it while the settings have these values.
    when: Condition = field(default_factory=dict)
    # Filters that each match something may together leave none of its rows: a catch of nothing.
    # The method raises `NoRowsError` if nothing was sampled either.
    may_be_empty: bool = False
    # Columns of its layouts that this method makes no use of. They raise no notes.
    unused: tuple[str, ...] = ()
    # It takes any sheet of measured animals, with the columns that its other readers have found.
    of_animals: bool = False

    def layout(self, name: str) -> Layout:
        return next(layout for layout in self.layouts if layout.name == name)

    @property
    def instrument_quantity(self) -> str:
        return "".join(column.instrument_quantity for column in self.layouts[0].columns)
