"""Trap hauls and their effort, which is counted in trap-nights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.stats.groups import factorize_columns, group_firsts, group_sums


@dataclass(frozen=True, eq=False)
class TrapHauls:
    """Arrays of shape (hauls,). Traps that the records cannot tell apart are one haul."""

    # Whole days since 1970.
    day: Floats
    # Labels, blank where they are not known.
    site: Array
    trap: Array
    traps: Floats
    # NaN where the soak is not known.
    trap_nights: Floats
    lacks_count: Mask
    # The haul of each row of the log, or −1 if it has none. Shape (rows,).
    of_row: Ints

    def __len__(self) -> int:
        return len(self.day)

    @property
    def gives_rate(self) -> Mask:
        return np.asarray(~self.lacks_count & ~np.isnan(self.trap_nights))

    def catch(self, number: Floats) -> Floats:
        """Each haul's total, from a number of animals for each row of the log."""
        rows = self.of_row >= 0
        return group_sums(self.of_row[rows], number[rows], len(self))

    def select(self, kept: Mask) -> "TrapHauls":
        """Only these hauls. The rows of the others are left with none."""
        # The extra entry takes −1 to −1.
        renumbered = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)
        return TrapHauls(
            self.day[kept],
            self.site[kept],
            self.trap[kept],
            self.traps[kept],
            self.trap_nights[kept],
            self.lacks_count[kept],
            renumbered[self.of_row],
        )


def first_effort(
    haul: Ints, traps: Floats, nights: Floats, default_nights: float
) -> tuple[Floats, Floats]:
    """Each haul's traps and trap-nights, from rows of animals that repeat them.

    The first that are given count. A haul with none has one trap, and `default_nights`.
    """
    traps = np.nan_to_num(group_firsts(haul, traps), nan=1)
    return traps, traps * np.nan_to_num(group_firsts(haul, nights), nan=default_nights)


def total_effort(haul: Ints, traps: Floats, nights: Floats) -> tuple[Floats, Floats]:
    """Each haul's traps and trap-nights, from rows of traps that add up. NaN counts as 1."""
    traps = np.nan_to_num(traps, nan=1)
    return group_sums(haul, traps), group_sums(haul, traps * np.nan_to_num(nights, nan=1))


def match_hauls(effort_keys: Sequence[Array], log_keys: Sequence[Array]) -> tuple[Ints, Ints]:
    """The haul of each row of effort, and of each row of the log, or −1 if it matches none.

    The keys, such as day and trap, come in the same order for both. Rows alike in all are one haul.
    """
    keys = [np.append(*pair) for pair in zip(effort_keys, log_keys, strict=True)]
    of_effort, of_log = np.split(factorize_columns(keys, len(keys[0])), [len(effort_keys[0])])
    return of_effort, np.where(of_log <= of_effort.max(), of_log, -1)
