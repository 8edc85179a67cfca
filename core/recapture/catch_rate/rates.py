"""Catch per trap-night, with the empty traps counted."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Data
from crabwise.core.arrays import Array, Floats, Ints, Mask
from crabwise.core.recapture.log.occasions import iso_dates
from crabwise.core.recapture.log.traps import hauls_in
from crabwise.core.stats.groups import grouped
from crabwise.core.stats.intervals import Z, poisson_interval, t_quantile
from crabwise.core.words import counted, listed, named


@dataclass(frozen=True, eq=False)
class Hauls:
    day: Floats
    site: Array
    trap: Array
    nights: Floats
    # For each animal in the log, its haul; −1 if the effort sheet has none for it.
    of_animal: Ints

    def catch(self, animals: Mask) -> Floats:
        counted_in = self.of_animal[animals & (self.of_animal >= 0)]
        return np.bincount(counted_in, minlength=len(self.day)).astype(float)


def hauls_of(log: Data, effort: Data) -> Hauls:
    """Animals are matched to hauls by date, and by site and trap where both sheets name them."""
    if len(effort):
        source, rows = effort, np.arange(len(effort))
        nights = np.nan_to_num(effort["nights"], nan=1) * np.nan_to_num(effort["traps"], nan=1)
    else:
        source, (rows, nights) = log, hauls_in(log.columns)
    shared = [
        name for name in ("site", "trap") if (source[name] != "").any() and (log[name] != "").any()
    ]

    def keys(data: Data, at: Ints) -> list[Array]:
        return [np.floor(data["date"][at]), *(data[name][at] for name in shared)]

    # Hauls that the log cannot tell apart are one haul, with all their nights.
    hauls = grouped(keys(source, rows), len(rows))
    number = {key: at for at, key in enumerate(hauls)}
    of_animal = [number.get(key, -1) for key in zip(*keys(log, np.arange(len(log))), strict=True)]

    def common(name: str) -> Array:
        labels = (set(source[name][rows[at]]) for at in hauls.values())
        return np.array([each.pop() if len(each) == 1 else "" for each in labels], dtype=object)

    days, totals = (
        np.array([key[0] for key in hauls]),
        np.array([nights[at].sum() for at in hauls.values()]),
    )
    return Hauls(days, common("site"), common("trap"), totals, np.array(of_animal))


def _scatter(catch: Floats, nights: Floats) -> tuple[float, int]:
    """Pearson's χ² about a common rate, and its degrees of freedom."""
    expected = nights * catch.sum() / nights.sum()
    return (
        (float(((catch - expected) ** 2 / expected).sum()), len(catch) - 1)
        if catch.any()
        else (0.0, 0)
    )


def _rate(catch: float, nights: float, statistic: float, degrees: int) -> dict[str, Any]:
    """An exact Poisson interval on a count deflated by how much more than Poisson it varies."""
    inflation = (
        max(statistic / degrees * float(t_quantile(np.array(degrees)) / Z) ** 2, 1)
        if degrees
        else 1
    )
    low, high = poisson_interval(np.array(catch / inflation))
    ends = {
        "rate_low": float(low) * inflation / nights,
        "rate_high": float(high) * inflation / nights,
    }
    return {"catch": catch, "trap_nights": nights, "rate": catch / nights, **ends}


def overall(hauls: Hauls, catch: Floats, among: Ints) -> dict[str, Any]:
    """Traps on one day share its weather and tide, so several days are the replicates."""
    day = np.unique(hauls.day[among], return_inverse=True)[1]
    units = day if day.max() >= 2 else np.arange(len(among))
    catches, nights = (
        np.bincount(units, values[among]).astype(float) for values in (catch, hauls.nights)
    )
    return _rate(catches.sum(), nights.sum(), *_scatter(catches, nights))


def by_date(hauls: Hauls, catch: Floats) -> list[dict[str, Any]]:
    """A day has too few traps to judge their scatter by, so that is pooled over all days."""
    days = sorted(grouped([hauls.day], len(catch)).values(), key=lambda at: hauls.day[at[0]])
    statistic, degrees = np.sum([_scatter(catch[at], hauls.nights[at]) for at in days], axis=0)
    return [
        {"day": hauls.day[at[0]], "date": iso_dates(hauls.day[at[:1]])[0]}
        | _rate(catch[at].sum(), hauls.nights[at].sum(), statistic, int(degrees))
        for at in days
    ]


def doubts(hauls: Hauls, log: Data, effort: Data) -> Iterator[str]:
    if not len(effort) and (log["trap"] == "").all():
        yield (
            "The log names no traps and there is no effort sheet, so each date counts as one trap."
        )
    elif not len(effort):
        yield (
            "With no effort sheet, traps that came up empty are not counted, so the rates may "
            "be too high."
        )
    if (lost := hauls.of_animal < 0).any():
        yield (
            f"The effort sheet has no haul for {counted(int(lost.sum()), 'animal')} "
            f"({named('row', log.row_numbers[lost])}), left out of the rates."
        )
    names = set(log["trap"].tolist())
    if alike := sorted(
        f"“{a}” and “{b}”"
        for a in names
        if a.isdigit()
        for b in names
        if b != a and b[1:] == a and b[0].isalpha()
    ):
        yield f"These may be one trap, but are counted as two: {listed(alike)}."
