"""News of what has just been done, shown for a while over the foot of the window."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QLabel, QWidget

_LEAST_MS, _MS_A_LETTER, _WIDEST = 4000, 45, 620


class Toast(QLabel):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("look", "toast")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._window, self._timer = window, QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.dismiss)
        self.hide()

    def show_message(self, text: str) -> None:
        self.setText(text)
        self.place()
        self.show()
        self.raise_()
        self._timer.start(_LEAST_MS + _MS_A_LETTER * min(len(text), 300))
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))

    def dismiss(self) -> None:
        self.clear()
        self.hide()

    def place(self) -> None:
        self.ensurePolished()
        room = self._window.rect()
        width = min(self.fontMetrics().horizontalAdvance(self.text()) + 40, _WIDEST, room.width())
        height = self.heightForWidth(width)
        self.setGeometry(room.right() - width - 28, room.bottom() - height - 14, width, height)
