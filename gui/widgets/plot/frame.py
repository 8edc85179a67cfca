"""A panel's heading, axes and colour bar around its view.

pyqtgraph's PlotItem builds menus that are never shown, and takes several times as long to make.
"""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter
from PySide6.QtWidgets import QGraphicsGridLayout, QGraphicsTextItem, QSizePolicy

from crabwise.core.analysis.figure import Axis, Panel
from crabwise.core.analysis.rendering import Palette
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.plot.axes import make_axis_item, show_axis

_BAR_WIDTH, _BAR_MARGIN = 12, 8


class _ColourBar(pg.GraphicsWidget):
    def __init__(self, colours: tuple[str, ...], ink: str) -> None:
        super().__init__()
        self._colours, self._ink = colours, ink
        self.setFixedWidth(_BAR_WIDTH + _BAR_MARGIN)

    def paint(self, painter: QPainter, *_: Any) -> None:
        bar = self.rect().adjusted(_BAR_MARGIN, 0, 0, 0)
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for at, colour in enumerate(self._colours):
            gradient.setColorAt(at / (len(self._colours) - 1), QColor(colour))
        painter.setPen(pg.mkPen(self._ink))
        painter.setBrush(gradient)
        painter.drawRect(bar)


class _Heading(pg.GraphicsWidget):
    """It wraps, where pyqtgraph's label would widen its panel."""

    def __init__(self, ink: str) -> None:
        super().__init__()
        self.item = QGraphicsTextItem(self)
        self.item.setDefaultTextColor(QColor(ink))
        self.item.document().setDocumentMargin(2)
        self.setPreferredWidth(0)
        self.show_text("")

    def show_text(self, text: str) -> None:
        self.item.setPlainText(text[:200])
        self.resizeEvent()

    def resizeEvent(self, event: Any = None) -> None:
        self.item.setTextWidth(max(self.width(), 100))
        height = self.item.boundingRect().height() if self.item.toPlainText() else 6
        if height != self.minimumHeight():
            self.setFixedHeight(height)


class PanelFrame(pg.GraphicsWidget):
    def __init__(self, panel: Panel, palette: Palette) -> None:
        super().__init__()
        self._palette = palette
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.box = pg.ViewBox(self, enableMenu=False)
        self.heading = _Heading(palette.ink)
        self.axes: dict[str, Any] = {}
        grid = self._grid = QGraphicsGridLayout(self)
        grid.setContentsMargins(1, 1, 1, 1)
        grid.setSpacing(0)
        grid.addItem(self.heading, 0, 1)
        grid.addItem(self.box, 1, 1)
        self._add_axis(panel.y, "left", 1, 0).linkToView(self.box)
        self._add_axis(panel.x, "bottom", 2, 1).linkToView(self.box)
        for at in range(3):
            grid.setRowPreferredHeight(at, 0)
            grid.setRowStretchFactor(at, 100 if at == 1 else 1)
            grid.setColumnPreferredWidth(at, 0)
            grid.setColumnStretchFactor(at, 100 if at == 1 else 1)
        grid.setAlignment(self.axes["left"], Qt.AlignmentFlag.AlignRight)

    def set_left_margin(self, width: float) -> None:
        if width != self._grid.columnMinimumWidth(0):
            self._grid.setColumnMinimumWidth(0, width)

    def _add_axis(self, axis: Axis, side: str, row: int, column: int) -> Any:
        item = self.axes[side] = make_axis_item(axis, side)
        item.setPen(theme.current().edge)
        item.setTextPen(self._palette.ink)
        item.setZValue(0.5)
        self._grid.addItem(item, row, column)
        return item

    def show_panel(self, panel: Panel, heading: str) -> None:
        if heading != self.heading.item.toPlainText():
            self.heading.show_text(heading)
        for side, axis in (("bottom", panel.x), ("left", panel.y)):
            show_axis(self.axes[side], axis, html.escape(axis.label))
        if image := panel.coloured:
            if "right" not in self.axes:
                self._grid.addItem(
                    _ColourBar(self._palette.choose_ramp(image), self._palette.ink), 1, 2
                )
                self._add_axis(Axis(""), "right", 1, 3)
            show_axis(self.axes["right"], Axis(panel.colour_bar), html.escape(panel.colour_bar))
            self.axes["right"].setRange(*image.limits())
