"""What both renderers must agree on: colours, symbols, axis ranges and the numbers in a mark."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Annotation,
    Axis,
    Band,
    Bars,
    ErrorBars,
    Guide,
    Image,
    Line,
    Mark,
    PaletteName,
    Panel,
    Points,
    Polygon,
    Symbol,
    Text,
)
from crabwise.core.common.arrays import Floats
from crabwise.core.common.colours import blend, stand_out, to_grey
from crabwise.core.common.dates import format_season_day
from crabwise.core.common.text import format_significant


@dataclass(frozen=True)
class Palette:
    ink: str
    paper: str
    colours: tuple[str, ...]
    # From the lowest value of an image to the highest; lightness runs one way throughout.
    ramp: tuple[str, ...]
    vivid_ramp: tuple[str, ...] = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
    # Whether the user's own colours go grey, or are lightened to show on dark paper.
    is_greyscale: bool = False
    is_dark: bool = False

    def choose_ramp(self, mark: Image | Points) -> tuple[str, ...]:
        return self.vivid_ramp if isinstance(mark, Points) or mark.vivid else self.ramp

    def colour(self, colour: int) -> str:
        return self.ink if colour == INK else self.colours[colour % len(self.colours)]

    def mark_colour(self, mark: Mark) -> str:
        if not mark.rgb:
            return self.colour(mark.colour)
        if self.is_greyscale:
            return stand_out(to_grey(mark.rgb), self.paper, 1.4)
        return stand_out(mark.rgb, self.paper, 3) if self.is_dark else mark.rgb

    def stroke_colour(self, mark: Mark) -> str:
        """For outlines, error bars and words, whose thin strokes are lost in a pale colour."""
        colour = stand_out(self.mark_colour(mark), self.paper, 4.5)
        is_faint = isinstance(mark, ErrorBars) and mark.faint
        return blend(colour, self.paper, 0.45) if is_faint else colour

    def bar_fill(self, bars: Bars) -> str:
        """The bars' colour blended with the background, so that error bars show on top of it."""
        return blend(self.mark_colour(bars), self.paper, 0.2 if bars.pale else 0.62)


# The first three are Paul Tol's high-contrast scheme: apart in lightness as well as in hue.
LIGHT = Palette(
    "#1d252c",
    "#ffffff",
    ("#004488", "#ddaa33", "#bb5566", "#44aa99", "#332288", "#88ccee", "#117733", "#882255"),
    ("#ffffff", "#d3e6f2", "#92c0de", "#4f93c6"),
)
DARK = Palette(
    "#e6ebf0",
    "#232a32",
    ("#6fa8e0", "#eecc66", "#ee99aa", "#44aa99", "#a99bea", "#bbe3f6", "#7fc97f", "#cc77bb"),
    ("#232a32", "#244562", "#2a6395", "#3f8ac9"),
    is_dark=True,
)
GREY = Palette(
    "#000000",
    "#ffffff",
    ("#101010", "#a4a4a4", "#606060", "#848484", "#404040", "#c4c4c4"),
    ("#ffffff", "#dddddd", "#b4b4b4", "#868686"),
    ("#e0e0e0", "#101010"),
    is_greyscale=True,
)
PALETTES: dict[PaletteName, str] = {
    "contrast": "High contrast",
    "okabe-ito": "Okabe–Ito",
    "bright": "Tol’s bright",
    "muted": "Tol’s muted",
    "grey": "Greys",
}
# All are safe for colour-blind readers. Their palest colours come late.
_SCHEMES = {
    "okabe-ito": "#0072b2 #e69f00 #009e73 #d55e00 #56b4e9 #cc79a7 #000000 #f0e442",
    "bright": "#4477aa #ee6677 #228833 #ccbb44 #66ccee #aa3377 #bbbbbb",
    "muted": "#332288 #cc6677 #117733 #ddcc77 #88ccee #882255 #44aa99 #999933 #aa4499",
}
_GREYS_ON_DARK = ("#f0f0f0", "#8c8c8c", "#bebebe", "#a4a4a4", "#d8d8d8", "#787878")
SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "triangle", "diamond", "wedge", "star")
# The days of the years 1 to 9999.
CALENDAR = (-719_162, 2_932_896)
HATCHES = ("", "", "/", "\\", "x", "-")


@cache
def choose_palette(name: PaletteName, *, dark: bool = False, greyscale: bool = False) -> Palette:
    """The palette "grey" leaves the user's own colours as they are; `greyscale` does not."""
    if greyscale or name == "grey":
        on_dark = replace(
            DARK,
            colours=_GREYS_ON_DARK,
            ramp=tuple(map(to_grey, DARK.ramp)),
            vivid_ramp=("#505050", "#f0f0f0"),
        )
        return replace(on_dark if dark else GREY, is_greyscale=greyscale)
    if name == "contrast":
        return DARK if dark else LIGHT
    colours = _SCHEMES[name].split()
    if dark:
        return replace(DARK, colours=tuple(stand_out(each, DARK.paper, 4) for each in colours))
    return replace(LIGHT, colours=tuple(colours))


def mark_symbol(mark: Mark) -> Symbol:
    is_shaded = isinstance(mark, Points) and mark.values is not None
    return mark.symbol or ("circle" if is_shaded else choose_symbol(mark.colour))


def choose_symbol(colour: int) -> Symbol:
    """The symbol for a palette slot. The pairing shifts each time that the colours repeat."""
    cycle, index = divmod(max(colour, 0), len(SYMBOLS))
    return SYMBOLS[(index + cycle) % len(SYMBOLS)]


def choose_hatch(colour: int) -> str:
    cycle, index = divmod(max(colour, 0), len(HATCHES))
    return HATCHES[(index + 2 * cycle) % len(HATCHES)]


def choose_opacities(mark: Mark) -> tuple[float, float]:
    """The opacity of an area's fill, and of its edge."""
    if isinstance(mark, Guide):
        return 0.14, 0.0
    if mark.scenery:
        return 0.16, 0.55
    # In grey, a darker area on a map would pass for land.
    return 0.16 if isinstance(mark, Polygon) else 0.3, 1.0


def mark_numbers(mark: Mark) -> dict[str, Floats]:
    """A mark's data as columns of equal length: x, y, their _low and _high, value and ring."""
    match mark:
        case Points() if mark.values is not None:
            return {"x": mark.x, "y": mark.y, "value": mark.values}
        case Line() | Points():
            return {"x": mark.x, "y": mark.y}
        case Bars():
            return {"x": mark.x, "y": mark.y, "y_low": mark.bottoms}
        case ErrorBars():
            at, along = "yx" if mark.horizontal else "xy"
            return {at: mark.at, f"{along}_low": mark.low, f"{along}_high": mark.high}
        case Band():
            return {"x": mark.x, "y_low": mark.low, "y_high": mark.high}
        case Image():
            x, y = np.meshgrid(*mark.centres())
            return {"x": x.ravel(), "y": y.ravel(), "value": mark.values.ravel()}
        case Polygon():
            x, y = np.concatenate(mark.rings).T
            ring = np.repeat(np.arange(1.0, len(mark.rings) + 1), [len(r) for r in mark.rings])
            return {"x": x, "y": y, "ring": ring}
        case Text():
            return {"x": np.array([mark.x]), "y": np.array([mark.y])}
        case Guide():
            return {mark.along: np.array([mark.at] if mark.to is None else [mark.at, mark.to])}
        case Annotation():
            return {}


def compute_axis_range(panel: Panel, along: str) -> tuple[float, float]:
    """The range to show along "x" or "y": the axis's own limits, else the data's with a margin."""
    axis: Axis = getattr(panel, along)
    values, has_image = _collect_values(panel, along)
    ends = np.array([np.nan if end is None else end for end in axis.range], dtype=float)
    if axis.scale == "log":
        values = np.log10(values[values > 0])
        ends = np.log10(np.where(ends > 0, ends, np.nan))
    values = np.concatenate([values, ends])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
    # Round a lone value. A date has no size to take a share of, so it gets a few days.
    lone = 3 if axis.scale == "date" else max(abs(low) * 0.05, 0.5)
    margin = (0 if has_image else 0.05) * (high - low) if high > low else lone
    stands_on_axis = along == "y" and low == 0 and any(isinstance(m, Bars) for m in panel.marks)
    low = ends[0] if np.isfinite(ends[0]) else low if stands_on_axis else low - margin
    high = high + margin if np.isnan(ends[1]) else ends[1]
    if high <= low:
        step = max(1, 1e-6 * abs(low), 1e-6 * abs(high))
        low, high = (low, low + step) if np.isfinite(ends[0]) else (high - step, high)
    if axis.scale == "log":
        return 10.0 ** max(min(low, 307), -307), 10.0 ** max(min(high, 308), -306)
    return float(low), float(high)


def _collect_values(panel: Panel, along: str) -> tuple[Floats, bool]:
    parts: list[Floats] = [np.zeros(0)]
    for mark in (mark for mark in panel.marks if not mark.scenery):
        if isinstance(mark, Image):
            # The centres matter on a log axis, which cannot show an edge at zero.
            parts += [
                np.array(getattr(mark, f"{along}_edges"), float),
                mark.centres()[along == "y"],
            ]
        elif isinstance(mark, Bars) and along == "x":
            parts += [mark.x - mark.width / 2, mark.x + mark.width / 2]
        else:
            parts += [v for name, v in mark_numbers(mark).items() if name.startswith(along)]
    if getattr(panel, along).scale != "log":
        parts = list(map(_find_extremes, parts))
    return np.concatenate(parts), any(isinstance(mark, Image) for mark in panel.marks)


def _find_extremes(values: Floats) -> Floats:
    """The least and the greatest, which spares copying a long array. With an infinity, all."""
    ends = np.array(
        [each.reduce(values, dtype=float, initial=np.nan) for each in (np.fmin, np.fmax)], float
    )
    return values if np.isinf(ends).any() else ends


def choose_middle(panel: Panel, along: str) -> float:
    """A round number near the middle of an axis."""
    low, high = compute_axis_range(panel, along)
    scale = getattr(panel, along).scale
    middle = math.sqrt(low * high) if scale == "log" else (low + high) / 2
    digits = -math.floor(math.log10((middle - low) / 2))
    return round(middle, min(digits, 0) if scale == "date" else digits)


def measure_shape(panel: Panel) -> float:
    """Its height over its width: true for a map, and otherwise what looks well."""
    if not panel.aspect:
        return 0.72
    (left, right), (bottom, top) = (compute_axis_range(panel, along) for along in "xy")
    return panel.aspect * (top - bottom) / (right - left)


def unwrap_label(category: str) -> str:
    """Join a label's lines: with a space where a line ends in one, and otherwise with a comma."""
    return category.replace(" \n", " ").replace("\n", ", ")


def format_degrees(axis: Axis, value: float) -> str:
    is_latitude = axis.scale == "latitude"
    value = round(value if is_latitude else (value + 180) % 360 - 180, 4)
    side = ("NS" if is_latitude else "EW")[int(value < 0)] if value % 180 else ""
    return f"{abs(value):.7g}°{side}"


def format_position(axis: Axis, value: float) -> str:
    """A position as its axis shows it: a date, degrees, a category or a number."""
    if axis.scale in ("date", "season") and not CALENDAR[0] <= value <= CALENDAR[1]:
        return format_significant(value, 4)
    if axis.scale == "date":
        return str(np.datetime64(math.floor(value), "D"))
    if axis.scale in ("longitude", "latitude"):
        return format_degrees(axis, value)
    if axis.scale == "season":
        return format_season_day(value, short=True)
    if axis.scale == "category":
        index = round(value)
        return unwrap_label(axis.categories[index]) if 0 <= index < len(axis.categories) else ""
    return f"{value:.0f}" if float(value).is_integer() else format_significant(value, 4)
