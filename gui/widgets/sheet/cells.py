"""The editor of a sheet's cells, and the delegate that opens it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QWidget

from crabwise.core.analysis.sheets import NUMERIC_KINDS
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.decimal_key import translate_decimal_key
from crabwise.gui.widgets.sheet.model import Index, SheetModel


@report_exceptions
class CellEditor(QLineEdit):
    def __init__(
        self, parent: QWidget, text: str, complete: Callable[[str], str], decimal_mark: str
    ) -> None:
        """`decimal_mark` is what the keypad's decimal key types; "" in a non-numeric column."""
        super().__init__(parent, maxLength=2**30)
        self.setText(text)
        # The box turns line breaks into spaces, so only what the user changed may be written back.
        self.is_modified = False
        self._complete, self._decimal_mark = complete, decimal_mark
        self.textEdited.connect(lambda: setattr(self, "is_modified", True))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(
            translate_decimal_key(event, self._decimal_mark) if self._decimal_mark else event
        )
        typed = self.text()
        if (
            event.text().isalpha()
            and self.cursorPosition() == len(typed)
            and (completion := self._complete(typed))
        ):
            self.setText(completion)
            self.setSelection(len(typed), len(completion) - len(typed))


@report_exceptions
class CellDelegate(QStyledItemDelegate):
    """`view` supplies the completions, takes the typed text and decides what keys do."""

    def __init__(self, view: Any, model: SheetModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        row, column = index.row(), index.column()
        editor = CellEditor(
            parent,
            self._model.text(row, column),
            lambda typed: self._view.completion(column, typed),
            self._view.decimal_mark() if self._model.specs[column].kind in NUMERIC_KINDS else "",
        )
        self._view.attach_editor(editor)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Qt calls this whenever the model changes, which would wipe out what is being typed."""

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        if isinstance(editor, CellEditor) and editor.is_modified:
            editor.is_modified = False
            self._view.typed.emit(
                self._model.row_id(index.row()),
                self._model.column_id(index.column()),
                editor.text(),
            )

    def updateEditorGeometry(self, editor: QWidget, option: Any, index: Index) -> None:
        editor.setGeometry(option.rect)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt's own handling of Enter is deferred, and a quick typist's next key would overtake it.
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and self._view.handle_editor_key(event)
        ):
            return True
        return super().eventFilter(editor, event)
