"""Following each tag through a log, to tell which rows are the same animal."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.recapture.occasions import OccasionRule, Occasions, group_occasions
from crabwise.core.stats.groups import factorize, group_sums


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
    day, tagged = np.floor(dates), tags != ""
    animal, earlier = np.arange(len(dates)), np.full(len(dates), -1)
    # Each tag's captures, one after another in time.
    rows = np.argsort(dates, kind="stable")
    rows, tag = rows[tagged[rows]], factorize(tags)
    rows = rows[np.argsort(tag[rows], kind="stable")]
    before, after = rows[:-1], rows[1:]
    same_tag = tag[before] == tag[after]
    earlier[after[same_tag]] = before[same_tag]
    is_first = np.ones(len(rows), bool)
    is_first[1:] = ~(same_tag & ((day[after] == day[before]) | ~(is_new[after] | removed[before])))
    animal[rows] = rows[is_first][np.cumsum(is_first) - 1]
    return CaptureLog(day, group_occasions(dates, rule), animal, tagged, removed, earlier, number)


def link_tags(first: Array, second: Array) -> Array:
    """One tag for each row's animal, from two columns of shape (rows,) that are blank for none.

    Tags that are seen together are one animal's, and it is known by the first of them to be seen.
    A tag with over two partners is a batch mark, such as a colour, and links nothing.
    """
    both = (first != "") & (second != "") & (first != second)
    pairs = list(dict.fromkeys(zip(first[both].tolist(), second[both].tolist(), strict=True)))
    partners = Counter(tag for pair in set(map(frozenset, pairs)) for tag in pair)
    known_as: dict[str, str] = {}
    for pair in pairs:
        if max(partners[tag] for tag in pair) <= 2:
            name = next((known_as[tag] for tag in pair if tag in known_as), pair[0])
            known_as |= {tag: name for tag in pair if tag not in known_as}
    tags = np.where(first != "", first, [tag if partners[tag] <= 2 else "" for tag in second])
    return np.array([known_as.get(tag, tag) for tag in tags.tolist()], object)
