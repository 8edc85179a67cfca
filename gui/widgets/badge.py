"""A word or two of state, with an icon, on a tint."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.controls import paint_rounded
from crabwise.gui.widgets.qt_errors import report_exceptions


@report_exceptions
class Badge(QLabel):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFont(theme.font(bold=True))
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._tone = self._icon = "good"

    def show_state(self, text: str, tone: str, icon: str) -> None:
        self._tone, self._icon = tone, icon
        self.setText(text)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance(self.text()) + 40, 24)

    def paintEvent(self, event: QPaintEvent) -> None:
        strong, tint = theme.current().tones[self._tone]
        with QPainter(self) as painter:
            paint_rounded(painter, self, tint)
            icons.paint_icon(painter, 8, self.height() // 2, self._icon, self._tone)
            painter.setPen(QColor(strong))
            inside = self.rect().adjusted(29, 0, 0, 0)
            painter.drawText(inside, Qt.AlignmentFlag.AlignVCenter, self.text())
