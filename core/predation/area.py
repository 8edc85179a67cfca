"""The consumption area of Livingston (1989), its 20-mile squares, and the predators within it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.geo.coast import at_sea
from crabwise.core.geo.earth import Shape, area_km2, project_km, unwrap_longitudes
from crabwise.core.geo.shapes import Rings, convex_hull, covers, polygons_in, rings_of, shape_of
from crabwise.core.geo.stock_outline import TracedOutline, trace_outline
from crabwise.core.predation.stomachs import StomachHauls, size_group_codes
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_means, group_sums

# The hull less its land and unsampled water; the whole hull; or traced round the hauls with prey.
AreaRule = Literal["sampled", "hull", "traced"]
_SIDE_NMI = 20
# In degrees: enough for one haul, or a line of them, to have an area to drag.
_MARGIN = 0.03
# A haul with no near neighbour stands for half a square each way.
_LONE_MARGIN = 1 / 6
# A hull stays whole unless it has larger shares than these. Hauls that are scattered at random
# can leave a third of theirs in gaps by chance.
_MOST_LAND, _MOST_UNSAMPLED = 0.01, 0.4


@dataclass(frozen=True)
class AreaOptions:
    rule: AreaRule = "sampled"
    # Water between hauls that are further apart is unsampled. None goes by their usual spacing.
    longest_side_km: float | None = None
    # The user's own, in the hauls' range of longitudes. It takes the place of the rule.
    outline: Rings = ()


@dataclass(frozen=True, eq=False)
class ConsumptionArea:
    # The hauls inside this are the area's. Its land and unsampled water hold none.
    bounds: Rings
    options: AreaOptions
    # Of every haul that year, whether for stomachs or for the predators' biomass.
    points: Floats

    @cached_property
    def _shape(self) -> Shape:
        return shape_of(self.bounds)

    @cached_property
    def _sampled(self) -> TracedOutline:
        everywhere = np.ones(len(self.points), bool)
        return trace_outline(self.points, everywhere, self.options.longest_side_km, holes=True)

    def contains(self, points: Floats) -> Mask:
        middle = self._shape.centroid.x if not self._shape.is_empty else 0.0
        longitudes = unwrap_longitudes(points[:, 0], middle)
        return covers(self._shape, np.column_stack([longitudes, points[:, 1]]))

    @cached_property
    def outline(self) -> Rings:
        """Its corners. No estimate waits for these, since they enclose the same hauls."""
        if self.options.outline or self.options.rule != "sampled":
            return self.bounds
        hull, inside = self._shape, self.points[self.contains(self.points)]
        cut = hull.intersection(_with_lone_hauls(hull.intersection(self._sampled.shape), inside))
        has_gaps = cut.area < (1 - _MOST_UNSAMPLED) * hull.area
        has_land = at_sea(hull).area < (1 - _MOST_LAND) * hull.area
        return rings_of(cut) if has_gaps or has_land else self.bounds

    @cached_property
    def water(self) -> Shape:
        """What a map shows. Only the whole hull keeps its land."""
        return shape_of(self.outline) if self.options.rule == "hull" else self._sea

    @cached_property
    def _sea(self) -> Shape:
        """Inside its corners, less the land, unless the coastline puts most of its hauls ashore."""
        whole = shape_of(self.outline)
        sea = at_sea(whole)
        is_ashore = 2 * covers(sea, self.points).sum() < covers(whole, self.points).sum()
        return whole if is_ashore or sea.area > (1 - 1e-9) * whole.area else sea

    @cached_property
    def km2(self) -> float:
        return area_km2(self.water)

    @cached_property
    def land_share(self) -> float:
        whole = area_km2(shape_of(self.outline))
        return 1 - area_km2(self._sea) / whole if whole else 0.0

    @cached_property
    def reach_km(self) -> float:
        """How far a haul speaks for: to the middle of the widest bridged gap, or a square."""
        return max(self._sampled.longest_side_km / sqrt(3), _SIDE_NMI * 1.852)

    @cached_property
    def unsampled_share(self) -> float:
        """Of its water, that which is beyond the reach of every haul."""
        import shapely

        centre = self.points.mean(axis=0)
        edges = shapely.segmentize(self._sea, 0.2)
        sea = shapely.make_valid(shapely.transform(edges, lambda xy: project_km(xy, centre)))
        hauls = shapely.points(project_km(self.points, centre))
        near = shapely.union_all(shapely.buffer(hauls, self.reach_km, quad_segs=4))
        return float(sea.difference(near).area / sea.area) if sea.area else 0.0


@dataclass(frozen=True, eq=False)
class PredatorSurvey:
    # Each haul's longitude and latitude, and its catch of all sizes in kg/nmi².
    points: Floats
    cpue: Floats
    # The length frequency: each length in cm, and how many had it.
    lengths: Floats
    counts: Floats


def find_area(
    hauls: StomachHauls, survey_points: Floats, options: AreaOptions
) -> ConsumptionArea | None:
    """None if there are no positions, or if there is no outline and no haul to go round."""
    own, has_prey = hauls.points[hauls.has_position], hauls.has_prey[hauls.has_position]
    if not (len(own) and (options.outline or has_prey.any())):
        return None
    longitudes = unwrap_longitudes(survey_points[:, 0], float(own[:, 0].mean()))
    points = np.vstack([own, np.column_stack([longitudes, survey_points[:, 1]])])
    if options.outline:
        return ConsumptionArea(options.outline, options, points)
    if options.rule == "traced":
        traced = trace_outline(own, has_prey, options.longest_side_km, holes=True)
        shape = _with_lone_hauls(traced.shape, own[has_prey], _MARGIN)
    elif (shape := convex_hull(own[has_prey], 0)).area <= _MARGIN**2 / 10:
        shape = convex_hull(own[has_prey], _MARGIN)
    return ConsumptionArea(rings_of(shape), options, points)


def _with_lone_hauls(shape: Shape, points: Floats, margin: float = _LONE_MARGIN) -> Shape:
    """With a patch round each of the points that it does not cover."""
    import shapely

    patches = shapely.MultiPolygon(polygons_in(shape))
    lone = points[~covers(patches, points)]
    return shapely.union_all([patches, *(convex_hull(point[None], margin) for point in lone)])


def square_codes(points: Floats) -> Ints:
    """Each point's square, numbered from 0.

    Rows of 20′ start at the equator. Each is cut eastward from Greenwich, at its middle's scale.
    """
    row = np.floor(points[:, 1] * 60 / _SIDE_NMI + 1e-9)
    miles_a_degree = 60 * np.cos(np.radians((row + 0.5) * _SIDE_NMI / 60))
    column = np.floor(points[:, 0] % 360 * miles_a_degree / _SIDE_NMI)
    return np.unique(row * 2000 + column, return_inverse=True)[1]


def estimate_predator_biomass(
    survey: PredatorSurvey, area: ConsumptionArea | None, breaks: Sequence[float], weight_b: float
) -> Estimate[Floats]:
    """Tonnes by size group: Σ over squares of mean CPUE × 400 nmi², split by Σ count·lengthᵇ.

    NaN without a haul in the area, or without lengths.
    """
    weights = survey.counts * survey.lengths**weight_b
    if area is None or not weights.sum() > 0 or not (inside := area.contains(survey.points)).any():
        return Estimate(np.full(len(breaks), np.nan))
    cpue = group_means(square_codes(survey.points[inside]), survey.cpue[inside])
    tonnes, group = cpue * _SIDE_NMI**2 / 1000, size_group_codes(survey.lengths, breaks)
    shares = group_sums(group + 1, weights, len(breaks) + 1)[1:] / weights.sum()
    # The squares are treated as a random sample, which overstates the error of a grid.
    se = tonnes.std(ddof=1) * len(tonnes) ** 0.5 if np.ptp(tonnes) > 0 else np.nan
    return Estimate(tonnes.sum() * shares, se * shares)
