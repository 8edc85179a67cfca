"""A figure on screen: its panels, legend and read-out."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from crabwise.core.analysis.figure import Figure
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import make_label
from crabwise.gui.widgets.layouts import make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions

if TYPE_CHECKING:
    from crabwise.gui.widgets.plot.canvas import PlotCanvas
    from crabwise.gui.widgets.plot.legend import Legend

_POINTER_OFFSET = 14


@report_exceptions
class PlotView(QWidget):
    """pyqtgraph is only loaded with the canvas, since an empty window has no use for it."""

    # The handle, its new value, and whether the drag is over.
    dragged = Signal(object, object, bool)
    # A handle, and the position of a corner to add, or None to remove the handle's corner.
    reshaped = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.figure: Figure | None = None
        self.identity: object = None
        self._theme = theme.current()
        self._layout = make_vbox(gap=0)
        self.setLayout(self._layout)
        self.readout = make_label()
        self.readout.setParent(self)
        self.readout.setFrameShape(QFrame.Shape.StyledPanel)
        self.readout.setMargin(4)
        self.readout.setAutoFillBackground(True)
        self.readout.setBackgroundRole(QPalette.ColorRole.Window)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.show_figure(None)

    @cached_property
    def canvas(self) -> "PlotCanvas":
        from crabwise.gui.widgets.plot.canvas import PlotCanvas

        canvas = PlotCanvas(self.dragged.emit, self.reshaped.emit)
        canvas.hide()
        canvas.ticks_resized.connect(self._fit_height)
        canvas.hovered.connect(self._show_readout)
        self._layout.insertWidget(0, canvas, 1)
        return canvas

    @cached_property
    def legend(self) -> "Legend":
        from crabwise.gui.widgets.plot.legend import Legend

        self._layout.addWidget(legend := Legend())
        return legend

    def show_figure(self, figure: Figure | None, identity: object = None) -> None:
        """A zoom is kept for as long as `identity` stays the same."""
        is_same = (figure, identity) == (self.figure, self.identity)
        if figure and is_same and self._theme == theme.current():
            return
        previous, self.figure, self.identity = self.figure, figure, identity
        self._theme = theme.current()
        self.readout.hide()
        if figure or previous:
            self.canvas.setVisible(figure is not None)
            self.legend.show_marks(figure.legend() if figure else [])
        self.redraw()
        self._fit_height()

    def redraw(self) -> None:
        if self.figure:
            self.canvas.show_figure(self.figure, self.identity, self.width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        figure = self.figure
        if figure and self.canvas.count_columns(figure, self.width()) != self.canvas.columns:
            self.redraw()
        self._fit_height()

    def _fit_height(self) -> None:
        """A figure that is on its way leaves the height as it is, so that the page holds still."""
        if figure := self.figure:
            is_map = any(panel.aspect for panel in figure.panels)
            panel_width = self.width() / self.canvas.columns
            rows = -(-len(figure.panels) // self.canvas.columns)
            each = min(max(panel_width * (0.7 if is_map else 0.36), 185), 420 if is_map else 280)
            height = each if rows == 1 else rows * each * (1 if is_map else 0.65) + 30
            self.canvas.setMinimumHeight(round(height) + self.canvas.tick_height)
            self.setMinimumHeight(0)
        else:
            self.setMinimumHeight(max(min(self.height(), 260), 180))

    def _show_readout(self, text: str, pointer: QPoint) -> None:
        self.readout.setText(text)
        self.readout.setVisible(bool(text))
        self.readout.adjustSize()
        corner, size = self.canvas.mapTo(self, pointer), self.readout.size()
        left = corner.x() + _POINTER_OFFSET
        if left + size.width() > self.width():
            left = corner.x() - _POINTER_OFFSET - size.width()
        top = min(corner.y() + _POINTER_OFFSET, self.height() - size.height())
        self.readout.move(max(left, 0), max(top, 0))
        self.readout.raise_()

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.hide()
