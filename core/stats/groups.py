"""Rows grouped by the labels in some columns."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from crabwise.core.arrays import Array, Floats, Ints
from crabwise.core.steps import Steps, paced


def grouped(columns: Sequence[Array], length: int) -> dict[tuple[str, ...], Ints]:
    """Each combination of labels with its rows. Levels keep the order of their first rows."""
    ranks = [np.zeros(length)]
    for labels in (column.tolist() for column in columns):
        rank_of = {label: rank for rank, label in enumerate(dict.fromkeys(labels))}
        ranks.append(np.fromiter(map(rank_of.__getitem__, labels), float, length))
    which = distinct_rows(np.column_stack(ranks))[1]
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


def for_each_row(work: Callable[..., Any], *columns: Array) -> Steps[Floats]:
    """Call `work` with each row's numbers, once for each distinct row. None becomes NaN."""
    distinct, which = distinct_rows(np.column_stack(columns))
    results = yield from paced(lambda row: work(*row), distinct.tolist())
    return np.array(results, dtype=float)[which]
