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
    Figure,
    Handle,
    Image,
    Line,
    Mark,
    Panel,
    Polygon,
    Text,
)
from crabwise.core.analysis.setting_kinds import Lines
from crabwise.core.common.arrays import Floats
from crabwise.core.geo.coast import Box, land_in
from crabwise.core.geo.earth import KM_A_DEGREE, Shape, project_km, unwrap_longitudes
from crabwise.core.geo.shapes import Rings, polygons_in

OVERLAY = Lines(
    name="overlay",
    label="Lines on the map",
    default=(),
    help="Depth contours, an ice edge or a boundary, from a GeoJSON file. They are only drawn.",
    source="Your own file",
)
# A map is widened or heightened until its width over its height lies between these.
_WIDTH_RATIOS = (0.62, 1.7)
_CELLS = 160


@dataclass(frozen=True)
class MapView:
    """The part of the world that a map shows."""

    box: Box

    @classmethod
    def around(cls, points: Floats) -> "MapView":
        low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
        middle = (low + high) / 2
        squeeze = np.array([max(math.cos(math.radians(middle[1])), 0.05), 1])
        width, height = 1.2 * np.maximum((high - low) * squeeze, 0.004)
        size = np.array(
            [max(width, _WIDTH_RATIOS[0] * height), max(height, width / _WIDTH_RATIOS[1])]
        )
        (west, south), (east, north) = middle + np.outer([-0.5, 0.5], size / squeeze)
        # Room for the scale bar.
        south -= 0.05 * size[1]
        return cls((west, max(south, -90), east, min(north, 90)))

    @property
    def aspect(self) -> float:
        return 1 / max(math.cos(math.radians((self.box[1] + self.box[3]) / 2)), 0.05)

    def figure(
        self,
        marks: Sequence[Mark],
        overlay: Sequence[Any],
        title: str,
        caption: str,
        colour_bar: str = "",
        handles: Sequence[Handle] = (),
    ) -> Figure:
        west, south, east, north = self.box
        images = [mark for mark in marks if isinstance(mark, Image)]
        others = [mark for mark in marks if not isinstance(mark, Image)]
        panel = Panel(
            "map",
            Axis("", "longitude", (west, east)),
            Axis("", "latitude", (south, north)),
            (*images, *self._land(), *self._overlay_lines(overlay), *others, *self._scale_bar()),
            aspect=self.aspect,
            colour_bar=colour_bar,
            handles=tuple(handles),
        )
        return Figure((panel,), title=title, caption=f"{caption} Coastline: GSHHG.")

    def _land(self) -> list[Polygon]:
        """Well beyond the frame, for a wide window and for panning."""
        west, south, east, north = self.box
        up = max(north - south, (east - west) / self.aspect)
        across, middle = min(2 * up * self.aspect, 180), (west + east) / 2
        box = (middle - across, max(south - up / 2, -90), middle + across, min(north + up / 2, 90))
        return area_marks(land_in(box).simplify(up / 1500), series="land", colour=INK, scenery=True)

    def _overlay_lines(self, overlay: Sequence[Any]) -> list[Line]:
        if not overlay:
            return []
        x, y = join_with_gaps([np.array(line) for line in overlay])
        x = unwrap_longitudes(x, (self.box[0] + self.box[2]) / 2)
        # A line that passes round the back of the world must not cut across the map.
        y[1:][abs(np.diff(x)) > 180] = np.nan
        return [Line(x, y, "dotted", series="overlay", colour=INK, label="Imported lines")]

    def _scale_bar(self) -> list[Mark]:
        west, south, east, north = self.box
        y = south + 0.035 * (north - south)
        km_a_degree = KM_A_DEGREE * max(math.cos(math.radians(y)), 0.01)
        most = 0.3 * (east - west) * km_a_degree
        decade = 10 ** math.floor(math.log10(most))
        km = max(step * decade for step in (1, 2, 5) if step * decade <= most * 1.000001)
        x = west + 0.04 * (east - west) + np.array([0, km / km_a_degree])
        text = f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"
        return [
            Line(x, np.full(2, y), series="scale_bar", colour=INK, scenery=True),
            Text(x[1], y, f" {text}", "left", series="scale_bar", colour=INK, scenery=True),
        ]


def join_with_gaps(lines: Sequence[Floats] | Floats) -> tuple[Floats, Floats]:
    """The x and y of several lines, with a gap after each."""
    x, y = np.vstack([part for line in lines for part in (line, [[np.nan, np.nan]])]).T
    return x, y


def area_marks(shape: Shape, **style: Any) -> list[Polygon]:
    """One mark for all of a shape's patches and holes, or none if it is empty.

    `style` takes the mark's other fields. Its series is "outline" unless that names another.
    """
    style.setdefault("series", "outline")
    patches = polygons_in(shape)
    rings = [patch.exterior for patch in patches] + [r for p in patches for r in p.interiors]
    corners = tuple(np.array(ring.coords)[:-1] for ring in rings)
    return [Polygon(corners, len(patches), **style)] if patches else []


def corner_handles(setting: str, outline: Rings) -> list[Handle]:
    return [
        Handle(setting, corner[0], corner[1], (patch, ring, at), outline)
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
