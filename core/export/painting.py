"""Paints a laid-out figure with matplotlib."""

from functools import lru_cache, partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from crabwise.core.analysis.figure import Bars, Line, Points
from crabwise.core.analysis.layout.drawing import (
    Box,
    Drawing,
    Face,
    Label,
    Medium,
    PlacedPanel,
    Swatch,
)
from crabwise.core.analysis.layout.marks import (
    is_keyed_by_line,
    key_scale,
    prepare_marks,
    symbols_of,
)
from crabwise.core.analysis.rendering import choose_palette
from crabwise.core.export.fonts import choose_fonts
from crabwise.core.export.marks import POINT_SIZE, RULE_WIDTH, MarkPainter


def make_medium(font: str, font_pt: float, greyscale: bool) -> Medium:
    def measure(text: str, face: Face) -> float:
        return _measure(font, text, face._replace(scale=1)) * face.scale * font_pt

    return Medium(font_pt, POINT_SIZE * font_pt, measure, greyscale=greyscale)


def _choose_font(family: str, text: str, face: Face, size: float) -> FontProperties:
    return FontProperties(
        family=[font.family for font in choose_fonts(text, family, italic=face.italic)],
        style="italic" if face.italic else "normal",
        weight="bold" if face.bold else "normal",
        size=size * face.scale,
    )


@lru_cache(20_000)
def _measure(family: str, text: str, face: Face) -> float:
    """In ems. Between two bars, since matplotlib measures only ink, and a space has none."""

    def measure_ink(line: str) -> float:
        font = _choose_font(family, line, face, 1)
        return float(text_to_path.get_text_width_height_descent(line, font, False)[0])

    return measure_ink(f"|{text}|") - _measure(family, "", face) if text else measure_ink("||")


class Painter:
    """Adds artists to a canvas, each over the last. It makes no matplotlib axes, which are slow."""

    def __init__(self, canvas: Canvas, font: str, font_pt: float, greyscale: bool) -> None:
        self._canvas, self._font, self._font_pt = canvas, font, font_pt
        self._palette = choose_palette("contrast", greyscale=greyscale)
        to_inches = Affine2D().scale(1 / 72, -1 / 72).translate(0, canvas.get_figheight())
        self._page = to_inches + canvas.dpi_scale_trans
        self._marks = partial(MarkPainter, self._page, font_pt)

    def _add(self, artist: Artist) -> None:
        artist.set_zorder(3)
        self._canvas.add_artist(artist)

    def paint(self, drawing: Drawing) -> None:
        last = [artist for place in drawing.panels for artist in self._paint_panel(place)]
        for place in drawing.insets:
            self._paint_paper(place.box, 1)
            for artist in self._paint_panel(place):
                self._add(artist)
        for colours, box in drawing.ramps:
            shades = np.linspace(0, 1, 256)[:, None]
            self._add(self._marks(self._palette, 1).image(shades, colours, box))
        self._paint_rules(drawing)
        for artist in last:
            self._add(artist)
        for patch in drawing.patches:
            self._paint_paper(*patch)
        for swatch in drawing.swatches:
            self._paint_swatch(swatch)
        for mark, palette, scale in drawing.dots:
            self._add(self._marks(palette, 1).points(mark, mark.x, mark.y, scale))
        for label in drawing.labels:
            self._paint_label(label)

    def _paint_panel(self, place: PlacedPanel) -> list[Artist]:
        """Returns what goes over the axes' lines: the first point that may be on one, and on."""
        painter, later = self._marks(place.palette, place.line_scale), list[Artist]()
        for mark in prepare_marks(place.panel):
            for artist in painter.make_artists(mark, place):
                if (later or artist.get_clip_box() is None) and not place.panel.inset:
                    later.append(artist)
                else:
                    self._add(artist)
        return later

    def _paint_rules(self, drawing: Drawing) -> None:
        paths = (Path(rule, closed=len(rule) > 3) for rule in drawing.rules)
        rules = PathPatch(Path.make_compound_path(*paths), fill=False, transform=self._page)
        width = RULE_WIDTH * self._font_pt
        rules.set(edgecolor=self._palette.ink, linewidth=width, capstyle="projecting", snap=True)
        self._add(rules)

    def _paint_paper(self, box: Box, opacity: float) -> None:
        paper = Rectangle(box[:2], box.width, box.height, transform=self._page)
        paper.set(facecolor=self._palette.paper, alpha=opacity, linewidth=0)
        self._add(paper)

    def _paint_swatch(self, swatch: Swatch) -> None:
        mark, box, palette, scale = swatch
        painter, (x, y) = self._marks(palette, scale), box.at(0.5, 0.5)
        if is_keyed_by_line(mark):
            self._add(painter.line(mark, [box.left, box.right], [y, y]))
        elif isinstance(mark, Bars):
            self._add(painter.bars(mark, box.left, box.right, box.bottom, box.top))
        elif not isinstance(mark, Points):
            corners = [box.at(*at) for at in ((0, 0), (1, 0), (1, 1), (0, 1))]
            self._add(painter.area(mark, [np.array(corners)], 1))
        if isinstance(mark, Points) or (isinstance(mark, Line) and mark.symbol):
            point = symbols_of(mark, np.array([x]), np.array([y]))
            size = key_scale(mark)
            self._add(painter.points(point, point.x, point.y, size * scale))

    def _paint_label(self, label: Label) -> None:
        for text, x, y, face, align in label.pieces:
            self._add(
                Text(
                    x,
                    y,
                    text,
                    color=label.colour,
                    horizontalalignment=align,
                    fontproperties=_choose_font(self._font, text, face, self._font_pt),
                    rotation=90 * label.is_turned,
                    rotation_mode="anchor",
                    # A label such as "$5 to $9" is the user's text, not mathematics.
                    parse_math=False,
                    transform=self._page,
                )
            )
