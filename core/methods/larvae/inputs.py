"""From a sheet of sea temperature or salinity to each station's readings."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.larvae.readings import SeaReadings, SeaVariable, select_readings
from crabwise.core.methods.larvae.settings import FlagRule
from crabwise.core.stats.groups import group_rows

_DROPPED = {"rejected": ("rejected",), "doubtful": ("rejected", "doubtful"), "none": ()}


def is_accepted(quality: Array, rule: FlagRule) -> Mask:
    """The rows that their flags do not rule out."""
    accepted = np.ones(len(quality), bool)
    for flag in _DROPPED[rule]:
        accepted &= quality != flag
    return accepted


def readings_by_station(
    data: SheetData, variable: SeaVariable, rule: FlagRule, depth: float | None
) -> dict[str, SeaReadings]:
    """Only stations that have a usable value."""
    has_value, accepted = ~np.isnan(data[variable]), is_accepted(data["quality"], rule)
    readings = {}
    for (station,), rows in group_rows([data["station"]], len(data)).items():
        rows = rows[has_value[rows]]
        if accepted[rows].any():
            times, values, depths = (data[name][rows] for name in ("date", variable, "depth"))
            readings[station] = select_readings(times, values, depths, accepted[rows], depth or 0)
    return readings


def positions_by_station(data: SheetData) -> dict[str, tuple[float, float]]:
    """Longitude and latitude. Of a station's many, as on a swinging mooring, a middle one."""
    # A position that was typed once must outlast a filter on dates.
    columns = data.every_row or data.columns
    east, north = columns["longitude"], columns["latitude"]
    if not (is_known := ~np.isnan(east + north)).any():
        return {}
    positions = {}
    for (station,), rows in group_rows([columns["station"]], len(east)).items():
        if len(rows := rows[is_known[rows]]):
            middle = rows[north[rows].argsort(kind="stable")[len(rows) // 2]]
            positions[station] = float(east[middle]), float(north[middle])
    return positions
