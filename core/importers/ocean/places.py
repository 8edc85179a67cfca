"""Stations that a record tells apart only by their positions."""

import numpy as np

from crabwise.core.importers.ocean.table import SeaTable
from crabwise.core.methods.shared.columns import LATITUDE, LONGITUDE
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.roles import values_in
from crabwise.core.stats.groups import factorize_columns

# A mooring swings, and its position wanders, by less than this many degrees.
_ONE_PLACE = 0.1
_MOST_TRACK_POINTS = 30


def stations_by_position(table: SeaTable, moments: Cells) -> tuple[Cells | None, str]:
    """Each row's station, if there are several; and what to say about it."""
    north, east = table.find("latitude", "lat"), table.find("longitude", "lon", "long")
    if north is None or east is None:
        return None, ""
    points = [
        values_in(table.cells(at), own)[0] for at, own in ((north, LATITUDE), (east, LONGITUDE))
    ]
    known = ~np.isnan(points[0] + points[1])
    place, moment = (
        factorize_columns(by, len(known)) for by in (points, [np.array(moments.texts())])
    )
    if len(np.unique(place[known])) < 2:
        return None, ""
    # Nothing is in two places at one moment, so those of a grid are apart however close they are.
    if len(np.unique((moment * len(known) + place)[known])) < 1.5 * len(np.unique(moment[known])):
        if max(np.ptp(each[known]) for each in points) < _ONE_PLACE:
            return None, ""
        points = [np.round(each, 1) for each in points]
        place = factorize_columns(points, len(known))
        if place.max() >= _MOST_TRACK_POINTS:
            return None, "Its positions move, like a ship's, but were read as one station."
    firsts = np.unique(place, return_index=True)[1]
    names = [_name(points[0][at], points[1][at]) if known[at] else "" for at in firsts]
    stations = Cells(place.astype(np.int32), np.array(names, object))
    return stations, f"Its {len(set(names) - {''})} positions were read as stations."


def _name(latitude: float, longitude: float) -> str:
    north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(latitude):g}°{north} {abs(longitude):g}°{east}"
