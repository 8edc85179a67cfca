"""What a method returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.table import Table


@dataclass(frozen=True, eq=False)
class LazyFigure:
    """A figure that is only worked out when it is looked at, perhaps one for each subject."""

    draw: Callable[[int], Figure]
    subjects: Sequence[str] = ()
    # The sheet rows of the first subjects, so that the figure can follow the cursor.
    row_ids: Sequence[int] = ()

    @classmethod
    def of(cls, draw: Callable[..., Figure], *arguments: Any) -> "LazyFigure":
        return cls(lambda _subject: draw(*arguments))

    @classmethod
    def each(
        cls, draw: Callable[..., Figure], names: Sequence[str], items: Sequence[Any], *more: Any
    ) -> "LazyFigure":
        """A figure for each item. A lone one needs no name to be chosen by."""
        return cls(lambda at: draw(items[at], *more), names if len(names) > 1 else ())


@dataclass(frozen=True)
class Offer:
    """A change of settings that the user can take with one click."""

    label: str
    settings: Mapping[str, Any]
    # If it is named, the settings are for a new analysis of the same sheet by this method.
    method: str = ""


@dataclass(frozen=True, eq=False)
class Result:
    # The answer in a sentence.
    answer: str
    values: Mapping[str, Any] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    # By the names that the method declares. One that the data cannot support is left out.
    figures: Mapping[str, LazyFigure] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    # Files for other programs, by the suffixes that the method declares.
    exports: Mapping[str, Callable[[], str]] = field(default_factory=dict)
    offers: Sequence[Offer] = ()
    # The answer only says what is still needed. The window shows the rest; a script gets an error.
    refused: bool = False

    def table(self, name: str) -> Table:
        return next(table for table in self.tables if table.name == name)
