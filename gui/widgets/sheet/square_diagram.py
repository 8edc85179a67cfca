"""The four squares of a plot, with the current row's counts."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen

from crabwise.core.methods.recapture.square.diagram import Diagram, diagram
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import make_bold
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.companions import Companion, CurrentRow

# Each square's column and row, going clockwise from the top left.
_PLACES = ((0, 0), (1, 0), (1, 1), (0, 1))
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@report_exceptions
class SquareDiagram(Companion):
    def __init__(self) -> None:
        super().__init__(accessibleName="The four squares of the current plot")
        self.diagram = Diagram("", ())
        self._column = ""
        line = self.fontMetrics().height()
        self.setFixedWidth(14 * line)
        self.setMinimumHeight(9 * line + 24)

    def show_row(self, current: CurrentRow) -> None:
        self.diagram = diagram(current.layout, current.texts, current.settings["numbering"])
        self._column = current.column
        self.update()

    @property
    def lit(self) -> list[int]:
        """The squares that the current cell is about."""
        return [
            at for at, square in enumerate(self.diagram.squares) if self._column in square.columns
        ]

    def box(self, at: int) -> QRectF:
        top = self.fontMetrics().height() + 6
        width, height = (self.width() - 2) / 2, min((self.height() - top - 2) / 2, self.width() / 2)
        return QRectF(1 + _PLACES[at][0] * width, top + _PLACES[at][1] * height, width, height)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, line = theme.current(), self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setPen(QColor(look.muted))
            title = self.fontMetrics().elidedText(
                self.diagram.title, Qt.TextElideMode.ElideRight, self.width()
            )
            painter.drawText(QRectF(0, 0, self.width(), line), _LEFT, title)
            for at in range(len(self.diagram.squares)):
                self._paint_square(painter, at)
            painter.setPen(QPen(QColor(look.accent), 2))
            for at in self.lit:
                painter.drawRect(self.box(at).adjusted(1, 1, -1, -1))

    def _paint_square(self, painter: QPainter, at: int) -> None:
        look, line = theme.current(), self.fontMetrics().height()
        square, box = self.diagram.squares[at], self.box(at)
        inks = {"red": look.tones["bad"][0], "blue": look.accent}
        painter.fillRect(box, QColor(look.tones["info"][1] if at in self.lit else look.plot.paper))
        painter.setPen(QColor(look.muted))
        painter.drawRect(box)
        text = QRectF(box.left() + 7, box.top() + 4, box.width() - 14, line)
        painter.setFont(make_bold(self.font()))
        painter.setPen(QColor(look.plot.ink))
        painter.drawText(text, _LEFT, square.name)
        if square.home:
            painter.setPen(QColor(inks.get(square.home, look.plot.ink)))
            painter.drawText(text, _RIGHT, "home")
        for name, column, count in square.counts:
            text.translate(0, line)
            painter.setFont(make_bold(self.font()) if column == self._column else self.font())
            painter.setPen(QColor(inks.get(name, look.plot.ink)))
            painter.drawText(text, _LEFT, name)
            painter.drawText(text, _RIGHT, count[:5] or "·")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for at, square in enumerate(self.diagram.squares):
            if self.box(at).contains(event.position()) and square.counts:
                below = int(
                    (event.position().y() - self.box(at).top() - 4) / self.fontMetrics().height()
                )
                self.column_chosen.emit(
                    square.counts[min(max(below - 1, 0), len(square.counts) - 1)][1]
                )
