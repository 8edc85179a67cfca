"""The plots' counts as seen from each home square, whichever way they were written down."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.methods.recapture.square import sheet
from crabwise.core.recapture.square.posterior import Evidence


@dataclass(frozen=True, eq=False)
class Plots:
    names: Array
    released: Floats
    others_released: Floats
    # A row for each plot, and a column for each square, going anticlockwise from home.
    home: Floats
    others_by_square: Floats
    others: Floats
    unmarked: Floats
    planktonic: Floats
    hours: Floats
    side_m: Floats
    efficiency: Floats

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def stocked(self) -> Floats:
        return self.released + self.others_released

    @cached_property
    def recaught(self) -> Floats:
        recaught: Floats = self.home.sum(axis=1) + self.others
        return recaught

    @cached_property
    def counts(self) -> Floats:
        """The counts of Evidence, a row for each plot."""
        stayed, first, diagonal, second = self.home.T
        return np.column_stack(
            [stayed, first + second, diagonal, self.others, self.stocked - self.recaught]
        )

    def evidence(self, at: int) -> tuple[Evidence]:
        """One plot by itself, for its own hours and side."""
        return (Evidence(*np.append(self.counts[at], self.efficiency[at])),)


def plots_from(data: SheetData, settings: Mapping[str, Any]) -> Plots:
    rows = data.columns
    if data.layout == sheet.BY_SQUARE.name:
        home, by_square = _rotated(rows, settings["numbering"])
        others = by_square.sum(axis=1)
        unmarked = sheet.stacked(rows, sheet.by_square("unmarked")).sum(axis=1)
    else:
        home, by_square = sheet.stacked(rows, sheet.HOME), sheet.stacked(rows, sheet.OTHERS)
        others, unmarked = sheet.others_recaught(rows), rows["unmarked"]
    return Plots(
        data.names("plot"),
        rows["released"],
        sheet.others_released(rows),
        home,
        by_square,
        others,
        unmarked,
        rows["planktonic"],
        *(
            np.nan_to_num(rows[name], nan=settings[name])
            for name in ("hours", "side_m", "efficiency")
        ),
    )


def _rotated(rows: sheet.Rows, numbering: str) -> tuple[Floats, Floats]:
    """The home colour and the other colour, in the squares going anticlockwise from home."""
    ring = np.array(sheet.CLOCKWISE[numbering]) - 1
    start = np.argsort(ring)[rows["home_square"].astype(int) - 1]
    squares = ring[(start[:, None] - np.arange(4)) % 4]
    red, blue = (
        np.take_along_axis(sheet.stacked(rows, sheet.by_square(colour)), squares, axis=1)
        for colour in sheet.COLOURS
    )
    home_is_red = (rows["home_colour"] == "red")[:, None]
    return np.where(home_is_red, red, blue), np.where(home_is_red, blue, red)
