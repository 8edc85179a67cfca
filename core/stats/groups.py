"""Rows grouped by the labels in some columns."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from crabwise.core.common.array_cache import cache_by_array
from crabwise.core.common.arrays import Array, Floats, Ints, safe_divide
from crabwise.core.common.steps import Steps, map_steps

# Fewer rows are as quickly sorted, and a larger table of combinations is slow to search.
_FEW_ROWS, _MOST_CELLS = 1000, 2**21


def factorize(labels: Array) -> Ints:
    """A number for each label, from 0, in the order of their first rows."""
    return _factorize(labels).copy()


@cache_by_array
def _factorize(labels: Array) -> Ints:
    if labels.dtype.kind == "i" and len(labels) >= _FEW_ROWS:
        first, which = np.unique(labels, return_index=True, return_inverse=True)[1:]
        return _close_gaps(first, len(labels))[0][which]
    # Labels mostly come in long runs, and only the first of each run need be looked up.
    starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))[: len(labels)]
    # Each run is given the first run with its label, and those are then numbered in turn.
    runs = range(len(starts))
    first_run = map(dict[Any, int]().setdefault, labels[starts].tolist(), runs)
    codes = _close_gaps(np.fromiter(first_run, np.int64, len(runs)), len(runs))[0]
    return codes.repeat(np.diff(starts, append=len(labels)))


def factorize_columns(columns: Sequence[Array], length: int) -> Ints:
    """A number for each combination of labels or numbers, in the order of their first rows."""
    which = np.zeros(length, np.int64)
    for at, column in enumerate(columns):
        # NaN differs from itself, but two blanks are alike.
        codes = factorize(np.nan_to_num(column, nan=np.inf) if column.dtype == float else column)
        which = factorize(which * length + codes) if at else codes
    return which


def representative_rows(group: Ints) -> Ints:
    """One row of each group."""
    rows = np.zeros(group.max(initial=-1) + 1, np.int64)
    rows[group] = np.arange(len(group))
    return rows


def cumulative_count(group: Ints) -> Ints:
    """How many earlier rows each row's group has."""
    order = np.argsort(group, kind="stable")
    found = np.empty(len(group), np.int64)
    found[order] = np.arange(len(group)) - group[order].searchsorted(group[order])
    return found


def group_sums(group: Ints, values: Array | None = None, size: int = 0) -> Floats:
    """The sum of each group's values, or without them its number of rows."""
    return np.bincount(group, values, size).astype(float)


def group_means(group: Ints, values: Array, size: int = 0) -> Floats:
    """NaN for a group with no rows."""
    return safe_divide(group_sums(group, values, size), group_sums(group, None, size))


def group_firsts(group: Ints, values: Floats) -> Floats:
    """Each group's first value that is not missing."""
    found, known = (
        np.full(group.max(initial=-1) + 1, np.nan),
        np.flatnonzero(~np.isnan(values))[::-1],
    )
    found[group[known]] = values[known]
    return found


def ranks(values: Floats) -> Floats:
    """From 1, with ties sharing their mean."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values) + ordered.searchsorted(values, "right") + 1) / 2


def rows_by_group(group: Ints, size: int = 0) -> list[Ints]:
    """Each group's rows, in their order. One sort does the work of a mask for each group."""
    ends = np.cumsum(np.bincount(group, minlength=size)).tolist()
    # Small integers are sorted by counting.
    order = np.argsort(group.astype(np.uint16) if len(ends) <= 2**16 else group, kind="stable")
    return [order[start:end] for start, end in pairwise([0, *ends])]


def group_rows(columns: Sequence[Array], length: int) -> dict[tuple[str, ...], Ints]:
    """Each combination of labels with its rows. Levels keep the order of their first rows."""
    which = np.zeros(length, np.int64)
    for at, column in enumerate(columns):
        codes = factorize(column)
        which = np.unique(which * length + codes, return_inverse=True)[1] if at else codes
    groups = rows_by_group(which)
    return {tuple(column[rows[0]] for column in columns): rows for rows in groups if len(rows)}


def distinct_rows(table: Floats) -> tuple[Floats, Ints]:
    """The distinct rows in rising order, and which of them each row is."""
    return _count_distinct_rows(list(table.T)) or _sort_distinct_rows(table)


def _count_distinct_rows(columns: Sequence[Array]) -> tuple[Floats, Ints] | None:
    """Without sorting, which takes ten times as long. None but for many small whole numbers."""
    if not columns or (length := len(columns[0])) < _FEW_ROWS:
        return None
    # Each row's cell in a table that has a place for every combination.
    cells, size = np.zeros(length, np.int64), 1
    for column in columns:
        low, high = float(column.min()), float(column.max())
        if not -_MOST_CELLS < low <= high < _MOST_CELLS:
            return None
        whole, span = column.astype(np.int64), int(high) - int(low) + 1
        if (whole != column).any():
            return None
        whole -= int(low)
        if size * span > _MOST_CELLS:
            (cells, size), (whole, span) = _close_gaps(cells, size), _close_gaps(whole, span)
        if (size := size * span) > _MOST_CELLS:
            return None
        cells *= span
        cells += whole
    which, count = _close_gaps(cells, size)
    rows = np.empty(count, np.int64)
    rows[which] = np.arange(length)
    return np.column_stack([column[rows] for column in columns]), which


def _close_gaps(codes: Ints, size: int) -> tuple[Ints, int]:
    """Each code's rank among those that occur, and their number. All are below `size`."""
    occurs = np.zeros(size, bool)
    occurs[codes] = True
    found, rank = np.flatnonzero(occurs), np.empty(size, np.int64)
    rank[found] = np.arange(len(found))
    return rank.take(codes), len(found)


def _sort_distinct_rows(table: Floats) -> tuple[Floats, Ints]:
    order = np.lexsort(table.T[::-1])
    ordered = table[order]
    is_first = np.ones(len(table), bool)
    is_first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    which = np.empty(len(table), np.int64)
    which[order] = np.cumsum(is_first) - 1
    return ordered[is_first], which


def distinct_in_columns(*columns: Array) -> tuple[Floats, Ints]:
    """`distinct_rows` of the table that has these columns, or blocks of columns, side by side."""
    single = [column for each in columns for column in np.atleast_2d(each.T)]
    return _count_distinct_rows(single) or _sort_distinct_rows(np.column_stack(columns))


def map_distinct_rows(work: Callable[..., Any], *columns: Array) -> Steps[Floats]:
    """Call `work` with each row's numbers, once for each distinct row. None becomes NaN."""
    distinct, which = distinct_in_columns(*columns)
    results = yield from map_steps(lambda row: work(*row), distinct.tolist())
    return np.array(results, dtype=float)[which]
