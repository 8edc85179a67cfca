"""Following each tag through a log, to tell which rows are the same animal."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.methods.shared.capture_log.hauls import EMPTY_WORDS, animals_in
from crabwise.core.recapture.occasions import OccasionRule, Occasions, group_occasions
from crabwise.core.stats.groups import group_sums

# What people write where there is no tag to read.
_PLACEHOLDERS = {
    "no",
    "none",
    "notag",
    "untagged",
    "nt",
    "n",
    "x",
    "xx",
    "yes",
    "y",
    "new",
    "lost",
    "taglost",
    "unknown",
    "unreadable",
    *EMPTY_WORDS,
}


@dataclass(frozen=True, eq=False)
class Log:
    """For each row of a log whose dates are all there."""

    occasions: Occasions
    # The same number for every capture of one animal. Each untagged row has its own.
    animal: Ints
    tagged: Mask
    removed: Mask
    # The last earlier row with the same tag, or −1. It need not be the same animal.
    earlier: Ints
    # How many animals the row stands for. NaN is a count that is missing.
    number: Floats

    @cached_property
    def recaptured(self) -> Mask:
        same: Mask = (self.earlier >= 0) & (self.animal[self.earlier] == self.animal)
        return same

    @cached_property
    def repeated(self) -> Mask:
        """The animal was already caught on this occasion."""
        occasion = self.occasions.of_row
        again: Mask = self.recaptured & (occasion[self.earlier] == occasion)
        return again

    def total(self, rows: Mask) -> Floats:
        """How many animals these rows have on each occasion."""
        number = np.nan_to_num(self.number[rows])
        return group_sums(self.occasions.of_row[rows], number, len(self.occasions))


def _tag(text: str) -> str:
    letters = "".join(filter(str.isalnum, text.casefold()))
    return "" if letters in _PLACEHOLDERS or not letters.strip("0") else text.casefold()


def whole_tags(rows: Mapping[str, Array]) -> Array:
    """With their prefixes. A number written without one takes the only prefix that it ever has."""
    prefixes: dict[str, set[str]] = {}
    has_prefix = rows["tag_prefix"] != ""
    for prefix, tag in zip(rows["tag_prefix"][has_prefix], rows["tag"][has_prefix], strict=True):
        prefixes.setdefault(tag, set()).add(prefix.upper())
    if not prefixes:
        return rows["tag"]

    def whole(prefix: str, tag: str) -> str:
        known = prefixes.get(tag, ())
        prefix = prefix or (min(known) if len(known) == 1 else "")
        return f"{prefix} {tag}" if prefix and _tag(tag) else tag

    return np.array(list(map(whole, rows["tag_prefix"], rows["tag"])), object)


def follow(rows: Mapping[str, Array], rule: OccasionRule) -> Log:
    """A tag starts a new animal if it is said to be new, or its last bearer was kept or dead."""
    texts, days = whole_tags(rows).tolist(), np.floor(rows["date"])
    tag_of = {text: _tag(text) for text in set(texts)}
    tagged = np.array([bool(tag_of[text]) for text in texts], dtype=bool)
    removed = (rows["fate"] == "kept") | (rows["fate"] == "dead")
    is_new = rows["status"] == "new"
    animal, earlier, last = np.arange(len(texts)), np.full(len(texts), -1), dict[str, int]()
    order = np.argsort(rows["date"], kind="stable")
    for row in order[tagged[order]].tolist():
        if (before := last.get(tag := tag_of[texts[row]])) is not None:
            earlier[row] = before
            if days[row] == days[before] or not (is_new[row] or removed[before]):
                animal[row] = animal[before]
        last[tag] = row
    occasions = group_occasions(rows["date"], rule)
    return Log(occasions, animal, tagged, removed, earlier, animals_in(rows, tagged))
