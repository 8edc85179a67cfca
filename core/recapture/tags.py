"""Following each tag through a log, to tell which rows are the same animal."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.recapture.occasions import OccasionRule, Occasions, group_occasions
from crabwise.core.stats.groups import group_sums


@dataclass(frozen=True, eq=False)
class CaptureLog:
    """Captures with their animals told apart. Arrays have shape (rows,)."""

    # Whole days since 1970.
    day: Floats
    occasions: Occasions
    # The row of the animal's first capture. An untagged row is always a first capture.
    animal: Ints
    tagged: Mask
    # It was kept, or was dead.
    removed: Mask
    # The last earlier row with the same tag, or −1. It need not be the same animal.
    earlier: Ints
    # How many animals the row stands for. NaN is a count that is missing.
    number: Floats

    @cached_property
    def recaptured(self) -> Mask:
        return np.asarray((self.earlier >= 0) & (self.animal[self.earlier] == self.animal))

    @cached_property
    def repeated(self) -> Mask:
        """The animal was already caught on this occasion."""
        occasion = self.occasions.of_row
        return np.asarray(self.recaptured & (occasion[self.earlier] == occasion))

    @cached_property
    def first_captures(self) -> Ints:
        """The row of each tagged animal's first capture, in rising order."""
        return np.flatnonzero(self.tagged & ~self.recaptured)

    def total(self, rows: Mask) -> Floats:
        """How many animals these rows have on each occasion."""
        number = np.nan_to_num(self.number[rows])
        return group_sums(self.occasions.of_row[rows], number, len(self.occasions))


def follow_tags(
    dates: Floats, tags: Array, rule: OccasionRule, *, is_new: Mask, removed: Mask, number: Floats
) -> CaptureLog:
    """From arrays of shape (rows,): days since 1970, none missing, and tags, blank for none.

    On a later day, a tag starts another animal if it `is_new`, or its last bearer was `removed`.
    """
    day, tagged, tag_of_row = np.floor(dates), tags != "", tags.tolist()
    animal, earlier = np.arange(len(dates)), np.full(len(dates), -1)
    order, last_row = np.argsort(dates, kind="stable"), dict[str, int]()
    for row in order[tagged[order]].tolist():
        if (before := last_row.get(tag := tag_of_row[row])) is not None:
            earlier[row] = before
            if day[row] == day[before] or not (is_new[row] or removed[before]):
                animal[row] = animal[before]
        last_row[tag] = row
    return CaptureLog(day, group_occasions(dates, rule), animal, tagged, removed, earlier, number)
