"""Which of their rows are which of mine, and where the others stand among them."""

from collections.abc import Iterable, Mapping

import numpy as np
import scipy

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.records import FIRST_UNIQUE_ID
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.project.merging.stamped_rows import StampedRows, differ, locate
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import Column, Heading
from crabwise.core.sheets.values import read_column
from crabwise.core.stats.groups import cumulative_count, factorize

# Two animals can be alike by chance, but not this share of a laptop's, nor so long a run.
_SHARE, _RUN = 0.8, 5


def to_pairs(runs: Iterable[tuple[int, int, int]]) -> Ints:
    """Keys of rows that are the same, shape (pairs, 2)."""
    table = np.array(list(runs), np.int64).reshape(-1, 3)
    lengths = table[:, 2]
    steps = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    pairs: Ints = np.repeat(table[:, :2], lengths, axis=0) + steps[:, None]
    return pairs


def to_runs(pairs: Ints) -> list[tuple[int, int, int]]:
    starts = np.flatnonzero((np.diff(pairs, axis=0, prepend=-9) != 1).any(axis=1))
    lengths = np.diff(starts, append=len(pairs))
    return [(a, b, n) for a, b, n in np.column_stack([pairs[starts], lengths]).tolist()]


def match_keys(own: Ints, other: Ints, same: Ints) -> Ints:
    """For each of my rows, the position of theirs that it is, or −1."""
    if not len(same):
        return locate(own, other)
    keys, ends = np.unique(same.ravel(), return_inverse=True)
    links = scipy.sparse.coo_array((np.ones(len(same)), ends.reshape(-1, 2).T), (len(keys),) * 2)
    count, group = scipy.sparse.csgraph.connected_components(links, directed=False)
    groups = [np.append(group, count)[locate(side, keys)] for side in (own, other)]
    # A side that has two of a group has found them to be different rows.
    is_one = np.all([np.bincount(each, minlength=count + 1) < 2 for each in groups], axis=0)
    is_one[count] = False
    return locate(
        *(np.where(is_one[g], -1 - g, k) for g, k in zip(groups, (own, other), strict=True))
    )


def match_first_format(
    own: StampedRows, other: StampedRows, at: Ints, their_at: Ints
) -> tuple[Ints, Ints]:
    """Pairs among these rows, of two copies that both went on in format 1.

    Each numbered its new rows from the same id. So the rows that they share end where rows with
    one id stop being, all but a cell, alike.
    """
    at = at[own.ids[at] < FIRST_UNIQUE_ID]
    at = at[np.argsort(own.ids[at])]
    found = locate(own.ids[at], other.ids[their_at])
    at, their_at = at[found >= 0], their_at[found[found >= 0]]
    unlike = np.zeros(len(at), np.int64)
    for name in own.tracks.keys() & other.tracks.keys():
        first, second = own.tracks[name].cells.take(at), other.tracks[name].cells.take(their_at)
        unlike += differ(first, second) & first.filled() & second.filled()
    score = np.cumsum(np.append(0, np.where(unlike < 2, 1, -1)))
    shared = len(score) - 1 - int(score[::-1].argmax())
    return at[:shared], their_at[:shared]


def read_meaning(cells: Cells, heading: Heading, spec: ColumnSpec) -> list[Array]:
    """Arrays that are equal where cells mean the same. What cannot be read stands for itself."""
    cells = cells.compact()
    values, unreadable = read_column(Column(heading, cells), spec)
    if values.dtype != object:
        # A change of unit leaves dust in the last digits.
        values = np.nan_to_num(values.round(9), nan=-1e300)
    return [values, np.where(unreadable, cells.words[cells.codes], "")]


def mean_the_same(first: list[Array], second: list[Array]) -> Mask:
    return np.asarray(np.all([a == b for a, b in zip(first, second, strict=True)], axis=0))


def find_identical(
    own: StampedRows,
    other: StampedRows,
    at: Ints,
    their_at: Ints,
    columns: Mapping[str, tuple[Heading, ColumnSpec]],
) -> Steps[tuple[Ints, Ints]]:
    """Pairs among these rows that mean the same in all these columns. No row is in two."""
    group = np.zeros(len(at) + len(their_at), np.int64)
    is_filled = np.zeros(len(group), bool)
    for name, (heading, spec) in columns.items():
        cells = own.tracks[name].cells.take(at).concat(other.tracks[name].cells.take(their_at))
        for values in read_meaning(cells, heading, spec):
            yield Progress()
            codes = factorize(values) if values.dtype == object else _rank(values)
            group = _rank(group * len(group) + codes) if codes.any() else group
        # Few rows are still alike after a few columns, and only those need be read further.
        first, second = np.split(group, [len(at)])
        left, right = np.isin(first, second), np.isin(second, first)
        kept = np.append(left, right)
        at, their_at = at[left], their_at[right]
        group, is_filled = _rank(group[kept]), (is_filled | cells.filled())[kept]
        yield Progress()
    first, second = (g * len(group) + cumulative_count(g) for g in np.split(group, [len(at)]))
    found = locate(first, second)
    is_paired = (found >= 0) & is_filled[: len(at)]
    return at[is_paired], their_at[found[is_paired]]


def _rank(values: Array) -> Ints:
    return np.unique(values, return_inverse=True)[1]


def is_identifier(spec: ColumnSpec) -> bool:
    """A tag names one animal, where a trap's code is carried down many rows."""
    return spec.unique or (spec.is_code and spec.entry != "carry" and not spec.descriptive)


def are_likely_repeats(at: Ints, their_at: Ints, new_rows: tuple[int, int]) -> Mask:
    """Which identical rows are too many, or too long a run, to be different animals."""
    if len(at) >= _SHARE * min(new_rows) and (len(at) > 1 or max(new_rows) == 1):
        return np.ones(len(at), bool)
    run = np.cumsum((np.diff(at, prepend=-9) != 1) | (np.diff(their_at, prepend=-9) != 1))
    return np.asarray(np.bincount(run)[run] >= _RUN)


def order_rows(partner: Ints, days: Floats, their_days: Floats) -> tuple[Ints, Ints]:
    """Every row's position in my sheet and in theirs, or −1, in the order that they are to have.

    Mine keep their order, and each of theirs follows the shared row that it follows there. Where
    both added rows in one place, they go by their days, with mine first within a day.
    """
    own, other = np.arange(len(partner)), np.arange(len(their_days))
    back = np.full(len(other), -1)
    back[partner[partner >= 0]] = own[partner >= 0]
    anchors = [_last_where(partner >= 0), np.append(back, -1)[_last_where(back >= 0)]]
    # A row with no date is of the day above it.
    dated = [np.append(each, -np.inf)[_last_where(~np.isnan(each))] for each in (days, their_days)]
    ranks = _rank(np.concatenate(dated))
    latest = []
    for rank, is_shared in zip(np.split(ranks, [len(own)]), (partner >= 0, back >= 0), strict=True):
        # The latest day since the last shared row, so that no side's rows change places.
        floor = np.cumsum(is_shared) * (len(ranks) + 1)
        latest.append(np.maximum.accumulate(np.where(is_shared, 0, rank + 1) + floor) - floor)
    lone = back < 0
    order = np.lexsort([np.append(first, second[lone]) for first, second in (latest, anchors)])
    return np.append(own, back[lone])[order], np.append(partner, other[lone])[order]


def _last_where(holds: Mask) -> Ints:
    """For each position, the last one up to it at which this holds, or −1."""
    return np.maximum.accumulate(np.where(holds, np.arange(len(holds)), -1))
