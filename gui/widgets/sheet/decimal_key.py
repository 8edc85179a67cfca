"""The number pad's decimal key types the user's decimal mark, whatever the keyboard's layout."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QTableView, QWidget

from crabwise.gui.widgets.qt_errors import report_exceptions


def translate_decimal_key(event: QKeyEvent, mark: str) -> QKeyEvent:
    """An event that types `mark` for the keypad's decimal key; any other event unchanged."""
    is_keypad = event.modifiers() & Qt.KeyboardModifier.KeypadModifier
    if not is_keypad or event.text() not in (".", ",") or event.text() == mark:
        return event
    key = Qt.Key.Key_Comma if mark == "," else Qt.Key.Key_Period
    return QKeyEvent(event.type(), key, Qt.KeyboardModifier.NoModifier, mark)


@report_exceptions
class DecimalKeyFilter(QObject):
    """Translates the key in the line edits of forms and dialogs. `CellEditor` does its own."""

    def __init__(self, window: QWidget, mark: Callable[[], str]) -> None:
        super().__init__(window)
        self.mark = mark
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._on_focus_changed)

    def _on_focus_changed(self, _old: QWidget | None, new: QWidget | None) -> None:
        # Watching only the boxes is much cheaper than watching the whole application.
        if isinstance(new, QLineEdit) and not isinstance(new.window(), QFileDialog):
            parent = new.parentWidget()
            if not (parent and isinstance(parent.parentWidget(), QTableView)):
                new.installEventFilter(self)

    def eventFilter(self, box: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if (translated := translate_decimal_key(event, self.mark())) is not event:
            box.event(translated)
        return translated is not event
