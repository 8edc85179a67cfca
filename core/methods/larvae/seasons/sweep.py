"""Every warming with every shift of the hatching window, over all stations and seasons."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.methods.larvae.seasons import tables
from crabwise.core.methods.larvae.seasons.simulation import Seasons, course_at, simulate
from crabwise.core.methods.larvae.species import Species

MEASURES = ("mean_days", "survival", "survival_without_d2", "seasons")
_MOST_STEPS = 400


@dataclass(frozen=True, eq=False)
class Sweep:
    stations: list[str]
    warmings: Floats
    shifts: Floats
    # By measure, station, warming and shift. NaN until it has been worked out.
    cells: Floats

    @classmethod
    def planned(cls, stations: Sequence[Seasons], settings: Mapping[str, Any]) -> "Sweep":
        warmings, shifts = _steps(settings, "warming"), _steps(settings, "shift")
        cells = np.full((len(MEASURES), len(stations), len(warmings), len(shifts)), np.nan)
        return cls([seasons.station.name for seasons in stations], warmings, shifts, cells)

    def so_far(self) -> "Sweep":
        return replace(self, cells=self.cells.copy())

    def table(self) -> Table:
        done = ~np.isnan(self.cells[-1])
        station, warming, shift = np.nonzero(done)
        columns = {
            "station": np.array(self.stations, object)[station],
            "warming": self.warmings[warming],
            "hatch_shift": self.shifts[shift],
            **dict(zip(MEASURES, self.cells[:, done], strict=True)),
        }
        return tables.SWEEP.from_columns(columns, note="Means over the seasons of each station.")


def _steps(settings: Mapping[str, Any], name: str) -> Floats:
    low, high, step = (settings[f"sweep_{name}_{part}"] for part in ("from", "to", "step"))
    count = int(abs(high - low) / step + 1e-9) + 1
    if count > _MOST_STEPS:
        raise InputError(f"A sweep can have {_MOST_STEPS} steps each way. Take a larger step.")
    steps: Floats = (min(low, high) + step * np.arange(count, dtype=float)).round(10)
    return steps


def fill(sweep: Sweep, stations: Sequence[Seasons], species: Species) -> Iterator[float]:
    """Work out the cells, yielding the share done after each."""
    compared, done = [_lasting(sweep, seasons, species) for seasons in stations], 0
    for row, warming in enumerate(sweep.warmings):
        for at, base in enumerate(stations):
            warmed = base.scenario._replace(warming=warming)
            course = course_at(base.station, species, warmed)
            for column, shift in enumerate(sweep.shifts):
                scenario = warmed._replace(hatch_shift=int(shift))
                seasons = Seasons(base.station, base.hatching, scenario, course)
                own, cohorts = compared[at] & seasons.complete, seasons.cohorts
                means = (
                    seasons.mean(values)[own].mean() if own.any() else np.nan
                    for values in (seasons.days, cohorts.survival, cohorts.survival_without_d2)
                )
                sweep.cells[:, at, row, column] = (*means, own.sum())
                yield (done := done + 1) / sweep.cells[0].size


def _lasting(sweep: Sweep, base: Seasons, species: Species) -> Mask:
    """The seasons that can be used in all the sweep's corners, so that its cells compare."""
    lasting = base.used.copy()
    for warming in sweep.warmings[[0, -1]]:
        for shift in sweep.shifts[[0, -1]]:
            scenario = base.scenario._replace(warming=warming, hatch_shift=int(shift))
            corner = simulate(base.station, base.hatching, species, scenario)
            lasting &= corner.used & corner.complete
    return lasting if lasting.any() else base.used
