"""A station's seasons under one scenario: a cohort for each day of each hatching window."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask, safe_divide
from crabwise.core.common.dates import day_in_years
from crabwise.core.larvae.development import Cohorts, CumulativeDevelopment
from crabwise.core.larvae.hatching import HatchSchedule
from crabwise.core.larvae.readings import SeaVariable
from crabwise.core.larvae.rearing import LarvalBiology
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.stats.groups import group_sums


@dataclass(frozen=True)
class LarvalScenario:
    # °C added, ppt taken away, and days by which hatching is later.
    warming: float = 0.0
    freshening: float = 0.0
    hatch_shift: int = 0

    def apply(self, station: SeaStation) -> tuple[Floats, Floats]:
        """Each day's temperature and salinity. The station must have a salinity."""
        assert station.salinity is not None
        return station.temperature.values + self.warming, station.salinity - self.freshening


AS_RECORDED = LarvalScenario()


class SeasonSimulation:
    """Arrays have shape (cohorts,) or (seasons,), as in the schedule. Dates are days since 1970."""

    def __init__(
        self,
        station: SeaStation,
        schedule: HatchSchedule,
        scenario: LarvalScenario,
        development: CumulativeDevelopment,
        all_stages: bool = False,
    ) -> None:
        """`development` is that in the station's water under the scenario."""
        self.station, self.schedule, self.scenario = station, schedule, scenario
        self.biology, self.years = development.biology, schedule.years
        self.hatch_day = schedule.day + scenario.hatch_shift
        self.cohorts: Cohorts = development.follow(self.hatch_day - station.start, all_stages)
        # From hatching to settlement.
        self.days = self.cohorts.ages[:, -1]
        self.finished = ~np.isnan(self.days)
        self.weight = schedule.weight * self.finished

    def with_scenario(
        self, scenario: LarvalScenario, all_stages: bool = False
    ) -> "SeasonSimulation":
        if scenario == self.scenario:
            return self
        return simulate_seasons(self.station, self.schedule, self.biology, scenario, all_stages)

    @property
    def megalopa_days(self) -> Floats:
        return self.days - self.cohorts.ages[:, -2]

    @property
    def settlement_day(self) -> Floats:
        """The hatching day is the first day of a larva's age."""
        return self.hatch_day + self.days - 1

    @cached_property
    def new_year(self) -> Ints:
        """For each cohort, 1 January of the year that names its season."""
        return day_in_years(self.years)[self.schedule.season]

    @cached_property
    def in_record(self) -> Mask:
        return (self.hatch_day >= self.station.start) & (self.hatch_day <= self.station.end)

    @property
    def unfinished(self) -> Mask:
        """The cohorts that hatch within the record, and have not settled when it ends."""
        return np.asarray(self.in_record & ~self.finished)

    def sum(self, values: Floats | Mask) -> Floats:
        """Over each season's cohorts."""
        return group_sums(self.schedule.season, values, len(self.years))

    def mean(self, values: Floats) -> Floats:
        """Over each season's finished cohorts, weighted by their shares of its larvae."""
        return safe_divide(self.sum(self.weight * np.nan_to_num(values)), self.sum(self.weight))

    def min(self, values: Floats) -> Floats:
        return np.fmin.reduceat(values, self.schedule.starts) if len(values) else values

    def max(self, values: Floats) -> Floats:
        return -self.min(-values)

    def sd(self, values: Floats) -> Floats:
        """√(n/(n − 1) × the weighted variance), which is the sample SD if hatching is even."""
        variance = self.mean((values - self.mean(values)[self.schedule.season]) ** 2)
        # The mean of equal ages may be off by round-off.
        variance = np.where(self.max(values) == self.min(values), 0, variance)
        count = self.sum(self.finished)
        return np.sqrt(variance * safe_divide(count, np.maximum(count - 1, 0)))

    @cached_property
    def spans(self) -> tuple[Ints, Ints]:
        """Record indices of each season's first hatch, and of the day after its last settlement."""
        first = self.min(np.where(self.finished, self.hatch_day, np.nan))
        after = self.max(self.settlement_day) + 1
        return (
            np.nan_to_num(first - self.station.start).astype(np.int64),
            np.nan_to_num(after - self.station.start).astype(np.int64),
        )

    def coverage(self, variable: SeaVariable = "temperature") -> Floats:
        """The share of each season's days that had a reading."""
        if variable not in self.station.records:
            return np.full(len(self.years), np.nan)
        first, after = self.spans
        observed = self.station.records[variable].count_observed(first, after)
        return safe_divide(observed, (after - first) * 1.0)

    def long_gap_share(self) -> Floats:
        """The share of each season's temperatures that lie in long gaps."""
        first, after = self.spans
        running = np.append(0.0, self.station.temperature.in_long_gap.cumsum())
        return safe_divide(running[after] - running[first], (after - first) * 1.0)

    def is_covered(self, least: float) -> Mask:
        """The seasons with at least that share of their temperatures observed, and at least one."""
        return self.coverage() >= max(least - 1e-12, 1e-12)

    @cached_property
    def complete(self) -> Mask:
        """The seasons whose cohorts all finished."""
        complete: Mask = self.sum(~self.finished) == 0
        return complete

    @cached_property
    def used(self) -> Mask:
        """Seasons with enough coverage. Incomplete ones are biased, so they are a last resort."""
        covered = self.is_covered(self.schedule.window.least_coverage)
        whole = covered & self.complete
        return whole if whole.any() else covered

    @cached_property
    def used_cohorts(self) -> Mask:
        """The finished cohorts of the seasons that are used."""
        return np.asarray(self.used[self.schedule.season] & self.finished)

    @cached_property
    def used_days(self) -> Mask:
        """The days of the record that lie in a season that is used."""
        size = len(self.station.temperature.days) + 1
        opened, closed = (np.bincount(ends[self.used], minlength=size) for ends in self.spans)
        return (opened - closed).cumsum()[:-1] > 0


def simulate_seasons(
    station: SeaStation,
    schedule: HatchSchedule,
    biology: LarvalBiology,
    scenario: LarvalScenario,
    all_stages: bool = False,
) -> SeasonSimulation:
    development = CumulativeDevelopment(*scenario.apply(station), biology)
    return SeasonSimulation(station, schedule, scenario, development, all_stages)
