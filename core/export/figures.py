"""Draws a figure or a plate with matplotlib, at an exact size, for a file or the clipboard."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from msgspec.structs import replace
from PIL import Image as Bitmap

from crabwise.core.analysis.figure import Figure, Plate
from crabwise.core.analysis.figure_style import Style
from crabwise.core.analysis.layout.drawing import Drawing
from crabwise.core.analysis.layout.page import lay_out, look_of
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, finish
from crabwise.core.export.fonts import choose_fonts, usual_family
from crabwise.core.export.marks import RULE_WIDTH
from crabwise.core.export.painting import Painter, make_medium

_MM_PER_INCH = 25.4
_MAX_PIXELS = 150_000_000
_SAVE_OPTIONS: dict[str, dict[str, Any]] = {"png": {}, "tiff": {"compression": "tiff_lzw"}}
# In ems, the least that a panel needs. With less, the words are made smaller, in these steps.
_SMALLEST_PANEL, _FONT_STEPS = 2, (1, 0.85, 0.7, 0.55, 0.4, 0.25, 0.15)

# It would report each font that has no bold or italic face.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


def render(figure: Figure | Plate, style: Style, file_format: str) -> bytes:
    """As png, tiff, svg or pdf. Call it from one thread only: matplotlib's style is global."""
    return finish(render_in_steps(figure, style, file_format))


def render_in_steps(figure: Figure | Plate, style: Style, file_format: str) -> Steps[bytes]:
    """Each step has matplotlib's settings to itself, since other figures may be drawn between."""
    out = io.BytesIO()
    if file_format not in _SAVE_OPTIONS:
        with default_settings(style):
            draw_canvas(figure, style).savefig(out, format=file_format, dpi=style.dpi)
        return out.getvalue()
    if np.prod(style.pixels, dtype=float) > _MAX_PIXELS:
        raise InputError(
            "That is more than 150 million pixels. Choose a smaller size or resolution."
        )
    with default_settings(style):
        laid_out = lay_out_export(figure, style)
    yield Progress(0.2)
    with default_settings(style):
        canvas = draw_canvas(figure, style, laid_out)
    yield Progress(0.3)
    with default_settings(style):
        bitmap = _rasterise(canvas, style)
    yield Progress(0.7)
    bitmap.save(out, file_format, dpi=(style.dpi, style.dpi), **_SAVE_OPTIONS[file_format])
    return out.getvalue()


def render_preview(figure: Figure | Plate, style: Style, max_pixels: tuple[int, int]) -> bytes:
    """The exported figure as a PNG, at the highest resolution that fits in `max_pixels`."""
    dpi = min(max_pixels[0] / style.width_mm, max_pixels[1] / style.height_mm) * _MM_PER_INCH
    return render(figure, replace(style, dpi=max(int(dpi), 10)), "png")


def _rasterise(canvas: Canvas, style: Style) -> Bitmap.Image:
    """The bitmap has no alpha channel, because journals refuse transparency."""
    # matplotlib cuts a fraction of a pixel off, where it should round.
    width, height = ((pixels + 0.01) / style.dpi for pixels in style.pixels)
    canvas.set_size_inches(width, height)
    surface = FigureCanvasAgg(canvas)
    surface.draw()
    return Bitmap.fromarray(np.asarray(surface.buffer_rgba())).convert(
        "L" if style.greyscale else "RGB"
    )


@contextmanager
def default_settings(style: Style) -> Iterator[None]:
    settings: Any = {
        # Start from the defaults, so that a user's matplotlibrc cannot change the figure.
        **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
        "font.family": [usual_family(), "DejaVu Sans"],
        "font.size": style.font_pt,
        "text.parse_math": False,
        # Hinting would make a word's width depend on the resolution, and the preview differ.
        "text.hinting": "no_hinting",
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
        "hatch.linewidth": 0.6 * RULE_WIDTH * style.font_pt,
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        # A glyph that no installed font has shows as a box, which says as much.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def lay_out_export(figure: Figure | Plate, style: Style) -> tuple[Drawing, float]:
    """With the font size that it has: the style's, unless that would leave the panels no room."""
    width, height = (72 * mm / _MM_PER_INCH for mm in (style.width_mm, style.height_mm))
    for step in _FONT_STEPS:
        font_pt = max(step * style.font_pt, 1)
        medium = make_medium(look_of(figure).font, font_pt, style.greyscale)
        drawing = lay_out(figure, width, height, medium)
        boxes = [place.box for place in drawing.panels]
        # A map may be a thin strip by nature.
        sides = [(max if p.panel.aspect else min)(p.box[2:]) for p in drawing.panels]
        is_on_page = all(box.right <= width and box.bottom <= height for box in boxes)
        if is_on_page and all(side >= _SMALLEST_PANEL * font_pt for side in sides):
            break
    return drawing, font_pt


def draw_canvas(
    figure: Figure | Plate, style: Style, laid_out: tuple[Drawing, float] | None = None
) -> Canvas:
    """Call it, and use the canvas, within `default_settings`."""
    (drawing, font_pt), font = laid_out or lay_out_export(figure, style), look_of(figure).font
    inches = style.width_mm / _MM_PER_INCH, style.height_mm / _MM_PER_INCH
    canvas = Canvas(figsize=inches, dpi=style.dpi)
    Painter(canvas, font, font_pt, style.greyscale).paint(drawing)
    words = "".join(piece.text for label in drawing.labels for piece in label.pieces)
    if not all(each.is_truetype for each in choose_fonts(words, font)):
        # matplotlib would embed it as TrueType, which it is not.
        matplotlib.rcParams["pdf.fonttype"] = 3
    return canvas
