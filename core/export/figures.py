"""Drawing a figure with matplotlib, at an exact size, for a file or the clipboard."""

import io
import textwrap
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from PIL import Image as Bitmap

from crabwise.core.analysis.drawing import GREY, LIGHT, axis_range, category_ticks, degrees
from crabwise.core.analysis.figure import Axis, Figure, Panel
from crabwise.core.analysis.figure_edits import Style
from crabwise.core.days import season_ticks
from crabwise.core.errors import InputError
from crabwise.core.export.marks import draw_mark
from crabwise.core.words import shortened

_MM_PER_INCH = 25.4
_MOST_PIXELS = 150_000_000
# The width of an average letter, in font sizes.
_LETTER = 0.56
# The height of a line of text, in letters.
_LINE = 2.1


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
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), thin),
        **dict.fromkeys(
            ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), ink
        ),
    }


def _drawn(figure: Figure, style: Style, inches: list[float]) -> Canvas:
    layout: Any = "compressed" if any(panel.aspect for panel in figure.panels) else "constrained"
    canvas = Canvas(figsize=(inches[0], inches[1]), dpi=style.dpi, layout=layout)
    palette = GREY if style.greyscale else LIGHT
    across, up = (72 * length / (style.font_pt * _LETTER) for length in inches)
    room = (across / figure.columns - 9, up / figure.rows - 5)
    artists = {}
    for index, panel in enumerate(figure.panels):
        axes = canvas.add_subplot(figure.rows, figure.columns, index + 1)
        for layer, mark in enumerate(panel.marks):
            artists[mark] = draw_mark(axes, mark, palette, panel, layer)
            if mark is panel.coloured:
                canvas.colorbar(
                    artists[mark],
                    ax=axes,
                    label=_wrapped(panel.colour_bar, room[1]),
                    aspect=max(20, inches[1] * 5),
                )
        _frame(axes, panel, room)
        axes.set_title(_wrapped(figure.heading(index), room[0]), loc="left")
    if figure.title:
        canvas.suptitle(_wrapped(figure.title, across / 1.2), fontweight="bold")
    if keyed := figure.legend():
        labels = [_wrapped(mark.label, across - 8) for mark in keyed]
        handles = [artists[mark] for mark in keyed]
        canvas.legend(
            handles, labels, loc="outside lower center", ncols=_legend_columns(labels, across)
        )
    return canvas


def _legend_columns(labels: list[str], letters: float) -> int:
    """As many as fit across, filled from the top down."""
    for rows in range(1, len(labels)):
        columns = np.array_split(
            [0.9 * len(label) + 6 for label in labels], -(-len(labels) // rows)
        )
        if sum(map(max, columns)) <= letters:
            return len(columns)
    return 1


def _wrapped(text: str, letters: float) -> str:
    return "\n".join(textwrap.fill(line, max(int(letters * 1.1), 12)) for line in text.split("\n"))


def _frame(axes: Axes, panel: Panel, room: tuple[float, float]) -> None:
    for along, letters in zip("xy", room, strict=True):
        axis: Axis = getattr(panel, along)
        limits, drawn = axis_range(panel, along), getattr(axes, f"{along}axis")
        axes.set(**{f"{along}scale": "log" if axis.scale == "log" else "linear"})
        axes.set(**{f"{along}label": _wrapped(axis.label, letters)})
        if axis.scale == "category":
            _name_categories(drawn, axis, letters, along == "x")
        elif axis.scale == "date":
            locator = dates.AutoDateLocator(minticks=3, maxticks=max(int(letters / 7), 5))
            drawn.set_major_locator(locator)
            drawn.set_major_formatter(dates.ConciseDateFormatter(locator))
        elif axis.scale == "season":
            ticks = season_ticks(*limits, int(letters / (5 if along == "x" else 1.5 * _LINE)))
            drawn.set_ticks([at for at, _ in ticks], [name for _, name in ticks])
        elif axis.scale in ("longitude", "latitude"):
            most = max(int(letters / (11 if along == "x" else 7)), 3)
            drawn.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10]))
            drawn.set_major_formatter(lambda value, _, axis=axis: degrees(axis, value))
            axes.spines[["top", "right"]].set_visible(True)
        elif axis.scale == "log":
            steps = (1, 2, 5) if limits[1] / limits[0] < 300 else (1,)
            drawn.set_major_locator(ticker.LogLocator(subs=steps))
            drawn.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:.10g}"))
            drawn.set_minor_formatter(ticker.NullFormatter())
        elif axis.whole:
            drawn.set_major_locator(
                ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
            )
        axes.set(**{f"{along}lim": limits})
        if axis.bare:
            drawn.set_major_formatter(ticker.NullFormatter())
    if panel.aspect:
        axes.set_aspect(panel.aspect)


def _name_categories(drawn: Any, axis: Axis, letters: float, across: bool) -> None:
    """Side by side if they fit, else on end. Only numbers, or very many names, are thinned out."""
    names = axis.categories
    widest = max((len(line) for name in names for line in name.split("\n")), default=0) + 0.6
    if across and widest < 5 and not any("\n" in name for name in names):
        ticks, angle = category_ticks(axis, int(letters / (widest + 1.5))), 0
    elif across and widest * len(names) <= 1.1 * letters:
        ticks, angle = list(enumerate(names)), 0
    else:
        ticks = [
            (at, shortened(name.replace("\n", ", "), 36))
            for at, name in category_ticks(axis, int(letters / _LINE))
        ]
        angle = 90 if across else 0
    drawn.set_ticks([at for at, _ in ticks], [name for _, name in ticks], rotation=angle)
