"""What both renderers must agree on: colours, symbols, axis ranges and the numbers in a mark."""

import math
from dataclasses import dataclass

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
    Panel,
    Points,
    Polygon,
    Text,
)
from crabwise.core.common.arrays import Floats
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

    def choose_ramp(self, mark: Image | Points) -> tuple[str, ...]:
        return self.vivid_ramp if isinstance(mark, Points) or mark.vivid else self.ramp

    def colour(self, colour: int) -> str:
        return self.ink if colour == INK else self.colours[colour % len(self.colours)]

    def bar_fill(self, bars: Bars) -> str:
        """The bars' colour blended with the background, so that error bars show on top of it."""
        pairs = zip(
            bytes.fromhex(self.colour(bars.colour)[1:]), bytes.fromhex(self.paper[1:]), strict=True
        )
        share = 0.2 if bars.pale else 0.62
        return (
            "#"
            + bytes(round(share * colour + (1 - share) * paper) for colour, paper in pairs).hex()
        )


# The first three are Paul Tol's high-contrast scheme: apart in lightness as well as in hue.
LIGHT = Palette(
    "#1d252c",
    "#ffffff",
    ("#004488", "#ddaa33", "#bb5566", "#44aa99", "#332288", "#88ccee"),
    ("#ffffff", "#d3e6f2", "#92c0de", "#4f93c6"),
)
DARK = Palette(
    "#e6ebf0",
    "#232a32",
    ("#6fa8e0", "#eecc66", "#ee99aa", "#44aa99", "#a99bea", "#bbe3f6"),
    ("#232a32", "#244562", "#2a6395", "#3f8ac9"),
)
GREY = Palette(
    "#000000",
    "#ffffff",
    ("#101010", "#a4a4a4", "#606060", "#848484", "#404040", "#c4c4c4"),
    ("#ffffff", "#dddddd", "#b4b4b4", "#868686"),
    ("#e0e0e0", "#101010"),
)
SYMBOLS = ("circle", "square", "triangle", "diamond", "wedge", "star")
HATCHES = ("", "", "/", "\\", "x", "-")


def choose_symbol(colour: int) -> str:
    """The symbol for a palette slot. The pairing shifts each time that the colours repeat."""
    cycle, index = divmod(max(colour, 0), len(SYMBOLS))
    return SYMBOLS[(index + cycle) % len(SYMBOLS)]


def choose_hatch(colour: int) -> str:
    cycle, index = divmod(max(colour, 0), len(HATCHES))
    return HATCHES[(index + 2 * cycle) % len(HATCHES)]


def choose_opacities(mark: Mark) -> tuple[float, float]:
    """The opacity of an area's fill, and of its edge."""
    return (0.16, 0.55) if mark.scenery else (0.3, 1.0)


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
    margin = (0 if has_image else 0.05) * (high - low) if high > low else max(abs(low) * 0.05, 0.5)
    stands_on_axis = along == "y" and low == 0 and any(isinstance(m, Bars) for m in panel.marks)
    low = ends[0] if np.isfinite(ends[0]) else low if stands_on_axis else low - margin
    high = high + margin if np.isnan(ends[1]) else ends[1]
    if high <= low:
        low, high = (low, low + 1) if np.isfinite(ends[0]) else (high - 1, high)
    return (10.0**low, 10.0**high) if axis.scale == "log" else (float(low), float(high))


def _collect_values(panel: Panel, along: str) -> tuple[Floats, bool]:
    parts: list[Floats] = [np.zeros(0)]
    for mark in (mark for mark in panel.marks if not mark.scenery):
        if isinstance(mark, Image):
            parts.append(np.array(getattr(mark, f"{along}_edges"), dtype=float))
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


def choose_category_ticks(axis: Axis, max_ticks: int) -> list[tuple[int, str]]:
    """Every category, or evenly spaced ones if there is no room for more than `max_ticks`."""
    step = math.ceil(len(axis.categories) / max(max_ticks, 1)) or 1
    return [(at, axis.categories[at]) for at in range(0, len(axis.categories), step)]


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
