"""One animal's sizes through time, as small as a card."""

from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from crabwise.core.analysis.cards import SizePoint
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions

_LEFT, _BOTTOM, _INSET, _LINE = 34, 18, 8, 14
# So that a millimetre's difference between two people's callipers does not look like growth.
_LEAST_SPAN = 0.15
_Align = Qt.AlignmentFlag


@report_exceptions
class SizePlot(QWidget):
    """Painted by hand: a figure takes several times as long, and this follows every key."""

    def __init__(self) -> None:
        super().__init__()
        self.points: Sequence[SizePoint] = ()
        self.setFont(theme.font("caption"))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(64)
        self.setMaximumHeight(150)
        self.setAccessibleName("Sizes")

    def sizeHint(self) -> QSize:
        return QSize(200, self.minimumHeight())

    def show_points(self, points: Sequence[SizePoint]) -> None:
        self.points = points
        self.setAccessibleDescription("; ".join(f"{p.size:g} on {p.date}" for p in points))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.points:
            return
        colours = theme.current()
        frame = QRectF(_LEFT, 0, self.width() - _LEFT, self.height() - _BOTTOM)
        places = self._place(frame.adjusted(_INSET, _INSET, -_INSET, -_INSET))
        with QPainter(self) as painter:
            self._paint_axes(painter, frame, places)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            pen = QPen(QColor(colours.accent), 1.5)
            for (start, end), point in zip(pairwise(places), self.points[1:], strict=True):
                pen.setStyle(Qt.PenStyle.DashLine if point.is_current else Qt.PenStyle.SolidLine)
                painter.setPen(pen)
                painter.drawLine(start, end)
            painter.setPen(QPen(QColor(colours.accent), 1.5))
            for place, point in zip(places, self.points, strict=True):
                painter.setBrush(QColor(colours.card if point.is_current else colours.accent))
                painter.drawEllipse(place, 3 + point.is_current, 3 + point.is_current)

    def _place(self, area: QRectF) -> list[QPointF]:
        days, sizes = [p.day for p in self.points], [p.size for p in self.points]
        span = max(max(sizes) - min(sizes), _LEAST_SPAN * max(sizes))
        middle, length = (max(sizes) + min(sizes)) / 2, max(days) - min(days)
        return [
            QPointF(
                area.left() + area.width() * ((day - min(days)) / length if length else 0.5),
                area.center().y() - area.height() * (size - middle) / span,
            )
            for day, size in zip(days, sizes, strict=True)
        ]

    def _paint_axes(self, painter: QPainter, frame: QRectF, places: list[QPointF]) -> None:
        """Only the least and greatest size, and the first and last date, are written."""
        colours = theme.current()
        levels = sorted({(at.y(), p.size) for at, p in zip(places, self.points, strict=True)})
        is_apart = levels[-1][0] - levels[0][0] >= _LINE
        for y, size in (levels[0], levels[-1])[: 1 + is_apart]:
            painter.fillRect(QRectF(frame.left(), round(y), frame.width(), 1), QColor(colours.line))
            painter.setPen(QColor(colours.muted))
            box = QRectF(0, y - _LINE / 2, _LEFT - 4, _LINE)
            painter.drawText(box, _Align.AlignRight | _Align.AlignVCenter, f"{size:.0f}")
        below = QRectF(frame.left(), frame.bottom() + 2, frame.width(), _BOTTOM - 2)
        first, last = self.points[0].date, self.points[-1].date
        if first != last:
            painter.drawText(below, _Align.AlignLeft, first)
        painter.drawText(below, _Align.AlignRight if first != last else _Align.AlignHCenter, last)
        painter.setPen(QColor(colours.edge))
        painter.drawPolyline([frame.topLeft(), frame.bottomLeft(), frame.bottomRight()])
