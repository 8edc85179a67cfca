"""One panel of a figure on screen: its marks, its handles and its zoom."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtGui import QPainterPath

from crabwise.core.analysis.downsampling import downsample_marks, is_crowded_panel
from crabwise.core.analysis.figure import Axis, Panel, Points
from crabwise.core.analysis.layout.drawing import Dots, PlacedPanel, View
from crabwise.core.analysis.layout.marks import (
    find_edge_points,
    fit_view,
    from_view,
    point_scale,
    prepare_marks,
    spills_over,
)
from crabwise.gui.widgets.plot.handles import HandleDragCallback, PanelHandles, ReshapeCallback
from crabwise.gui.widgets.plot.marks import POINT_SIZE, make_items
from crabwise.gui.widgets.qt_errors import report_exceptions

_BLANK = Panel("", Axis(""), Axis(""), ())
# As multiples of the fitted range.
_CLOSEST, _WIDEST = 1e-7, 200
_SPILL = 2


@report_exceptions
class _Box(pg.ViewBox):
    # In pixels above the panel, so that a line that runs along its top keeps its whole width.
    spill = 0

    def boundingRect(self) -> QRectF:
        return QRectF(super().boundingRect().adjusted(0, -_SPILL, 0, 0))

    def shape(self) -> QPainterPath:
        """Marks are cut to this."""
        path = QPainterPath()
        path.addRect(self.rect().adjusted(0, -self.spill, 0.5, 0.5))
        return path


class PanelView:
    """Kept from figure to figure, so that a zoom or a drag survives a new result."""

    def __init__(
        self,
        on_zoom: Callable[["PanelView"], object],
        on_drag: HandleDragCallback,
        on_reshape: ReshapeCallback,
    ) -> None:
        self.panel, self.zoomed = _BLANK, False
        # What is in sight, and what would be without a zoom.
        self.view = self.fitted = fit_view(_BLANK)
        self.items: list[Any] = []
        self._on_zoom, self._is_placing = on_zoom, False
        self._place: PlacedPanel | None = None
        self._drawn_as: object = None
        self._points: list[tuple[Points, float]] = []
        self.box = _Box(enableMenu=False)
        self.box.disableAutoRange()
        self.box.sigRangeChanged.connect(lambda *_: self._on_range_changed())
        # Large marks are downsampled for the view, so they are redrawn once it stops moving.
        self._redraw_timer = QTimer(self.box, singleShot=True, interval=80)
        self._redraw_timer.timeout.connect(self._refine)
        self.handles = PanelHandles(self.box, on_drag, on_reshape)

    def set_panel(self, panel: Panel) -> None:
        """It is drawn when it is given its place."""
        before, after = ([(a.scale, a.range) for a in (p.x, p.y)] for p in (self.panel, panel))
        self.zoomed &= before == after
        # Before the range changes, which every item would answer.
        self.clear()
        self.panel, self.fitted = panel, fit_view(panel)
        self.box.spill = _SPILL * spills_over(panel)
        if not self.zoomed and not self.handles.is_dragging:
            self.fit()

    def fit(self) -> None:
        self.view, self.zoomed = self.fitted, False

    def zoom_to(self, view: View) -> None:
        self.view, self.zoomed = view, True

    def clear(self) -> None:
        self._redraw_timer.stop()
        for item in self.items:
            self.box.removeItem(item)
        self.items, self._points, self._drawn_as = [], [], None

    def move_to(self, place: PlacedPanel) -> None:
        before, self._place, self._is_placing = self._place, place, True
        self.box.setGeometry(QRectF(*place.box))
        self.box.setRange(xRange=place.view[0], yRange=place.view[1], padding=0)
        self._is_placing = False
        if self._drawn_as != (place.palette, place.symbol_scale):
            self.handles.show(self.panel, place.palette)
            self._show_marks(place)
        elif before and before.view != place.view and is_crowded_panel(self.panel):
            self._redraw_timer.start()

    def _show_marks(self, place: PlacedPanel) -> None:
        self.clear()
        self._drawn_as = place.palette, place.symbol_scale
        panel = replace(place.panel, marks=tuple(prepare_marks(place.panel)))
        x_view, y_view = (
            (from_view(axis, low), from_view(axis, high))
            for axis, (low, high) in zip((panel.x, panel.y), place.view, strict=True)
        )
        for whole, mark in zip(panel.marks, downsample_marks(panel, x_view, y_view), strict=True):
            scale = place.symbol_scale * (
                point_scale(whole, panel) if isinstance(whole, Points) else 1
            )
            self._points += [(mark, scale)] if isinstance(mark, Points) else []
            for item in make_items(mark, place, scale):
                item.setZValue(len(self.items))
                self.box.addItem(item, ignoreBounds=True)
                self.items.append(item)

    def _refine(self) -> None:
        if self._place:
            self._show_marks(self._place)

    def list_edge_points(self) -> Iterator[Dots]:
        """The box cuts these off, so they are drawn again over it."""
        assert self._place
        for mark, scale in self._points:
            radius = POINT_SIZE * scale * (0.7 if mark.values is None else 1.3)
            if points := find_edge_points(mark, self._place, radius):
                yield Dots(points, self._place.palette, scale)

    def _on_range_changed(self) -> None:
        x, y = map(tuple, self.box.viewRange())
        if self._is_placing or (x, y) == self.view:
            return
        # Beyond these the view springs back, before its numbers overflow or run out of digits.
        spans = np.diff([x, y]) / np.diff(self.fitted)
        if ((spans >= _CLOSEST) & (spans <= _WIDEST)).all():
            self.zoom_to((x, y))
        self._on_zoom(self)
