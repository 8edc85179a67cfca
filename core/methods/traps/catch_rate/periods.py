"""The catch month by month and year by year, at all the sites and at each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.dates import month_number, year_of
from crabwise.core.common.text import natural_sort_key
from crabwise.core.methods.traps.catch_rate.composition import KindCounts, spans_years
from crabwise.core.recapture.catch_rates import CatchRate, effort_overlap, period_rates, pooled_rate
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import distinct_in_columns, factorize, group_sums

Unit = Literal["M", "Y"]


@dataclass(frozen=True, eq=False)
class CatchSeries:
    """A row for each period that has a haul, or for each site and period."""

    site: Array
    # As 2024 or 2024-05.
    period: Array
    rates: CatchRate[Floats]
    # By the name of each share.
    shares: dict[str, Estimate[Floats]]
    examined: dict[str, Floats]

    def __len__(self) -> int:
        return len(self.period)


@dataclass(frozen=True, eq=False)
class Periods:
    months: CatchSeries
    years: CatchSeries
    # None unless there are several sites.
    site_months: CatchSeries | None
    site_years: CatchSeries | None
    # Whether there are years to compare, and not one season.
    spans_years: bool
    # The share of the last two years' effort that fell in the same months, and at the same sites.
    season_overlap: float
    site_overlap: float


def name_periods(numbers: Ints, unit: Unit) -> Array:
    """From months or years since 1970."""
    return numbers.astype(f"M8[{unit}]").astype(str).astype(object)


def summarise_periods(hauls: TrapHauls, catch: Floats, kinds: Mapping[str, KindCounts]) -> Periods:
    site = factorize(hauls.site)
    labels = hauls.site[np.unique(site, return_index=True)[1]].tolist()
    order = sorted(range(len(labels)), key=lambda at: natural_sort_key(labels[at]))
    names = np.array([labels[at] or "(blank)" for at in order], object)
    numbers = {"M": month_number(hauls.day), "Y": year_of(hauls.day) - 1970}

    def series(unit: Unit, by_site: bool) -> CatchSeries:
        keys, group = distinct_in_columns(np.argsort(order)[site] * by_site, numbers[unit])
        of_site, period = keys.astype(np.int64).T
        counted = {} if by_site else kinds
        return CatchSeries(
            names[of_site] if by_site else np.full(len(keys), "", object),
            name_periods(period, unit),
            period_rates(hauls, catch, group),
            {name: each.shares(hauls, group) for name, each in counted.items()},
            {name: group_sums(group, each.examined) for name, each in counted.items()},
        )

    # A year has dates enough of its own, and so gets the interval that a filter would give it.
    years, rows = series("Y", False), [numbers["Y"] == each for each in np.unique(numbers["Y"])]
    yearly = Estimate.stack(pooled_rate(hauls, catch, np.flatnonzero(each)).rate for each in rows)

    # A year of one month is the same hauls, and must not have two intervals.
    months = series("M", False)
    _, year, count = np.unique(months.period.astype("U4"), return_inverse=True, return_counts=True)
    if spans_years(hauls.day):
        monthly = Estimate.stack(
            yearly.at(own) if count[own] == 1 else months.rates.rate.at(at)
            for at, own in enumerate(year.tolist())
        )
        months = replace(months, rates=replace(months.rates, rate=monthly))
    return Periods(
        months,
        replace(years, rates=replace(years.rates, rate=yearly)),
        series("M", True) if len(names) > 1 else None,
        series("Y", True) if len(names) > 1 else None,
        spans_years(hauls.day),
        effort_overlap(numbers["M"] % 12, hauls.trap_nights, rows[-2:]),
        effort_overlap(site, hauls.trap_nights, rows[-2:]),
    )
