"""One panel of a figure on screen: its frame, its marks and its handles."""

import html
from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QTimer

from crabwise.core.analysis.drawing import Palette, axis_range
from crabwise.core.analysis.figure import Handle, Image, Panel
from crabwise.core.analysis.thinning import is_crowded, thinned
from crabwise.gui.widgets.plot_axes import axis_item, show_axis
from crabwise.gui.widgets.plot_marks import from_view, items_for, to_view

# The handle, its new value, and whether the drag is over.
Dragged = Callable[[Handle, Any, bool], object]


class PanelView:
    """Kept while only the numbers change, so that a zoom or a drag survives a new result."""

    def __init__(self, panel: Panel, palette: Palette, dragged: Dragged) -> None:
        self.panel, self._palette, self._dragged = panel, palette, dragged
        axes = {"bottom": axis_item(panel.x, "bottom"), "left": axis_item(panel.y, "left")}
        # The menu holds pyqtgraph's own export, which does not keep sizes.
        self.plot = pg.PlotItem(axisItems=axes, enableMenu=False)
        self.plot.hideButtons()
        self.box = self.plot.vb
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(lambda *_: setattr(self, "zoomed", True))
        # Crowded marks are thinned for the view, so they are drawn again once it comes to rest.
        self._moved = QTimer(self.box, singleShot=True, interval=80)
        self._moved.timeout.connect(self._show_marks)
        self.box.sigRangeChanged.connect(lambda *_: self._view_moved())
        for axis in axes.values():
            self._ink(axis)
        self.zoomed = False
        self.items: list[Any] = []
        self.handles: list[Any] = []
        self._bar: Any = None
        self._heading: str | None = None

    def _ink(self, axis: Any) -> None:
        axis.setPen(self._palette.ink)
        axis.setTextPen(self._palette.ink)

    def show(self, panel: Panel, heading: str) -> None:
        if (panel.x.range, panel.y.range) != (self.panel.x.range, self.panel.y.range):
            self.zoomed = False
        self.panel = panel
        if heading != self._heading:
            self._heading = heading
            self.plot.setTitle(
                html.escape(heading) or None, justify="left", color=self._palette.ink
            )
            self.plot.titleLabel.setMaximumHeight(20 if heading else 0)
            self.plot.layout.setRowFixedHeight(0, 20 if heading else 6)
        for side, axis in (("bottom", panel.x), ("left", panel.y)):
            show_axis(self.plot.getAxis(side), axis, html.escape(axis.label))
        for mark in panel.marks:
            if isinstance(mark, Image) and panel.colour_bar:
                self._show_colour_bar(mark)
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

    def _show_colour_bar(self, image: Image) -> None:
        if self._bar is None:
            self._bar = pg.ColorBarItem(
                width=12,
                interactive=False,
                colorMapMenu=False,
                colorMap=pg.ColorMap(None, list(self._palette.ramp_for(image))),
            )
            self._ink(self._bar.getAxis("right"))
            self._bar.getAxis("right").enableAutoSIPrefix(False)
            self.plot.layout.addItem(self._bar, 2, 5)
        self._bar.getAxis("right").setLabel(html.escape(self.panel.colour_bar))
        self._bar.getAxis("right").setWidth(56)
        self._bar.setLevels(image.limits())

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
