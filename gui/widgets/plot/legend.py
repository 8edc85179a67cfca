"""A figure's legend, under its panels, where it hides no data."""

from collections.abc import Iterator

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from crabwise.core.analysis.figure import Bars, Line, Mark, Points
from crabwise.core.analysis.rendering import choose_symbol
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.plot.marks import SYMBOLS, make_area_brush, make_pen
from crabwise.gui.widgets.qt_errors import report_exceptions

_KEY_WIDTH, _GAP = 24, 14


@report_exceptions
class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.marks: list[Mark] = []

    def show_marks(self, marks: list[Mark]) -> None:
        self.marks = marks
        self._fit_height()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def _fit_height(self) -> None:
        self.setFixedHeight(
            int(max((box.bottom() + 2 for _, box in self._lay_out_entries()), default=0))
        )

    def _lay_out_entries(self) -> Iterator[tuple[Mark, QRectF]]:
        metrics, lines, used = self.fontMetrics(), list[list[tuple[Mark, int]]](), self.width()
        for mark in self.marks:
            width = _KEY_WIDTH + 4 + metrics.horizontalAdvance(mark.label) + _GAP
            if used + width > self.width():
                lines.append([])
                used = 0
            lines[-1].append((mark, width))
            used += width
        for number, line in enumerate(lines):
            left = max((self.width() - sum(width for _, width in line) + _GAP) / 2, 0)
            for mark, width in line:
                yield mark, QRectF(left, number * (metrics.height() + 2), width, metrics.height())
                left += width

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = theme.current().plot
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for mark, box in self._lay_out_entries():
                painter.setPen(QColor(palette.ink))
                painter.drawText(
                    box.adjusted(_KEY_WIDTH + 4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, mark.label
                )
                middle, colour = (
                    QPointF(box.left() + _KEY_WIDTH / 2, box.center().y()),
                    palette.colour(mark.colour),
                )
                if isinstance(mark, Line):
                    painter.setPen(make_pen(mark, palette))
                    painter.drawLine(
                        middle - QPointF(_KEY_WIDTH / 2, 0), middle + QPointF(_KEY_WIDTH / 2, 0)
                    )
                elif isinstance(mark, Points):
                    painter.save()
                    painter.translate(middle)
                    brush = pg.mkBrush(palette.paper if mark.hollow else colour)
                    pg.graphicsItems.ScatterPlotItem.drawSymbol(
                        painter, SYMBOLS[choose_symbol(mark.colour)], 8, pg.mkPen(colour), brush
                    )
                    painter.restore()
                else:
                    fill = (
                        QColor(palette.bar_fill(mark))
                        if isinstance(mark, Bars)
                        else make_area_brush(mark, palette)
                    )
                    painter.fillRect(
                        QRectF(box.left() + 3, middle.y() - 5, _KEY_WIDTH - 6, 10), fill
                    )
