"""What limits a simulation: lethal days, skipped seasons, and water beyond the rearing tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.dates import month_day
from crabwise.core.larvae.development import CumulativeDevelopment
from crabwise.core.larvae.hatching import HatchWindow, schedule_hatching
from crabwise.core.larvae.readings import SeaVariable
from crabwise.core.larvae.rearing import RearingSurface
from crabwise.core.larvae.seasons import SeasonSimulation

SkipCause = Literal["record_ends", "record_starts", "low_coverage"]
NoSeasonCause = Literal["shorter_than_life", "low_coverage", "record_ends", "misses_window"]
_SUGGESTED_DAYS = 30
# Water beyond a rearing table on a larger share of days than this could change the answer.
MOST_BEYOND_TABLE = 0.1
# A table of days that is level on a larger share of days than this flattens the seasons.
_MOST_LEVEL = 0.5
# In ppt. A table that reaches this stands for all of the open sea.
_SEA_WATER = 30


@dataclass(frozen=True, eq=False)
class LethalDays:
    """The days that killed a cohort of a season that is used, and their water."""

    date: Ints
    temperature: Floats
    salinity: Floats
    killed_cohorts: Ints
    # Whether every record has a reading on it, and whether any has a spike.
    observed: Mask
    spike: Mask
    # −1 where the water was too cold or too fresh, 1 where too warm or too salty, and else 0.
    temperature_side: Ints
    salinity_side: Ints


@dataclass(frozen=True)
class SkippedSeason:
    year: int
    cause: SkipCause
    cohorts: int
    # Those that the end of the record leaves unfinished.
    unfinished: int
    coverage: float
    least_coverage: float


@dataclass(frozen=True)
class NoSeasonDiagnosis:
    cause: NoSeasonCause
    # A window that would give the station a season, with no shift, if there is one.
    suggestion: HatchWindow | None


@dataclass(frozen=True)
class SurfaceExceedance:
    variable: SeaVariable
    side: Literal["below", "above"]
    edge: float
    # Of the days in the seasons used.
    share: float

    @property
    def is_material(self) -> bool:
        is_sea = (self.variable, self.side) == ("salinity", "above") and self.edge >= _SEA_WATER
        return bool(self.share > MOST_BEYOND_TABLE and not is_sea)


@dataclass(frozen=True)
class Plateau:
    """Temperatures within the table of days over which the time does not change."""

    low: float
    high: float
    # Of the days in the seasons used.
    share: float


def find_lethal_days(simulation: SeasonSimulation) -> LethalDays:
    """The days on which cohorts of the seasons in use were killed, with the water on each."""
    station, killed_on = simulation.station, simulation.cohorts.killed_on[simulation.used_cohorts]
    at, killed = np.unique(killed_on[~np.isnan(killed_on)].astype(np.int64), return_counts=True)
    temperature, salinity = simulation.scenario.apply(station)
    observed = np.all([record.observed[at] for record in station.records.values()], axis=0)
    spike = np.isin(at, np.concatenate([station.find_spikes(each) for each in station.records]))
    water = temperature[at], salinity[at]
    sides = _find_lethal_sides(simulation.biology.survival, *water)
    return LethalDays(at + station.start, *water, killed, observed, spike, *sides)


def _find_lethal_sides(
    survival: RearingSurface, temperature: Floats, salinity: Floats
) -> tuple[Ints, Ints]:
    """A temperature is to blame if no salinity would have saved the larvae, and the reverse.

    Where a change in either would have, both are.
    """
    if not survival.values.any():
        return np.zeros(len(temperature), np.int64), np.zeros(len(salinity), np.int64)
    any_salinity = survival.interpolate(temperature[:, None], survival.salinities).any(axis=1)
    any_temperature = survival.interpolate(survival.temperatures, salinity[:, None]).any(axis=1)
    best_temperature = np.average(survival.temperatures, weights=survival.values.sum(axis=1))
    best_salinity = np.average(survival.salinities, weights=survival.values.sum(axis=0))
    return (
        np.where(temperature < best_temperature, -1, 1) * (any_temperature | ~any_salinity),
        np.where(salinity < best_salinity, -1, 1) * (any_salinity | ~any_temperature),
    )


def find_skipped_seasons(simulation: SeasonSimulation) -> Iterator[SkippedSeason]:
    """Only those in which some cohort hatches within the record."""
    late = simulation.sum(~simulation.finished & (simulation.hatch_day >= simulation.station.start))
    cohorts, coverage = np.bincount(simulation.schedule.season), simulation.coverage()
    for at in np.flatnonzero(~simulation.used & (simulation.sum(simulation.in_record) > 0)):
        cause: SkipCause = "low_coverage"
        if not simulation.complete[at]:
            cause = "record_ends" if late[at] else "record_starts"
        year, needed = simulation.years[at], simulation.schedule.window.least_coverage
        yield SkippedSeason(year, cause, cohorts[at], int(late[at]), coverage[at], needed)


def find_exceedances(
    simulation: SeasonSimulation, surface: RearingSurface
) -> Iterator[SurfaceExceedance]:
    """The edges of a rearing table that the water passes in the seasons used."""
    temperature, salinity = simulation.scenario.apply(simulation.station)
    axes: dict[SeaVariable, tuple[Floats, Floats]] = {
        "temperature": (temperature[simulation.used_days], surface.temperatures),
        "salinity": (salinity[simulation.used_days], surface.salinities),
    }
    for variable, (values, levels) in axes.items():
        if share := np.mean(values < levels[0]):
            yield SurfaceExceedance(variable, "below", levels[0], share)
        if share := np.mean(values > levels[-1]):
            yield SurfaceExceedance(variable, "above", levels[-1], share)


def find_plateau(simulation: SeasonSimulation) -> Plateau | None:
    """The level stretch of the table of days in which the water lies on most days, if it does."""
    days, used = simulation.biology.days, simulation.used_days
    temperature, salinity = (each[used] for each in simulation.scenario.apply(simulation.station))
    # The temperatures of the table on either side of each day's, which are one beyond its edges.
    above = np.searchsorted(days.temperatures, temperature, "right")
    cooler, warmer = (days.temperatures.take(at, mode="clip") for at in (above - 1, above))
    is_level = np.isclose(days.interpolate(cooler, salinity), days.interpolate(warmer, salinity))
    is_level &= cooler < warmer
    if is_level.mean() <= _MOST_LEVEL:
        return None
    return Plateau(cooler[is_level].min(), warmer[is_level].max(), is_level.mean())


def diagnose_no_season(simulation: SeasonSimulation) -> NoSeasonDiagnosis:
    """For a simulation that uses none of its seasons."""
    station, scenario = simulation.station, replace(simulation.scenario, hatch_shift=0)
    development = CumulativeDevelopment(*scenario.apply(station), simulation.biology)
    every_day = np.arange(len(station.temperature.days))
    ages = development.follow(every_day, all_stages=False).ages[:, -1]
    cause: NoSeasonCause
    if np.isnan(ages).all():
        cause = "shorter_than_life"
    elif simulation.finished.any():
        cause = "low_coverage"
    else:
        cause = "record_ends" if simulation.in_record.any() else "misses_window"
    if window := _suggest_window(simulation, ages):
        schedule = schedule_hatching(window, station.start, station.end)
        if SeasonSimulation(station, schedule, scenario, development).used.any():
            return NoSeasonDiagnosis(cause, window)
    return NoSeasonDiagnosis(cause, None)


def _suggest_window(simulation: SeasonSimulation, ages: Floats) -> HatchWindow | None:
    """The first month of hatch days whose cohorts all settle, in water that was observed."""
    station, hatch = simulation.station, np.arange(len(ages))
    days = np.nan_to_num(ages).astype(np.int64)
    observed = station.temperature.count_observed(hatch, hatch + days)
    window = simulation.schedule.window
    fits = ~np.isnan(ages) & (observed >= window.least_coverage * days)
    if not fits.any():
        return None
    first = int(fits.argmax())
    length = int(np.append(fits[first : first + _SUGGESTED_DAYS], False).argmin())
    start, end = (month_day(station.start + day) for day in (first, first + length - 1))
    return HatchWindow(start, end, window.shape, least_coverage=window.least_coverage)
