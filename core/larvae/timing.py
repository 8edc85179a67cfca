"""Hatching and settlement by the time of year, in days since 1 January of the season's year."""

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import mean_and_sd, plus_minus_sd


def mean_settlement_day(simulation: SeasonSimulation, seasons: Mask) -> float:
    return float(simulation.mean(simulation.settlement_day - simulation.new_year)[seasons].mean())


def duration_by_hatch_day(simulation: SeasonSimulation) -> tuple[Floats, Floats]:
    """The hatch days, and the days to settlement, shape (seasons used, hatch days)."""
    schedule, used = simulation.schedule, simulation.used_cohorts
    # Counted on from the window's start, so that leap years line up.
    opening = int((simulation.hatch_day - simulation.new_year)[schedule.starts].min())
    day = (np.arange(len(schedule.day)) - schedule.starts[schedule.season] + opening)[used]
    row, first = (simulation.used.cumsum() - 1)[schedule.season[used]], int(day.min())
    grid = np.full((row.max() + 1, day.max() - first + 1), np.nan)
    grid[row, day - first] = simulation.days[used]
    # Only leap years have the window's last column.
    grid = grid[:, : np.bincount(schedule.season)[simulation.used].min()]
    return first + np.arange(float(grid.shape[1])), grid


def weekly_settlement(
    simulation: SeasonSimulation, survival: Floats, seasons: Mask
) -> tuple[Floats, Estimate[Floats]]:
    """Each week's middle day, and the share of hatched larvae that settle in it.

    The share is a mean ± SD over `seasons`, which must be in use. `survival` has shape (cohorts,).
    """
    used = simulation.finished & seasons[simulation.schedule.season]
    week = ((simulation.settlement_day - simulation.new_year)[used] // 7).astype(np.int64)
    season = simulation.schedule.season[used]
    row = (seasons.cumsum() - 1)[season]
    hatched = simulation.weight[used] / simulation.sum(simulation.weight)[season]
    middles = 7.0 * np.arange(week.min(), week.max() + 1) + 3
    settled = np.zeros((row.max() + 1, len(middles)))
    np.add.at(settled, (row, week - week.min()), hatched * survival[used])
    return middles, plus_minus_sd(*mean_and_sd(settled, 0)).clipped(0)
