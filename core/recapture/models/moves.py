"""What histories of states show without a model: the moves seen, and tests within each state."""

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit, goodness_of_fit
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.models.encounters import Encounters


def _pair_captures(data: Encounters) -> tuple[Ints, Ints, Ints]:
    """Each capture's history and occasion, and the occasion of the next one, or −1."""
    row, when = np.nonzero(data.caught)
    has_next = np.append(row[1:] == row[:-1], False)
    return row, when, np.where(has_next, np.roll(when, -1), -1)


def count_moves(data: Encounters) -> Floats:
    """From the state of each capture to that of the next, shape (from, to)."""
    row, when, then = _pair_captures(data)
    row, when, then = (own[then >= 0] for own in (row, when, then))
    counts = np.zeros((data.sampled.shape[1],) * 2)
    np.add.at(counts, (data.seen[row, when] - 1, data.seen[row, then] - 1), data.count[row])
    return counts


def goodness_within_states(data: Encounters, group: Ints) -> GoodnessOfFit:
    """With the releases from each state as a group. Only its tests 3.SR and 3.Sm mean anything."""
    row, when, then = (own[data.released[data.caught]] for own in _pair_captures(data))
    states, count = data.sampled.shape[1], data.occasions
    kind = group[row] * states + data.seen[row, when] - 1
    # By age, kind, occasion of release and that of the next capture, the last being never.
    table = np.zeros((2, (group.max() + 1) * states, count, count + 1))
    np.add.at(table, (1 * (when > data.first[row]), kind, when, then), data.count[row])
    every, old = table.sum(axis=0), table[1]
    released, names = every.sum(axis=2), [""] * len(every)
    counts = Captures(
        names, released, released, 0 * released, every[..., :-1], old.sum(axis=2), old[..., :-1]
    )
    return goodness_of_fit(counts)
