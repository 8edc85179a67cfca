"""Draws each kind of mark with pyqtgraph."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from crabwise.core.analysis.figure import (
    Axis,
    Band,
    Bars,
    ErrorBars,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Polygon,
    Text,
)
from crabwise.core.analysis.rendering import Palette, choose_opacities, choose_symbol
from crabwise.core.common.arrays import Floats

SYMBOLS = {
    "circle": "o",
    "square": "s",
    "triangle": "t1",
    "diamond": "d",
    "wedge": "t",
    "star": "star",
}
_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
}
_SECONDS_PER_DAY = 86_400
_MANY_POINTS = 30
_SHADES = 32
# Large marks get small symbols, and thin pens: wide antialiased lines are very slow to draw.
_VERY_MANY_POINTS = 150


def to_view(axis: Axis, values: Any) -> Any:
    """pyqtgraph wants logarithms on a log axis, and seconds on a date axis."""
    values = np.asarray(values, dtype=float)
    if axis.scale == "log":
        return np.log10(np.where(values > 0, values, np.nan))
    return values * _SECONDS_PER_DAY if axis.scale == "date" else values


def from_view(axis: Axis, value: float) -> float:
    if axis.scale == "log":
        return float(10 ** min(max(value, -300), 300))
    return value / _SECONDS_PER_DAY if axis.scale == "date" else value


def make_pen(mark: Line, palette: Palette) -> QPen:
    width = 1.8 if len(mark.x) < 20 * _VERY_MANY_POINTS else 1
    pen: QPen = pg.mkPen(palette.colour(mark.colour), width=width, style=_DASHES[mark.dash])
    return pen


def make_area_brush(mark: Mark, palette: Palette) -> QBrush:
    colour = QColor(palette.colour(mark.colour))
    colour.setAlphaF(choose_opacities(mark)[0])
    return QBrush(colour)


def make_items(
    mark: Mark, panel: Panel, palette: Palette, original: Mark | None = None
) -> list[Any]:
    """The graphics items for a mark. `original` is the mark before downsampling."""
    colour = palette.colour(mark.colour)

    def x(values: Any) -> Any:
        return to_view(panel.x, values)

    def y(values: Any) -> Any:
        return to_view(panel.y, values)

    match mark:
        case Line():
            return [
                pg.PlotCurveItem(
                    x(mark.x),
                    y(mark.y),
                    pen=make_pen(mark, palette),
                    connect="finite",
                    antialias=True,
                )
            ]
        case Points() if mark.values is not None:
            # pyqtgraph draws each different symbol once, so there must only be a few.
            colours = pg.ColorMap(None, list(palette.choose_ramp(mark))).getLookupTable(
                nPts=_SHADES
            )
            brushes = np.array([pg.mkBrush(*each) for each in colours], object)
            style = {
                "brush": brushes[(mark.shades() * (_SHADES - 1)).round().astype(int)],
                "size": (7 * mark.diameters()).round(),
                "pen": pg.mkPen(palette.ink, width=0.5),
            }
            return [pg.ScatterPlotItem(x(mark.x), y(mark.y), antialias=True, **style)]
        case Points():
            count = max(
                len((original if isinstance(original, Points) else mark).x), len(panel.x.categories)
            )
            style = {
                "symbol": SYMBOLS[choose_symbol(mark.colour)],
                "size": 3
                if mark.small
                else 9
                if count <= _MANY_POINTS
                else 6
                if count <= _VERY_MANY_POINTS
                else 4,
                "pen": pg.mkPen(colour, width=1.2),
                "brush": pg.mkBrush(palette.paper if mark.hollow else colour),
            }
            return [_make_scatter(x(mark.x), y(mark.y), **style)]
        case Bars():
            # On a log axis a bar from zero starts below whatever can be seen.
            base, top = np.nan_to_num(y(mark.bottoms), nan=-30), y(mark.y)
            finite = np.isfinite(top)
            left, right = (x(mark.x + side * mark.width / 2)[finite] for side in (-1, 1))
            fill, edge = pg.mkBrush(palette.bar_fill(mark)), pg.mkPen(palette.ink, width=0.7)
            return (
                [
                    pg.BarGraphItem(
                        x0=left, x1=right, y0=base[finite], y1=top[finite], brush=fill, pen=edge
                    )
                ]
                if finite.any()
                else []
            )
        case ErrorBars():
            at, along = (y, x) if mark.horizontal else (x, y)
            ends = np.column_stack([along(mark.low), along(mark.high)])
            finite = np.isfinite(ends).all(axis=1)
            points = (np.repeat(at(mark.at)[finite], 2), ends[finite].ravel())[
                :: -1 if mark.horizontal else 1
            ]
            lines = pg.PlotCurveItem(*points, pen=pg.mkPen(colour), connect="pairs")
            caps = (
                _make_scatter(
                    *points, symbol="|" if mark.horizontal else "_", size=7, pen=None, brush=colour
                )
                if len(mark.at) <= _MANY_POINTS
                else None
            )
            return [lines, *filter(None, [caps])]
        case Band():
            return [
                _make_path_item(
                    _outline_band(x(mark.x), y(mark.low), y(mark.high)),
                    pg.mkPen(None),
                    make_area_brush(mark, palette),
                )
            ]
        case Polygon():
            rings = [np.column_stack([x(ring[:, 0]), y(ring[:, 1])]) for ring in mark.rings]
            edge = QColor(colour)
            edge.setAlphaF(choose_opacities(mark)[1])
            return [_make_path_item(rings, pg.mkPen(edge), make_area_brush(mark, palette))]
        case Image():
            (left, right), (bottom, top) = x(mark.x_edges), y(mark.y_edges)
            image = pg.ImageItem(mark.values, axisOrder="row-major", levels=mark.limits())
            image.setColorMap(pg.ColorMap(None, list(palette.choose_ramp(mark))))
            image.setRect(QRectF(left, bottom, right - left, top - bottom))
            return [image]
        case Text():
            text = pg.TextItem(
                mark.text, colour, anchor=(("left", "center", "right").index(mark.align) / 2, 0.5)
            )
            text.setPos(float(x(mark.x)), float(y(mark.y)))
            return [text]


def _make_scatter(x: Floats, y: Floats, **style: Any) -> Any:
    finite = np.isfinite(x) & np.isfinite(y)
    return pg.ScatterPlotItem(x[finite], y[finite], antialias=True, **style)


def _outline_band(x: Floats, low: Floats, high: Floats) -> list[Floats]:
    finite = np.flatnonzero(np.isfinite(x + low + high))
    runs = np.split(finite, np.flatnonzero(np.diff(finite) > 1) + 1)
    return [
        np.column_stack([np.r_[x[run], x[run][::-1]], np.r_[low[run], high[run][::-1]]])
        for run in runs
        if len(run)
    ]


def _make_path_item(rings: list[Floats], pen: QPen, brush: QBrush) -> QGraphicsPathItem:
    path = QPainterPath()
    for ring in rings:
        path.addPath(pg.arrayToQPath(*np.vstack([ring, ring[:1]]).T))
    item = QGraphicsPathItem(path)
    item.setPen(pen)
    item.setBrush(brush)
    return item
