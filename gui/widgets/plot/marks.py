"""Draws each kind of mark with pyqtgraph."""

from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from crabwise.core.analysis.figure import (
    Band,
    Bars,
    ErrorBars,
    Guide,
    Image,
    Line,
    Mark,
    Points,
    Polygon,
)
from crabwise.core.analysis.layout.drawing import PlacedPanel
from crabwise.core.analysis.layout.marks import (
    MANY_POINTS,
    outline_band,
    outline_colour,
    shade_image,
    to_view,
)
from crabwise.core.analysis.rendering import Palette, choose_hatch, choose_opacities, mark_symbol
from crabwise.core.common.arrays import Floats

POINT_SIZE = 8
# Each symbol's name in pyqtgraph, and the size at which it looks as large as a circle.
_SYMBOLS = {
    "circle": ("o", 1),
    "square": ("s", 0.92),
    "triangle": ("t1", 1.1),
    "diamond": ("d", 1.3),
    "wedge": ("t", 1.1),
    "star": ("star", 1.35),
    "cross": ("x", 1.1),
}
_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
}
_HATCHES = {
    "/": Qt.BrushStyle.BDiagPattern,
    "\\": Qt.BrushStyle.FDiagPattern,
    "x": Qt.BrushStyle.DiagCrossPattern,
    "-": Qt.BrushStyle.HorPattern,
}
# pyqtgraph draws each different symbol once, so there must only be a few.
_SHADES = 32
# Wide antialiased lines are very slow to draw.
_LONGEST_WIDE_LINE = 3000


def make_pen(mark: Mark, palette: Palette, scale: float) -> QPen:
    if isinstance(mark, Line):
        colour, dash = palette.mark_colour(mark), mark.dash
        width = (1 if mark.thin else 1.8) * scale if len(mark.x) < _LONGEST_WIDE_LINE else 1
    else:
        colour, dash = palette.stroke_colour(mark), "dashed" if isinstance(mark, Guide) else "solid"
        width = max(scale, 1)
    pen = QPen(pg.mkPen(colour, width=width, style=_DASHES[dash]))
    if dash != "solid":
        # Square ends would close up the gaps.
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    return pen


def make_fill(mark: Mark, palette: Palette) -> tuple[QPen, QBrush]:
    """The outline and the inside of a bar or an area."""
    if isinstance(mark, Bars):
        return pg.mkPen(palette.ink, width=0.7), pg.mkBrush(palette.bar_fill(mark))
    fill, edge = QColor(palette.mark_colour(mark)), QColor(palette.mark_colour(mark))
    for colour, opacity in zip((fill, edge), choose_opacities(mark), strict=True):
        colour.setAlphaF(opacity)
    return pg.mkPen(edge if isinstance(mark, Polygon) else None), QBrush(fill)


def make_hatching(mark: Mark, palette: Palette) -> list[QBrush]:
    """A brush to go over its fill, if it has a hatching."""
    if not isinstance(mark, Bars) or mark.pale or not (hatch := choose_hatch(mark.colour)):
        return []
    colour = QColor(palette.ink)
    colour.setAlphaF(0.5)
    return [QBrush(colour, _HATCHES[hatch])]


def style_points(mark: Points, palette: Palette, scale: float) -> dict[str, Any]:
    """Their symbol, size, pen and brush."""
    symbol, size = _SYMBOLS[mark_symbol(mark)]
    size *= POINT_SIZE * scale
    if mark.values is None:
        return {
            "symbol": _make_cross() if symbol == "x" else symbol,
            "size": max(round(size), 2),
            "pen": pg.mkPen(outline_colour(mark, palette), width=1.2),
            "brush": pg.mkBrush(palette.paper if mark.hollow else palette.mark_colour(mark)),
        }
    shades = (mark.shades() * (_SHADES - 1)).round().astype(int)
    return {
        "symbol": symbol,
        "size": np.maximum((size * mark.diameters()).round(), 2),
        "pen": pg.mkPen(palette.ink, width=0.25 if mark.small else 0.5),
        "brush": _make_brushes(palette.choose_ramp(mark))[shades],
    }


@cache
def _make_cross() -> QPainterPath:
    """Two strokes. pyqtgraph's own has a body, which only a point with a value needs."""
    ends = np.array([-0.4, 0.4, -0.4, 0.4])
    return QPainterPath(pg.arrayToQPath(ends, ends * [1, 1, -1, -1], connect="pairs"))


@cache
def _make_brushes(ramp: tuple[str, ...]) -> Any:
    return np.array([pg.mkBrush(*each) for each in _list_colours(ramp, _SHADES)], object)


@cache
def _list_colours(ramp: tuple[str, ...], count: int) -> Any:
    return pg.ColorMap(None, list(ramp)).getLookupTable(nPts=count)


def make_scatter(x: Floats, y: Floats, **style: Any) -> Any:
    finite = np.isfinite(x) & np.isfinite(y)
    style = {key: v[finite] if isinstance(v, np.ndarray) else v for key, v in style.items()}
    return pg.ScatterPlotItem(x[finite], y[finite], antialias=True, **style)


def make_items(mark: Mark, place: PlacedPanel, point_scale: float) -> list[Any]:
    """The graphics items for a mark, in view coordinates. Its words are not among them."""
    panel, palette = place.panel, place.palette

    def x(values: Any, floor: bool = False) -> Any:
        return to_view(panel.x, values, floor=floor)

    def y(values: Any, floor: bool = False) -> Any:
        return to_view(panel.y, values, floor=floor)

    match mark:
        case Line():
            pen = make_pen(mark, palette, place.line_scale)
            return [
                pg.PlotCurveItem(x(mark.x), y(mark.y), pen=pen, connect="finite", antialias=True)
            ]
        case Points():
            return [make_scatter(x(mark.x), y(mark.y), **style_points(mark, palette, point_scale))]
        case Bars():
            left, right = (x(mark.x + side * mark.width / 2, True) for side in (-1, 1))
            edges = np.array([left, right, y(mark.bottoms, True), y(mark.y, True)])
            x0, x1, y0, y1 = edges[:, np.isfinite(edges).all(axis=0)]
            pen, brush = make_fill(mark, palette)
            brushes = [brush, *make_hatching(mark, palette)] if len(x0) else []
            return [pg.BarGraphItem(x0=x0, x1=x1, y0=y0, y1=y1, brush=b, pen=pen) for b in brushes]
        case ErrorBars():
            at, along = (y, x) if mark.horizontal else (x, y)
            table = np.column_stack([at(mark.at), along(mark.low, True), along(mark.high, True)])
            table = table[np.isfinite(table).all(axis=1)]
            points = (table[:, 0].repeat(2), table[:, 1:].ravel())[:: -1 if mark.horizontal else 1]
            pen = make_pen(mark, palette, place.line_scale)
            items = [pg.PlotCurveItem(*points, pen=pen, connect="pairs")]
            if len(mark.at) <= MANY_POINTS and not mark.faint:
                cap, size = "|" if mark.horizontal else "_", round(7 * place.line_scale)
                items.append(
                    make_scatter(*points, symbol=cap, size=size, pen=None, brush=pen.color())
                )
            return items
        case Band():
            rings = outline_band(x(mark.x), y(mark.low, True), y(mark.high, True))
            return [_make_area(rings, *make_fill(mark, palette))]
        case Polygon():
            rings = [np.column_stack([x(r[:, 0], True), y(r[:, 1], True)]) for r in mark.rings]
            return [_make_area(rings, *make_fill(mark, palette))]
        case Image():
            shades, (left, right), (bottom, top) = shade_image(mark, panel)
            colours = _list_colours(palette.choose_ramp(mark), 256)
            image = pg.ImageItem(shades, axisOrder="row-major", levels=(0, 1), lut=colours)
            image.setRect(QRectF(left, bottom, right - left, top - bottom))
            return [image]
        case Guide():
            return _make_guide(mark, place)
    return []


def _make_guide(guide: Guide, place: PlacedPanel) -> list[Any]:
    is_upright, axis = guide.along == "x", getattr(place.panel, guide.along)
    ends = to_view(axis, [guide.at, guide.at if guide.to is None else guide.to], floor=True)
    if not np.isfinite(ends).all():
        return []
    if guide.to is None:
        pen = make_pen(guide, place.palette, place.line_scale)
        return [pg.InfiniteLine(float(ends[0]), 90 * is_upright, pen)]
    pen, brush = make_fill(guide, place.palette)
    lie = "vertical" if is_upright else "horizontal"
    return [pg.LinearRegionItem(sorted(ends.tolist()), lie, brush, pen, movable=False)]


def _make_area(rings: list[Floats], pen: QPen, brush: QBrush) -> QGraphicsPathItem:
    item = QGraphicsPathItem()
    if closed := [np.vstack([ring, ring[:1]]) for ring in rings if len(ring)]:
        joins = np.ones(sum(map(len, closed)), np.int32)
        joins[np.cumsum([len(ring) for ring in closed]) - 1] = 0
        item.setPath(pg.arrayToQPath(*np.vstack(closed).T, connect=joins))
    item.setPen(pen)
    item.setBrush(brush)
    return item
