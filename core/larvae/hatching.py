"""When larvae hatch: a cohort on each day of a window that comes round every year."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.dates import day_in_years, year_of

HatchShape = Literal["even", "normal", "early", "late"]
# The share of a season's temperatures that must have been observed, unless another is chosen.
USUAL_COVERAGE = 0.7


@dataclass(frozen=True)
class HatchWindow:
    # Its first and last days, written as 12-01. A season is named for the year of the last.
    start: str
    end: str
    shape: HatchShape = "even"
    # None is as far as the record goes.
    first_year: int | None = None
    last_year: int | None = None
    # A season is used if at least this share of its temperatures was observed.
    least_coverage: float = USUAL_COVERAGE


@dataclass(frozen=True, eq=False)
class HatchSchedule:
    """The cohorts of every season, laid end to end, before any shift of the window."""

    window: HatchWindow
    # Shape (seasons,): each one's year, and the index of its first cohort.
    years: Ints
    starts: Ints
    # Shape (cohorts,): each one's season, its day since 1970, and its share of the season's larvae.
    season: Ints
    day: Ints
    weight: Floats


def schedule_hatching(window: HatchWindow, first_day: int, last_day: int) -> HatchSchedule:
    """For every season that a shift could bring into a record between those days."""
    first, last = year_of(np.array([first_day, last_day]))
    first, last = max(first - 1, window.first_year or 0), min(last + 2, window.last_year or 9999)
    years = np.arange(first, last + 1)
    opening = day_in_years(years - (window.start > window.end), window.start)
    lengths = day_in_years(years, window.end) - opening + 1
    season, starts = np.arange(len(years)).repeat(lengths), lengths.cumsum() - lengths
    elapsed = np.arange(len(season)) - starts[season]
    rate = _hatching_rate((elapsed + 0.5) / lengths[season], window.shape)
    weight = rate / np.bincount(season, rate)[season]
    return HatchSchedule(window, years, starts, season, opening[season] + elapsed, weight)


def _hatching_rate(fraction: Floats, shape: HatchShape) -> Floats:
    """At each fraction of the way through the window. The normal curve is cut off at ±2 SD."""
    match shape:
        case "even":
            return np.ones(len(fraction))
        case "normal":
            return np.asarray(np.exp(-0.5 * ((fraction - 0.5) / 0.25) ** 2))
        case "early":
            return 1 - fraction
        case "late":
            return fraction
