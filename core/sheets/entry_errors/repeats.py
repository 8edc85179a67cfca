"""Rows that repeat a name or a key that should be unique."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from crabwise.core.analysis.sheets import UniqueKey
from crabwise.core.common.array_cache import cache_by_array
from crabwise.core.common.arrays import Array, Ints, Mask
from crabwise.core.common.text import join_words
from crabwise.core.sheets.findings import Finding, query_cells
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.groups import factorize_columns


def query_repeated_names(column: Column, values: Array, present: Mask) -> Iterator[Finding]:
    if (rows := _find_repeated_names(values, present)).any():
        yield query_cells(column, rows, "{cell} is in more than one row.")


@cache_by_array
def _find_repeated_names(values: Array, present: Mask) -> Mask:
    names = values[present].tolist()
    # For a million names, sorting their hashes is several times quicker than making a set.
    hashes = np.sort(np.fromiter(map(hash, names), np.int64, len(names)))
    if not (hashes[1:] == hashes[:-1]).any():
        return np.zeros(len(values), bool)
    repeated = {name for name, times in Counter(names).items() if times > 1}
    return np.asarray(np.fromiter(map(repeated.__contains__, values), bool) & present)


def find_repeated_keys(
    key: UniqueKey,
    columns: Mapping[str, Column],
    values: Mapping[str, Array],
    extra_labels: Sequence[Array],
    kept: Mask,
    row_numbers: Ints,
) -> Iterator[Finding]:
    """Mark each row that repeats an earlier row's key.

    It is an error, or only a query if one of the user's `extra_labels` tells the two apart.
    """
    rows = np.flatnonzero(
        kept & np.any([has_value(values[name]) for name in key.given if name in values], axis=0)
    )
    names = [name for name in key.columns if name in columns]
    keys = [values[name][rows] for name in names]
    if not len(rows) or ((same_key := _find_first_duplicate(keys, rows, len(kept))) < 0).all():
        return
    same_row = _find_first_duplicate(
        [*keys, *(labels[rows] for labels in extra_labels)], rows, len(kept)
    )
    ids = tuple(columns[name].heading.id for name in names)
    headers = join_words((columns[name].heading.header for name in names), most=9)
    yield Finding(
        "bad",
        same_row >= 0,
        ids,
        lambda at: f"It repeats row {row_numbers[same_row[at]]}, and would be counted twice.",
    )
    yield Finding(
        "query",
        (same_key >= 0) & (same_row < 0),
        ids,
        lambda at: f"Row {row_numbers[same_key[at]]} has the same {headers}. Both are used.",
        topic="repeated key",
    )


def _find_first_duplicate(keys: Sequence[Array], rows: Ints, length: int) -> Ints:
    """For each of the sheet's rows, the first earlier one with the same keys, or −1."""
    codes, earlier = factorize_columns(keys, len(rows)), np.full(length, -1)
    first = rows[np.unique(codes, return_index=True)[1]][codes]
    earlier[rows] = np.where(first < rows, first, -1)
    return earlier
