"""Rows grouped by the labels in some columns."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, safe_divide
from crabwise.core.common.steps import Steps, map_steps


def factorize(labels: Array) -> Ints:
    """A number for each label, from 0, in the order of their first rows."""
    # Labels mostly come in long runs, and only the first of each run need be looked up.
    starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))[: len(labels)]
    firsts = labels[starts].tolist()
    code_of = {label: code for code, label in enumerate(dict.fromkeys(firsts))}
    codes = np.fromiter(map(code_of.__getitem__, firsts), np.int64, len(firsts))
    return codes.repeat(np.diff(starts, append=len(labels)))


def factorize_columns(columns: Sequence[Array], length: int) -> Ints:
    """A number for each combination of labels or numbers, in the order of their first rows."""
    which = np.zeros(length, np.int64)
    for at, column in enumerate(columns):
        # NaN differs from itself, but two blanks are alike.
        codes = factorize(np.nan_to_num(column, nan=np.inf) if column.dtype == float else column)
        which = factorize(which * length + codes) if at else codes
    return which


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


def group_rows(columns: Sequence[Array], length: int) -> dict[tuple[str, ...], Ints]:
    """Each combination of labels with its rows. Levels keep the order of their first rows."""
    which = np.zeros(length, np.int64)
    for at, column in enumerate(columns):
        codes = factorize(column)
        which = np.unique(which * length + codes, return_inverse=True)[1] if at else codes
    groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    return {tuple(column[rows[0]] for column in columns): rows for rows in groups if len(rows)}


def distinct_rows(table: Floats) -> tuple[Floats, Ints]:
    """The distinct rows in rising order, and which of them each row is."""
    order = np.lexsort(table.T[::-1])
    ordered = table[order]
    is_first = np.ones(len(table), bool)
    is_first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    which = np.empty(len(table), np.int64)
    which[order] = np.cumsum(is_first) - 1
    return ordered[is_first], which


def map_distinct_rows(work: Callable[..., Any], *columns: Array) -> Steps[Floats]:
    """Call `work` with each row's numbers, once for each distinct row. None becomes NaN."""
    distinct, which = distinct_rows(np.column_stack(columns))
    results = yield from map_steps(lambda row: work(*row), distinct.tolist())
    return np.array(results, dtype=float)[which]
