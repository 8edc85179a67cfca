"""The ground that a survey's mean stands for: strata, a typed area or an outline on the map."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import (
    count_of,
    format_percent,
    format_significant,
    join_words,
    quote,
)
from crabwise.core.geo.coast import at_sea
from crabwise.core.geo.earth import Shape, area_km2
from crabwise.core.geo.shapes import Rings, covers, rings_of, shape_of
from crabwise.core.geo.stock_outline import TracedOutline, trace_outline


@dataclass(frozen=True, eq=False)
class Ground:
    # "strata", "typed", "drawn", "traced", or "" if nothing gives an area.
    source: str
    names: list[str]
    areas: Floats
    # Each haul's stratum, or −1 if it is on none of this ground.
    stratum: Ints
    warnings: list[str] = field(default_factory=list)
    # For an outline: what was measured, and the corners to drag.
    shape: Shape = None
    outline: Rings = ()
    open_edges: Floats | None = None


def stratified(survey: str, labels: Array, strata: SheetData) -> Ground:
    """A row that names no survey serves all, unless one has its own."""
    rows = [at for name in ("", survey) for at in np.flatnonzero(strata["survey"] == name).tolist()]
    if not survey and len(set(strata["survey"])) == 1:
        rows = list(range(len(strata)))
    found = {strata["stratum"][at].casefold(): at for at in rows}
    places = {name: place for place, name in enumerate(found)}
    stratum = np.array([places.get(label.casefold(), -1) for label in labels], np.int64)
    if len(found) == 1 and (labels == "").all():
        stratum[:] = 0
    unknown = join_words(
        quote(label) if label else "blank" for label in dict.fromkeys(labels[stratum < 0])
    )
    if (stratum < 0).all():
        raise InputError(
            f"No haul{f' of {survey}' * bool(survey)} is in any of the strata. Give the hauls a "
            f"column Stratum with the same names. They have {unknown}, and the strata are "
            f"{join_words(map(quote, dict.fromkeys(strata['stratum'])))}."
        )
    warnings = [
        f"{count_of(int((stratum < 0).sum()), 'haul')} left out, whose stratum has no area: "
        f"{unknown}."
    ] * bool(unknown)
    own = list(found.values())
    return Ground(
        "strata", strata["stratum"][own].tolist(), strata["area_km2"][own], stratum, warnings
    )


def whole(area: float | None, hauls: int) -> Ground:
    return Ground(
        "typed" if area else "", ["All"], np.array([area or np.nan]), np.zeros(hauls, np.int64)
    )


@lru_cache(maxsize=128)
def _traced(
    points: bytes, positive: bytes, longest: float | None, holes: bool
) -> tuple[TracedOutline, Rings]:
    places = np.frombuffer(points).reshape(-1, 2)
    found = trace_outline(places, np.frombuffer(positive, bool), longest, holes)
    return found, rings_of(found.shape)


def traced(
    points: Floats, catch: Floats, settings: Mapping[str, Any]
) -> tuple[TracedOutline, Rings]:
    known = np.isfinite(points.sum(axis=1) + catch)
    data = (points[known].tobytes(), (catch[known] > 0).tobytes())
    return _traced(*data, settings["longest_side_km"], settings["holes"] == "keep")


@lru_cache(maxsize=128)
def _measured(outline: Rings, clip: bool) -> tuple[Shape, Shape, float]:
    shape = shape_of(outline)
    sea = at_sea(shape) if clip else shape
    return shape, sea, area_km2(sea)


def outlined(points: Floats, catch: Floats, drawn: Rings, settings: Mapping[str, Any]) -> Ground:
    found, outline = (None, drawn) if drawn else traced(points, catch, settings)
    shape, sea, area = _measured(outline, settings["land"] == "clip")
    placed = ~np.isnan(points).any(axis=1)
    # A haul that the coarse coastline puts ashore was at sea all the same.
    inside, warnings = covers(shape, points) if placed.any() else ~placed, []
    if (ashore := int((inside & placed & ~covers(sea, points)).sum())) > inside.sum() / 2:
        _, sea, area = _measured(outline, False)
        warnings.append(
            "Most hauls are on the map's land, so no land was cut out. Check the positions."
        )
    elif ashore:
        warnings.append(f"{count_of(ashore, 'haul')} on the map's land: check the positions.")
    if not placed.any():
        warnings.append("No haul has a position, so all are taken to be inside the outline.")
    elif not placed.all():
        warnings.append(f"{count_of(int((~placed).sum()), 'haul')} with no position left out.")
    if (missed := placed & ~inside & (catch > 0)).any():
        why = "too far from other hauls to trace" if found else "outside the outline"
        share = format_percent(catch[missed].sum() / np.nansum(catch))
        warnings.append(
            f"{count_of(int(missed.sum()), 'haul')} with a catch left out, {why} ({share} % of the "
            "catch)."
        )
    if found and len(found.open_edges):
        warnings.append(
            "No zero haul closes the edge where it is dashed, so the stock may reach further. "
            f"Water between hauls over {format_significant(found.longest_side_km, 2)} km apart counts as "
            "unsampled."
        )
    return Ground(
        "traced" if found else "drawn",
        ["Outline"],
        np.array([area]),
        np.where(inside, 0, -1),
        warnings,
        sea,
        outline,
        found.open_edges if found else None,
    )
