"""Where a record's stations are, and those that it tells apart only by their positions."""

import numpy as np

from crabwise.core.common.text import format_exact
from crabwise.core.importers.ocean.positions import find_position
from crabwise.core.importers.ocean.table import OceanTable
from crabwise.core.methods.shared.columns import LATITUDE, LONGITUDE
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.roles import read_raw_cells
from crabwise.core.stats.groups import factorize_columns

# A mooring swings, and its position wanders, by less than this many degrees.
_MOORING_DRIFT = 0.1
_MAX_TRACK_POINTS = 30


def _find_position_columns(table: OceanTable) -> tuple[int | None, int | None]:
    return table.find("latitude", "lat"), table.find("longitude", "lon", "long")


def read_positions(table: OceanTable, stations: Cells | None) -> dict[str, Cells]:
    """Each row's latitude and longitude: its own, or else its station's from above the header."""
    north, east = _find_position_columns(table)
    if north is not None and east is not None:
        return {LATITUDE.label: table.cells(north), LONGITUDE.label: table.cells(east)}
    stations = stations or Cells.blank(len(table.raw))
    names = stations.distinct() or [""]
    # One position cannot be that of several stations.
    if len(names) > 1 or not (position := find_position(table.preamble, names[0])):
        return {}
    return {
        spec.label: Cells.blank(len(stations)).relabel({"": format_exact(round(degrees, 5))})
        for spec, degrees in zip((LATITUDE, LONGITUDE), position, strict=True)
    }


def group_by_position(table: OceanTable, moments: Cells) -> tuple[Cells | None, str]:
    """Each row's station, or None if there is only one; and a note for the user, or ""."""
    north, east = _find_position_columns(table)
    if north is None or east is None:
        return None, ""
    points = [
        read_raw_cells(table.cells(at), spec)[0]
        for at, spec in ((north, LATITUDE), (east, LONGITUDE))
    ]
    known = ~np.isnan(points[0] + points[1])
    place, moment = (
        factorize_columns(by, len(known)) for by in (points, [np.array(moments.texts())])
    )
    if len(np.unique(place[known])) < 2:
        return None, ""
    # Positions that share timestamps, as in a grid, are separate stations however close they are.
    if len(np.unique((moment * len(known) + place)[known])) < 1.5 * len(np.unique(moment[known])):
        if max(np.ptp(each[known]) for each in points) < _MOORING_DRIFT:
            return None, ""
        points = [np.round(each, 1) for each in points]
        place = factorize_columns(points, len(known))
        if place.max() >= _MAX_TRACK_POINTS:
            return None, "Its positions move, like a ship's, but were read as one station."
    firsts = np.unique(place, return_index=True)[1]
    names = [_format_position(points[0][at], points[1][at]) if known[at] else "" for at in firsts]
    stations = Cells(place.astype(np.int32), np.array(names, object))
    return stations, f"Its {len(set(names) - {''})} positions were read as stations."


def _format_position(latitude: float, longitude: float) -> str:
    north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(latitude):g}°{north} {abs(longitude):g}°{east}"
