"""How much a total over a traced outline owes to the widest gap that the outline bridges."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.geo.coast import land_in
from crabwise.core.trawl.survey import TrawlSurvey

# The gap is divided and multiplied by this.
GAP_FACTOR = 1.5


@dataclass(frozen=True)
class GapSensitivity:
    # With the narrower gap and then the wider; each total as a multiple of the survey's own.
    gaps_km: tuple[float, float]
    ratios: tuple[float, float]

    @property
    def largest_change(self) -> float:
        return max(abs(ratio - 1) for ratio in self.ratios)


def vary_gap(survey: TrawlSurvey, amounts: Floats, clip_to_sea: bool) -> GapSensitivity | None:
    """None unless the survey has a total over a traced outline.

    Tracing again is slow, so this sums the stock's part of each triangle that a gap bridges, and
    takes a triangle to be land if its centre is.
    """
    import shapely

    outline = survey.area.outline
    if not (outline and (trace := outline.trace) and trace.triangles and survey.in_mean.any()):
        return None
    triangles, km2 = trace.triangles, trace.triangles.stock_km2
    if clip_to_sea and not outline.is_mostly_ashore:
        shapely.prepare(land := land_in(trace.shape.bounds))
        km2 = km2 * ~shapely.contains_xy(land, *triangles.centres.T)
    hauls = survey.catches.hauls
    rows = survey.rows[
        np.isfinite(survey.points.sum(axis=1) + survey.catches.whole_kg[survey.rows])
    ]
    density = amounts[rows] / hauls.swept_km2[rows]
    is_usable = ~hauls.is_edge[rows] & np.isfinite(density)

    def total(gap_km: float) -> float:
        inside = density[is_usable & (triangles.joins_at_km <= gap_km)]
        area = km2[triangles.longest_side_km <= gap_km].sum()
        return float(area * inside.mean()) if len(inside) else 0.0

    if not (own := total(gap := trace.longest_side_km)) > 0:
        return None
    narrow, wide = gap / GAP_FACTOR, gap * GAP_FACTOR
    return GapSensitivity((narrow, wide), (total(narrow) / own, total(wide) / own))
