"""What is being summarised: the columns that were chosen, and how figures split them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.methods.any_sheet.summary.grouping import (
    Grouping,
    as_labels,
    grouping,
    places_of,
)

MOST_SPLITS, MOST_ALONG = 12, 60


@dataclass(frozen=True, eq=False)
class Study:
    header: str
    # Numbers or labels.
    values: Array
    by: Mapping[str, Array]
    places: Mapping[str, Ints]
    # The header of what the value is plotted against, if anything, and its numbers or days.
    against: str
    x: Floats
    dated: bool
    row_numbers: Ints
    settings: Mapping[str, Any]

    @classmethod
    def of(cls, data: SheetData, settings: Mapping[str, Any]) -> "Study":
        chosen, by = dict(data.chosen["value"]), dict(data.chosen["by"])
        if not by and (data["group"] != "").any():
            by = {data.headers["group"]: data["group"]}
        if not chosen and not np.isnan(data["value"]).all():
            chosen = {data.headers["value"]: data["value"]}
        if not chosen and not by:
            raise InputError("Choose the column to summarise, in the settings.")
        header, values = (chosen or by).popitem()
        if values.dtype.kind != "f":
            # Labels counted within themselves would each be all of their group.
            by.pop(header, None)
        against, x = next(iter(data.chosen["against"].items()), ("", np.full(len(data), np.nan)))
        dated = x.dtype.kind == "M"
        by = {name: as_labels(labels) for name, labels in by.items()}
        return cls(
            header,
            values if values.dtype.kind == "f" else as_labels(values),
            by,
            {name: places_of(labels) for name, labels in by.items()},
            against,
            (x - np.datetime64(0, "s")) / np.timedelta64(1, "D") if dated else x,
            dated,
            data.row_numbers,
            settings,
        )

    def __len__(self) -> int:
        return len(self.values)

    @property
    def numeric(self) -> bool:
        return bool(self.values.dtype != object)

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.values) if self.numeric else self.values != ""

    def only(self, rows: Mask) -> "Study":
        if rows.all():
            return self
        by = {header: labels[rows] for header, labels in self.by.items()}
        return replace(
            self,
            values=self.values[rows],
            by=by,
            places={header: places[rows] for header, places in self.places.items()},
            x=self.x[rows],
            row_numbers=self.row_numbers[rows],
        )

    def groups(self, part: slice = slice(None)) -> Grouping:
        return grouping(dict(list(self.by.items())[part]), len(self), self.places)

    def by_its_labels(self) -> "Study":
        """With the labels that are being counted as the first grouping."""
        places = {self.header: places_of(self.values), **self.places}
        return replace(self, by={self.header: self.values, **self.by}, places=places)

    def split(self, along: bool) -> "Split":
        """The first grouping stands `along` the axis if asked; the last may make the panels."""
        first, count = int(along), len(self.by)
        last = count - 1 if self.settings["split"] == "panels" and count > first else count
        parts = (slice(first), slice(first, last), slice(last, None))
        groups = [self.groups(part) for part in parts]
        limits = zip(groups, (MOST_ALONG, MOST_SPLITS, MOST_SPLITS), strict=True)
        crowded = {each: most for each, most in limits if len(each) > most}
        if not crowded:
            return Split(self, groups[0], groups[1], groups[2])
        each, most = crowded.popitem()
        fewer = self.only(each.largest(most)).split(along)
        note = f"Of {len(each)} groups by {each.title}, the {most} with most rows are drawn."
        return replace(fewer, note=f"{note} {fewer.note}".strip())


@dataclass(frozen=True, eq=False)
class Split:
    study: Study
    along: Grouping
    colours: Grouping
    panels: Grouping
    note: str = ""

    def series(self, panel: int) -> Iterator[tuple[dict[str, Any], Mask]]:
        """For each colour in a panel: what its marks have in common, and its rows."""
        here = self.panels.codes == panel
        for colour, name in enumerate(self.colours.names):
            if (rows := here & (self.colours.codes == colour)).any():
                yield {"label": name if self.colours.labels else "", "colour": colour}, rows
