"""The daily model of Moloney, Botsford and Largier (1994), for every cohort at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.larvae import dungeness
from crabwise.core.larvae.rearing import LarvalBiology, Rows

# Fifty steps of 1/50 reach 1, however their sum was rounded.
_ROUND_OFF = 1e-9


@dataclass(frozen=True, eq=False)
class Cohorts:
    """NaN stands for whatever lies outside the record."""

    # For each cohort, its age in days at the end of each zoeal stage and, last, at settlement.
    ages: Floats
    survival: Floats
    survival_without_d2: Floats
    # The first day that no zoea survives, counted from the record's start; NaN if it met none.
    killed_on: Floats


class CumulativeDevelopment:
    """Running sums over a daily record, whose differences give any cohort's life.

    Each day a larva develops by 1/τ, and a zoea survives with chance p^(1/τ). Temperature, in °C,
    and salinity, in ppt, have shape (days,).
    """

    def __init__(self, temperature: Floats, salinity: Floats, biology: LarvalBiology) -> None:
        self.biology = biology
        rate = 1 / biology.days.interpolate(temperature, salinity)
        p = biology.survival.interpolate(temperature, salinity)
        self._developed = np.append(0, rate.cumsum())
        # Lethal days are kept apart: log 0 in a running sum would spoil every later cohort.
        self._log_survival = np.append(0, (np.log(np.where(p > 0, p, 1)) * rate).cumsum())
        self._lethal_days = np.append(np.flatnonzero(p <= 0), len(p))

    def follow(self, hatch: Ints, all_stages: bool = True) -> Cohorts:
        """Without `all_stages`, the only ages are those at megalopa and at settlement."""
        length = len(self._developed) - 1
        start, thresholds = (
            hatch.clip(0, length),
            self.biology.thresholds[0 if all_stages else -2 :],
        )
        ends = np.searchsorted(
            self._developed, self._developed[start] + thresholds[:, None] - _ROUND_OFF
        )
        ages = np.where((ends <= length) & (hatch >= 0), ends - start, np.nan).T
        megalopa = np.minimum(ends[-2], length)
        lethal = self._lethal_days[np.searchsorted(self._lethal_days, start)]
        killed = (lethal < megalopa) & (hatch >= 0)
        alive = np.exp(self._log_survival[megalopa] - self._log_survival[start]) * ~killed
        alive[np.isnan(ages[:, -1])] = np.nan
        natural = np.exp(-self.biology.mortality * ages[:, -1])
        return Cohorts(ages, alive * natural, alive, np.where(killed, lethal, np.nan))


def ages_in_constant_water(days_to_megalopa: Floats, thresholds: Floats) -> Floats:
    """The whole days needed to reach each threshold at each τ. Shape (τ, thresholds)."""
    return np.asarray(np.ceil(np.outer(days_to_megalopa, thresholds - _ROUND_OFF)))


def follow_cohorts(
    temperature: ArrayLike,
    salinity: ArrayLike,
    hatch_days: ArrayLike,
    *,
    days_to_megalopa: Rows = dungeness.FITTED_DAYS,
    survival_to_megalopa: Rows = dungeness.ASSUMED_SURVIVAL,
    stage_ends: Sequence[float] = dungeness.STAGE_ENDS,
    settles_at: float = dungeness.SETTLES_AT,
    mortality: float = dungeness.MORTALITY,
) -> Cohorts:
    """Follow a cohort from each of `hatch_days`, counted from 0, through a daily record.

    The record is in °C and ppt and has no gaps; one salinity stands for a constant. The tables
    have rows of temperature, salinity and value. The default survival table is an assumption.
    """
    water = np.array(np.broadcast_arrays(temperature, salinity), dtype=float)
    hatch = np.atleast_1d(np.asarray(hatch_days, dtype=float))
    if water.ndim != 2 or not np.isfinite(water).all():
        raise InputError("The record must have a temperature and a salinity for every day.")
    if (hatch != np.round(hatch)).any():
        raise InputError("Hatch days must be whole numbers.")
    biology = LarvalBiology.from_tables(
        days_to_megalopa, survival_to_megalopa, stage_ends, settles_at, mortality
    )
    return CumulativeDevelopment(water[0], water[1], biology).follow(hatch.astype(np.int64))
