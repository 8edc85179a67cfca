"""A figure's panels in pyqtgraph, laid out as for export, and zoomable."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QSizePolicy

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.layout.drawing import Box, Drawing, Margins
from crabwise.core.analysis.layout.page import lay_out_panels
from crabwise.core.analysis.layout.screen_size import choose_panels_height, count_columns
from crabwise.core.analysis.layout.sharing import follow_zoom
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.plot.handles import HandleDragCallback, ReshapeCallback
from crabwise.gui.widgets.plot.painting import Overlay, choose_typeface, make_medium
from crabwise.gui.widgets.plot.panel import PanelView
from crabwise.gui.widgets.qt_errors import report_exceptions

_EDGES = Margins(6, 4, 12, 4)
# The layers above the panels.
_INSETS, _OVERLAY = 1, 2


@report_exceptions
class PlotCanvas(pg.GraphicsView):
    zoom_changed = Signal()
    # pyqtgraph resizes it before it is set up.
    figure: Figure | None = None

    def __init__(self, on_drag: HandleDragCallback, on_reshape: ReshapeCallback) -> None:
        super().__init__()
        self.panels: list[PanelView] = []
        self.drawing, self.overlay = Drawing(), Overlay()
        self._insets: list[PanelView] = []
        self._spare: list[PanelView] = []
        self._handle_callbacks = on_drag, on_reshape
        self._identity: object = None
        self._page, self._unfolds_legend = Box(0, 0, 0, 0), False
        self.overlay.setZValue(_OVERLAY)
        self.scene().addItem(self.overlay)
        # The scene's size can lag behind a resize. Centred, its legend would then be pushed out.
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumSize())

    @property
    def is_zoomed(self) -> bool:
        return any(view.zoomed for view in self.panels)

    def show_figure(self, figure: Figure, identity: object, width: int) -> None:
        """`width` is the one that it will have, once the page is laid out."""
        is_another = identity != self._identity or len(figure.panels) != len(self.panels)
        self.figure, self._identity = figure, identity
        self._unfolds_legend &= not is_another
        self.setBackground(theme.current().plot.paper)
        insets = [panel.inset.panel for panel in figure.panels if panel.inset]
        for views, panels in ((self.panels, figure.panels), (self._insets, insets)):
            self._supply(views, len(panels))
            for view, panel in zip(views, panels, strict=True):
                view.zoomed &= not is_another
                view.set_panel(panel)
        self._fit_height(width)
        self.zoom_changed.emit()

    def _supply(self, views: list[PanelView], count: int) -> None:
        """Those that are not needed are kept for another figure."""
        while len(views) > count:
            self._spare.append(view := views.pop())
            view.clear()
            view.box.hide()
        while len(views) < count:
            if not self._spare:
                self._spare.append(PanelView(self._on_zoom, *self._handle_callbacks))
                self.scene().addItem(self._spare[0].box)
            views.append(view := self._spare.pop())
            is_inset = views is self._insets
            view.zoomed = False
            view.box.setZValue(_INSETS if is_inset else 0)
            view.box.setEnabled(not is_inset)
            view.box.setBackgroundColor(None)
            view.box.show()

    def _fit_height(self, width: int) -> None:
        """The panels get their height, however much the names and the legend take."""
        assert self.figure
        views = [view.fitted for view in self.panels]
        own = choose_panels_height(self.figure, views, width) + _EDGES.top + _EDGES.bottom
        self._lay_out(width, max(self.height(), round(own + self.drawing.margin_height)))
        self.setMinimumHeight(round(own + self.drawing.margin_height))
        if self._page.height != self.height():
            self._lay_out(width, self.height())

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.figure and self.width() != self._page.width:
            self._fit_height(self.width())
            # Qt leaves the viewport as it was if the canvas grows while it is being resized.
            self.viewport().resize(self.size())
        elif self.figure and self.height() != self._page.height:
            self._lay_out(self.width(), self.height())

    def _lay_out(self, width: float, height: float) -> None:
        assert self.figure
        self._page, self.drawing = Box(0, 0, width, height), Drawing()
        figure, drawing, typeface = (
            self.figure,
            self.drawing,
            choose_typeface(self.figure.look.font),
        )
        views, columns = [view.view for view in self.panels], count_columns(figure, width)
        medium = make_medium(typeface, self._unfolds_legend)
        lay_out_panels(figure, views, columns, self._page.inside(_EDGES), medium, drawing)
        for view, place in zip(self.panels, drawing.panels, strict=True):
            view.move_to(place)
            drawing.dots += view.list_edge_points()
        for view, place in zip(self._insets, drawing.insets, strict=False):
            view.box.setBackgroundColor(place.palette.paper)
            view.move_to(place)
        self.overlay.show_drawing(drawing, self._page, typeface)

    def _on_zoom(self, moved: PanelView) -> None:
        assert self.figure
        fitted, views = [v.fitted for v in self.panels], [v.view for v in self.panels]
        followed = follow_zoom(self.figure, fitted, views, self.panels.index(moved))
        for view, new in zip(self.panels, followed, strict=True):
            if new != view.view:
                view.zoom_to(new)
        self._lay_out(*self._page[2:])
        self.zoom_changed.emit()

    def fit(self) -> None:
        for view in self.panels:
            view.fit()
        if self.figure:
            self._lay_out(*self._page[2:])
        self.zoom_changed.emit()

    def toggle_legend(self) -> None:
        """Between its first few lines and the whole of it."""
        self._unfolds_legend = not self._unfolds_legend
        self._fit_height(self.width())
