"""Draws each kind of mark with matplotlib, straight onto the page."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox, IdentityTransform, Transform, TransformedBbox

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
from crabwise.core.analysis.layout.drawing import Box, PlacedPanel
from crabwise.core.analysis.layout.marks import (
    MANY_POINTS,
    is_in_view,
    outline_band,
    outline_colour,
    point_scale,
    select_points,
    shade_image,
    spills_over,
    to_view,
)
from crabwise.core.analysis.rendering import Palette, choose_hatch, choose_opacities, mark_symbol
from crabwise.core.common.arrays import Floats
from crabwise.core.common.colours import stand_out

# Each symbol's marker, and the size at which it looks as large as a circle.
_SYMBOLS = {
    "circle": ("o", 1),
    "square": ("s", 0.92),
    "triangle": ("^", 1.05),
    "diamond": ("D", 0.85),
    "wedge": ("v", 1.05),
    "star": ("*", 1.3),
    "cross": ("x", 0.85),
}
# As multiples of the font size.
POINT_SIZE, RULE_WIDTH = 0.52, 1 / 13


class MarkPainter:
    """Makes artists in the page's coordinates: points, from the top left corner."""

    def __init__(
        self, page: Transform, font_pt: float, palette: Palette, line_scale: float
    ) -> None:
        self._page, self._palette = page, palette
        self._point, self._rule = POINT_SIZE * font_pt, RULE_WIDTH * font_pt
        self._stroke = self._rule * line_scale

    def make_artists(self, mark: Mark, place: PlacedPanel) -> Iterator[Artist]:
        """Those that have to be cut at the panel's edge are."""
        panel = place.panel
        if isinstance(mark, Points) and spills_over(panel):
            scale = point_scale(mark, panel) * place.symbol_scale
            x, y = to_view(panel.x, mark.x), to_view(panel.y, mark.y)
            rows = is_in_view(x, y, place.view)
            yield self.points(select_points(mark, rows), *place.to_page(x[rows], y[rows]), scale)
            return
        # A line that runs along the edge keeps its whole width.
        clip = place.box.padded(self._stroke * isinstance(mark, Line))
        for artist in self._make_unclipped(mark, place):
            artist.set_clip_box(self.to_bbox(clip))
            yield artist

    def _make_unclipped(self, mark: Mark, place: PlacedPanel) -> Iterator[Artist]:
        panel, box, palette = place.panel, place.box, self._palette
        # Well out of sight, since a PDF's reader may give up on a shape that is miles long.
        far = box.padded(4 * max(box.width, box.height))

        def x(values: Any, floor: bool = False) -> Any:
            on_page = place.to_page(to_view(panel.x, values, floor=floor), 0)[0]
            return np.maximum(on_page, far.left) if floor and panel.x.scale == "log" else on_page

        def y(values: Any, floor: bool = False) -> Any:
            on_page = place.to_page(0, to_view(panel.y, values, floor=floor))[1]
            return np.minimum(on_page, far.bottom) if floor and panel.y.scale == "log" else on_page

        match mark:
            case Line():
                yield self.line(mark, x(mark.x), y(mark.y))
            case Points():
                scale = point_scale(mark, panel) * place.symbol_scale
                yield self.points(mark, x(mark.x), y(mark.y), scale)
            case Bars():
                left, right = (x(mark.x + side * mark.width / 2, True) for side in (-1, 1))
                yield self.bars(mark, left, right, y(mark.bottoms, True), y(mark.y, True))
            case ErrorBars():
                yield from self._error_bars(mark, *((y, x) if mark.horizontal else (x, y)))
            case Band():
                rings = outline_band(x(mark.x), y(mark.low, True), y(mark.high, True))
                yield self.area(mark, rings, len(rings))
            case Polygon():
                rings = [np.column_stack([x(r[:, 0], True), y(r[:, 1], True)]) for r in mark.rings]
                yield self.area(mark, rings, mark.outers)
            case Image():
                shades, across, up = shade_image(mark, panel)
                (left, right), (bottom, top) = place.to_page(np.array(across), np.array(up))
                cover = Box(left, top, right - left, bottom - top)
                yield self.image(shades, palette.choose_ramp(mark), cover)
            case Guide():
                ends = [mark.at, mark.at if mark.to is None else mark.to]
                xs, ys = np.array([far.left, far.right]), np.array([far.top, far.bottom])
                if mark.along == "x":
                    xs = np.clip(x(ends, True), *xs)
                else:
                    ys = np.clip(y(ends, True), *ys)
                corners = np.column_stack([xs[[0, 1, 1, 0]], ys[[0, 0, 1, 1]]])
                yield self.line(mark, xs, ys) if mark.to is None else self.area(mark, [corners], 1)

    def to_bbox(self, box: Box) -> TransformedBbox:
        return TransformedBbox(Bbox([box.at(0, 0), box.at(1, 1)]), self._page)

    def line(self, mark: Mark, x: Any, y: Any) -> Line2D:
        palette = self._palette
        colour = (
            palette.mark_colour(mark) if isinstance(mark, Line) else palette.stroke_colour(mark)
        )
        if palette.is_greyscale:
            # Without its hue, a pale line is lost wherever it crosses a band.
            colour = stand_out(colour, palette.paper, 3.5)
        return Line2D(
            x,
            y,
            color=colour,
            linewidth=(1.7 if isinstance(mark, Line) and not mark.thin else 1) * self._stroke,
            linestyle="dashed" if isinstance(mark, Guide) else getattr(mark, "dash", "solid"),
            transform=self._page,
        )

    def points(self, mark: Points, x: Floats, y: Floats, scale: float) -> Artist:
        palette, (marker, size) = self._palette, _SYMBOLS[mark_symbol(mark)]
        size *= self._point * scale
        if mark.values is None:
            return Line2D(
                x,
                y,
                linestyle="none",
                marker=marker,
                markersize=size,
                markeredgewidth=self._rule * min(1.1 * scale**0.5, 1.5),
                markeredgecolor=outline_colour(mark, palette),
                markerfacecolor=palette.paper if mark.hollow else palette.mark_colour(mark),
                transform=self._page,
            )
        # A cross needs a body to hold its colour.
        shape = MarkerStyle("X" if marker == "x" else marker)
        return PathCollection(
            [shape.get_path().transformed(shape.get_transform())],
            (size * mark.diameters()) ** 2,
            offsets=np.column_stack([x, y]),
            offset_transform=self._page,
            transform=IdentityTransform(),
            facecolors=_make_colour_map(palette.choose_ramp(mark))(mark.shades()),
            edgecolors=palette.ink,
            linewidths=self._rule / 2 * min(scale, 1),
        )

    def bars(self, mark: Bars, left: Any, right: Any, base: Any, top: Any) -> Artist:
        corners = np.array([(left, base), (right, base), (right, top), (left, top)])
        corners = corners.reshape(4, 2, -1).transpose(2, 0, 1)
        corners = corners[np.isfinite(corners).all(axis=(1, 2))]
        width = np.median(corners[:, 1, 0] - corners[:, 0, 0]) if len(corners) else 0
        return PolyCollection(
            list(corners),
            facecolors=self._palette.bar_fill(mark),
            edgecolors=self._palette.ink,
            # Or the outlines of narrow bars would hide their colour.
            linewidths=min(0.8 * self._stroke, abs(width) / 7),
            hatch=None if mark.pale else 3 * choose_hatch(mark.colour) or None,
            transform=self._page,
        )

    def _error_bars(
        self, mark: ErrorBars, across: Callable[..., Any], along: Callable[..., Any]
    ) -> Iterator[Artist]:
        low, high = along(mark.low, True), along(mark.high, True)
        known = np.isfinite(low + high)
        ends = np.column_stack([low, high, np.full(len(low), np.nan)])[known].ravel()
        places = np.repeat(across(mark.at)[known], 3)
        line = self.line(mark, *((ends, places) if mark.horizontal else (places, ends)))
        line.set(solid_capstyle="butt")
        if len(mark.at) <= MANY_POINTS and not mark.faint:
            cap = "|" if mark.horizontal else "_"
            line.set(marker=cap, markersize=5 * self._stroke, markeredgewidth=self._stroke)
        yield line

    def area(self, mark: Mark, rings: list[Floats], outers: int) -> Artist:
        colour = self._palette.mark_colour(mark)
        fill, edge = (to_rgba(colour, alpha) for alpha in choose_opacities(mark))
        return PathPatch(
            _build_path(rings, outers),
            facecolor=fill,
            edgecolor=edge,
            # A heavier coast would clot wherever it has fjords or islands.
            linewidth=(0.4 if mark.scenery else 0.8) * self._stroke * isinstance(mark, Polygon),
            transform=self._page,
        )

    def image(self, shades: Floats, colours: tuple[str, ...], box: Box) -> Artist:
        image = BboxImage(self.to_bbox(box), interpolation="nearest", origin="lower")
        image.set_data(_make_colour_map(colours)(shades, bytes=True))
        return image


def _make_colour_map(colours: tuple[str, ...]) -> LinearSegmentedColormap:
    return LinearSegmentedColormap.from_list("ramp", colours)


def _build_path(rings: list[Floats], outers: int) -> Path:
    """matplotlib leaves a hole only if its ring winds the opposite way to the outer ring."""

    def orient(ring: Floats, anticlockwise: bool) -> Floats:
        x, y = ring.T
        is_anticlockwise = np.dot(x, np.roll(y, -1)) > np.dot(y, np.roll(x, -1))
        return ring if is_anticlockwise == anticlockwise else ring[::-1]

    rings = [orient(ring, index < outers) for index, ring in enumerate(rings)]
    return Path.make_compound_path(
        *(Path(np.vstack([ring, ring[:1]]), closed=True) for ring in rings)
    )
