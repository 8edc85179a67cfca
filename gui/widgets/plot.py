"""A figure on screen: live, zoomable, and with a read-out under the pointer."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QSizePolicy

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.readout import read_out
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.parts import column, label
from crabwise.gui.widgets.plot_legend import Legend
from crabwise.gui.widgets.plot_marks import from_view
from crabwise.gui.widgets.plot_panel import PanelView
from crabwise.gui.widgets.shelter import sheltered


@sheltered
class Plot(QFrame):
    # The handle, its new value, and whether the drag is over.
    dragged = Signal(object, object, bool)

    def __init__(self) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.figure: Figure | None = None
        self.panels: list[PanelView] = []
        self._frames: object = None
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.canvas.ci.setContentsMargins(4, 2, 10, 2)
        self.canvas.ci.setSpacing(2)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._clicked)
        self.title, self.legend = label(bold=True, wrap=True), Legend()
        self.placeholder = label(muted=True, wrap=True)
        for text in (self.title, self.placeholder):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(self.title, self.canvas, self.placeholder, self.legend, margin=3)
        layout.setSpacing(0)
        for filler in (self.canvas, self.placeholder):
            layout.setStretchFactor(filler, 1)
        self.setLayout(layout)
        self.readout = label()
        self.readout.setParent(self)
        self.readout.setFrameShape(QFrame.Shape.StyledPanel)
        self.readout.setMargin(4)
        self.readout.setAutoFillBackground(True)
        self.readout.setBackgroundRole(QPalette.ColorRole.Window)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.show_figure(None)

    def show_figure(self, figure: Figure | None, identity: object = None) -> None:
        """A zoom is kept for as long as `identity` stays the same."""
        self.figure = figure
        self.readout.hide()
        self.canvas.setVisible(figure is not None)
        self.placeholder.setVisible(figure is None)
        self.title.setText(figure.title if figure else "")
        self.title.setVisible(bool(self.title.text()))
        self.legend.show_marks(figure.legend() if figure else [])
        if figure is None:
            return
        shapes = [(p.name, p.x.scale, p.y.scale, bool(p.colour_bar)) for p in figure.panels]
        if (frames := (identity, figure.columns, shapes, theme.current())) != self._frames:
            self._frames = frames
            self._build(figure)
        for index, view in enumerate(self.panels):
            view.show(figure.panels[index], figure.heading(index))

    def _build(self, figure: Figure) -> None:
        self.canvas.clear()
        self.canvas.setBackground(theme.current().plot.paper)
        self.canvas.setMinimumHeight(min(60 + 60 * figure.rows, 200))
        self.panels = [
            PanelView(panel, theme.current().plot, self.dragged.emit) for panel in figure.panels
        ]
        for index, view in enumerate(self.panels):
            self.canvas.addItem(view.plot, *divmod(index, figure.columns))

    def fit(self) -> None:
        for view in self.panels:
            view.fit()

    def _clicked(self, event: Any) -> None:
        if event.double():
            self.fit()

    def _hover(self, place: QPointF) -> None:
        text = ""
        for view in self.panels:
            if view.box.sceneBoundingRect().contains(place):
                panel, at, (across, up) = (
                    view.panel,
                    view.box.mapSceneToView(place),
                    view.box.viewPixelSize(),
                )
                across, up = (
                    size if axis.scale == "log" else from_view(axis, size)
                    for axis, size in ((panel.x, across), (panel.y, up))
                )
                text = read_out(
                    panel, from_view(panel.x, at.x()), from_view(panel.y, at.y()), (across, up)
                )
        self.readout.setText(text)
        self.readout.setVisible(bool(text))
        self.readout.adjustSize()
        corner, size = self.canvas.mapTo(self, self.canvas.mapFromScene(place)), self.readout.size()
        left = (
            corner.x() + 14
            if corner.x() + 14 + size.width() < self.width()
            else corner.x() - 14 - size.width()
        )
        self.readout.move(
            QPoint(max(left, 0), max(min(corner.y() + 14, self.height() - size.height()), 0))
        )
        self.readout.raise_()

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.hide()
