"""A figure on screen: its panels, legend and read-out."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from crabwise.core.analysis.figure import Figure
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import make_label, make_tool_button
from crabwise.gui.widgets.layouts import make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions

if TYPE_CHECKING:
    from crabwise.gui.widgets.plot.canvas import PlotCanvas

_POINTER_OFFSET = 14


@report_exceptions
class PlotView(QWidget):
    """pyqtgraph is only loaded with the canvas, since an empty window has no use for it."""

    # The handle, its new value, and whether the drag is over.
    dragged = Signal(object, object, bool)
    # A handle, and the position of a corner to add, or None to remove the handle's corner.
    reshaped = Signal(object, object)
    # On a double click: the series id of the mark or legend entry there, or "" if there is none.
    style_requested = Signal(str)
    # A free label's series id, and the `across` and `up` to which it was dragged.
    annotation_moved = Signal(str, float, float)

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
        self.fit_button = make_tool_button(
            "Fit", lambda: self.canvas.fit(), "Show the whole figure again (Ctrl+0)"
        )
        self.fit_button.setParent(self)
        self.fit_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.show_figure(None)

    @cached_property
    def canvas(self) -> "PlotCanvas":
        from crabwise.gui.widgets.plot.canvas import PlotCanvas
        from crabwise.gui.widgets.plot.pointer import Pointer

        canvas = PlotCanvas(self.dragged.emit, self.reshaped.emit)
        canvas.hide()
        canvas.zoom_changed.connect(self._show_fit_button)
        pointer = Pointer(canvas)
        pointer.hovered.connect(self._show_readout)
        pointer.style_requested.connect(self.style_requested)
        pointer.annotation_moved.connect(self.annotation_moved)
        self._layout.insertWidget(0, canvas, 1)
        return canvas

    def show_figure(self, figure: Figure | None, identity: object = None) -> None:
        """A zoom is kept for as long as `identity` stays the same."""
        is_same = (figure, identity) == (self.figure, self.identity)
        if figure and is_same and self._theme == theme.current():
            return
        previous, self.figure, self.identity = self.figure, figure, identity
        self._theme = theme.current()
        self.readout.hide()
        self.redraw()
        if figure or previous:
            self.canvas.setVisible(figure is not None)
        self._show_fit_button()
        # A figure that is on its way leaves the height as it is, so that the page holds still.
        self.setMinimumHeight(0 if figure else max(min(self.height(), 260), 180))

    def redraw(self) -> None:
        if self.figure:
            self.canvas.show_figure(self.figure, self.identity, self.width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_fit_button()

    def _show_fit_button(self) -> None:
        button = self.fit_button
        button.setVisible(bool(self.figure and self.canvas.is_zoomed))
        if not button.isHidden():
            button.adjustSize()
            button.move(self.width() - button.width() - theme.MARGIN, theme.GAP)
            button.raise_()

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
