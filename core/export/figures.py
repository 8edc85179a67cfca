"""Drawing a figure with matplotlib, at an exact size, for a file or the clipboard."""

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
from crabwise.core.analysis.figure_edits import Style
from crabwise.core.analysis.rendering import GREY, LIGHT
from crabwise.core.common.errors import InputError
from crabwise.core.export.frames import frame
from crabwise.core.export.marks import draw_mark
from crabwise.core.export.text_layout import LETTER, legend_columns, wrapped

_MM_PER_INCH = 25.4
_MOST_PIXELS = 150_000_000
# A title is bold, and a tenth larger.
_TITLE_WIDENING = 1.3


def render(figure: Figure, style: Style, file_format: str) -> bytes:
    """As png, tiff, svg or pdf. Call it from one thread only: matplotlib's style is global."""
    is_bitmap = file_format in ("png", "tiff")
    if is_bitmap and np.prod(style.pixels, dtype=float) > _MOST_PIXELS:
        raise InputError(
            "That is more than 150 million pixels. Choose a smaller size or resolution."
        )
    out = io.BytesIO()
    with matplotlib.rc_context(rc_settings(style)):
        inches = [mm / _MM_PER_INCH for mm in (style.width_mm, style.height_mm)]
        if is_bitmap:
            # matplotlib cuts a fraction of a pixel off, where it should round.
            inches = [(pixels + 0.01) / style.dpi for pixels in style.pixels]
        canvas = _drawn(figure, style, inches)
        if is_bitmap:
            _bitmap(canvas, style).save(
                out, file_format, dpi=(style.dpi, style.dpi), **_PACKING[file_format]
            )
        else:
            canvas.savefig(out, format=file_format, dpi=style.dpi)
    return out.getvalue()


_PACKING: dict[str, dict[str, Any]] = {"png": {}, "tiff": {"compression": "tiff_lzw"}}


def preview(figure: Figure, style: Style, most_pixels: tuple[int, int]) -> bytes:
    """The very same drawing as a PNG, at whatever resolution fits."""
    fits = min(most_pixels[0] / style.width_mm, most_pixels[1] / style.height_mm) * _MM_PER_INCH
    return render(
        figure,
        Style(style.width_mm, style.height_mm, max(int(fits), 10), style.font_pt, style.greyscale),
        "png",
    )


def _bitmap(canvas: Canvas, style: Style) -> Bitmap.Image:
    """Without transparency, which journals refuse."""
    surface = FigureCanvasAgg(canvas)
    surface.draw()
    return Bitmap.fromarray(np.asarray(surface.buffer_rgba())).convert(
        "L" if style.greyscale else "RGB"
    )


@cache
def _fonts() -> list[str]:
    """Arial or its like, as journals ask, and matplotlib's own font for letters it lacks."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [
        *[name for name in ("Arial", "Liberation Sans") if name in installed][:1],
        "DejaVu Sans",
    ]


def rc_settings(style: Style) -> Any:
    ink, thin = (GREY if style.greyscale else LIGHT).ink, style.font_pt / 13
    return {
        # A matplotlibrc of the user's must not change what the preview promised.
        **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
        "font.family": _fonts(),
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
        "lines.linewidth": 1.7 * thin,
        "lines.markersize": 0.52 * style.font_pt,
        "lines.markeredgewidth": thin,
        "patch.linewidth": 0.8 * thin,
        "hatch.linewidth": 0.6 * thin,
        "legend.frameon": False,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "legend.handlelength": 1.7,
        **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 0.38 * style.font_pt),
        **dict.fromkeys(("xtick.major.pad", "ytick.major.pad"), 0.38 * style.font_pt),
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), thin),
        **dict.fromkeys(
            ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), ink
        ),
    }


def _drawn(figure: Figure, style: Style, inches: list[float]) -> Canvas:
    layout: Any = "compressed" if any(panel.aspect for panel in figure.panels) else "constrained"
    canvas = Canvas(figsize=(inches[0], inches[1]), dpi=style.dpi, layout=layout)
    palette = GREY if style.greyscale else LIGHT
    across, up = (72 * length / (style.font_pt * LETTER) for length in inches)
    room = (across / figure.columns - 9, up / figure.rows - 5)
    artists, panels = {}, []
    for index, panel in enumerate(figure.panels):
        panels.append(axes := canvas.add_subplot(figure.rows, figure.columns, index + 1))
        for layer, mark in enumerate(panel.marks):
            artists[mark] = draw_mark(axes, mark, palette, panel, layer)
            if mark is panel.coloured:
                canvas.colorbar(
                    artists[mark],
                    ax=axes,
                    label=wrapped(panel.colour_bar, room[1]),
                    aspect=max(20, inches[1] * 5),
                )
        frame(axes, panel, figure.heading(index), room)
    if figure.title:
        canvas.suptitle(wrapped(figure.title, across / _TITLE_WIDENING), fontweight="bold")
    if keyed := figure.legend():
        labels = [wrapped(mark.label, across - 8) for mark in keyed]
        handles = [artists[mark] for mark in keyed]
        canvas.legend(
            handles, labels, loc="outside lower center", ncols=legend_columns(labels, across)
        )
    # The room was a guess. Once it is all laid out, the words are fitted to what there is.
    if engine := canvas.get_layout_engine():
        engine.execute(canvas)
    for index, axes in enumerate(panels):
        place = axes.get_position()
        room = (across * place.width, up * place.height)
        frame(axes, figure.panels[index], figure.heading(index), room)
    return canvas
