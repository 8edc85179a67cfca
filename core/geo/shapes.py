"""Between the outlines that settings hold and shapes that can be measured."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.geo.earth import Shape, unwrap_longitudes

# Corners are saved to about a metre, and a haul on the outline must stay inside it.
_DECIMALS, _ON_THE_LINE = 5, 2e-5
Rings = tuple[tuple[tuple[tuple[float, ...], ...], ...], ...]


def polygons_in(shape: Shape) -> list[Shape]:
    """Without the stray lines and points that cutting shapes leaves."""
    return list(split_polygons(shape)[0])


def split_polygons(shapes: Shape | Array) -> tuple[Array, Ints]:
    """The `polygons_in` each of the shapes, and which shape each came from."""
    import shapely

    collections, of_collection = shapely.get_parts(shapes, return_index=True)
    parts, of_part = shapely.get_parts(collections, return_index=True)
    has_area = shapely.area(parts) > 0
    return parts[has_area], of_collection[of_part[has_area]]


def shift_longitudes(outline: Rings, middle: float) -> Rings:
    """With longitudes that run on across 180°, as the map's do."""

    def ring(corners: Sequence[Sequence[float]]) -> tuple[tuple[float, ...], ...]:
        x, y = np.array(corners).T
        return tuple(
            zip(unwrap_longitudes(x, middle).tolist(), y.clip(-90, 90).tolist(), strict=True)
        )

    return tuple(tuple(map(ring, polygon)) for polygon in outline)


def shape_of(outline: Rings) -> Shape:
    """A ring that was dragged across itself still encloses both its loops."""
    import shapely

    def enclosed(ring: Any) -> Shape:
        return shapely.MultiPolygon(polygons_in(shapely.make_valid(shapely.Polygon(ring))))

    parts = [
        enclosed(outer).difference(shapely.union_all(list(map(enclosed, holes))))
        for outer, *holes in outline
    ]
    return shapely.MultiPolygon(polygons_in(shapely.union_all(parts)))


def rings_of(shape: Shape) -> Rings:
    import shapely

    return tuple(
        tuple(
            tuple(map(tuple, shapely.get_coordinates(ring)[:-1].round(_DECIMALS).tolist()))
            for ring in shapely.get_rings(polygon)
        )
        for polygon in polygons_in(shapely.simplify(shape, _ON_THE_LINE / 4))
    )


def covers(shape: Shape, points: Floats) -> Mask:
    """Which rows of longitude and latitude are inside the shape, or on its edge."""
    import shapely

    known, inside = ~np.isnan(points).any(axis=1), np.zeros(len(points), bool)
    shapely.prepare(shape)
    inside[known] = shapely.dwithin(shape, shapely.points(points[known]), _ON_THE_LINE)
    return inside


def sides_through(outline: Rings, points: Floats) -> Floats:
    """The sides that touch any of these points, as pairs of (longitude, latitude)."""
    import shapely

    rings = [np.array(ring) for polygon in outline for ring in polygon]
    sides = np.concatenate([np.stack([r, np.roll(r, -1, axis=0)], axis=1) for r in rings])
    tree = shapely.STRtree(shapely.points(points))
    touching: Floats = sides[
        np.unique(tree.query(shapely.linestrings(sides), "dwithin", _ON_THE_LINE)[0])
    ]
    return touching


def convex_hull(points: Floats, margin: float) -> Shape:
    """The convex hull, with `margin` degrees of latitude around it so that it has an area."""
    import shapely

    stretch = 1 / max(np.cos(np.radians(points[:, 1].mean())), 0.05)
    corners = margin * np.array([[-stretch, 0], [0, 1], [stretch, 0], [0, -1]])
    return shapely.MultiPoint((points[:, None] + corners).reshape(-1, 2)).convex_hull
