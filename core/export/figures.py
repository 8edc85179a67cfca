"""Draws a figure with matplotlib, at an exact size, for a file or the clipboard."""

import io
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from PIL import Image as Bitmap

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_style import Style
from crabwise.core.analysis.rendering import GREY, LIGHT
from crabwise.core.common.errors import InputError
from crabwise.core.export.frames import configure_axes
from crabwise.core.export.marks import draw_mark
from crabwise.core.export.text_layout import LETTER_WIDTH, count_legend_columns, wrap_text

_MM_PER_INCH = 25.4
_MAX_PIXELS = 150_000_000
# A title is bold, and a tenth larger.
_TITLE_WIDTH_FACTOR = 1.3


def render(figure: Figure, style: Style, file_format: str) -> bytes:
    """As png, tiff, svg or pdf. Call it from one thread only: matplotlib's style is global."""
    is_bitmap = file_format in ("png", "tiff")
    if is_bitmap and np.prod(style.pixels, dtype=float) > _MAX_PIXELS:
        raise InputError(
            "That is more than 150 million pixels. Choose a smaller size or resolution."
        )
    out = io.BytesIO()
    with matplotlib.rc_context(build_rc_params(style)):
        inches = [mm / _MM_PER_INCH for mm in (style.width_mm, style.height_mm)]
        if is_bitmap:
            # matplotlib cuts a fraction of a pixel off, where it should round.
            inches = [(pixels + 0.01) / style.dpi for pixels in style.pixels]
        canvas = _draw_figure(figure, style, inches)
        if is_bitmap:
            _rasterise(canvas, style).save(
                out, file_format, dpi=(style.dpi, style.dpi), **_SAVE_OPTIONS[file_format]
            )
        else:
            canvas.savefig(out, format=file_format, dpi=style.dpi)
    return out.getvalue()


_SAVE_OPTIONS: dict[str, dict[str, Any]] = {"png": {}, "tiff": {"compression": "tiff_lzw"}}


def render_preview(figure: Figure, style: Style, max_pixels: tuple[int, int]) -> bytes:
    """The exported figure as a PNG, at the highest resolution that fits in `max_pixels`."""
    dpi = min(max_pixels[0] / style.width_mm, max_pixels[1] / style.height_mm) * _MM_PER_INCH
    return render(
        figure,
        Style(style.width_mm, style.height_mm, max(int(dpi), 10), style.font_pt, style.greyscale),
        "png",
    )


def _rasterise(canvas: Canvas, style: Style) -> Bitmap.Image:
    """The bitmap has no alpha channel, because journals refuse transparency."""
    surface = FigureCanvasAgg(canvas)
    surface.draw()
    return Bitmap.fromarray(np.asarray(surface.buffer_rgba())).convert(
        "L" if style.greyscale else "RGB"
    )


@cache
def _find_fonts() -> list[str]:
    """Arial or an equivalent, as journals ask, with DejaVu Sans for any missing glyphs."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [
        *[name for name in ("Arial", "Liberation Sans") if name in installed][:1],
        "DejaVu Sans",
    ]


def build_rc_params(style: Style) -> Any:
    ink, line_width = (GREY if style.greyscale else LIGHT).ink, style.font_pt / 13
    return {
        # Start from the defaults, so that a user's matplotlibrc cannot change the figure.
        **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
        "font.family": _find_fonts(),
        "font.size": style.font_pt,
        "axes.titlesize": style.font_pt,
        "figure.titlesize": style.font_pt * 1.1,
        # A label such as "$5 to $9" is the user's text, not mathematics.
        "text.parse_math": False,
        # Hinting would make a word's width depend on the resolution, and the preview differ.
        "text.hinting": "no_hinting",
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-7, 10),
        "lines.linewidth": 1.7 * line_width,
        "lines.markersize": 0.52 * style.font_pt,
        "lines.markeredgewidth": line_width,
        "patch.linewidth": 0.8 * line_width,
        "hatch.linewidth": 0.6 * line_width,
        "legend.frameon": False,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "legend.handlelength": 1.7,
        **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 0.38 * style.font_pt),
        **dict.fromkeys(("xtick.major.pad", "ytick.major.pad"), 0.38 * style.font_pt),
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), line_width),
        **dict.fromkeys(
            ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), ink
        ),
    }


def _draw_figure(figure: Figure, style: Style, inches: list[float]) -> Canvas:
    layout: Any = "compressed" if any(panel.aspect for panel in figure.panels) else "constrained"
    canvas = Canvas(figsize=(inches[0], inches[1]), dpi=style.dpi, layout=layout)
    palette = GREY if style.greyscale else LIGHT
    width_letters, height_letters = (
        72 * length / (style.font_pt * LETTER_WIDTH) for length in inches
    )
    axis_letters = (width_letters / figure.columns - 9, height_letters / figure.rows - 5)
    artists, panels = {}, []
    for index, panel in enumerate(figure.panels):
        panels.append(axes := canvas.add_subplot(figure.rows, figure.columns, index + 1))
        for layer, mark in enumerate(panel.marks):
            artists[mark] = draw_mark(axes, mark, palette, panel, layer)
            if mark is panel.coloured:
                canvas.colorbar(
                    artists[mark],
                    ax=axes,
                    label=wrap_text(panel.colour_bar, axis_letters[1]),
                    aspect=max(20, inches[1] * 5),
                )
        configure_axes(axes, panel, figure.heading(index), axis_letters)
    if figure.title:
        canvas.suptitle(
            wrap_text(figure.title, width_letters / _TITLE_WIDTH_FACTOR), fontweight="bold"
        )
    if legend_marks := figure.legend():
        labels = [wrap_text(mark.label, width_letters - 8) for mark in legend_marks]
        handles = [artists[mark] for mark in legend_marks]
        canvas.legend(
            handles,
            labels,
            loc="outside lower center",
            ncols=count_legend_columns(labels, width_letters),
        )
    # The axis lengths were estimates. Fit the ticks and labels again to the real layout.
    if engine := canvas.get_layout_engine():
        engine.execute(canvas)
    for index, axes in enumerate(panels):
        position = axes.get_position()
        axis_letters = (width_letters * position.width, height_letters * position.height)
        configure_axes(axes, figure.panels[index], figure.heading(index), axis_letters)
    return canvas
