"""A result table on screen."""

import textwrap
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QSize, Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from crabwise.core.analysis.table import Field, Table
from crabwise.gui.widgets.controls import format_tooltip
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.model import Index, Role

_ROOT = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DISPLAY, _ALIGNMENT = int(Role.DisplayRole), int(Role.TextAlignmentRole)
_ROWS_MEASURED = 500


def _wrap_header(field: Field) -> str:
    text = field.short_header[:60]
    for width in range(max(len(text) // 2, 6), len(text) + 7):
        if len(lines := textwrap.wrap(text, width, break_long_words=False)) <= 2:
            return "\n".join(lines)
    return text


@report_exceptions
class _ResultTableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self.decimal = "."
        self.headers: list[str] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table) if self.table else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headers)

    def text(self, row: int, column: int) -> str:
        assert self.table
        field = self.table.fields[column]
        return field.shown(self.table.columns[field.name][row], self.decimal)

    def padding(self, column: int) -> str:
        """Leading spaces for a text column, which would otherwise touch numbers on its left."""
        fields = self.table.fields if self.table else ()
        return "  " * (column > 0 and fields[column - 1].numeric and not fields[column].numeric)

    def find_widest_rows(self, column: int) -> list[int]:
        """The rows whose texts are likely to be the longest, so that no number is cut short."""
        assert self.table
        values = self.table.columns[self.table.fields[column].name]
        if not self.table.fields[column].numeric:
            return [
                max(range(min(len(values), _ROWS_MEASURED)), key=lambda row: len(str(values[row])))
            ]
        size = np.where(np.isfinite(values) & (values != 0), abs(values), np.nan)
        ends = (-values, size, -size)
        return [0, *(int(np.nan_to_num(end, nan=-np.inf).argmax()) for end in ends)]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == _DISPLAY:
            return self.padding(index.column()) + self.text(index.row(), index.column())
        if role == _ALIGNMENT and self.table:
            return _RIGHT if self.table.fields[index.column()].numeric else _LEFT
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or not self.table or section >= len(self.headers):
            return None
        if role == Role.ToolTipRole:
            return format_tooltip(
                self.table.fields[section].header, self.table.fields[section].help
            )
        return self.headers[section] if role == _DISPLAY else None


@report_exceptions
class ResultTable(QTableView):
    def __init__(self) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self.setAccessibleName("Result table")
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.cells = _ResultTableModel()
        self.setModel(self.cells)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.setMinimumSize(100, 105)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def show_table(self, table: Table | None, decimal: str) -> None:
        model, old = self.cells, self.cells.table
        same_fields = table is not None and old is not None and table.fields == old.fields
        if same_fields and table and old and len(table) == len(old):
            model.table, model.decimal = table, decimal
            self.viewport().update()
        else:
            scroll_position = self.verticalScrollBar().value()
            model.beginResetModel()
            model.table, model.decimal = table, decimal
            model.headers = [_wrap_header(field) for field in table.fields] if table else []
            model.endResetModel()
            self.verticalScrollBar().setValue(scroll_position)
        keeps_widths = same_fields and table and old and len(table) == len(old)
        for column, header in enumerate(model.headers):
            texts = [
                *header.split("\n"),
                *(
                    model.padding(column) + model.text(row, column)[:40]
                    for row in model.find_widest_rows(column)
                ),
            ]
            width = max(map(self.fontMetrics().horizontalAdvance, texts)) + 16
            self.setColumnWidth(column, max(width, self.columnWidth(column) if keeps_widths else 0))

    def show_row(self, row: int) -> None:
        self.scrollTo(self.cells.index(row, max(self.columnAt(self.columnWidth(0) // 2), 0)))

    def selected_rows(self) -> list[int]:
        return sorted(
            {
                row
                for block in self.selectionModel().selection().toList()
                for row in range(block.top(), block.bottom() + 1)
            }
        )
