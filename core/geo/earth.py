"""Measuring on the earth (WGS 84), with longitudes that run on across 180°."""

from functools import cache
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Floats

KM_A_DEGREE = 111.2
_MEAN_RADIUS_KM = 6371.0088
# An area of shapely's, with longitude as x and latitude as y.
Shape = Any


@cache
def _ellipsoid() -> Any:
    import pyproj

    return pyproj.Geod(ellps="WGS84")


def middle_longitude(longitudes: Floats) -> float:
    """The middle of the shortest stretch that holds them all."""
    ordered = np.sort(longitudes[~np.isnan(longitudes)] % 360)
    if not len(ordered):
        return 0.0
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    return float(ordered[widest] + gaps[widest] / 2) % 360 - 180


def unwrap_longitudes(longitudes: Floats, middle: float) -> Floats:
    """The same meridians, within half a turn of `middle`."""
    return longitudes - 360 * np.round((longitudes - middle) / 360)


def project_km(points: Floats, centre: Floats) -> Floats:
    """Rows of longitude and latitude as km east and north: true distances from the centre."""
    # With the centre as one more point, since pyproj takes an array of one for a plain number.
    ends = np.vstack([points, centre])
    bearing, _, metres = np.array(
        _ellipsoid().inv(*np.broadcast_to(centre, ends.shape).T, *ends.T)
    )[:, :-1]
    angle = np.radians(bearing)
    return np.column_stack([metres / 1000 * np.sin(angle), metres / 1000 * np.cos(angle)])


def measure_paths(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Great-circle km, and initial bearings in degrees clockwise from north.

    Both take rows of longitude and latitude. The earth is here a sphere of its mean radius, as in
    published tagging studies; the ellipsoid differs by up to 0.5 %. NaN gives NaN.
    """
    (x1, y1), (x2, y2) = np.radians(start).T, np.radians(end).T
    east = np.cos(y2) * np.sin(x2 - x1)
    north = np.cos(y1) * np.sin(y2) - np.sin(y1) * np.cos(y2) * np.cos(x2 - x1)
    up = np.sin(y1) * np.sin(y2) + np.cos(y1) * np.cos(y2) * np.cos(x2 - x1)
    km = _MEAN_RADIUS_KM * np.arctan2(np.hypot(east, north), up)
    return km, np.degrees(np.arctan2(east, north)) % 360


def area_km2(shape: Shape) -> float:
    """Of the shape as a map shows it, with sides that are straight in longitude and latitude."""
    import shapely

    total = 0.0
    for polygon in shapely.get_parts(shapely.segmentize(shape, 0.05)):
        rings = map(shapely.get_coordinates, shapely.get_rings(polygon))
        areas = [abs(_ellipsoid().polygon_area_perimeter(*ring.T)[0]) for ring in rings]
        total += sum(areas[:1]) - sum(areas[1:])
    return total / 1e6
