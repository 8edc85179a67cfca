"""The table model of a sheet: its rows in display order, and a last one for new data."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Mask
from crabwise.core.sheets.findings import CheckedSheet, Finding, Repair, RowState
from crabwise.core.sheets.sheet import RowIds, Sheet
from crabwise.gui.widgets.controls import format_tooltip
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.columns import (
    LogColumns,
    find_groups,
    find_key_columns,
    wrap_header,
)

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_ROW_STATE_MESSAGES = {
    RowState.EXCLUDED: "This row is excluded.",
    RowState.FILTERED: "This row is left out by a filter.",
    RowState.EMPTY: "This row stands for a haul that caught nothing.",
    RowState.CUT_OFF: "This row is left out until the rows above it are mended.",
}


@report_exceptions
class SheetModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("", "", RowIds(), ())
        self.specs: list[ColumnSpec] = []
        # What a new row starts with, by column id.
        self.new_row_texts: Mapping[str, str] = {}
        self.rows = self.sheet.rows
        self._positions = np.zeros(0, np.int64)
        self._checked: CheckedSheet | None = None
        # The rows that were last reviewed, and which of them are recaptures.
        self._recaptures = RowIds(), np.zeros(0, bool)
        # What stands over each column, and the runs of columns that share a heading above that.
        self.headers: list[str] = []
        self.groups: list[tuple[str, range]] = []
        self.group_ends: set[int] = set()
        self.key_columns: list[int] = []
        self.log_columns = LogColumns()
        # The columns that stand out, by the column and the text that make them do so.
        self._stressed: dict[tuple[int, str], set[int]] = {}

    def show(
        self, sheet: Sheet, specs: list[ColumnSpec], new_row_texts: Mapping[str, str], rows: RowIds
    ) -> bool:
        """Show the rows in this order. Returns whether the sheet or its columns changed."""
        columns_changed = (sheet.id, sheet.column_ids) != (self.sheet.id, self.sheet.column_ids)
        before, after = len(self.rows) + 1, len(rows) + 1
        # Only a reset may disturb the cursor. Rows are otherwise just added or dropped at the end.
        if columns_changed:
            self.beginResetModel()
        elif after > before:
            self.beginInsertRows(_ROOT, before, after - 1)
        elif after < before:
            self.beginRemoveRows(_ROOT, after, before - 1)
        if rows is not self.rows or sheet.rows is not self.sheet.rows:
            self._positions = (
                np.arange(len(rows)) if rows is sheet.rows else sheet.rows.positions(rows)
            )
        is_relabelled = (sheet.headers, specs) != (self.sheet.headers, self.specs)
        self.sheet, self.specs, self.new_row_texts, self.rows = sheet, specs, new_row_texts, rows
        if is_relabelled:
            self._label_columns()
        if columns_changed:
            self._checked = None
            self.endResetModel()
        elif after > before:
            self.endInsertRows()
        elif after < before:
            self.endRemoveRows()
        return columns_changed

    def _label_columns(self) -> None:
        self.groups, self._stressed = find_groups(self.specs), {}
        self.key_columns = find_key_columns(self.specs)
        self.group_ends = {members[-1] for _, members in self.groups}
        self.headers = list(map(wrap_header, self.sheet.headers))
        names = [spec.name for spec in self.specs]
        for at in (at for _, members in self.groups for at in members):
            group = self.specs[at].group
            assert group
            self.headers[at] = group.label
            if group.stressed_when and (name := group.stressed_when[0]) in names:
                key = names.index(name), group.stressed_when[1]
                self._stressed.setdefault(key, set()).add(at)

    def stressed(self, row: int) -> set[int]:
        found = (v for (at, text), v in self._stressed.items() if self.text(row, at) == text)
        return next(found, set())

    def show_findings(self, checked: CheckedSheet | None) -> None:
        self._checked = checked if checked and checked.sheet.id == self.sheet.id else None

    def show_recaptures(self, rows: RowIds, recaptured: Mask) -> None:
        self._recaptures = rows, recaptured

    def is_recapture(self, row: int) -> bool:
        at = self._find_position(row, self._recaptures[0])
        return at is not None and bool(self._recaptures[1][at])

    def position(self, row: int) -> int | None:
        """Where a row on screen stands in the sheet. None for the new one."""
        return int(self._positions[row]) if row < len(self.rows) else None

    def row_id(self, row: int) -> int | None:
        return self.rows[row] if 0 <= row < len(self.rows) else None

    def find_row(self, row_id: int | None) -> int:
        """The display row of a row id, or the last row, for new data, if it is not shown."""
        found = np.flatnonzero(self.rows.array == row_id)
        return int(found[0]) if len(found) else len(self.rows)

    def column_id(self, column: int) -> str:
        return self.sheet.columns[column].heading.id

    def text(self, row: int, column: int) -> str:
        if row >= len(self.rows):
            return self.new_row_texts.get(self.column_id(column), "")
        return self.sheet.columns[column].cells[self._positions[row]]

    def state(self, row: int) -> RowState:
        at = self._find_checked_position(row)
        return RowState.USED if at is None or not self._checked else self._checked.states[at]

    def findings(self, row: int) -> set[str]:
        """The ids of the columns in which the last check found something."""
        if self._checked is None or (at := self._find_checked_position(row)) is None:
            return set()
        return {
            column for each in self._checked.findings if each.rows[at] for column in each.columns
        }

    def mark_of_row(self, row: int) -> str:
        """The level of its worst error or query, or a blank."""
        if self._checked is None or (at := self._find_checked_position(row)) is None:
            return ""
        levels = {each.level for each in self._checked.findings if each.rows[at]}
        return next((level for level in ("bad", "query") if level in levels), "")

    def finding(self, row: int, column: int) -> Finding | None:
        at = self._find_checked_position(row)
        found = (
            self._checked.at(at, self.column_id(column))
            if self._checked and at is not None
            else None
        )
        return (
            None
            if found and found.level == "unfinished" and self.text(row, column).strip()
            else found
        )

    def repair(self, row: int, column: int) -> Repair | None:
        finding = self.finding(row, column)
        return finding.repair(int(self._positions[row])) if finding else None

    def describe_problem(self, row: int, column: int) -> str:
        """What is wrong with a cell, or why its row is left out."""
        finding = self.finding(row, column)
        if finding and finding.level != "unfinished":
            return finding.reason(int(self._positions[row]))
        return _ROW_STATE_MESSAGES.get(self.state(row), "")

    def _find_checked_position(self, row: int) -> int | None:
        return self._find_position(row, self._checked.sheet.rows) if self._checked else None

    def _find_position(self, row: int, earlier: RowIds) -> int | None:
        """The row's position in an earlier sheet, or None if an edit has moved it since then."""
        at = self.position(row)
        return (
            at if at is not None and at < len(earlier) and earlier[at] == self.rows[row] else None
        )

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role in (Role.DisplayRole, Role.EditRole, Role.AccessibleTextRole):
            return self.text(row, column)
        if role == Role.ToolTipRole:
            text = self.text(row, column)
            return format_tooltip(
                self.describe_problem(row, column),
                text[:600] if len(text) > 20 else "",
                self.note(row),
            )
        return None

    def note(self, row: int) -> str:
        note = self.sheet.notes.get(self.row_id(row) or 0)
        return f"Note: {note}" if note else ""

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self._format_column_header(section, role) if section < len(self.specs) else None
        if role == Role.ToolTipRole:
            return format_tooltip(self.note(section))
        return self.row_label(section)

    def row_label(self, row: int) -> str:
        if row >= len(self.rows):
            return "+"
        return f"{self._positions[row] + 1}{' •' if self.note(row) else ''}"

    def _format_column_header(self, section: int, role: int) -> str:
        heading, spec = self.sheet.columns[section].heading, self.specs[section]
        if role == Role.DisplayRole:
            return heading.header
        unit = f"In {heading.parse_options.unit}." if heading.parse_options.unit else ""
        meaning = f"Read as {spec.header}. {spec.help}" if spec.name else "Your own column."
        return format_tooltip(heading.header, meaning, unit)
