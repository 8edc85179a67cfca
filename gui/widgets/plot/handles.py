"""A panel's handles: lines and points that can be dragged to change a setting."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from crabwise.core.analysis.figure import Handle, Panel
from crabwise.core.analysis.rendering import Palette
from crabwise.core.common.arrays import Floats, Ints
from crabwise.gui.widgets.plot.marks import from_view, to_view

# The handle, its new value, and whether the drag is over.
Dragged = Callable[[Handle, Any, bool], object]
# A handle, and where to add a corner; or None, to remove that handle's.
Reshaped = Callable[[Handle, Any], object]
# Corners closer together than this would bury the map, so only the one by the pointer shows.
_APART_PIXELS = 16
_NEAR_PIXELS, _REACH_PIXELS = 30, 9


class _Corners(pg.ScatterPlotItem):
    """One item for all the points, of which an outline can have a thousand."""

    def __init__(self, owner: "Handles", palette: Palette) -> None:
        pen, brush = pg.mkPen(palette.colour(2), width=1.5), pg.mkBrush(palette.paper)
        super().__init__(symbol="s", size=7, pen=pen, brush=brush)
        self._owner = owner
        self.held: Handle | None = None

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart() and event.button() == Qt.MouseButton.LeftButton:
            self.held = self._owner.corner_at(event.buttonDownPos())
        if not (handle := self.held):
            event.ignore()
            return
        event.accept()
        self.held = None if event.isFinish() else handle
        self._owner.move(handle, event.pos(), event.isFinish())

    def mouseClickEvent(self, event: Any) -> None:
        event.ignore()


class Handles:
    def __init__(self, box: Any, palette: Palette, dragged: Dragged, reshaped: Reshaped) -> None:
        self._box, self._palette, self._dragged, self._reshaped = box, palette, dragged, reshaped
        self.lines: list[Any] = []
        self._corners: _Corners | None = None
        self._points: list[Handle] = []
        self._places = np.zeros((0, 2))
        self._pointer: QPointF | None = None
        self.shown: list[Handle] = []

    @property
    def moving(self) -> bool:
        return any(line.moving for line in self.lines) or bool(self._corners and self._corners.held)

    def show(self, panel: Panel) -> None:
        self._panel = panel
        self._points = [h for h in panel.handles if h.x is not None and h.y is not None]
        x, y = np.array([(h.x, h.y) for h in self._points], dtype=float).reshape(-1, 2).T
        self._places = np.column_stack([to_view(panel.x, x), to_view(panel.y, y)])
        lines = [h for h in panel.handles if h.x is None or h.y is None]
        if [handle.y is None for handle in lines] != [line.angle == 90 for line in self.lines]:
            for line in self.lines:
                self._box.removeItem(line)
            self.lines = [self._line(handle.y is None) for handle in lines]
        for line, handle in zip(self.lines, lines, strict=True):
            if not line.moving:
                line.handle = handle
                line.blockSignals(True)
                line.setPos(tuple(self._place(handle)))
                line.blockSignals(False)
        if self._points and not self._corners:
            self._corners = self._added(_Corners(self, self._palette))
            self._box.sigTransformChanged.connect(self._show_corners)
        self._show_corners()

    def _place(self, handle: Handle) -> list[float]:
        axes = ((self._panel.x, handle.x), (self._panel.y, handle.y))
        return [0.0 if value is None else float(to_view(axis, value)) for axis, value in axes]

    def point_at(self, place: QPointF | None) -> None:
        self._pointer = place
        self._show_corners()

    def _show_corners(self, *_: Any) -> None:
        if not self._corners or self._corners.held:
            return
        low, high = np.transpose(self._box.viewRange())
        seen = np.flatnonzero(((low <= self._places) & (self._places <= high)).all(axis=1))
        sides = self._pixels(np.diff(self._places[seen], axis=0))
        if len(sides) and np.median(sides) < _APART_PIXELS:
            seen = self._by_pointer()
        if len(seen) or self.shown:
            self.shown = [self._points[at] for at in seen]
            self._corners.setData(*self._places[seen].T)

    def _by_pointer(self) -> Ints:
        """The nearest corner, or none."""
        pointer = np.nan if self._pointer is None else np.array(self._pointer.toTuple())
        away = self._pixels(self._places - pointer)
        return away.argsort()[: int((away < _NEAR_PIXELS).any())]

    def _pixels(self, offsets: Floats) -> Floats:
        return np.asarray(np.hypot(*(offsets / self._box.viewPixelSize()).T))

    def _added(self, item: Any) -> Any:
        item.setZValue(10_000)
        self._box.addItem(item, ignoreBounds=True)
        return item

    def _line(self, upright: bool) -> Any:
        line = pg.InfiniteLine(
            angle=90 if upright else 0,
            movable=True,
            pen=pg.mkPen(self._palette.colour(2), width=2),
            hoverPen=pg.mkPen(self._palette.ink, width=3),
        )
        line.sigPositionChanged.connect(lambda: self.move(line.handle, line.pos(), False))
        line.sigPositionChangeFinished.connect(lambda: self.move(line.handle, line.pos(), True))
        return self._added(line)

    def corner_at(self, place: QPointF) -> Handle | None:
        offsets = np.reshape([self._place(h) for h in self.shown], (-1, 2)) - place.toTuple()
        pixels = self._pixels(offsets)
        return self.shown[pixels.argmin()] if (pixels < _REACH_PIXELS).any() else None

    def move(self, handle: Handle, place: QPointF, finished: bool) -> None:
        x, y = self._value(place)
        if self._corners and handle in self.shown:
            places = [place.toTuple() if h is handle else self._place(h) for h in self.shown]
            self._corners.setData(*np.transpose(places))
        self._dragged(
            handle, x if handle.y is None else y if handle.x is None else (x, y), finished
        )

    def right_clicked(self, place: QPointF) -> None:
        if self._points:
            handle = self.corner_at(place)
            self._reshaped(handle or self._points[0], None if handle else self._value(place))

    def _value(self, place: QPointF) -> tuple[float, float]:
        # No more digits than a pixel is worth, so that the form shows a tidy number.
        x, y = (
            from_view(axis, round(value, 1 - int(f"{pixel:e}".split("e")[1])))
            for axis, value, pixel in zip(
                (self._panel.x, self._panel.y),
                (place.x(), place.y()),
                self._box.viewPixelSize(),
                strict=True,
            )
        )
        return x, y
