"""Where two typings of one sheet disagree."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Column, Sheet
from crabwise.core.sheets.transforms.disagreement import Disagreement
from crabwise.core.sheets.values import has_value, read_column
from crabwise.core.stats.groups import factorize

# Longer stretches of disagreement than this are paired row by row.
_MAX_PAIRS = 25_000_000
_PAIRED, _FIRST_ONLY, _SECOND_ONLY = range(3)


def find_disagreements(first: Sheet, second: BoundSheet) -> list[Disagreement]:
    """Compare by value, so 12 agrees with 12.0. A skipped row counts as one disagreement."""
    sheets = first, second.sheet
    ids = [column for column in first.column_ids if column in second.sheet.column_ids]
    if not ids:
        raise InputError("The first entry has other columns now, so the two cannot be compared.")
    rows = [np.flatnonzero(sheet.filled()) for sheet in sheets]
    codes = np.zeros((len(rows[0]) + len(rows[1]), len(ids)), np.int64)
    for at, column in enumerate(ids):
        both = [
            _read_comparable(s.column(column), second)[r] for s, r in zip(sheets, rows, strict=True)
        ]
        codes[:, at] = factorize(np.concatenate(both))
    a, b = np.split(codes, [len(rows[0])])
    places = [np.append(r, len(sheet)).tolist() for sheet, r in zip(sheets, rows, strict=True)]

    found = []
    for step, i, j in _align_rows(a, b):
        here = places[0][i], places[1][j]
        if step == _PAIRED:
            for column in (ids[at] for at in np.flatnonzero(a[i] != b[j])):
                texts = first.column(column).cells[here[0]], sheets[1].column(column).cells[here[1]]
                found.append(Disagreement(here, column, texts))
        else:
            side = step - _FIRST_ONLY
            text = " | ".join(sheets[side].column(column).cells[here[side]] for column in ids)
            found.append(Disagreement(here, "", (None, text) if side else (text, None)))
    return found


def _read_comparable(column: Column, bound: BoundSheet) -> Array:
    values, unreadable = read_column(column, bound.spec(bound.sheet.column(column.heading.id)))
    comparable: Array = np.where(has_value(values), values.astype(object), "")
    comparable[unreadable] = [text.strip() for text in column.cells.take(unreadable).texts()]
    return comparable


def _count_equal_rows(a: Ints, b: Ints) -> int:
    """How many rows agree before the first that does not."""
    length = min(len(a), len(b))
    return int(np.append((a[:length] != b[:length]).any(axis=1), True).argmax())


def _align_rows(a: Ints, b: Ints) -> Iterator[tuple[int, int, int]]:
    """The alignment that changes fewest cells, as (step, row in a, row in b).

    Equal rows at the start and the end are left out.
    """
    start = _count_equal_rows(a, b)
    end = _count_equal_rows(a[start:][::-1], b[start:][::-1])
    a, b = a[start : len(a) - end], b[start : len(b) - end]
    steps = _find_cheapest_steps(a, b) if len(a) * len(b) <= _MAX_PAIRS else None
    path, i, j = [], len(a), len(b)
    while i or j:
        by_place = _PAIRED if i == j else _FIRST_ONLY if i > j else _SECOND_ONLY
        step = by_place if steps is None else int(steps[i, j])
        i, j = i - (step != _SECOND_ONLY), j - (step != _FIRST_ONLY)
        path.append((step, start + i, start + j))
    return reversed(path)


def _find_cheapest_steps(a: Ints, b: Ints) -> Array:
    """The backtracking table of an edit distance between rows.

    A changed cell costs 2, and an unpaired row the number of columns plus 1.
    """
    gap = a.shape[1] + 1
    steps = np.full((len(a) + 1, len(b) + 1), _SECOND_ONLY, np.int8)
    costs = ramp = gap * np.arange(len(b) + 1)
    columns = np.ascontiguousarray(b.T)
    for i, row in enumerate(a, 1):
        skipped = costs + gap
        paired = np.append(skipped[0], costs[:-1] + 2 * (columns != row[:, None]).sum(axis=0))
        best = np.minimum(skipped, paired)
        costs = np.minimum.accumulate(best - ramp) + ramp
        steps[i] = np.where(
            costs < best, _SECOND_ONLY, np.where(skipped <= paired, _FIRST_ONLY, _PAIRED)
        )
    return steps
