"""The consumption area of Livingston (1989), its 20-mile squares, and the predators within it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.geo.earth import Shape, unwrap_longitudes
from crabwise.core.geo.shapes import Rings, convex_hull, covers, rings_of, shape_of
from crabwise.core.predation.stomachs import StomachHauls, size_group_codes
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_means, group_sums

_SIDE_NMI = 20
# In degrees: enough for one haul, or a line of them, to have an area to drag.
_MARGIN = 0.03


@dataclass(frozen=True, eq=False)
class ConsumptionArea:
    shape: Shape
    outline: Rings

    def contains(self, points: Floats) -> Mask:
        middle = self.shape.centroid.x if not self.shape.is_empty else 0.0
        longitudes = unwrap_longitudes(points[:, 0], middle)
        return covers(self.shape, np.column_stack([longitudes, points[:, 1]]))


@dataclass(frozen=True, eq=False)
class PredatorSurvey:
    # Each haul's longitude and latitude, and its catch of all sizes in kg/nmi².
    points: Floats
    cpue: Floats
    # The length frequency: each length in cm, and how many had it.
    lengths: Floats
    counts: Floats


def find_area(hauls: StomachHauls, outline: Rings) -> ConsumptionArea | None:
    """The given outline, or else the hull of the hauls where the prey was eaten.

    None if there are no positions, or if the hull has no haul to go round.
    """
    if not (outline and hauls.has_position.any()):
        if not len(eaten := hauls.points[hauls.has_position & hauls.has_prey]):
            return None
        hull = convex_hull(eaten, 0)
        outline = rings_of(hull if hull.area > _MARGIN**2 / 10 else convex_hull(eaten, _MARGIN))
    return ConsumptionArea(shape_of(outline), outline)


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
