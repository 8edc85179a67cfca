"""Looking through a sheet without changing it: sorting the view, finding, and completing."""

import re

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.sheets.checks import BoundSheet, select_rows
from crabwise.core.sheets.findings import RowState
from crabwise.core.sheets.sheet import Column, RowIds, Sheet
from crabwise.core.sheets.values import TEXT_KINDS, has_value, read_column

_RECENT_ROWS = 2000


def sort_rows(sheet: Sheet, column: Column, spec: ColumnSpec, descending: bool) -> RowIds:
    """T2 comes before T10, ties keep their order, and blank or bad cells come last."""
    values = read_column(column, spec)[0]
    keys = _rank_naturally(column) if spec.kind in TEXT_KINDS else values
    keys = np.where(has_value(values), -keys if descending else keys, np.inf)
    return RowIds(sheet.rows.array[np.argsort(keys, kind="stable")])


def _rank_naturally(column: Column) -> Array:
    cells = column.cells.compact()
    keys = [
        re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), word.strip().casefold())
        for word in cells.words
    ]
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return np.array([ranks[key] for key in keys], dtype=float)[cells.codes]


def update_row_order(order: RowIds, sheet: Sheet) -> RowIds:
    """A sorted order kept through edits, so that no row jumps away while it is being typed."""
    kept = order.array[np.isin(order.array, sheet.rows.array)]
    return RowIds(np.concatenate([kept, sheet.rows.array[~np.isin(sheet.rows.array, kept)]]))


def find_cells(sheet: Sheet, order: RowIds, sought: str) -> Array:
    """The cells that contain the text, ignoring case, as shown row × columns + column."""
    positions, sought = sheet.rows.positions(order), sought.casefold()
    found = [np.zeros(0, np.int64)]
    for at, column in enumerate(sheet.columns):
        holds = np.array([sought in word.casefold() for word in column.cells.words], dtype=bool)
        found.append(np.flatnonzero(holds[column.cells.codes[positions]]) * len(sheet.columns) + at)
    return np.sort(np.concatenate(found))


def find_filtered_rows(bound: BoundSheet) -> Ints:
    """The ids of the rows that the filters leave out."""
    return np.compress(select_rows(bound)[0] == RowState.FILTERED, bound.sheet.rows.array)


def complete_label(column: Column, typed: str) -> str:
    """The one label that the typed letters begin, or "".

    Enter accepts it, so nothing that could be meant as typed is completed: not one letter, not a
    label in its own right, and not `T1` to `T10` or `North` to `North creek`.
    """
    recent = column.cells.take(slice(-_RECENT_ROWS, None)).distinct()
    labels = {label.strip() for label in (*column.heading.choices, *recent)}
    begun = [label for label in labels if label.casefold().startswith(typed.casefold())]
    if len(typed) < 2 or len(begun) != 1:
        return ""
    return begun[0] if begun[0][len(typed) : len(typed) + 1].isalpha() else ""
