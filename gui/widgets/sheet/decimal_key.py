"""The number pad's decimal key types the user's decimal mark, whatever the keyboard's layout."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QTableView, QWidget

from crabwise.gui.widgets.qt_errors import report_exceptions


def with_mark(event: QKeyEvent, mark: str) -> QKeyEvent:
    """The same event, unless it is that key."""
    is_on_pad = event.modifiers() & Qt.KeyboardModifier.KeypadModifier
    if not is_on_pad or event.text() not in (".", ",") or event.text() == mark:
        return event
    key = Qt.Key.Key_Comma if mark == "," else Qt.Key.Key_Period
    return QKeyEvent(event.type(), key, Qt.KeyboardModifier.NoModifier, mark)


@report_exceptions
class DecimalKey(QObject):
    """For the boxes of forms and dialogs. A sheet's cell knows whether it holds a number."""

    def __init__(self, window: QWidget, mark: Callable[[], str]) -> None:
        super().__init__(window)
        self.mark = mark
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow)

    def _follow(self, _old: QWidget | None, new: QWidget | None) -> None:
        # Watching only the boxes is much cheaper than watching the whole application.
        if isinstance(new, QLineEdit) and not isinstance(new.window(), QFileDialog):
            holder = new.parentWidget()
            if not (holder and isinstance(holder.parentWidget(), QTableView)):
                new.installEventFilter(self)

    def eventFilter(self, box: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if (changed := with_mark(event, self.mark())) is not event:
            box.event(changed)
        return changed is not event
