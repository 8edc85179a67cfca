"""Dimming what no longer matches its inputs."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions


@report_exceptions
class Veil(QWidget):
    """Lies over its parent. A graphics effect would keep a picture of it, and paint that later."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._covered = parent
        self.hide()

    def set_drawn(self, is_drawn: bool) -> None:
        if is_drawn:
            self._covered.installEventFilter(self)
            self.setGeometry(self._covered.rect())
            self.raise_()
        else:
            self._covered.removeEventFilter(self)
        self.setVisible(is_drawn)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._covered.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(theme.current().card)
        colour.setAlphaF(0.6)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour)
