"""Grouping a log's dates into occasions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.settings import Choice, DateList, Number
from crabwise.core.common.arrays import Array, Floats, Ints

FOR_LOG = {"layout": ("log",)}
OCCASION_SETTINGS = (
    Choice(
        name="occasions",
        label="One occasion is",
        default="day",
        options={
            "day": "A day",
            "trip": "A trip",
            "month": "A month",
            "breaks": "Between chosen dates",
        },
        when=FOR_LOG,
        help="An animal counts once on an occasion, which should be short beside the time "
        "between them.",
        source="Each date in the log",
    ),
    Number(
        name="trip_gap_days",
        label="A trip ends after a gap of",
        unit="days",
        default=3,
        low=1,
        whole=True,
        when={**FOR_LOG, "occasions": ("trip",)},
        help="This many days in a row with no captures part one trip from the next.",
        source="Longer than a weekend",
    ),
    DateList(
        name="breaks",
        label="New occasions start on",
        default=(),
        when={**FOR_LOG, "occasions": ("breaks",)},
        help="Dates, with semicolons between them.",
        source="Your own",
    ),
)


@dataclass(frozen=True, eq=False)
class Occasions:
    # Each row's occasion, from 0.
    of_row: Ints
    # Each occasion's first date, and the mean of its dates.
    starts: Floats
    times: Floats

    def __len__(self) -> int:
        return len(self.starts)


def iso_dates(days: Floats) -> Array:
    return np.floor(days).astype(np.int64).astype("datetime64[D]").astype(str).astype(object)


def occasions_of(dates: Floats, settings: Mapping[str, Any]) -> Occasions:
    days, day_of_row = np.unique(np.floor(dates), return_inverse=True)
    keys: Array = days
    match settings.get("occasions"):
        case "trip":
            keys = np.cumsum(np.diff(days, prepend=days[:1]) > settings["trip_gap_days"])
        case "month":
            keys = days.astype(np.int64).astype("datetime64[D]").astype("datetime64[M]")
        case "breaks":
            breaks = np.array(settings["breaks"], "datetime64[D]").astype(float)
            keys = np.searchsorted(breaks, days, side="right")
    _, first, of_day = np.unique(keys, return_index=True, return_inverse=True)
    return Occasions(
        of_day[day_of_row], days[first], np.bincount(of_day, days) / np.bincount(of_day)
    )
