"""A station's seasons under one scenario: a cohort for each day of each hatching window."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask, safe_divide
from crabwise.core.common.dates import day_in_years, format_season_day, year_of
from crabwise.core.common.text import count_of
from crabwise.core.larvae.development import Cohorts, Course
from crabwise.core.methods.larvae.seasons.stations import Station
from crabwise.core.methods.larvae.species import Species
from crabwise.core.stats.groups import group_sums

LEAST_OBSERVED = 0.7


class Scenario(NamedTuple):
    warming: float = 0.0
    freshening: float = 0.0
    hatch_shift: int = 0

    @property
    def label(self) -> str:
        return self.words[0].upper() + self.words[1:]

    @property
    def words(self) -> str:
        warming, freshening, shift = self
        parts = (
            warming and f"{abs(warming):g} °C {'warmer' if warming > 0 else 'cooler'}",
            freshening and f"{abs(freshening):g} ppt {'fresher' if freshening > 0 else 'saltier'}",
            shift and f"hatch {count_of(abs(shift), 'day')} {'later' if shift > 0 else 'earlier'}",
        )
        return ", ".join(part for part in parts if part) or "as recorded"


@dataclass(frozen=True, eq=False)
class Hatching:
    """A station's hatching windows, before any shift, laid end to end."""

    years: Ints
    # Where each season's cohorts start in the arrays below.
    starts: Ints
    season: Ints
    day: Ints
    # Each cohort's share of its season's larvae.
    weight: Floats

    @classmethod
    def at(cls, station: Station, settings: Mapping[str, Any]) -> "Hatching":
        first, last = year_of(np.array([station.start, station.end]))
        low, high = settings["first_year"] or 0, settings["last_year"] or 9999
        years = np.arange(max(first - 1, low), min(last + 2, high) + 1)
        opens, closes = settings["hatch_start"], settings["hatch_end"]
        opening = day_in_years(years - (opens > closes), opens)
        lengths = day_in_years(years, closes) - opening + 1
        season, starts = np.arange(len(years)).repeat(lengths), lengths.cumsum() - lengths
        into = np.arange(len(season)) - starts[season]
        weight = _shaped((into + 0.5) / lengths[season], settings["hatch_shape"])
        weight /= np.bincount(season, weight)[season]
        return cls(years, starts, season, opening[season] + into, weight)


def _shaped(part: Floats, shape: str) -> Floats:
    """The hatching rate at each part of the way through the window."""
    bell = np.exp(-0.5 * ((part - 0.5) / 0.25) ** 2)
    found: Floats = {"even": np.ones(len(part)), "normal": bell, "early": 1 - part, "late": part}[
        shape
    ]
    return found


def course_at(station: Station, species: Species, scenario: Scenario) -> Course:
    assert station.salinity is not None
    temperature = station.temperature.values + scenario.warming
    return Course(temperature, station.salinity - scenario.freshening, species)


class Seasons:
    """Arrays have a value for each cohort, or for each of `hatching.years`."""

    def __init__(
        self,
        station: Station,
        hatching: Hatching,
        scenario: Scenario,
        course: Course,
        stages: bool = False,
    ) -> None:
        self.station, self.hatching, self.scenario = station, hatching, scenario
        self.years, self.hatched = hatching.years, hatching.day + scenario.hatch_shift
        self.cohorts: Cohorts = course.cohorts(self.hatched - station.start, stages)
        self.days = self.cohorts.ages[:, -1]
        self.finished = ~np.isnan(self.days)
        self.weight = hatching.weight * self.finished

    @property
    def megalopa_days(self) -> Floats:
        return self.days - self.cohorts.ages[:, -2]

    @property
    def settled(self) -> Floats:
        """The hatching day is the first day of a larva's age."""
        return self.hatched + self.days - 1

    @cached_property
    def new_year(self) -> Ints:
        """For each cohort, 1 January of the year that names its season."""
        return day_in_years(self.years)[self.hatching.season]

    @cached_property
    def in_record(self) -> Mask:
        return (self.hatched >= self.station.start) & (self.hatched <= self.station.end)

    def total(self, values: Floats | Mask) -> Floats:
        return group_sums(self.hatching.season, values, len(self.years))

    def mean(self, values: Floats) -> Floats:
        """Over each season's finished cohorts, by how many larvae each stands for."""
        return safe_divide(self.total(self.weight * np.nan_to_num(values)), self.total(self.weight))

    def usual_settlement(self, seasons: Mask) -> str:
        """The day of the year on which larvae settle, on average over these seasons."""
        return format_season_day(self.mean(self.settled - self.new_year)[seasons].mean())

    def least(self, values: Floats) -> Floats:
        return np.fmin.reduceat(values, self.hatching.starts) if len(values) else values

    def most(self, values: Floats) -> Floats:
        return -self.least(-values)

    def sd(self, values: Floats) -> Floats:
        """The sample SD, if hatching is even."""
        variance = self.mean((values - self.mean(values)[self.hatching.season]) ** 2)
        # The mean of equal ages may be off by round-off.
        variance = np.where(self.most(values) == self.least(values), 0, variance)
        count = self.total(self.finished)
        return np.sqrt(variance * safe_divide(count, np.maximum(count - 1, 0)))

    @cached_property
    def spans(self) -> tuple[Ints, Ints]:
        """In the record: each season's first hatch, and the day after its last settlement."""
        hatched = np.where(self.finished, self.hatched, np.nan)
        first, last = self.least(hatched), self.most(self.settled) + 1
        start = self.station.start
        return (
            np.nan_to_num(first - start).astype(np.int64),
            np.nan_to_num(last - start).astype(np.int64),
        )

    def observed(self, measure: str = "temperature") -> Floats:
        """The share of each season's days that had a reading."""
        if measure not in self.station.records:
            return np.full(len(self.years), np.nan)
        seen = np.append(0.0, self.station.records[measure].observed.cumsum())
        first, after = self.spans
        return safe_divide(seen[after] - seen[first], (after - first) * 1.0)

    @cached_property
    def complete(self) -> Mask:
        complete: Mask = self.total(~self.finished) == 0
        return complete

    @cached_property
    def used(self) -> Mask:
        """Part of a season is biased, so it only serves where there is no whole one."""
        enough = self.observed() >= LEAST_OBSERVED - 1e-12
        whole = enough & self.complete
        return whole if whole.any() else enough

    @cached_property
    def counted(self) -> Mask:
        """The finished cohorts of the seasons that are used."""
        return self.used[self.hatching.season] & self.finished

    @property
    def lived_through(self) -> Mask:
        """The days of the record that lie in a season that is used."""
        size = len(self.station.temperature.days) + 1
        opened, closed = (np.bincount(ends[self.used], minlength=size) for ends in self.spans)
        return (opened - closed).cumsum()[:-1] > 0


def simulate(
    station: Station, hatching: Hatching, species: Species, scenario: Scenario, stages: bool = False
) -> Seasons:
    return Seasons(station, hatching, scenario, course_at(station, species, scenario), stages)
