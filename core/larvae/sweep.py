"""Every warming with every shift of the hatching window, over all stations and seasons."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.larvae.development import CumulativeDevelopment
from crabwise.core.larvae.seasons import SeasonSimulation


@dataclass(frozen=True, eq=False)
class ScenarioSweep:
    stations: list[str]
    # In °C, and days.
    warmings: Floats
    shifts: Floats
    # Means over seasons, and their number. Shape (stations, warmings, shifts); NaN until filled.
    mean_days: Floats
    survival: Floats
    survival_without_d2: Floats
    seasons: Floats

    @classmethod
    def empty(cls, stations: list[str], warmings: Floats, shifts: Floats) -> "ScenarioSweep":
        blanks = np.full((4, len(stations), len(warmings), len(shifts)), np.nan)
        return cls(stations, warmings, shifts, *blanks)


def sweep_range(start: float, stop: float, step: float) -> Floats:
    """Rising steps from the lesser end, as far as the greater."""
    count = int(abs(stop - start) / step + 1e-9) + 1
    return np.asarray((min(start, stop) + step * np.arange(count, dtype=float)).round(10))


def fill_sweep(sweep: ScenarioSweep, baselines: Sequence[SeasonSimulation]) -> Iterator[float]:
    """Fill the cells in place from each station's baseline, yielding the share done after each."""
    comparable, done = [_comparable_seasons(sweep, baseline) for baseline in baselines], 0
    for (row, warming), (at, baseline) in product(enumerate(sweep.warmings), enumerate(baselines)):
        station, warmed = baseline.station, replace(baseline.scenario, warming=warming)
        temperature, salinity = warmed.apply(station)
        development = CumulativeDevelopment(temperature, salinity, baseline.biology)
        for column, shift in enumerate(sweep.shifts):
            scenario = replace(warmed, hatch_shift=int(shift))
            simulation = SeasonSimulation(station, baseline.schedule, scenario, development)
            seasons = comparable[at] & simulation.complete
            sweep.seasons[at, row, column] = seasons.sum()
            if seasons.any():
                for means, values in (
                    (sweep.mean_days, simulation.days),
                    (sweep.survival, simulation.cohorts.survival),
                    (sweep.survival_without_d2, simulation.cohorts.survival_without_d2),
                ):
                    means[at, row, column] = simulation.mean(values)[seasons].mean()
            done += 1
            yield done / sweep.seasons.size


def _comparable_seasons(sweep: ScenarioSweep, baseline: SeasonSimulation) -> Mask:
    """The seasons that can be used in all the sweep's corners, or else the baseline's."""
    seasons = baseline.used.copy()
    for warming, shift in product(sweep.warmings[[0, -1]], sweep.shifts[[0, -1]]):
        scenario = replace(baseline.scenario, warming=warming, hatch_shift=int(shift))
        corner = baseline.with_scenario(scenario)
        seasons &= corner.used & corner.complete
    return seasons if seasons.any() else baseline.used
