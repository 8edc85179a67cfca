"""Grouping the dates of captures into sampling occasions."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints

OccasionKind = Literal["day", "trip", "month", "breaks"]


@dataclass(frozen=True)
class OccasionRule:
    kind: OccasionKind = "day"
    # A trip ends after more than this many days from one date to the next.
    trip_gap_days: int = 3
    # The days, since 1970, on which new occasions start.
    breaks: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Occasions:
    # Each row's occasion, from 0.
    of_row: Ints
    # Each occasion's first date, and the mean of its dates, in days since 1970.
    starts: Floats
    times: Floats
    rule: OccasionRule

    def __len__(self) -> int:
        return len(self.starts)

    def of_days(self, days: Floats, dates: Floats) -> Ints:
        """The occasion of each of some other days, or −1. `dates` are those of the rows.

        It is that of the nearest of those dates, if the rule would put the two together.
        """
        own, first = np.unique(np.floor(dates), return_index=True)
        nearest = np.searchsorted((own[1:] + own[:-1]) / 2, np.floor(days))
        together = group_occasions(np.append(own, days), self.rule).of_row
        is_with = together[len(own) :] == together[nearest]
        return np.where(is_with, self.of_row[first[nearest]], -1)


def group_occasions(dates: Floats, rule: OccasionRule) -> Occasions:
    days, day_of_row = np.unique(np.floor(dates), return_inverse=True)
    keys: Array = days
    match rule.kind:
        case "trip":
            keys = np.cumsum(np.diff(days, prepend=days[:1]) > rule.trip_gap_days)
        case "month":
            keys = days.astype(np.int64).astype("datetime64[D]").astype("datetime64[M]")
        case "breaks":
            keys = np.searchsorted(rule.breaks, days, side="right")
    _, first, of_day = np.unique(keys, return_index=True, return_inverse=True)
    return Occasions(
        of_day[day_of_row], days[first], np.bincount(of_day, days) / np.bincount(of_day), rule
    )
