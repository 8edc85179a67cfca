"""A figure on screen: its title, panels, legend and read-out."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame

from crabwise.core.analysis.figure import Figure
from crabwise.gui.widgets.controls import make_label, make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions

if TYPE_CHECKING:
    from crabwise.gui.widgets.plot.canvas import PlotCanvas
    from crabwise.gui.widgets.plot.legend import Legend

_POINTER_OFFSET = 14


@report_exceptions
class PlotView(QFrame):
    """pyqtgraph is only loaded with the canvas, since an empty window has no use for it."""

    # The handle, its new value, and whether the drag is over.
    dragged = Signal(object, object, bool)
    # A handle, and the position of a corner to add, or None to remove the handle's corner.
    reshaped = Signal(object, object)

    def __init__(self) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.figure: Figure | None = None
        self.title = make_label(bold=True, wrap=True)
        self._placeholder = make_label("The figure appears here.", muted=True, wrap=True)
        for text in (self.title, self._placeholder):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = make_vbox(self.title, self._placeholder, margin=3)
        self._layout.setSpacing(0)
        self._layout.setStretch(1, 1)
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
        canvas.hovered.connect(self._show_readout)
        self._layout.insertWidget(1, canvas, 1)
        return canvas

    @cached_property
    def legend(self) -> "Legend":
        from crabwise.gui.widgets.plot.legend import Legend

        self._layout.addWidget(legend := Legend())
        return legend

    def show_figure(self, figure: Figure | None, identity: object = None) -> None:
        """A zoom is kept for as long as `identity` stays the same."""
        previous, self.figure = self.figure, figure
        self.readout.hide()
        self._placeholder.setVisible(figure is None)
        self.title.setText(figure.title if figure else "")
        self.title.setVisible(bool(self.title.text()))
        if figure or previous:
            self.canvas.setVisible(figure is not None)
            self.legend.show_marks(figure.legend() if figure else [])
        if figure:
            self.canvas.show_figure(figure, identity)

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
