"""Catch per trap-night, with the empty traps counted."""

from typing import Any

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.recapture.catch_rate.hauls import Hauls
from crabwise.core.methods.shared.capture_log.occasions import iso_dates
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.intervals import Z, poisson_limits, t_quantile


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
    low, high = poisson_limits(np.array(catch / inflation))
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
    rate = _rate(catches.sum(), nights.sum(), *_scatter(catches, nights))
    return rate | {"hauls": hauls.traps[among].sum()}


def by_date(hauls: Hauls, catch: Floats) -> list[dict[str, Any]]:
    """A day has too few traps to judge their scatter by, so that is pooled over all days."""
    days = sorted(group_rows([hauls.day], len(catch)).values(), key=lambda at: hauls.day[at[0]])
    statistic, degrees = np.sum([_scatter(catch[at], hauls.nights[at]) for at in days], axis=0)
    return [
        {"day": hauls.day[at[0]], "date": iso_dates(hauls.day[at[:1]])[0]}
        | {"hauls": hauls.traps[at].sum()}
        | _rate(catch[at].sum(), hauls.nights[at].sum(), statistic, int(degrees))
        for at in days
    ]
