"""The consumption area, its 20-mile squares, and the predators within it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.geo.earth import Shape, middle_longitude, unwrap_longitudes
from crabwise.core.geo.shapes import (
    Rings,
    convex_hull,
    covers,
    rings_of,
    shape_of,
    shift_longitudes,
)
from crabwise.core.methods.predation.diet.stomachs import Hauls, size_group
from crabwise.core.methods.predation.prey import frequencies, in_year
from crabwise.core.stats.groups import group_means, group_sums

_SIDE_NMI = 20
# In degrees: enough for one haul, or a line of them, to have an area to drag.
_MARGIN = 0.03


@dataclass(frozen=True, eq=False)
class Area:
    shape: Shape
    outline: Rings

    def holds(self, points: Floats) -> Mask:
        middle = self.shape.centroid.x if not self.shape.is_empty else 0.0
        return covers(
            self.shape, np.column_stack([unwrap_longitudes(points[:, 0], middle), points[:, 1]])
        )


def area_of(hauls: Hauls, rows: Ints, drawn: Rings) -> Area | None:
    """None if there are no positions, or the prey was eaten at none."""
    points = hauls.points[rows]
    placed = ~np.isnan(points).any(axis=1)
    eaten = points[placed & hauls.sums["with_prey"][rows].any(axis=1)]
    if drawn and placed.any():
        outline = shift_longitudes(drawn, middle_longitude(hauls.points[:, 0]))
    elif len(eaten):
        hull = convex_hull(eaten, 0)
        outline = rings_of(hull if hull.area > _MARGIN**2 / 10 else convex_hull(eaten, _MARGIN))
    else:
        return None
    return Area(shape_of(outline), outline)


def squares_of(points: Floats) -> Ints:
    """Rows of 20′ from the equator, each cut eastward from Greenwich at its middle's scale."""
    row = np.floor(points[:, 1] * 60 / _SIDE_NMI + 1e-9)
    miles_a_degree = 60 * np.cos(np.radians((row + 0.5) * _SIDE_NMI / 60))
    column = np.floor(points[:, 0] % 360 * miles_a_degree / _SIDE_NMI)
    return np.unique(row * 2000 + column, return_inverse=True)[1]


def predator_biomass(
    area: Area,
    year: float,
    sheets: Mapping[str, SheetData],
    breaks: Sequence[float],
    settings: Mapping[str, Any],
) -> tuple[Floats, Floats] | None:
    """Tonnes by size group, and their errors: each square's mean CPUE × 400 nmi², summed."""
    catches, sizes = sheets["predator_catches"], sheets["predator_sizes"]
    points = np.column_stack([catches["longitude"], catches["latitude"]])
    own, measured = (
        in_year(catches["year"], year) & area.holds(points),
        in_year(sizes["year"], year),
    )
    lengths = sizes["predator_length"][measured]
    weights = frequencies(sizes)[measured] * lengths ** settings["predator_b"]
    if not own.any() or not weights.sum() > 0:
        return None
    tonnes = group_means(squares_of(points[own]), catches["cpue"][own]) * _SIDE_NMI**2 / 1000
    shares = (
        group_sums(size_group(lengths, breaks) + 1, weights, len(breaks) + 1)[1:] / weights.sum()
    )
    # The squares are treated as a random sample, which overstates the error of a grid.
    se = tonnes.std(ddof=1) * len(tonnes) ** 0.5 if np.ptp(tonnes) > 0 else np.nan
    return tonnes.sum() * shares, se * shares
