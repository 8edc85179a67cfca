"""The grid, made for the keyboard: digits and Enter are enough to fill it."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QHeaderView, QTableView

from crabwise.core.sheets.sheet import RowIds
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.cells import CellDelegate, CellEditor
from crabwise.gui.widgets.sheet.model import Index, SheetModel, wrap_header

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_ROWS_MEASURED = 60


@report_exceptions
class SheetView(QTableView):
    # The row's id, or None for a new row; the column's id; the text.
    typed = Signal(object, str, str)
    # The text in the open cell so far, or None once it has closed.
    editor_text_changed = Signal(object)
    cursor_moved = Signal()
    clear_requested = Signal()
    paste_requested = Signal()

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName("Data sheet")
        self.cells = SheetModel()
        self.editor: CellEditor | None = None
        self.completion: Callable[[int, str], str] = lambda _column, _typed: ""
        self.decimal_mark: Callable[[], str] = lambda: "."
        self._opened_by_typing = False
        self._fitted_headers: list[str] = []
        self.setModel(self.cells)
        # The delegate draws the grid lines, since Qt's grid vanishes in the dark theme.
        self.setShowGrid(False)
        self.setItemDelegate(CellDelegate(self, self.cells))
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        rows = self.verticalHeader()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 8)
        rows.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        for header in (rows, self.horizontalHeader()):
            # To paint itself, a header would ask about every cell of a selected column.
            header.setSelectionModel(QItemSelectionModel(self.cells, header))
            header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def refresh(self, columns_changed: bool) -> None:
        """Update the headers, widths and cursor after the model has been given a sheet."""
        sheet, metrics = self.cells.sheet, self.fontMetrics()
        self.verticalHeader().setFixedWidth(
            metrics.horizontalAdvance(f"{max(len(sheet), 10)} •") + 12
        )
        if columns_changed or sheet.headers != self._fitted_headers:
            self._fitted_headers = sheet.headers
            self.cells.headerDataChanged.emit(
                Qt.Orientation.Horizontal, 0, max(len(sheet.columns) - 1, 0)
            )
            self.fit_columns(range(len(sheet.columns)))
        if columns_changed or not self.currentIndex().isValid():
            self.go_to(0, self._find_next_input_column(0, -1) or 0)
        self.verticalHeader().viewport().update()
        self.viewport().update()

    def fit_columns(self, columns: Iterable[int]) -> None:
        count = len(self.cells.rows)
        for column in columns:
            self.setColumnWidth(
                column,
                self._measure_width(column, range(count - 1, -1, -(count // _ROWS_MEASURED + 1))),
            )

    def _measure_width(self, column: int, rows: range) -> int:
        spec = self.cells.specs[column]
        min_text = {"count": "000", "choice": "000", "number": "0000.0"}.get(
            spec.kind, "000" if spec.entry == "count" else "0000-00-00"
        )
        header = wrap_header(self.cells.sheet.headers[column]).split("\n")
        texts = [min_text, *header, *(self.cells.text(row, column)[:30] for row in rows)]
        return max(map(self.fontMetrics().horizontalAdvance, texts)) + 14

    def widen_to_fit(self, row: int, column: int) -> None:
        """Widen the column if this cell's text does not fit."""
        self.setColumnWidth(
            column, max(self.columnWidth(column), self._measure_width(column, range(row, row + 1)))
        )

    @property
    def cursor_cell(self) -> tuple[int, int]:
        index = self.currentIndex()
        return max(index.row(), 0), max(index.column(), 0)

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(min(row, len(self.cells.rows)), column)
        self.selectionModel().setCurrentIndex(
            index, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(index)

    def select(self, rows: range, columns: range) -> None:
        self.go_to(rows[0], columns[0])
        block = QItemSelection(self.currentIndex(), self.cells.index(rows[-1], columns[-1]))
        self.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def selected_block(self) -> tuple[range, range]:
        """The selected block's rows and columns, or the cursor's cell."""
        blocks, (row, column) = self.selectionModel().selection().toList(), self.cursor_cell
        if not blocks:
            return range(row, row + 1), range(column, column + 1)
        return (
            range(min(b.top() for b in blocks), max(b.bottom() for b in blocks) + 1),
            range(min(b.left() for b in blocks), max(b.right() for b in blocks) + 1),
        )

    def selected_ids(self) -> tuple[RowIds, list[str]]:
        rows, columns = self.selected_block()
        ids = np.array(self.cells.rows.array[rows.start : rows.stop])
        return RowIds(ids), self.cells.sheet.column_ids[columns.start : columns.stop]

    def attach_editor(self, editor: CellEditor) -> None:
        self.editor = editor
        editor.textEdited.connect(lambda text: self.editor_text_changed.emit(text))

    def commit(self) -> None:
        """Commit the open cell's text and close its editor."""
        if editor := self.editor:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: Any, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if self.editor and editor is self.editor:
            self.editor, self._opened_by_typing = None, False
            super().closeEditor(editor, hint)
            self.editor_text_changed.emit(None)

    def reset(self) -> None:
        self.editor = None
        super().reset()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.cursor_moved.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.editor:
            # Only when keys are sent to the grid itself, rather than to whatever has the focus.
            if not self.handle_editor_key(event):
                self.editor.event(event)
        elif event.key() in _ENTER:
            self._advance(bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_requested.emit()
        else:
            super().keyPressEvent(event)
            self._opened_by_typing = self.editor is not None and event.key() != Qt.Key.Key_F2

    def handle_editor_key(self, event: QKeyEvent) -> bool:
        """Handle a key that ends the edit; False for any other. After F2, ← and → edit the text."""
        key = event.key()
        exit_keys = (*_ENTER, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
        if key in exit_keys or (
            self._opened_by_typing and key in (Qt.Key.Key_Left, Qt.Key.Key_Right)
        ):
            self.commit()
            self.keyPressEvent(event)
            return True
        pasted = (
            QGuiApplication.clipboard().text()
            if event.matches(QKeySequence.StandardKey.Paste)
            else ""
        )
        if "\t" in pasted or "\n" in pasted.strip():
            self.commit()
            self.paste_requested.emit()
            return True
        return False

    def _advance(self, backwards: bool) -> None:
        row, column = self.cursor_cell
        if backwards:
            self.go_to(
                *divmod(max(row * len(self.cells.specs) + column - 1, 0), len(self.cells.specs))
            )
        elif (following := self._find_next_input_column(row, column)) is not None:
            self.go_to(row, following)
        else:
            row = min(row + 1, len(self.cells.rows))
            self.horizontalScrollBar().setValue(0)
            self.go_to(row, self._find_next_input_column(row, -1) or 0)

    def _find_next_input_column(self, row: int, after: int) -> int | None:
        """The next column for Enter to stop at, skipping cells that were filled automatically."""
        for column in range(after + 1, len(self.cells.specs)):
            if self.cells.sheet.columns[column].heading.entry == "type" or not self.cells.text(
                row, column
            ):
                return column
        return None
