"""Large buttons with a picture or an icon, a heading and a line under it."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QWidget

from crabwise.core.analysis.method import MethodEntry
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import IconLabel, make_label, paint_rounded
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions

_PICTURE = QSize(68, 60)
# The pictures are drawn in the light theme's colours.
_IN_THE_DARK = {
    "#1663a8": "#78b7f3",
    "#b9cfe6": "#3c5b7c",
    "#b35c00": "#f2a94f",
    "#ffffff": "#191e24",
}


@cache
def _render(method: str, is_dark: bool, scale: float) -> QPixmap:
    path = theme.RESOURCES / "pictures" / f"{method}.svg"
    pixmap = QPixmap(_PICTURE * scale)
    pixmap.fill(Qt.GlobalColor.transparent)
    if path.is_file():
        drawing = path.read_text(encoding="utf-8")
        for light, dark in _IN_THE_DARK.items() if is_dark else ():
            drawing = drawing.replace(light, dark)
        with QPainter(pixmap) as painter:
            QSvgRenderer(drawing.encode()).render(painter)
    pixmap.setDevicePixelRatio(scale)
    return pixmap


@report_exceptions
class _Picture(QWidget):
    def __init__(self, method: str) -> None:
        super().__init__()
        self._method = method
        self.setFixedSize(_PICTURE)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            paint_rounded(painter, self, colours.page)
            painter.drawPixmap(
                0, 0, _render(self._method, colours.name == "dark", self.devicePixelRatioF())
            )


@report_exceptions
class Tile(QAbstractButton):
    # The pointer has come over it, or has left.
    pointed = Signal(bool)
    focused = Signal()

    def __init__(
        self, heading: str, detail: str, emblem: QWidget, on_click: Callable[[], object]
    ) -> None:
        super().__init__()
        self.setAccessibleName(heading)
        self.setAccessibleDescription(detail)
        self.is_card, self.is_marked = isinstance(emblem, _Picture), False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.clicked.connect(lambda: on_click())
        self.heading = make_label(heading, bold=True, wrap=True)
        if self.is_card:
            self.heading.setText(heading.replace(", ", ",\n", 1))
            font = self.heading.font()
            font.setPixelSize(13)
            self.heading.setFont(font)
        line = make_label(detail, muted=True, wrap=True, size="body" if self.is_card else "caption")
        words = make_vbox(STRETCH, self.heading, line, STRETCH, gap=0)
        margin, gap = ((12, 14, 8, 14), 12) if self.is_card else ((4, 3, 4, 3), 8)
        self.setLayout(make_hbox(emblem, words, margin=margin, gap=gap, grow=words))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, is_lit = theme.current(), self.hasFocus() or self.is_marked
        if self.is_card or is_lit or self.underMouse():
            edge = colours.accent if is_lit or self.underMouse() else colours.line
            inset = 1 if is_lit else 0.5
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(edge), 2 * inset))
                painter.setBrush(QColor(colours.selection if self.isDown() else colours.card))
                painter.drawRoundedRect(
                    QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), 6, 6
                )

    def enterEvent(self, event: QEvent) -> None:
        self.pointed.emit(True)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(False)

    def focusInEvent(self, event: QEvent) -> None:
        self.update()
        self.focused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def make_method_card(entry: MethodEntry, on_click: Callable[[], object]) -> Tile:
    return Tile(entry.question, entry.title, _Picture(entry.name), on_click)


def make_link(heading: str, detail: str, icon: str, on_click: Callable[[], object]) -> Tile:
    return Tile(heading, detail, IconLabel(icon), on_click)
