"""The four squares of a plot with the current row's counts, and that plot's estimates."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QBoxLayout, QLabel, QWidget

from crabwise.core.methods.recapture.square.diagram import Diagram, diagram
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import make_label
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.companions import Companion, CurrentRow
from crabwise.gui.widgets.sheet.headers import TINTS

# Each square's column and row, going clockwise from the top left.
_PLACES = ((0, 0), (1, 0), (1, 1), (0, 1))
_WIDTH, _HEIGHT, _GAP = 136, 60, 4
_WIDEST = 660
_Flag = Qt.AlignmentFlag


@report_exceptions
class Squares(QWidget):
    def __init__(self, on_click: Callable[[str], object]) -> None:
        super().__init__(accessibleName="The four squares of the current plot")
        self.diagram, self.column, self._on_click = Diagram("", ()), "", on_click
        self.setFixedSize(2 * _WIDTH + _GAP + 2, 2 * _HEIGHT + _GAP + 2)

    @property
    def lit(self) -> list[int]:
        """The squares that the current cell is about."""
        squares = enumerate(self.diagram.squares)
        return [at for at, square in squares if self.column in square.columns]

    def box(self, at: int) -> QRectF:
        column, row = _PLACES[at]
        return QRectF(
            1.5 + column * (_WIDTH + _GAP), 1.5 + row * (_HEIGHT + _GAP), _WIDTH - 1, _HEIGHT - 1
        )

    def count_boxes(self, at: int) -> list[QRectF]:
        """Each as wide as its share of the names' letters."""
        inside, boxes = self.box(at).adjusted(3, 19, -3, -3), []
        weights = [len(name) + 3 for name, _, _ in self.diagram.squares[at].counts]
        for place, weight in enumerate(weights):
            left, width = (
                inside.width() * n / sum(weights) for n in (sum(weights[:place]), weight)
            )
            boxes.append(QRectF(inside.left() + left, inside.top(), width, inside.height()))
        return boxes

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for at in range(len(self.diagram.squares)):
                self._paint_square(painter, at)

    def _paint_square(self, painter: QPainter, at: int) -> None:
        look, square, box, is_lit = (
            theme.current(),
            self.diagram.squares[at],
            self.box(at),
            at in self.lit,
        )
        painter.setPen(QPen(QColor(look.accent if is_lit else look.edge), 1 + is_lit))
        painter.setBrush(QColor(look.selection if is_lit else look.card))
        painter.drawRoundedRect(box, 5, 5)
        top = box.adjusted(8, 3, -8, 0)
        painter.setFont(theme.font("caption", bold=True))
        painter.setPen(QColor(look.text))
        painter.drawText(top, _Flag.AlignLeft, square.name)
        if square.home:
            painter.setPen(QColor(look.colour(TINTS.get(square.home, "text"))))
            painter.drawText(top, _Flag.AlignRight, "Home")
        for (name, column, count), place in zip(square.counts, self.count_boxes(at), strict=True):
            painter.setPen(QColor(look.colour(TINTS.get(name, "text"))))
            painter.setFont(theme.font("headline", bold=column == self.column))
            painter.drawText(place, _Flag.AlignHCenter | _Flag.AlignTop, count[:4] or "·")
            painter.setFont(theme.font("caption", bold=column == self.column))
            painter.drawText(place, _Flag.AlignHCenter | _Flag.AlignBottom, name)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for at, square in enumerate(self.diagram.squares):
            if self.box(at).contains(event.position()) and square.counts:
                passed = sum(
                    box.right() < event.position().x() for box in self.count_boxes(at)[:-1]
                )
                self._on_click(square.counts[passed][1])


class SquareDiagram(Companion):
    def __init__(self) -> None:
        super().__init__()
        self.squares = Squares(self.column_chosen.emit)
        self.title = make_label(bold=True, wrap=True, size="heading")
        self.release = make_label(muted=True, wrap=True)
        self.estimates: list[tuple[QLabel, QLabel]] = [
            (make_label(muted=True), make_label(bold=True)) for _ in range(2)
        ]
        rows = (make_hbox(name, STRETCH, value) for name, value in self.estimates)
        about = make_vbox(self.title, self.release, *rows, STRETCH, gap=5)
        self._layout = make_hbox(self.squares, about, margin=(12, 6, 12, 6), gap=12, grow=about)
        self.setLayout(self._layout)

    def set_upright(self, is_upright: bool) -> None:
        ways = QBoxLayout.Direction
        self._layout.setDirection(ways.TopToBottom if is_upright else ways.LeftToRight)
        self.setMaximumWidth(self.squares.width() + 24 if is_upright else _WIDEST)

    def show_row(self, current: CurrentRow) -> None:
        shown = diagram(current.layout, current.texts, current.settings["numbering"])
        if (shown, current.column) != (self.squares.diagram, self.squares.column):
            self.squares.diagram, self.squares.column = shown, current.column
            self.squares.update()
        self.title.setText(shown.title[:60])
        self.release.setText(shown.release[:120])
        found = iter(current.estimates.items())
        for labels in self.estimates:
            for label, text in zip(labels, next(found, ("", "")), strict=True):
                label.setText(text)
