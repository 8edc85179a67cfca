"""The ground that a stock covers, traced halfway between hauls with a catch and hauls without."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.geo.earth import Shape, project_km
from crabwise.core.geo.shapes import polygons_in

# Unless the user says otherwise, a side this many times the median crosses unsampled water.
SIDES_BRIDGED = 3
# Of a triangle's area, by how many of its corners had a catch.
_STOCK_SHARES = np.array([0, 0.25, 0.75, 1])
_MANY_TILES = 100


@dataclass(frozen=True, eq=False)
class Triangles:
    """All those between the hauls, bridged or not. They show what another gap would give."""

    longest_side_km: Floats
    # The part of each that is the stock's, and its centre's longitude and latitude.
    stock_km2: Floats
    centres: Floats
    # For each haul: the least gap that takes it into the outline, or infinity if none does.
    joins_at_km: Floats


@dataclass(frozen=True, eq=False)
class TracedOutline:
    shape: Shape
    longest_side_km: float
    # Stretches of the edge with no zero haul beyond them: pairs of (longitude, latitude).
    open_edges: Floats
    # There are at least three positions that are not in a line.
    is_possible: bool = True
    triangles: Triangles | None = None


def trace_outline(
    points: Floats, positive: Mask, longest_side_km: float | None, holes: bool
) -> TracedOutline:
    """From rows of longitude and latitude, and which of them had a catch.

    The hauls are triangulated, and triangles with a side over `longest_side_km` are dropped.
    Without `holes`, empty ground that the stock surrounds counts as part of it.
    """
    import shapely

    impossible = TracedOutline(shapely.MultiPolygon(), 0.0, np.zeros((0, 2, 2)), False)
    if len(points) < 3 or np.linalg.matrix_rank(points - points[0], tol=1e-9) < 2:
        return impossible
    # Where hauls share a position, a catch in any of them counts.
    points, which = np.unique(points, axis=0, return_inverse=True)
    positive = np.bincount(which.ravel(), positive, len(points)) > 0
    flat = project_km(points, points.mean(axis=0))
    try:
        triangles = scipy.spatial.Delaunay(flat).simplices
    except (scipy.spatial.QhullError, ValueError):
        return impossible
    following = np.roll(triangles, -1, axis=1)
    sides = np.linalg.norm(flat[triangles] - flat[following], axis=2)
    longest = longest_side_km or SIDES_BRIDGED * float(np.median(sides))
    widest, joins_at = sides.max(axis=1), np.full(len(points), np.inf)
    np.minimum.at(joins_at, triangles, widest[:, None])
    km2 = abs(np.linalg.det(flat[triangles[:, 1:]] - flat[triangles[:, :1]])) / 2
    every = Triangles(
        widest,
        km2 * _STOCK_SHARES[positive[triangles].sum(axis=1)],
        points[triangles].mean(axis=1),
        np.where(positive, joins_at, np.inf)[which.ravel()],
    )
    kept = widest <= longest
    triangles, following = triangles[kept], following[kept]

    # Round each triangle: its corners with a catch, and the middles of sides where catches end.
    corners, middles = points[triangles], (points[triangles] + points[following]) / 2
    candidates = np.stack([corners, middles], axis=2).reshape(-1, 6, 2)
    chosen = np.stack([positive[triangles], positive[triangles] != positive[following]], axis=2)
    chosen = chosen.reshape(-1, 6)
    some = chosen.any(axis=1)
    rings = shapely.linearrings(candidates[chosen], indices=np.nonzero(chosen[some])[0])
    pieces = shapely.polygons(rings) if some.any() else np.zeros(0, object)
    patches = polygons_in(_join_tiles(pieces[shapely.is_valid(pieces)]))
    if not holes:
        patches = polygons_in(shapely.union_all([shapely.Polygon(p.exterior) for p in patches]))
    shape = shapely.MultiPolygon(patches)

    pairs = np.sort(np.stack([triangles.ravel(), following.ravel()], axis=1), axis=1)
    _, first, times = np.unique(pairs @ [len(points), 1], return_index=True, return_counts=True)
    pairs = pairs[first]
    rim = pairs[(times == 1) & positive[pairs].any(axis=1)]
    ends = np.where(positive[rim][..., None], points[rim], points[rim].mean(axis=1, keepdims=True))
    on_edge = shapely.dwithin(shape.boundary, shapely.points(ends.mean(axis=1)), 1e-9)
    return TracedOutline(shape, longest, ends[on_edge], triangles=every)


def _join_tiles(tiles: Array) -> Shape:
    """The union of polygons that meet only along whole sides."""
    import shapely

    if len(tiles) > _MANY_TILES:
        # Dropping the shared sides is far quicker, but fails where slivers overlap by rounding.
        with suppress(shapely.errors.GEOSException):
            if (joined := shapely.coverage_union_all(tiles)).is_valid:
                return joined
    return shapely.union_all(tiles)
