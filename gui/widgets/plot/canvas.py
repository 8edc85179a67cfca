"""A figure's grid of panels in pyqtgraph: zoomable, with a read-out under the pointer."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSizePolicy

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.readout import describe_position
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.plot.handles import HandleDragCallback, ReshapeCallback
from crabwise.gui.widgets.plot.marks import from_view
from crabwise.gui.widgets.plot.panel import PanelView
from crabwise.gui.widgets.qt_errors import report_exceptions

_NARROWEST_PANEL = 185


@report_exceptions
class PlotCanvas(pg.GraphicsLayoutWidget):
    # The read-out's text, or "" if there is none, and the pointer's position.
    hovered = Signal(str, object)
    ticks_resized = Signal()

    def __init__(self, on_drag: HandleDragCallback, on_reshape: ReshapeCallback) -> None:
        super().__init__()
        self.panels: list[PanelView] = []
        self._handle_callbacks, self._columns = (on_drag, on_reshape), 1
        self._identity: object = None
        self._shapes: Sequence[Hashable] = ()
        self._spare: defaultdict[Hashable, list[PanelView]] = defaultdict(list)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self.ci.setContentsMargins(4, 2, 14, 2)
        self.ci.setSpacing(2)
        self.scene().sigMouseMoved.connect(self._on_hover)
        self.scene().sigMouseClicked.connect(self._on_click)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumSize())

    @property
    def tick_height(self) -> int:
        """What names of several lines take from the panels, beyond an ordinary axis."""
        first_column = self.panels[:: self._columns]
        return sum(
            max(int(view.frame.axes["bottom"].maximumHeight()) - 30, 0) for view in first_column
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel alone scrolls the page that the figure is on."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    @staticmethod
    def count_columns(figure: Figure, width: int) -> int:
        """Fewer than the figure asks for, if its panels would be too narrow to read."""
        return min(figure.columns, max(width // _NARROWEST_PANEL, 1))

    @property
    def columns(self) -> int:
        return self._columns

    def show_figure(self, figure: Figure, identity: object, width: int) -> None:
        palette = theme.current().plot
        shapes = [
            (p.x.scale, p.y.scale, p.coloured and palette.choose_ramp(p.coloured), palette)
            for p in figure.panels
        ]
        columns = self.count_columns(figure, width)
        if (columns, shapes) != (self._columns, self._shapes):
            self._arrange(figure, shapes, columns)
        is_another = identity != self._identity
        self._identity = identity
        for index, view in enumerate(self.panels):
            view.zoomed &= not is_another
            view.show(figure.panels[index], figure.heading(index))
        self._align_panels()

    def _arrange(self, figure: Figure, shapes: Sequence[Hashable], columns: int) -> None:
        """Panels are kept for the next figure that has their kind of axes, being slow to build."""
        palette = theme.current().plot
        for shape, view in zip(self._shapes, self.panels, strict=True):
            self.ci.removeItem(view.frame)
            view.clear()
            self._spare[shape].append(view)
        self.setBackground(palette.paper)
        self.panels, self._shapes, self._columns = [], shapes, columns
        for index, (panel, shape) in enumerate(zip(figure.panels, shapes, strict=True)):
            if self._spare[shape]:
                view = self._spare[shape].pop()
            else:
                view = PanelView(panel, palette, *self._handle_callbacks)
                queued = Qt.ConnectionType.QueuedConnection
                view.frame.axes["left"].widthChanged.connect(self._align_panels, queued)
                view.frame.axes["bottom"].heightChanged.connect(self.ticks_resized, queued)
            self.panels.append(view)
            self.ci.addItem(view.frame, *divmod(index, columns))
            # Alike, or a panel with a longer heading would get more of the width.
            view.frame.setPreferredSize(_NARROWEST_PANEL, 100)

    def _align_panels(self) -> None:
        """Align the left edges of the panels in each column, however wide their tick labels."""
        for first in range(self._columns):
            frames = [view.frame for view in self.panels[first :: self._columns]]
            for frame in frames:
                frame.set_left_margin(max(each.axes["left"].minimumWidth() for each in frames))

    def fit(self) -> None:
        for view in self.panels:
            view.fit()

    def _on_click(self, event: Any) -> None:
        if event.double():
            self.fit()
        elif event.button() == Qt.MouseButton.RightButton:
            for view in self.panels:
                if view.box.sceneBoundingRect().contains(event.scenePos()):
                    view.handles.add_or_remove_corner(view.box.mapSceneToView(event.scenePos()))

    def _on_hover(self, scene_point: QPointF) -> None:
        text = ""
        for view in self.panels:
            if view.box.sceneBoundingRect().contains(scene_point):
                panel, point = view.panel, view.box.mapSceneToView(scene_point)
                pixel_width, pixel_height = (
                    size if axis.scale == "log" else from_view(axis, size)
                    for axis, size in zip((panel.x, panel.y), view.box.viewPixelSize(), strict=True)
                )
                x, y = from_view(panel.x, point.x()), from_view(panel.y, point.y())
                text = describe_position(panel, x, y, (pixel_width, pixel_height))
                view.handles.set_pointer(point)
            else:
                view.handles.set_pointer(None)
        self.hovered.emit(text, self.mapFromScene(scene_point))
