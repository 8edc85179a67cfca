"""Finding the double-tagged animals in a log, and which of their tags they still had."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Ints, Mask
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.groups import factorize


@dataclass(frozen=True, eq=False)
class PairSightings:
    """The recaptures that showed a tag of the animal's first pair, by animal and then by day."""

    # Shape (sightings,): the row of the log, and the row at which the animal got its pair.
    rows: Ints
    releases: Ints
    # Shape (sightings, 2): whether it had each tag, in the order that they were written at release.
    kept: Mask
    # Its two tags bear one number, so which of them it kept is not known.
    is_alike: Mask
    # How many animals were given a pair; and how many more had a batch mark for one of the two.
    released: int
    with_batch_mark: int

    @property
    def is_first(self) -> Mask:
        return np.asarray(np.diff(self.releases, prepend=-1) != 0)

    @property
    def is_last(self) -> Mask:
        return np.asarray(np.diff(self.releases, append=-1) != 0)

    @property
    def overlooked(self) -> Mask:
        """A tag was missing that the animal had again at its next recapture."""
        return np.asarray(~self.is_last & (np.roll(self.kept, -1, axis=0) & ~self.kept).any(axis=1))


def follow_pairs(log: CaptureLog, first: Array, second: Array, is_wanted: Mask) -> PairSightings:
    """From a log's two columns of tags, blank for none. Only `is_wanted` rows are sightings.

    An animal's pair is the first two tags that it has together, so a replacement is no tag kept.
    The two may bear one number, and may be written in either column.
    """
    order = np.lexsort((log.day, log.animal))
    paired = order[((first != "") & (second != "") & log.tagged & ~log.removed)[order]]
    paired = paired[np.unique(log.animal[paired], return_index=True)[1]]
    # A mark that many share cannot tell whose it is once the other tag is gone.
    codes = factorize(np.append(first[paired], second[paired])).reshape(2, -1)
    bearers = np.bincount(np.append(codes[0], codes[1][codes[0] != codes[1]]))
    is_own = (bearers[codes] <= 2).all(axis=0)
    release_of = np.full(len(first), -1)
    release_of[log.animal[paired[is_own]]] = paired[is_own]

    release = release_of[log.animal]
    rows = order[((release >= 0) & (log.day > log.day[release]) & ~log.repeated & is_wanted)[order]]
    release = release[rows]
    kept = np.column_stack(
        [(first[rows] == tag) | (second[rows] == tag) for tag in (first[release], second[release])]
    )
    alike = first[release] == second[release]
    kept[alike, 1] &= (first[rows] == second[rows])[alike]
    seen = kept.any(axis=1)
    return PairSightings(
        rows[seen], release[seen], kept[seen], alike[seen], int(is_own.sum()), int((~is_own).sum())
    )
