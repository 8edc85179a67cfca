"""What filling costs: whole records, against the same with Trinidad Beach's gaps cut into them."""

from dataclasses import replace

import numpy as np
from measuring import DATA, checked_inputs

from crabwise.core.larvae.stations import SeaStation
from crabwise.core.larvae.summaries import summarize_seasons
from crabwise.core.methods.larvae.seasons.inputs import (
    read_biology,
    read_stations,
    simulate_station,
)

SETTINGS = {"constant_salinity": 30, "coverage_percent": 0, "first_year": 1976, "last_year": 2022}


def read(pattern):
    inputs = checked_inputs("larvae", SETTINGS, temperature=next((DATA / "ocean").glob(pattern)))
    return read_stations(inputs)[0][0], inputs.settings


def summarize(station, times, settings):
    readings = station.readings["temperature"]
    kept = np.isin(readings.times, times)
    thinned = replace(readings, times=readings.times[kept], values=readings.values[kept])
    station = SeaStation.from_readings(station.name, thinned, settings.constant_salinity)
    return summarize_seasons(simulate_station(station, read_biology(settings), settings))


patchy = read("TrinidadBeach*")[0].readings["temperature"].times
for pattern in ("Amph*", "LaJolla_TEMP*"):
    station, settings = read(pattern)
    whole = summarize(station, station.readings["temperature"].times, settings)
    thin = summarize(station, patchy, settings)
    print(station.name)
    for low, high in ((0.7, 1.1), (0.5, 0.7), (0, 0.5)):
        at = (low <= thin.observed) & (thin.observed < high)
        error = np.sqrt(np.mean((thin.mean_days - whole.mean_days)[at] ** 2))
        spread = thin.mean_days[at].std() / whole.mean_days[at].std()
        killed = thin.killed_cohorts[at].sum(), whole.killed_cohorts[at].sum()
        print(
            f"  {at.sum()} seasons from {low:.0%} observed: RMS error {error:.1f} days, SD between "
            f"seasons × {spread:.2f}, {killed[0]:.0f} cohorts killed against {killed[1]:.0f}"
        )
