"""The rows of a sheet that hold a measured animal."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.figure import Sample
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.prose import ProseContext, format_value
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.dates import format_day
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, format_exact, format_percent, quote
from crabwise.core.life_history.length_classes import (
    LengthClasses,
    choose_classes,
    find_strays,
    heaped_share,
)
from crabwise.core.life_history.size_weight import EVERY_SEX

SEXES = ("female", "male")
_MOST_CLASSES, _HEAPED, _FEWEST_FOR_HEAPS = 400, 0.15, 100
ROWS_PASSED_OVER = NoteKind("rows-not-measured", "info", "Passed over, with no {what}: {rows}.")
HEAPED = NoteKind(
    "sizes-heaped",
    "caution",
    "About {share} % of the sizes were rounded to a five or a ten, which makes false peaks in "
    "classes of this width. Choose classes of five or ten times the measuring step.",
)
STRAY_CLASS = NoteKind(
    "size-between-classes",
    "caution",
    "The size classes are {step} mm apart, but row {row} has {size} mm, which is between them. "
    "That makes every class narrower, and leaves many empty. Check it for a slip.",
)


@dataclass(frozen=True, eq=False)
class Animals:
    data: SheetData
    # Which of the sheet's rows they are.
    rows: Mask
    size_column: str = "size"

    def __getitem__(self, column: str) -> Array:
        return np.asarray(self.data[column][self.rows])

    @property
    def sizes(self) -> Floats:
        return self[self.size_column]

    @property
    def counts(self) -> Floats:
        has_counts = "count" in self.data.columns
        return np.nan_to_num(self["count"], nan=1) if has_counts else np.ones(self.rows.sum())

    @property
    def n(self) -> int:
        return round(float(self.counts.sum()))

    @property
    def sample(self) -> Sample:
        return Sample(self.n, "animal")

    def where(self, kept: Mask) -> "Animals":
        """`kept` is over all the sheet's rows."""
        return Animals(self.data, self.rows & kept, self.size_column)

    def of_sex(self, sex: str) -> "Animals":
        return self if sex == EVERY_SEX else self.where(self.data["sex"] == sex)

    def classes(self, width: float | None) -> LengthClasses:
        found = choose_classes(self.sizes, bool((self.counts != 1).any()), width)
        if found.count > _MOST_CLASSES:
            raise InputError(
                f"Sizes from {self.sizes.min():g} to {self.sizes.max():g} mm make {found.count:,} "
                f"classes of {found.width:g} mm, and the most is {_MOST_CLASSES}. Widen the "
                "classes."
            )
        return found


def measured(data: SheetData, size_column: str = "size") -> Animals:
    rows = ~np.isnan(data[size_column])
    if "count" in data.columns:
        rows &= data["count"] != 0
    if not rows.any():
        raise InputError(f"No row has anything in {quote(data.headers[size_column])}.")
    return Animals(data, rows, size_column)


def passed_over_notes(animals: Animals, what: str) -> Iterator[Note]:
    """A count of 0 is an empty class or trap, and no loss."""
    data = animals.data
    is_empty = data["count"] == 0 if "count" in data.columns else False
    if count := int((~animals.rows & ~np.asarray(is_empty)).sum()):
        yield ROWS_PASSED_OVER(what=what, rows=count_of(count, "row"))


def stray_class_notes(animals: Animals, width: float | None) -> Iterator[Note]:
    """For tallies that set the width of the classes themselves."""
    if width or (animals.counts == 1).all():
        return
    step, is_stray = find_strays(animals.sizes)
    if is_stray.any():
        at, data = np.flatnonzero(animals.rows)[is_stray.argmax()], animals.data
        remedy = ShowCell("Go to it", "lengths", animals.size_column, int(data.row_ids[at]))
        size = format_exact(data[animals.size_column][at])
        yield STRAY_CLASS((), remedy, step=format_exact(step), row=data.row_numbers[at], size=size)


def heaping_notes(animals: Animals, classes: LengthClasses) -> Iterator[Note]:
    share = heaped_share(animals.sizes, animals.counts, classes.width)
    if animals.n >= _FEWEST_FOR_HEAPS and share > _HEAPED:
        yield HEAPED(share=format_percent(share))


def describe_animals(animals: Animals, context: ProseContext) -> Iterator[str]:
    low, high = map(format_value, np.quantile(animals.sizes, [0, 1]).tolist())
    measure, days = context.measure or "size", animals["date"][~np.isnan(animals["date"])]
    sentence = f"We had the {measure} of {context.count(animals.n)} ({low} to {high} mm)"
    if len(days) and np.ptp(days):
        sentence += f", caught between {format_day(days.min())} and {format_day(days.max())}"
    yield f"{sentence}."


def name_sex(sex: str) -> str:
    return "all animals" if sex == EVERY_SEX else f"{sex}s"
