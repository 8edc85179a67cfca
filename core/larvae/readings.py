"""Readings of the sea: choosing one depth's, and finding spikes.

Times are days since 1970, and depths are in metres.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.stats.groups import factorize

SeaVariable = Literal["temperature", "salinity"]
# A reading that differs by more than this from those on both sides of it is a spike; °C and ppt.
SPIKE_SIZES: dict[SeaVariable, float] = {"temperature": 3.0, "salinity": 8.0}
# Readings further apart than this are not compared when looking for spikes.
_NEIGHBOUR_DAYS = 3
# In metres, and metres a day.
_LARGEST_TIDE, _FASTEST_TIDE = 8, 150


@dataclass(frozen=True, eq=False)
class SeaReadings:
    times: Floats
    values: Floats
    # How many values their flags ruled out.
    dropped: int
    # The depth that was chosen, if there were several.
    depth: float | None

    def repeated_times(self) -> Floats:
        """Times that recur after other readings, as when two files overlap."""
        order = np.argsort(self.times, kind="stable")
        times = self.times[order]
        repeats: Mask = (np.diff(times) == 0) & (np.diff(order) > 1)
        return times[:-1][repeats]


def select_readings(
    times: Floats, values: Floats, depths: Floats, accepted: Mask, target_depth: float
) -> SeaReadings:
    """One station's accepted readings; of a profile, only those nearest to `target_depth`."""
    depths, rejected = abs(depths), ~accepted
    kept, depth = np.flatnonzero(accepted), None
    cast_times = _cast_times(times[kept], depths[kept])
    if _is_profile(cast_times, depths[kept]):
        kept = kept[_is_nearest(cast_times, depths[kept], target_depth)]
        depth = float(np.median(depths[kept]))
        rejected &= np.isin(depths, depths[kept])
    return SeaReadings(times[kept], values[kept], int(rejected.sum()), depth)


def _cast_times(times: Floats, depths: Floats) -> Floats:
    """A sensor that is lowered moves much faster than any tide, and a day's readings are a cast."""
    steps = abs(np.diff(times))
    is_lowered = (abs(np.diff(depths)) > _FASTEST_TIDE * steps + 0.3) & (steps > 0)
    return np.floor(times) if is_lowered.sum() > len(times) / 4 else times


def _has_fixed_depths(times: Floats, depths: Floats) -> bool:
    """Whether most depths are there at most times."""
    readings = np.unique(depths[~np.isnan(depths)], return_counts=True)[1]
    return bool(np.median(readings) >= len(np.unique(times)) / 4)


def _is_profile(times: Floats, depths: Floats) -> bool:
    """A profile has several depths at one time. A sensor under the tide has one at each."""
    known = depths[~np.isnan(depths)]
    if len(np.unique(known)) < 2 or len(np.unique(times)) >= 0.75 * len(times):
        return False
    # With dates alone, only the depths themselves can show a tide.
    low, high = np.percentile(known, [2, 98])
    is_tidal = high - low < min(_LARGEST_TIDE, 2 * low) and not (times % 1).any()
    return not is_tidal or (_has_fixed_depths(times, depths) and len(np.unique(known)) < 6)


def _is_nearest(times: Floats, depths: Floats, target: float) -> Mask:
    """The nearest fixed sensor's readings, or the nearest reading of each cast."""
    distance = np.nan_to_num(abs(depths - target), nan=np.inf)
    if _has_fixed_depths(times, depths):
        return np.asarray(depths == depths[distance.argmin()])
    cast = np.unique(times, return_inverse=True)[1]
    least = np.full(cast.max() + 1, np.inf)
    np.minimum.at(least, cast, distance)
    return np.asarray((distance == least[cast]) & np.isfinite(distance))


def find_spikes(times: Floats, values: Floats, variable: SeaVariable) -> Mask:
    """Of readings in order of time, those far above both their neighbours or far below both."""
    steps = np.where(abs(np.diff(times)) <= _NEIGHBOUR_DAYS, np.diff(values), 0)
    before, after = steps[:-1], steps[1:]
    is_large = np.minimum(abs(before), abs(after)) > SPIKE_SIZES[variable] + 1e-9
    spikes = np.zeros(len(values), bool)
    spikes[1:-1] = (before * after < 0) & is_large
    return spikes


def find_spikes_by_sensor(
    times: Floats, values: Floats, stations: Array, depths: Floats, variable: SeaVariable
) -> Mask:
    """Of readings in any order, comparing only those of one station and depth."""
    level = np.unique(np.nan_to_num(depths, nan=-1), return_inverse=True)[1]
    sensor = factorize(stations) * (level.max(initial=0) + 1) + level
    # Each sensor is moved to a time of its own, far from all others.
    shifted = times + 1e6 * sensor
    order = np.argsort(shifted, kind="stable")
    spikes = np.zeros(len(values), bool)
    spikes[order] = find_spikes(shifted[order], values[order], variable)
    return spikes
