"""Catch per trap-night, with the empty traps counted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.stats.estimate import Estimate, V
from crabwise.core.stats.groups import (
    distinct_in_columns,
    factorize_columns,
    group_sums,
    representative_rows,
)
from crabwise.core.stats.intervals import Z, poisson_interval, t_quantile

# Soaks that differ by less than this factor cannot move a rate far.
_SOAK_CONTRAST = 1.5
# Two years can be compared if this share of their effort falls in the same months and sites.
ALIKE_EFFORT = 0.7


@dataclass(frozen=True, eq=False)
class CatchRate(Generic[V]):
    # Animals per trap-night.
    rate: Estimate[V]
    catch: V
    trap_nights: V
    # The number of traps hauled.
    hauls: V


def pooled_rate(
    hauls: TrapHauls, catch: Floats, among: Ints | slice = slice(None)
) -> CatchRate[float]:
    """The rate over some or all of the hauls. `catch` has shape (hauls,)."""
    rates = pooled_rates(hauls, catch, np.zeros(len(catch), np.int64), among)
    totals = (float(each[0]) for each in (rates.catch, rates.trap_nights, rates.hauls))
    return CatchRate(rates.rate.at(0), *totals)


def pooled_rates(
    hauls: TrapHauls, catch: Floats, group: Ints, among: Ints | slice = slice(None)
) -> CatchRate[Floats]:
    """The rate of each group of hauls, numbered from 0, with an interval from its own scatter.

    Traps on one day share its weather and tide, so days are the replicates if there are three.
    """
    catch, effort, group = catch[among], hauls.trap_nights[among], group[among]
    pairs, day = distinct_in_columns(group, hauls.day[among])
    has_days = group_sums(pairs[:, 0].astype(np.int64)) >= 3
    own = np.where(has_days[group], day, len(pairs) + np.arange(len(day)))
    replicate = distinct_in_columns(own)[1]
    replicates = group_sums(replicate, catch), group_sums(replicate, effort)
    inflation = _inflate(*_pearson(*replicates, group[representative_rows(replicate)]))
    totals = group_sums(group, catch), group_sums(group, effort)
    return CatchRate(_rate(*totals, inflation), *totals, group_sums(group, hauls.traps[among]))


@dataclass(frozen=True)
class SoakEffect:
    """The rates of the hauls that soaked for up to so many nights, and for longer."""

    nights: float
    short: CatchRate[float]
    long: CatchRate[float]


def find_saturation(hauls: TrapHauls, catch: Floats) -> SoakEffect | None:
    """If soaks above the mean catch less per night, by more than both intervals allow."""
    soak = hauls.trap_nights / hauls.traps
    is_long = soak > soak.mean()
    if min(is_long.sum(), (~is_long).sum()) < 3:
        return None
    if soak[is_long].mean() < _SOAK_CONTRAST * soak[~is_long].mean():
        return None
    short, long = (pooled_rate(hauls, catch, np.flatnonzero(rows)) for rows in (~is_long, is_long))
    is_lower = long.rate.high < short.rate.low
    return SoakEffect(float(soak[~is_long].max()), short, long) if is_lower else None


def may_hide_empty_hauls(catch: Floats) -> bool:
    """Where a tenth of the hauls on record took one animal, others probably took none."""
    return bool(np.mean(catch[catch > 0] == 1) >= 0.1) if (catch > 0).any() else False


def find_periods_without_empties(period: Ints, catch: Floats) -> Ints:
    """Those that show no empty haul though others do, where neither chance nor plenty explains it.

    Chance is the hypergeometric law. A Poisson catch of mean m has 1/m as many zeros as ones.
    """
    period, catch = period[~np.isnan(catch)], catch[~np.isnan(catch)]
    lacks = ~np.isin(period, period[catch == 0])
    if lacks.all() or not lacks.any():
        return np.asarray(period[:0])
    drawn = np.arange(np.sum(catch == 0))
    by_chance = np.prod((np.sum(~lacks) - drawn) / (len(catch) - drawn))
    expected = np.sum(catch[lacks] == 1) / catch[lacks].mean()
    return np.unique(period[lacks]) if by_chance < 0.01 and expected >= 1 else period[:0]


def effort_overlap(kind: Ints, effort: Floats, parts: Sequence[Mask]) -> float:
    """The share of effort that all the parts spent alike: in the same months, for instance."""
    totals = (group_sums(kind[rows], effort[rows], kind.max() + 1) for rows in parts)
    return float(np.min([each / each.sum() for each in totals], axis=0).sum())


def daily_rates(hauls: TrapHauls, catch: Floats, day: Ints) -> CatchRate[Floats]:
    """The rate on each day. `catch` and `day`, which numbers the days from 0, have shape (hauls,).

    A day has too few traps to judge their scatter by, so that is pooled over all days.
    """
    totals = group_sums(day, catch), group_sums(day, hauls.trap_nights)
    rate = _rate(*totals, _inflation(catch, hauls.trap_nights, day))
    return CatchRate(rate, *totals, group_sums(day, hauls.traps))


def period_rates(hauls: TrapHauls, catch: Floats, period: Ints) -> CatchRate[Floats]:
    """As `daily_rates`, for groups of hauls that may span a few days, such as months.

    The scatter is that of a group's hauls or, if it is more and has 2 df, that of its days.
    """
    day = factorize_columns([period, hauls.day], len(period))
    period_of_day = period[np.unique(day, return_index=True)[1]]
    inflation = _inflation(catch, hauls.trap_nights, period)
    if len(period_of_day) - (period.max() + 1) >= 2:
        days = group_sums(day, catch), group_sums(day, hauls.trap_nights), period_of_day
        inflation = max(inflation, _inflation(*days))
    totals = group_sums(period, catch), group_sums(period, hauls.trap_nights)
    return CatchRate(_rate(*totals, inflation), *totals, group_sums(period, hauls.traps))


def _pearson(catch: Floats, effort: Floats, group: Ints) -> tuple[Floats, Floats]:
    """Each group's χ² about its own rate, and the df. Both are 0 for a group without a catch."""
    totals = group_sums(group, catch)
    rows = totals[group] > 0
    expected = (effort * totals[group] / group_sums(group, effort)[group])[rows]
    chi_square = group_sums(group[rows], (catch[rows] - expected) ** 2 / expected, len(totals))
    return chi_square, (group_sums(group) - 1) * (totals > 0)


def _inflate(chi_square: Floats, df: Floats) -> Floats:
    """c = χ²/df·(t/z)², and at least 1. Student's t allows for χ²/df being an estimate."""
    distinct, which = np.unique(np.maximum(df, 1), return_inverse=True)
    factor = ((t_quantile(distinct) / Z) ** 2 / distinct)[which]
    return np.where(df > 0, np.maximum(chi_square * factor, 1), 1.0)


def _inflation(catch: Floats, effort: Floats, group: Ints) -> float:
    """Pooled over the groups."""
    chi_square, df = (each.sum(keepdims=True) for each in _pearson(catch, effort, group))
    return float(_inflate(chi_square, df)[0])


def _rate(catch: Floats, effort: Floats, inflation: Floats | float) -> Estimate[Floats]:
    """C/E, with the exact Poisson limits (Garwood 1936) of the count C/c, multiplied by c/E."""
    count = catch / inflation
    rate = poisson_interval(count).scaled(inflation / effort)
    # A catch that is worth less than one independent animal sets no lower limit. The value is
    # worked out afresh, since dividing and multiplying by c would leave rounding error in it.
    return replace(rate, value=catch / effort, low=rate.low * (count >= 1))
