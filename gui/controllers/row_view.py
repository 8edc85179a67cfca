"""Which of a sheet's rows are on screen, and in what order. No estimate depends on it."""

from dataclasses import dataclass, field

import numpy as np

from crabwise.core.common.arrays import Ints
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import RowIds
from crabwise.core.sheets.view_queries import find_filtered_rows, update_row_order


def _no_rows() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(eq=False)
class RowView:
    """Rows are only hidden when the user asks, so that none vanishes while it is being typed."""

    sorted_by: str = ""
    order: RowIds | None = None
    # The tag whose rows alone are shown, if any.
    only: str = ""
    # As they were when another sheet took this one's place: the cursor, and each header's width.
    cursor: tuple[int, int] | None = None
    widths: dict[str, int] = field(default_factory=dict)
    # The ids of the rows that the filters left out, and of those that a search did not match.
    _filtered: Ints = field(default_factory=_no_rows)
    _unmatched: Ints = field(default_factory=_no_rows)
    _hidden_by: object = ()
    # The last answer of `rows`, and the sheet's rows that it was for.
    _shown: tuple[RowIds, RowIds] | None = None

    def sort(self, by: str, order: RowIds | None) -> None:
        self.sorted_by, self.order, self._shown = by, order, None

    def hide_unmatched(self, ids: Ints | None, only: str = "") -> None:
        self.only = only
        if ids is not None or len(self._unmatched):
            self._unmatched, self._shown = _no_rows() if ids is None else ids, None

    def reveal(self, row_id: int) -> None:
        if row_id in self._filtered or row_id in self._unmatched:
            self._filtered = self._filtered[self._filtered != row_id]
            self.hide_unmatched(self._unmatched[self._unmatched != row_id], self.only)

    def rows(self, bound: BoundSheet, hide_filtered: bool) -> RowIds:
        """The same object while nothing changes, since repainting the cells is slow."""
        sheet, filters = bound.sheet, tuple(bound.filters) if hide_filtered else ()
        if filters != self._hidden_by:
            self._filtered = find_filtered_rows(bound) if filters else _no_rows()
            self._hidden_by, self._shown = filters, None
        if self._shown is None or self._shown[1] is not sheet.rows:
            rows = sheet.rows
            if self.order is not None:
                rows = self.order = update_row_order(self.order, sheet)
            if len(hidden := np.concatenate([self._filtered, self._unmatched])):
                rows = RowIds(rows.array[~np.isin(rows.array, hidden)])
            self._shown = rows, sheet.rows
        return self._shown[0]
