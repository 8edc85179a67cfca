"""Draws each kind of mark with matplotlib."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from crabwise.core.analysis.figure import (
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
from crabwise.core.analysis.rendering import (
    Palette,
    choose_hatch,
    choose_opacities,
    choose_symbol,
    compute_axis_range,
)
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import printable

_SYMBOLS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "diamond": "D",
    "wedge": "v",
    "star": "*",
}
_MANY_POINTS = 30


def draw_mark(axes: Axes, mark: Mark, palette: Palette, panel: Panel, layer: int) -> Any:
    """Returns the artist that stands for the mark in a legend."""
    colour = palette.colour(mark.colour)
    order: dict[str, Any] = {"zorder": 1 + layer / 100}
    line_width = matplotlib.rcParams["axes.linewidth"]
    match mark:
        case Line():
            return axes.plot(mark.x, mark.y, color=colour, linestyle=mark.dash, **order)[0]
        case Points() if mark.values is not None:
            low, high = mark.limits()
            return axes.scatter(
                mark.x,
                mark.y,
                (matplotlib.rcParams["lines.markersize"] * mark.diameters()) ** 2,
                mark.values,
                cmap=LinearSegmentedColormap.from_list("ramp", palette.choose_ramp(mark)),
                vmin=low,
                vmax=high,
                edgecolors=palette.ink,
                linewidths=line_width / 2,
                **order,
            )
        case Points():
            is_crowded = max(len(mark.x), len(panel.x.categories)) > _MANY_POINTS
            scale = 0.35 if mark.small else 0.7 if is_crowded else 1
            size = matplotlib.rcParams["lines.markersize"] * scale
            return axes.plot(
                mark.x,
                mark.y,
                linestyle="none",
                marker=_SYMBOLS[choose_symbol(mark.colour)],
                markersize=size,
                color=colour,
                markerfacecolor=palette.paper if mark.hollow else colour,
                # A point on the very edge is drawn whole, unless some lie beyond it.
                clip_on=not _is_within_axes(mark, panel),
                **order,
            )[0]
        case Bars():
            return axes.bar(
                mark.x,
                mark.y - mark.bottoms,
                mark.width,
                mark.bottoms,
                color=palette.bar_fill(mark),
                edgecolor=palette.ink,
                hatch="" if mark.pale else 3 * choose_hatch(mark.colour),
                **order,
            )
        case ErrorBars():
            middle, half = (mark.low + mark.high) / 2, abs(mark.high - mark.low) / 2
            x, y = (middle, mark.at) if mark.horizontal else (mark.at, middle)
            errors: dict[str, Any] = {"xerr" if mark.horizontal else "yerr": half}
            cap = 0 if len(mark.at) > _MANY_POINTS else 2.5 * line_width
            return axes.errorbar(
                x,
                y,
                fmt="none",
                ecolor=colour,
                elinewidth=line_width,
                capsize=cap,
                **errors,
                **order,
            )
        case Band():
            return axes.fill_between(
                mark.x, mark.low, mark.high, color=colour, alpha=0.3, linewidth=0, **order
            )
        case Image():
            low, high = mark.limits()
            return axes.imshow(
                mark.values,
                LinearSegmentedColormap.from_list("ramp", palette.choose_ramp(mark)),
                vmin=low,
                vmax=high,
                extent=(*mark.x_edges, *mark.y_edges),
                origin="lower",
                aspect="auto",
                interpolation="nearest",
                **order,
            )
        case Polygon():
            fill, edge = (to_rgba(colour, alpha) for alpha in choose_opacities(mark))
            patch = PathPatch(_build_path(mark), facecolor=fill, edgecolor=edge, **order)
            return axes.add_patch(patch)
        case Text():
            return axes.text(
                mark.x,
                mark.y,
                printable(mark.text),
                color=colour,
                ha=mark.align,
                va="center",
                clip_on=True,
                **order,
            )


def _is_within_axes(mark: Points, panel: Panel) -> bool:
    spans = ((mark.x, compute_axis_range(panel, "x")), (mark.y, compute_axis_range(panel, "y")))
    return not any(((values < low) | (values > high)).any() for values, (low, high) in spans)


def _build_path(polygon: Polygon) -> Path:
    """matplotlib leaves a hole only if its ring winds the opposite way to the outer ring."""

    def orient(ring: Floats, anticlockwise: bool) -> Floats:
        x, y = ring.T
        is_anticlockwise = np.dot(x, np.roll(y, -1)) > np.dot(y, np.roll(x, -1))
        return ring if is_anticlockwise == anticlockwise else ring[::-1]

    rings = [orient(ring, index < polygon.outers) for index, ring in enumerate(polygon.rings)]
    return Path.make_compound_path(
        *(Path(np.vstack([ring, ring[:1]]), closed=True) for ring in rings)
    )
