"""Maps as ordinary figures: land, a scale bar and a true aspect, around a method's own marks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    ColourScale,
    Figure,
    Handle,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
)
from crabwise.core.analysis.setting_kinds import Lines, OptionalNumber
from crabwise.core.common.arrays import Floats
from crabwise.core.geo.coast import Box
from crabwise.core.geo.earth import Shape, project_km, unwrap_longitudes
from crabwise.core.geo.shapes import Rings
from crabwise.core.geo.stock_outline import SIDES_BRIDGED
from crabwise.core.methods.shared.map_scenery import frame_map, locator_room, span_km
from crabwise.core.methods.shared.placement import free_corners

OVERLAY = Lines(
    name="overlay",
    label="Lines on the map",
    default=(),
    help="Depth contours, an ice edge or a boundary, from a GeoJSON file. They are only drawn.",
    source="Your own file",
)
LONGEST_SIDE = OptionalNumber(
    name="longest_side_km",
    label="Bridge gaps up to",
    unit="km",
    low=0.001,
    high=20_000,
    help="Water between hauls that are further apart than this counts as unsampled.",
    source=f"Blank is {SIDES_BRIDGED} times the median distance between neighbouring hauls",
)
# A map is widened or heightened until its width over its height lies between these.
_WIDTH_RATIOS = (0.62, 1.7)
# Whatever the palette, since it must be a hue that the colour scale lacks.
_ZERO = "#bb5566"
_CELLS = 160
# With more hauls than this, their symbols are smaller.
MANY_HAULS = 150
# Values are skewed if the largest is so many times their median.
_SKEWED = 10
_MOST_DECADES = 3


@dataclass(frozen=True)
class MapView:
    """The part of the world that a map shows."""

    box: Box
    # The coastline is only good to about a kilometre, and would put a smaller map's creek on land.
    least_coast_km: float = 0

    @classmethod
    def around(
        cls, points: Floats, least_degrees: float = 0.004, least_coast_km: float = 0
    ) -> "MapView":
        low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
        middle = (low + high) / 2
        squeeze = np.array([max(math.cos(math.radians(middle[1])), 0.05), 1])
        width, height = 1.2 * np.maximum((high - low) * squeeze, least_degrees)
        size = np.array(
            [max(width, _WIDTH_RATIOS[0] * height), max(height, width / _WIDTH_RATIOS[1])]
        )
        (west, south), (east, north) = middle + np.outer([-0.5, 0.5], size / squeeze)
        # Room for the scale bar.
        south -= 0.05 * size[1]
        low, high = np.array([[west, south], [east, north]])
        return cls(_with_free_corner(points, low, high), least_coast_km)

    def figure(
        self,
        marks: Sequence[Mark],
        overlay: Sequence[Any],
        title: str,
        caption: str,
        sample: Sample,
        colour_bar: str = "",
        handles: Sequence[Handle] = (),
    ) -> Figure:
        west, south, east, north = self.box
        panel = Panel(
            "map",
            Axis("", "longitude", (west, east)),
            Axis("", "latitude", (south, north)),
            (*self._overlay_lines(overlay), *marks),
            colour_bar=colour_bar,
            handles=tuple(handles),
        )
        has_coast = span_km(self.box) >= self.least_coast_km
        caption += " Coastline: GSHHG." if has_coast else " At this scale no coastline is drawn."
        return Figure(
            (frame_map(panel, self.least_coast_km),), title=title, caption=caption, sample=sample
        )

    def _overlay_lines(self, overlay: Sequence[Any]) -> list[Line]:
        if not overlay:
            return []
        x, y = join_with_gaps([np.array(line) for line in overlay])
        x = unwrap_longitudes(x, (self.box[0] + self.box[2]) / 2)
        # A line that passes round the back of the world must not cut across the map.
        y[1:][abs(np.diff(x)) > 180] = np.nan
        return [Line(x, y, "dotted", series="overlay", colour=INK, label="Imported lines")]


def _with_free_corner(points: Floats, low: Floats, high: Floats) -> Box:
    """Stretched north-east, if need be, until the locator has a corner without points."""
    while True:
        box = float(low[0]), max(float(low[1]), -90), float(high[0]), min(float(high[1]), 90)
        places = (points - box[:2]) / np.subtract(box[2:], box[:2])
        if free_corners(places, locator_room(box)) or box[2] - box[0] > 360:
            return box
        high = high + 0.05 * (high - low)


def choose_colour_scale(values: Floats) -> ColourScale:
    """Logarithmic where a few large values would leave all the rest in one colour."""
    positive = values[np.isfinite(values) & (values > 0)]
    if not len(positive) or positive.max() <= _SKEWED * np.median(positive):
        return ColourScale()
    # Nor must a few traces use up the colours.
    least = 10.0 ** math.floor(math.log10(positive.max()) - _MOST_DECADES)
    return ColourScale((least if positive.min() < least else None, None), is_log=True)


def describe_colour_scale(scale: ColourScale) -> list[str]:
    """Sentences for a caption."""
    floor = ["Anything below the scale is drawn as its lowest value."] if scale.range[0] else []
    return ["The scale is logarithmic.", *floor] if scale.is_log else []


def zero_marks(points: Floats, series: str, label: str, is_crowded: bool) -> list[Points]:
    """Crosses, which no catch can be taken for. A crowd is pale, or would merge into a dark one."""
    x, y = points.T
    style: dict[str, Any] = {"symbol": "cross", "small": True, "rgb": _ZERO, "keyed": True}
    return [Points(x, y, series=series, label=label, hollow=is_crowded, **style)] if len(x) else []


def join_with_gaps(lines: Sequence[Floats] | Floats) -> tuple[Floats, Floats]:
    """The x and y of several lines, with a gap after each."""
    x, y = np.vstack([part for line in lines for part in (line, [[np.nan, np.nan]])]).T
    return x, y


def corner_handles(setting: str, outline: Rings, label: str = "") -> list[Handle]:
    return [
        Handle(setting, corner[0], corner[1], (patch, ring, at), outline, label)
        for patch, rings in enumerate(outline)
        for ring, corners in enumerate(rings)
        for at, corner in enumerate(corners)
    ]


def interpolate_surface(points: Floats, values: Floats, within: Shape, label: str) -> list[Image]:
    """Linear between the hauls and the nearest one's beyond them, inside the shape only."""
    import shapely

    if within.is_empty or not len(points):
        return []
    west, south, east, north = within.bounds
    cells = np.full((_CELLS, _CELLS), np.nan)
    image = Image(cells, (west, east), (south, north), vivid=True, series="surface", label=label)
    x, y = np.meshgrid(*image.centres())
    inside, centre = shapely.contains_xy(within, x, y), points.mean(axis=0)
    known = project_km(points, centre)
    wanted = project_km(np.column_stack([x[inside], y[inside]]), centre)
    nearest = values[scipy.spatial.KDTree(known).query(wanted)[1]]
    try:
        linear = scipy.interpolate.LinearNDInterpolator(known, values)(wanted)
    except (scipy.spatial.QhullError, ValueError):
        linear = nearest
    image.values[inside] = np.where(np.isnan(linear), nearest, linear)
    return [image]
