"""One panel of a figure on screen: its frame, its marks and its handles."""

from typing import Any

from PySide6.QtCore import QTimer

from crabwise.core.analysis.downsampling import downsample_marks, is_crowded_panel
from crabwise.core.analysis.figure import Panel
from crabwise.core.analysis.rendering import Palette, compute_axis_range
from crabwise.gui.widgets.plot.frame import PanelFrame
from crabwise.gui.widgets.plot.handles import HandleDragCallback, PanelHandles, ReshapeCallback
from crabwise.gui.widgets.plot.marks import from_view, make_items, to_view


class PanelView:
    """Kept while only the numbers change, so that a zoom or a drag survives a new result."""

    def __init__(
        self,
        panel: Panel,
        palette: Palette,
        on_drag: HandleDragCallback,
        on_reshape: ReshapeCallback,
    ) -> None:
        self.panel, self._palette = panel, palette
        self.frame = PanelFrame(panel, palette)
        self.box = self.frame.box
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(lambda *_: setattr(self, "zoomed", True))
        # Large marks are downsampled for the view, so they are redrawn once it stops moving.
        self._redraw_timer = QTimer(self.box, singleShot=True, interval=80)
        self._redraw_timer.timeout.connect(self._show_marks)
        self.box.sigRangeChanged.connect(lambda *_: self._on_range_changed())
        self.zoomed = False
        self.items: list[Any] = []
        self.handles = PanelHandles(self.box, palette, on_drag, on_reshape)

    def show(self, panel: Panel, heading: str) -> None:
        if (panel.x.range, panel.y.range) != (self.panel.x.range, self.panel.y.range):
            self.zoomed = False
        # Before the range changes, which every item would answer.
        self.clear()
        self.panel = panel
        self.frame.show_panel(panel, heading)
        if not self.zoomed and not self.handles.is_dragging:
            self.fit()
        self.handles.show(panel)
        self._show_marks()

    def clear(self) -> None:
        self._redraw_timer.stop()
        for item in self.items:
            self.box.removeItem(item)
        self.items = []

    def _show_marks(self) -> None:
        self.clear()
        panel = self.panel
        x_view, y_view = (
            (from_view(axis, low), from_view(axis, high))
            for axis, (low, high) in zip((panel.x, panel.y), self.box.viewRange(), strict=True)
        )
        for original, mark in zip(
            panel.marks, downsample_marks(panel, x_view, y_view), strict=True
        ):
            for item in make_items(mark, panel, self._palette, original):
                item.setZValue(len(self.items))
                self.box.addItem(item, ignoreBounds=True)
                self.items.append(item)

    def _on_range_changed(self) -> None:
        if is_crowded_panel(self.panel):
            self._redraw_timer.start()

    def fit(self) -> None:
        self.zoomed = False
        x, y = (
            to_view(getattr(self.panel, a), compute_axis_range(self.panel, a)).tolist()
            for a in "xy"
        )
        self.box.setAspectLocked(bool(self.panel.aspect), 1 / (self.panel.aspect or 1))
        self.box.setRange(xRange=x, yRange=y, padding=0)
