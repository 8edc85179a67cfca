"""What a method is given: checked values and settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from crabwise.core.analysis.settings import S
from crabwise.core.common.arrays import Array, Ints, Mask


@dataclass(frozen=True)
class SheetData:
    """The usable rows of one sheet. Every column of the layout is there, blank if absent."""

    layout: str
    columns: Mapping[str, Array]
    row_ids: Ints
    # As the user counts them: in the file, or in the window.
    row_numbers: Ints
    # The user's own columns, as numbers or text, by header.
    extras: Mapping[str, Array] = field(default_factory=dict)
    # For each column setting, the chosen columns by header.
    chosen: Mapping[str, Mapping[str, Array]] = field(default_factory=dict)
    # The header of each of the method's columns that the sheet has.
    headers: Mapping[str, str] = field(default_factory=dict)
    # The columns over all the sheet's rows, and which of those only the filters left out.
    every_row: Mapping[str, Array] = field(default_factory=dict)
    filtered: Mask = field(default_factory=lambda: np.zeros(0, bool))
    # For each filter: the name of its column, blank for one of the user's, and the rows that fail.
    filtered_by: Sequence[tuple[str, Mask]] = ()
    # `extras` and `chosen` over all the sheet's rows.
    every_extra: Mapping[str, Array] = field(default_factory=dict)
    every_chosen: Mapping[str, Mapping[str, Array]] = field(default_factory=dict)

    @classmethod
    def from_columns(cls, columns: Mapping[str, Array], **extras: Array) -> "SheetData":
        """Rows that a method has made from another layout, and that stand in no sheet."""
        numbers = np.arange(1, len(next(iter(columns.values()))) + 1)
        return cls("", columns, -numbers, numbers, extras)

    def __len__(self) -> int:
        return len(self.row_ids)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def names(self, column: str) -> Array:
        """A label column, with the row's number wherever it is blank."""
        names = self.columns[column].copy()
        blank = np.flatnonzero(names == "")
        names[blank] = [f"Row {number}" for number in self.row_numbers[blank]]
        return names


@dataclass(frozen=True)
class Inputs(Generic[S]):
    sheets: Mapping[str, SheetData]
    settings: S
