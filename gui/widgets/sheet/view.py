"""The grid, made for the keyboard: digits and Enter are enough to fill it."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import (
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
)
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
)

from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.cells import CellDelegate, CellEditor
from crabwise.gui.widgets.sheet.grid import SheetGrid

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
# Some instruments end a reading with it, and others send it after their Enter.
_LINE_FEED = "\n"


@report_exceptions
class SheetView(SheetGrid):
    # The row's id, or None for a new row; the column's id; the text.
    typed = Signal(object, str, str)
    # The text in the open cell so far, or None once it has closed.
    editor_text_changed = Signal(object)
    clear_requested = Signal()
    paste_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Data sheet")
        self.editor: CellEditor | None = None
        self.completion: Callable[[int, str], str] = lambda _column, _typed: ""
        self.decimal_mark: Callable[[], str] = lambda: "."
        self._opened_by_typing = False
        # The cell that was last opened, if it was blank then.
        self._opened_blank: tuple[int, int] | None = None
        self._went_down_to: tuple[int, int] | None = None
        # Where the text that is being entered went in place of the cursor's cell, if it did.
        self._rerouted: tuple[int, int] | None = None
        self.setItemDelegate(CellDelegate(self, self.cells))
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)

    def refresh(self, columns_changed: bool, widths: Sequence[int] = ()) -> None:
        """Update the headers, widths and cursor after the model has been given a sheet."""
        self.fit(columns_changed, widths)
        if columns_changed or not self.currentIndex().isValid():
            self.go_to(0, self._find_next_input_column(0, -1) or 0)

    def attach_editor(self, editor: CellEditor) -> None:
        self.editor = editor
        self._opened_blank = None if editor.text() else self.cursor_cell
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

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.editor:
            # Only when keys are sent to the grid itself, rather than to whatever has the focus.
            if not self.handle_editor_key(event):
                self.editor.event(event)
        elif event.key() in _ENTER:
            self._advance(bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif event.key() == Qt.Key.Key_Tab and self.cursor_cell[1] == len(self.cells.specs) - 1:
            # Qt would go on to the next row's date, or from the last row to the very first.
            self.begin_row(self.cursor_cell[0] + 1)
        elif event.text() == _LINE_FEED:
            return
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_requested.emit()
        else:
            super().keyPressEvent(event)
            self._opened_by_typing = self.editor is not None and event.key() != Qt.Key.Key_F2

    def handle_editor_key(self, event: QKeyEvent) -> bool:
        """Handle a key that ends the edit; False for any other. After F2, ← and → edit the text."""
        if event.text() == _LINE_FEED and event.key() not in _ENTER:
            event = QKeyEvent(event.type(), Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier)
        key = event.key()
        exit_keys = (*_ENTER, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
        if key in exit_keys or (
            self._opened_by_typing and key in (Qt.Key.Key_Left, Qt.Key.Key_Right)
        ):
            self._rerouted = None
            self.commit()
            if self._follow_reading():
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

    def reroute(self, row: int, column: int) -> None:
        """Say that the open cell's text has gone to this one."""
        self._rerouted = row, column

    def _follow_reading(self) -> bool:
        """Whether to move on. Within its row the cursor stays: its own cell is still to do."""
        rerouted, self._rerouted = self._rerouted, None
        if rerouted and rerouted[0] == self.cursor_cell[0]:
            return False
        if rerouted:
            self._opened_blank = None
            self.go_to(*rerouted)
        return True

    def go_to_new_row(self) -> None:
        self.begin_row(len(self.cells.rows))

    def begin_row(self, row: int) -> None:
        row = min(row, len(self.cells.rows))
        self.horizontalScrollBar().setValue(0)
        self.go_to(row, self._find_next_input_column(row, -1) or 0)

    def _advance(self, backwards: bool) -> None:
        row, column = self.cursor_cell
        if backwards:
            self.go_to(
                *divmod(max(row * len(self.cells.specs) + column - 1, 0), len(self.cells.specs))
            )
        elif self._is_filling_column(row, column):
            self._went_down_to = row + 1, column
            self.go_to(row + 1, column)
        elif (following := self._find_next_input_column(row, column)) is not None:
            self.go_to(row, following)
        else:
            self.begin_row(row + 1)

    def _is_filling_column(self, row: int, column: int) -> bool:
        """Whether a gap in a finished row has just been filled, and the next row has it too.

        Going along the row would then lead the next keys over cells that are already typed.
        """
        text, following = self.cells.text, self._find_next_input_column(row, column)
        is_passing = self._went_down_to == (row, column) and not text(row, column)
        if self._opened_blank != (row, column) and not is_passing:
            return False
        if row + 1 >= len(self.cells.rows) or text(row + 1, column):
            return False
        typed = (at for at, c in enumerate(self.cells.sheet.columns) if c.heading.entry == "type")
        is_begun = any(text(row + 1, at) for at in typed)
        return is_begun and (following is None or bool(text(row, following)))

    def _find_next_input_column(self, row: int, after: int) -> int | None:
        """The next column for Enter to stop at, skipping cells that were filled automatically."""
        columns = range(after + 1, len(self.cells.specs))
        return next((at for at in columns if self._is_to_be_typed(row, at, after)), None)

    def _is_to_be_typed(self, row: int, column: int, after: int) -> bool:
        entry, text = self.cells.sheet.columns[column].heading.entry, self.cells.text
        if entry == "type":
            return True
        if text(row, column):
            # On a new day or at a new site, what is repeated from above is likely to be wrong.
            passed = (at for at in self.cells.log_columns.trip if at <= after)
            is_last = 0 < row == len(self.cells.rows) - 1
            return is_last and any(text(row, at) != text(row - 1, at) for at in passed)
        # A site or a trap that was passed over in the row above is not wanted in this one either.
        is_optional = entry == "carry" and not self.cells.specs[column].required
        return not (is_optional and row and not text(row - 1, column))
