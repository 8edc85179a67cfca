"""Paints all of a laid-out figure but its marks: axes, words, keys and the legend."""

from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontInfo,
    QFontMetricsF,
    QGuiApplication,
    QLinearGradient,
    QPainter,
)
from PySide6.QtWidgets import QGraphicsItem

from crabwise.core.analysis.figure import Line, Points
from crabwise.core.analysis.layout.drawing import (
    SHARE_BEFORE,
    Box,
    Drawing,
    Face,
    Label,
    Medium,
    Point,
    Swatch,
)
from crabwise.core.analysis.layout.marks import is_keyed_by_line, key_scale, symbols_of
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.plot.marks import (
    POINT_SIZE,
    make_fill,
    make_hatching,
    make_pen,
    make_scatter,
    style_points,
)
from crabwise.gui.widgets.qt_errors import report_exceptions

# A family, and a size in pixels.
Typeface = tuple[str, int]


def choose_typeface(family: str) -> Typeface:
    """The window's own, unless Qt has the family."""
    own = QGuiApplication.font()
    is_known = family and QFontDatabase.hasFamily(family)
    return family if is_known else own.family(), QFontInfo(own).pixelSize()


def make_medium(typeface: Typeface, unfolds_legend: bool) -> Medium:
    return Medium(
        typeface[1],
        POINT_SIZE,
        partial(_measure, typeface),
        dark=theme.current().plot.is_dark,
        is_screen=True,
        unfolds_legend=unfolds_legend,
    )


@cache
def _make_font(typeface: Typeface, face: Face) -> QFont:
    font = QFont(typeface[0], italic=face.italic)
    font.setPixelSize(round(typeface[1] * face.scale))
    font.setBold(face.bold)
    return font


@lru_cache(20_000)
def _measure(typeface: Typeface, text: str, face: Face) -> float:
    return QFontMetricsF(_make_font(typeface, face)).horizontalAdvance(text)


@report_exceptions
class Overlay(QGraphicsItem):
    """It lies over the panels, and lets the mouse through to them."""

    def __init__(self) -> None:
        super().__init__()
        self._drawing, self._page, self._typeface = Drawing(), QRectF(), ("", 1)
        self._dots: list[Any] = []
        self._moved: tuple[Label, Point] | None = None
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def show_drawing(self, drawing: Drawing, page: Box, typeface: Typeface) -> None:
        self.prepareGeometryChange()
        self._drawing, self._page, self._typeface = drawing, QRectF(*page), typeface
        self._moved = None
        for item in self._dots:
            self.scene().removeItem(item)
        self._dots = [
            make_scatter(mark.x, mark.y, **style_points(mark, palette, scale))
            for mark, palette, scale in drawing.dots
        ]
        for item in self._dots:
            item.setParentItem(self)
        self.update()

    def move_label(self, label: Label, by: Point) -> None:
        """Until the next drawing."""
        self._moved = label, by
        self.update()

    def boundingRect(self) -> QRectF:
        return self._page

    def paint(self, painter: QPainter, *_: Any) -> None:
        drawing, colours = self._drawing, theme.current()
        for ramp, box in drawing.ramps:
            gradient = QLinearGradient(*box.at(0, 1), *box.at(0, 0))
            for at, colour in enumerate(ramp):
                gradient.setColorAt(at / (len(ramp) - 1), QColor(colour))
            painter.fillRect(QRectF(*box), gradient)
        painter.setPen(pg.mkPen(colours.edge))
        for rule in drawing.rules:
            painter.drawPolyline([QPointF(x, y) for x, y in rule])
        for box, opacity in drawing.patches:
            paper = QColor(colours.plot.paper)
            paper.setAlphaF(opacity)
            painter.fillRect(QRectF(*box), paper)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for swatch in drawing.swatches:
            _paint_swatch(painter, swatch)
        for label in drawing.labels:
            painter.setPen(QColor(colours.accent if label.role == "more" else label.colour))
            self._paint_label(painter, label)

    def _paint_label(self, painter: QPainter, label: Label) -> None:
        dx, dy = self._moved[1] if self._moved and self._moved[0] is label else (0, 0)
        for text, x, y, face, align in label.pieces:
            painter.save()
            painter.setFont(_make_font(self._typeface, face))
            painter.translate(round(x + dx), round(y + dy))
            painter.rotate(-90 * label.is_turned)
            before = SHARE_BEFORE[align] * _measure(self._typeface, text, face)
            painter.drawText(QPointF(-round(before), 0), text)
            painter.restore()


def _paint_swatch(painter: QPainter, swatch: Swatch) -> None:
    mark, box, palette, scale = swatch
    if is_keyed_by_line(mark):
        painter.setPen(make_pen(mark, palette, scale))
        painter.drawLine(QPointF(*box.at(0, 0.5)), QPointF(*box.at(1, 0.5)))
    elif not isinstance(mark, Points):
        pen, brush = make_fill(mark, palette)
        painter.setPen(pen)
        for each in (brush, *make_hatching(mark, palette)):
            painter.setBrush(each)
            painter.drawRect(QRectF(*box))
    if isinstance(mark, Points) or (isinstance(mark, Line) and mark.symbol):
        size = key_scale(mark)
        style = style_points(symbols_of(mark, np.zeros(1), np.zeros(1)), palette, size * scale)
        painter.save()
        painter.translate(*box.at(0.5, 0.5))
        pg.graphicsItems.ScatterPlotItem.drawSymbol(painter, **style)
        painter.restore()
