"""A panel's handles: lines and points that can be dragged to change a setting."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from crabwise.core.analysis.figure import Handle, Panel
from crabwise.core.analysis.layout.marks import from_view, to_view
from crabwise.core.analysis.rendering import LIGHT, Palette
from crabwise.core.common.arrays import Floats, Ints

# The handle, its new value, and whether the drag is over.
HandleDragCallback = Callable[[Handle, Any, bool], object]
# A handle, and the position of a corner to add, or None to remove the handle's corner.
ReshapeCallback = Callable[[Handle, Any], object]
# Corners closer together than this would hide the map, so only the one by the pointer shows.
_MIN_SPACING_PIXELS = 16
_HOVER_RADIUS_PIXELS, _HIT_RADIUS_PIXELS = 30, 9


class _CornerItem(pg.ScatterPlotItem):
    """One item for all the points, of which an outline can have a thousand."""

    def __init__(self, owner: "PanelHandles", palette: Palette) -> None:
        pen, brush = pg.mkPen(palette.colour(2), width=1.5), pg.mkBrush(palette.paper)
        super().__init__(symbol="s", size=7, pen=pen, brush=brush)
        self._owner = owner
        self.dragged_handle: Handle | None = None

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart() and event.button() == Qt.MouseButton.LeftButton:
            self.dragged_handle = self._owner.find_corner(event.buttonDownPos())
        if not (handle := self.dragged_handle):
            event.ignore()
            return
        event.accept()
        self.dragged_handle = None if event.isFinish() else handle
        self._owner.move(handle, event.pos(), event.isFinish())

    def mouseClickEvent(self, event: Any) -> None:
        event.ignore()


class PanelHandles:
    def __init__(self, box: Any, on_drag: HandleDragCallback, on_reshape: ReshapeCallback) -> None:
        self._box, self._on_drag, self._on_reshape = box, on_drag, on_reshape
        self._palette = LIGHT
        self.lines: list[Any] = []
        self._corners: _CornerItem | None = None
        self._points: list[Handle] = []
        self._positions = np.zeros((0, 2))
        self._pointer: QPointF | None = None
        self.shown: list[Handle] = []
        box.sigTransformChanged.connect(self._show_corners)

    @property
    def is_dragging(self) -> bool:
        return any(line.moving for line in self.lines) or bool(
            self._corners and self._corners.dragged_handle
        )

    def show(self, panel: Panel, palette: Palette) -> None:
        if palette != self._palette:
            for item in filter(None, [*self.lines, self._corners]):
                self._box.removeItem(item)
            self.lines, self._corners, self.shown = [], None, []
        self._panel, self._palette = panel, palette
        self._points = [h for h in panel.handles if h.x is not None and h.y is not None]
        x, y = np.array([(h.x, h.y) for h in self._points], dtype=float).reshape(-1, 2).T
        self._positions = np.column_stack([to_view(panel.x, x), to_view(panel.y, y)])
        lines = [h for h in panel.handles if h.x is None or h.y is None]
        if [handle.y is None for handle in lines] != [line.angle == 90 for line in self.lines]:
            for line in self.lines:
                self._box.removeItem(line)
            self.lines = [self._add_line(handle.y is None) for handle in lines]
        for line, handle in zip(self.lines, lines, strict=True):
            if not line.moving:
                line.handle = handle
                line.blockSignals(True)
                line.setPos(tuple(self._to_view(handle)))
                line.blockSignals(False)
        if self._points and not self._corners:
            self._corners = self._add_item(_CornerItem(self, self._palette))
        self._show_corners()

    def _to_view(self, handle: Handle) -> list[float]:
        axes = ((self._panel.x, handle.x), (self._panel.y, handle.y))
        return [0.0 if value is None else float(to_view(axis, value)) for axis, value in axes]

    def set_pointer(self, position: QPointF | None) -> None:
        self._pointer = position
        self._show_corners()

    def _show_corners(self, *_: Any) -> None:
        if not self._corners or self._corners.dragged_handle:
            return
        low, high = np.transpose(self._box.viewRange())
        visible = np.flatnonzero(((low <= self._positions) & (self._positions <= high)).all(axis=1))
        spacings = self._measure_pixels(np.diff(self._positions[visible], axis=0))
        if len(spacings) and np.median(spacings) < _MIN_SPACING_PIXELS:
            visible = self._find_corner_near_pointer()
        if len(visible) or self.shown:
            self.shown = [self._points[at] for at in visible]
            self._corners.setData(*self._positions[visible].T)

    def _find_corner_near_pointer(self) -> Ints:
        """The index of the corner nearest the pointer, or an empty array if none is near."""
        pointer = np.nan if self._pointer is None else np.array(self._pointer.toTuple())
        distances = self._measure_pixels(self._positions - pointer)
        return distances.argsort()[: int((distances < _HOVER_RADIUS_PIXELS).any())]

    def _measure_pixels(self, offsets: Floats) -> Floats:
        return np.asarray(np.hypot(*(offsets / self._box.viewPixelSize()).T))

    def _add_item(self, item: Any) -> Any:
        item.setZValue(10_000)
        self._box.addItem(item, ignoreBounds=True)
        return item

    def _add_line(self, is_vertical: bool) -> Any:
        line = pg.InfiniteLine(
            angle=90 if is_vertical else 0,
            movable=True,
            pen=pg.mkPen(self._palette.colour(2), width=2),
            hoverPen=pg.mkPen(self._palette.ink, width=3),
        )
        line.sigPositionChanged.connect(lambda: self.move(line.handle, line.pos(), False))
        line.sigPositionChangeFinished.connect(lambda: self.move(line.handle, line.pos(), True))
        return self._add_item(line)

    def find_corner(self, position: QPointF) -> Handle | None:
        offsets = np.reshape([self._to_view(h) for h in self.shown], (-1, 2)) - position.toTuple()
        pixels = self._measure_pixels(offsets)
        return self.shown[pixels.argmin()] if (pixels < _HIT_RADIUS_PIXELS).any() else None

    def move(self, handle: Handle, position: QPointF, finished: bool) -> None:
        x, y = self._from_view(position)
        if self._corners and handle in self.shown:
            positions = [
                position.toTuple() if h is handle else self._to_view(h) for h in self.shown
            ]
            self._corners.setData(*np.transpose(positions))
        self._on_drag(
            handle, x if handle.y is None else y if handle.x is None else (x, y), finished
        )

    def add_or_remove_corner(self, position: QPointF) -> None:
        if self._points:
            handle = self.find_corner(position)
            self._on_reshape(
                handle or self._points[0], None if handle else self._from_view(position)
            )

    def _from_view(self, position: QPointF) -> tuple[float, float]:
        # Round to about a pixel's precision, so that the form shows a tidy number.
        x, y = (
            from_view(axis, round(value, 1 - int(f"{pixel:e}".split("e")[1])))
            for axis, value, pixel in zip(
                (self._panel.x, self._panel.y),
                (position.x(), position.y()),
                self._box.viewPixelSize(),
                strict=True,
            )
        )
        return x, y
