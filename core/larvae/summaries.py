"""Simulated seasons summed up, and compared between stations and scenarios."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import mean_and_se, t_interval
from crabwise.core.stats.multiple_comparisons import MOST_COMPARED, compare_means

# With fewer seasons than this, there is no telling how much each resembles the next.
ENOUGH_SEASONS = 10


@dataclass(frozen=True, eq=False)
class SeasonMeans:
    """Means over the larvae of each of some seasons. Shape (seasons,)."""

    mean_days: Floats
    megalopa_days: Floats
    survival: Floats
    survival_without_d2: Floats


@dataclass(frozen=True, eq=False)
class SeasonSummary(SeasonMeans):
    """Of each season that is used. Settlement is in days since 1970."""

    station: str
    year: Ints
    min_days: Floats
    max_days: Floats
    cv_percent: Floats
    megalopa_min_days: Floats
    megalopa_max_days: Floats
    mean_settlement: Floats
    first_settlement: Floats
    last_settlement: Floats
    cohorts: Floats
    killed_cohorts: Floats
    unfinished_cohorts: Floats
    # The shares of its days that had a temperature, and a salinity.
    observed: Floats
    salinity_observed: Floats
    # The share of its temperatures that lie in long gaps.
    long_gaps: Floats

    @property
    def variability_percent(self) -> float:
        """The index of Moloney and others (1994): the range of the means over its midpoint."""
        low, high = self.mean_days.min(), self.mean_days.max()
        return float(100 * (high - low) / ((high + low) / 2))


@dataclass(frozen=True)
class LongTermMeans:
    seasons: int
    mean_days: Estimate[float]
    megalopa_days: Estimate[float]
    survival: Estimate[float]
    survival_without_d2: float


@dataclass(frozen=True)
class StageAges:
    """Of one stage, in days, over the seasons used. The last stage is the megalopa."""

    # The mean age at its end, and the youngest and oldest of any cohort.
    age: Estimate[float]
    min_age: float
    max_age: float
    duration: float


@dataclass(frozen=True)
class StationAnova:
    f: float
    df: int
    residual_df: int
    p: float
    # Each station's Student–Newman–Keuls letters. Empty if there are more than MOST_COMPARED.
    letters: list[str]


def average_cohorts(simulation: SeasonSimulation, seasons: Mask) -> SeasonMeans:
    # Rounded, so that seasons of equal ages have equal means.
    return SeasonMeans(
        simulation.mean(simulation.days)[seasons].round(10),
        simulation.mean(simulation.megalopa_days)[seasons].round(10),
        simulation.mean(simulation.cohorts.survival)[seasons],
        simulation.mean(simulation.cohorts.survival_without_d2)[seasons],
    )


def summarize_seasons(simulation: SeasonSimulation) -> SeasonSummary:
    used, days = simulation.used, simulation.days
    megalopa, settlement = simulation.megalopa_days, simulation.settlement_day
    killed = simulation.finished & ~np.isnan(simulation.cohorts.killed_on)
    return SeasonSummary(
        **vars(average_cohorts(simulation, used)),
        station=simulation.station.name,
        year=simulation.years[used],
        min_days=simulation.min(days)[used],
        max_days=simulation.max(days)[used],
        cv_percent=(100 * simulation.sd(days) / simulation.mean(days))[used],
        megalopa_min_days=simulation.min(megalopa)[used],
        megalopa_max_days=simulation.max(megalopa)[used],
        mean_settlement=simulation.mean(settlement)[used],
        first_settlement=simulation.min(settlement)[used],
        last_settlement=simulation.max(settlement)[used],
        cohorts=simulation.sum(simulation.finished)[used],
        killed_cohorts=simulation.sum(killed)[used],
        unfinished_cohorts=simulation.sum(simulation.unfinished)[used],
        observed=simulation.coverage()[used],
        salinity_observed=simulation.coverage("salinity")[used],
        long_gaps=simulation.long_gap_share()[used],
    )


def average_seasons(*stations: SeasonMeans) -> LongTermMeans:
    """Means with t intervals. A season is one value, since its cohorts share their water.

    Stations are not replicates of each other, so the mean of several has no interval.
    """

    def average(samples: list[Floats], most: float = np.inf) -> Estimate[float]:
        mean = _serial_mean_interval(np.concatenate(samples))
        return mean.clipped(0, most) if len(samples) == 1 else Estimate(mean.value)

    return LongTermMeans(
        sum(len(each.survival) for each in stations),
        average([each.mean_days for each in stations]),
        average([each.megalopa_days for each in stations]),
        average([each.survival for each in stations], most=1),
        float(np.concatenate([each.survival_without_d2 for each in stations]).mean()),
    )


def summarize_stages(simulation: SeasonSimulation) -> list[StageAges]:
    """The simulation must have followed all stages."""
    stages: list[StageAges] = []
    for ages in simulation.cohorts.ages.T:
        age = _serial_mean_interval(simulation.mean(ages)[simulation.used].round(10)).clipped(0)
        each, start = ages[simulation.used_cohorts], stages[-1].age.value if stages else 0
        stages.append(StageAges(age, each.min(), each.max(), age.value - start))
    return stages


def _serial_mean_interval(values: Floats) -> Estimate[float]:
    """Warm years come in runs, so n of them count as n′ = n(1 − ρ)/(1 + ρ), and at least 3.

    ρ is the correlation r of each with the next, plus (1 + 3r)/n for r's bias and half a standard
    error, 1/(2√n), for its uncertainty; and at least 0.
    """
    (mean, se), count = mean_and_se(values), len(values)
    effective, deviations = float(count), values - mean
    if count >= ENOUGH_SEASONS and np.ptp(values) > 0:
        r = deviations[1:] @ deviations[:-1] / (deviations @ deviations)
        rho = max(r + (1 + 3 * r) / count + 0.5 / np.sqrt(count), 0)
        effective = max(count * (1 - rho) / (1 + rho), 3)
    return t_interval(mean, se * np.sqrt(count / effective), effective - 1)


def share_of_common_years(stations: Sequence[SeasonSummary]) -> float:
    """The years that all stations have, over those of the station with the fewest."""
    years = [set(each.year.tolist()) for each in stations]
    return len(set.intersection(*years)) / min(map(len, years))


def find_common_seasons(simulations: Iterable[SeasonSimulation]) -> Mask:
    """The seasons that all of a station's scenarios use, so that like is compared with like."""
    return np.asarray(np.all([simulation.used for simulation in simulations], axis=0))


def compare_stations(samples: Sequence[Floats], alpha: float = 0.05) -> StationAnova | None:
    """One-way ANOVA of each station's seasonal means: F = (SSB/(k − 1)) / (SSW/(n − k)).

    None for one station, or if the seasons do not vary within any.
    """
    counts = np.array([len(sample) for sample in samples])
    means = np.array([sample.mean() for sample in samples])
    df, residual_df = len(samples) - 1, int(counts.sum()) - len(samples)
    within = sum(sample.var() * len(sample) for sample in samples)
    if not df or not residual_df or within <= 1e-20 * (counts @ means**2):
        return None
    between = counts @ (means - np.average(means, weights=counts)) ** 2
    f, letters = between / df / (within / residual_df), []
    if len(samples) <= MOST_COMPARED:
        covariance = np.diag(within / residual_df / counts)
        letters = compare_means(means, covariance, residual_df, alpha).letters["snk"]
    return StationAnova(f, df, residual_df, scipy.special.fdtrc(df, residual_df, f), letters)
