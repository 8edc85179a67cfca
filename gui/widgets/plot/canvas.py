"""A figure's grid of panels in pyqtgraph: zoomable, and read out under the pointer."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QSizePolicy

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.readout import read_out
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.plot.handles import Dragged, Reshaped
from crabwise.gui.widgets.plot.marks import from_view
from crabwise.gui.widgets.plot.panel import PanelView


class PlotCanvas(pg.GraphicsLayoutWidget):
    # What the pointer is over, or "", and where it is.
    pointed = Signal(str, object)

    def __init__(self, dragged: Dragged, reshaped: Reshaped) -> None:
        super().__init__()
        self.panels: list[PanelView] = []
        self._edits, self._columns = (dragged, reshaped), 1
        self._frames: object = None
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.ci.setContentsMargins(4, 2, 10, 2)
        self.ci.setSpacing(2)
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigMouseClicked.connect(self._clicked)

    def show_figure(self, figure: Figure, identity: object) -> None:
        shapes = [(p.name, p.x.scale, p.y.scale, bool(p.coloured)) for p in figure.panels]
        if (frames := (identity, figure.columns, shapes, theme.current())) != self._frames:
            self._frames = frames
            self._build(figure)
        for index, view in enumerate(self.panels):
            view.show(figure.panels[index], figure.heading(index))

    def _build(self, figure: Figure) -> None:
        palette = theme.current().plot
        self.ci.clear()
        self.setBackground(palette.paper)
        self.setMinimumHeight(min(60 + 60 * figure.rows, 200))
        self.panels = [PanelView(panel, palette, *self._edits) for panel in figure.panels]
        for index, view in enumerate(self.panels):
            self.ci.addItem(view.frame, *divmod(index, figure.columns))
            view.frame.axes["left"].widthChanged.connect(
                self._line_up, Qt.ConnectionType.QueuedConnection
            )
        self._columns = figure.columns

    def _line_up(self) -> None:
        """Panels above each other start at the same place, however wide their numbers."""
        for first in range(self._columns):
            frames = [view.frame for view in self.panels[first :: self._columns]]
            for frame in frames:
                frame.indent(max(each.axes["left"].minimumWidth() for each in frames))

    def fit(self) -> None:
        for view in self.panels:
            view.fit()

    def _clicked(self, event: Any) -> None:
        if event.double():
            self.fit()
        elif event.button() == Qt.MouseButton.RightButton:
            for view in self.panels:
                if view.box.sceneBoundingRect().contains(event.scenePos()):
                    view.handles.right_clicked(view.box.mapSceneToView(event.scenePos()))

    def _hover(self, place: QPointF) -> None:
        text = ""
        for view in self.panels:
            if view.box.sceneBoundingRect().contains(place):
                panel, at = view.panel, view.box.mapSceneToView(place)
                across, up = (
                    size if axis.scale == "log" else from_view(axis, size)
                    for axis, size in zip((panel.x, panel.y), view.box.viewPixelSize(), strict=True)
                )
                x, y = from_view(panel.x, at.x()), from_view(panel.y, at.y())
                text = read_out(panel, x, y, (across, up))
                view.handles.point_at(at)
            else:
                view.handles.point_at(None)
        self.pointed.emit(text, self.mapFromScene(place))
