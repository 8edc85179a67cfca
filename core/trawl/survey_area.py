"""The area that a survey's mean stands for: strata, a typed area or an outline on the map.

`points` are the hauls' longitudes and latitudes, shape (hauls, 2), and NaN where they are missing.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.geo.coast import at_sea
from crabwise.core.geo.earth import Shape, area_km2
from crabwise.core.geo.shapes import Rings, covers, rings_of, shape_of, sides_through
from crabwise.core.geo.stock_outline import TracedOutline, trace_outline

AreaSource = Literal["strata", "typed", "drawn", "traced"]


@dataclass(frozen=True)
class OutlineOptions:
    longest_side_km: float | None = None
    keep_holes: bool = True
    clip_to_sea: bool = True


@dataclass(frozen=True, eq=False, kw_only=True)
class SurveyOutline:
    corners: Rings
    # What was measured: the inside of the corners, less any land that was cut out.
    shape: Shape
    # None if it was drawn.
    trace: TracedOutline | None
    # Sides with no zero haul beyond them. If it was drawn, those that run through a catch.
    open_edges: Floats
    # Hauls inside it that are on the map's land. If most are, no land is cut out.
    ashore: int
    is_mostly_ashore: bool
    # Hauls with no position. They are left out, unless no haul has one.
    unplaced: int
    # Hauls with a catch that lie outside it, and their share of the whole catch.
    missed: int
    missed_share: float


@dataclass(frozen=True, eq=False)
class SurveyArea:
    # None if nothing gives an area.
    source: AreaSource | None
    # Each stratum's km². Without strata there is one value.
    km2: Floats
    # Each haul's stratum, or −1 if it is outside them all.
    stratum: Ints
    stratum_names: tuple[str, ...] = ()
    outline: SurveyOutline | None = None

    @property
    def gap_km(self) -> float:
        """The widest that its outline bridges. NaN unless that was traced."""
        return self.outline.trace.longest_side_km if self.outline and self.outline.trace else np.nan


def unstratified_area(km2: float | None, hauls: int) -> SurveyArea:
    return SurveyArea(
        "typed" if km2 else None, np.array([km2 or np.nan]), np.zeros(hauls, np.int64)
    )


def trace_stock(
    points: Floats, catch: Floats, options: OutlineOptions
) -> tuple[TracedOutline, Rings]:
    """The outline round the hauls with a catch, and its corners as a setting would hold them."""
    known = np.isfinite(points.sum(axis=1) + catch)
    positions, positive = points[known].tobytes(), (catch[known] > 0).tobytes()
    return _cached_trace(positions, positive, options.longest_side_km, options.keep_holes)


@lru_cache(maxsize=128)
def _cached_trace(
    positions: bytes, positive: bytes, longest_side_km: float | None, keep_holes: bool
) -> tuple[TracedOutline, Rings]:
    points = np.frombuffer(positions).reshape(-1, 2)
    trace = trace_outline(points, np.frombuffer(positive, bool), longest_side_km, keep_holes)
    return trace, rings_of(trace.shape)


@lru_cache(maxsize=128)
def _measure(corners: Rings, clip_to_sea: bool) -> tuple[Shape, Shape, float]:
    """The whole shape, the part of it that counts, and that part's km²."""
    shape = shape_of(corners)
    sea = at_sea(shape) if clip_to_sea else shape
    return shape, sea, area_km2(sea)


def outline_area(
    points: Floats, catch: Floats, drawn: Rings, options: OutlineOptions
) -> SurveyArea:
    """Inside the outline that was drawn or, without one, the one traced from the hauls."""
    trace, corners = (None, drawn) if drawn else trace_stock(points, catch, options)
    shape, sea, km2 = _measure(corners, options.clip_to_sea)
    placed = ~np.isnan(points).any(axis=1)
    # A haul that the coarse coastline puts ashore was at sea all the same.
    inside = covers(shape, points) if placed.any() else ~placed
    ashore = int((inside & placed & ~covers(sea, points)).sum())
    if is_mostly_ashore := bool(ashore > inside.sum() / 2):
        _, sea, km2 = _measure(corners, False)
    missed = placed & ~inside & (catch > 0)
    outline = SurveyOutline(
        corners=corners,
        shape=sea,
        trace=trace,
        open_edges=trace.open_edges
        if trace
        else sides_through(drawn, points[placed & (catch > 0)]),
        ashore=ashore,
        is_mostly_ashore=is_mostly_ashore,
        unplaced=int((~placed).sum()),
        missed=int(missed.sum()),
        missed_share=float(catch[missed].sum() / np.nansum(catch)) if missed.any() else 0.0,
    )
    stratum = np.where(inside, 0, -1)
    return SurveyArea("traced" if trace else "drawn", np.array([km2]), stratum, outline=outline)
