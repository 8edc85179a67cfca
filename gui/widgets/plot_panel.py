"""One panel of a figure on screen: its frame, its marks and its handles."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QTimer

from crabwise.core.analysis.drawing import Palette, axis_range
from crabwise.core.analysis.figure import Handle, Panel
from crabwise.core.analysis.thinning import is_crowded, thinned
from crabwise.gui.widgets.plot_frame import PanelFrame
from crabwise.gui.widgets.plot_marks import from_view, items_for, to_view

# The handle, its new value, and whether the drag is over.
Dragged = Callable[[Handle, Any, bool], object]


class PanelView:
    """Kept while only the numbers change, so that a zoom or a drag survives a new result."""

    def __init__(self, panel: Panel, palette: Palette, dragged: Dragged) -> None:
        self.panel, self._palette, self._dragged = panel, palette, dragged
        self.frame = PanelFrame(panel, palette)
        self.box = self.frame.box
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(lambda *_: setattr(self, "zoomed", True))
        # Crowded marks are thinned for the view, so they are drawn again once it comes to rest.
        self._moved = QTimer(self.box, singleShot=True, interval=80)
        self._moved.timeout.connect(self._show_marks)
        self.box.sigRangeChanged.connect(lambda *_: self._view_moved())
        self.zoomed = False
        self.items: list[Any] = []
        self.handles: list[Any] = []

    def show(self, panel: Panel, heading: str) -> None:
        if (panel.x.range, panel.y.range) != (self.panel.x.range, self.panel.y.range):
            self.zoomed = False
        self.panel = panel
        self.frame.show_panel(panel, heading)
        self._show_handles()
        if not self.zoomed and not any(handle.moving for handle in self.handles):
            self.fit()
        self._show_marks()

    def _show_marks(self) -> None:
        self._moved.stop()
        for item in self.items:
            self.box.removeItem(item)
        self.items, panel = [], self.panel
        x_view, y_view = (
            (from_view(axis, low), from_view(axis, high))
            for axis, (low, high) in zip((panel.x, panel.y), self.box.viewRange(), strict=True)
        )
        for mark in panel.marks:
            for item in items_for(thinned(mark, panel, x_view, y_view), panel, self._palette):
                item.setZValue(len(self.items))
                self.box.addItem(item, ignoreBounds=True)
                self.items.append(item)

    def _view_moved(self) -> None:
        if any(map(is_crowded, self.panel.marks)):
            self._moved.start()

    def fit(self) -> None:
        self.zoomed = False
        x, y = (to_view(getattr(self.panel, a), axis_range(self.panel, a)).tolist() for a in "xy")
        self.box.setAspectLocked(bool(self.panel.aspect), 1 / (self.panel.aspect or 1))
        self.box.setRange(xRange=x, yRange=y, padding=0)

    def _show_handles(self) -> None:
        wanted = self.panel.handles
        if [(h.x is None, h.y is None) for h in wanted] != [
            item.shape_key for item in self.handles
        ]:
            for item in self.handles:
                self.box.removeItem(item)
            self.handles = [self._handle_item(at, handle) for at, handle in enumerate(wanted)]
        for item, handle in zip(self.handles, wanted, strict=True):
            if not item.moving:
                item.blockSignals(True)
                x = 0.0 if handle.x is None else float(to_view(self.panel.x, handle.x))
                y = 0.0 if handle.y is None else float(to_view(self.panel.y, handle.y))
                item.setPos((x, y))
                item.blockSignals(False)

    def _handle_item(self, at: int, handle: Handle) -> Any:
        pens = {
            "pen": pg.mkPen(self._palette.colour(2), width=2),
            "hoverPen": pg.mkPen(self._palette.ink, width=3),
        }
        if handle.x is not None and handle.y is not None:
            item = pg.TargetItem(size=12, symbol="s", **pens)
        else:
            item = pg.InfiniteLine(angle=90 if handle.y is None else 0, movable=True, **pens)
        item.shape_key = (handle.x is None, handle.y is None)
        item.setZValue(10_000)
        item.sigPositionChanged.connect(lambda: self._report(at, False))
        item.sigPositionChangeFinished.connect(lambda: self._report(at, True))
        self.box.addItem(item, ignoreBounds=True)
        return item

    def _report(self, at: int, finished: bool) -> None:
        handle, place = self.panel.handles[at], self.handles[at].pos()
        # No more digits than a pixel is worth, so that the form shows a tidy number.
        x, y = (
            from_view(axis, round(value, 1 - int(f"{pixel:e}".split("e")[1])))
            for axis, value, pixel in zip(
                (self.panel.x, self.panel.y),
                (place.x(), place.y()),
                self.box.viewPixelSize(),
                strict=True,
            )
        )
        self._dragged(
            handle, x if handle.y is None else y if handle.x is None else (x, y), finished
        )
