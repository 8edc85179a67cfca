"""The table of each station's place and seasons in `larvae`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Ints
from crabwise.core.larvae.coverage import find_candidate_seasons, summarize_coverage
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.methods.larvae.seasons.tables import LONG_GAPS, STATION

_ON_RECORD = "The seasons on record leave out any that the record's start or end cuts short."
COVERAGE = TableSpec(
    "coverage",
    "Stations and their seasons",
    (
        STATION,
        Field("seasons", "Seasons used", "exact"),
        Field("recorded", "Seasons on record", "exact", help="Without those that it cuts short."),
        Field("years", "Years used", "text"),
        Field("observed", "Temperatures observed", "percent", help="The mean of the seasons used."),
        Field("least_observed", "In the worst season", "percent"),
        LONG_GAPS,
        Field("salinity", "Salinity", "text"),
        Field("latitude", "Latitude", "score", "°N", optional=True),
        Field("longitude", "Longitude", "score", "°E", optional=True),
    ),
    key=("station",),
    caption="The seasons used at each station, the percentage of their temperatures that was "
    "observed, and the source of salinity.",
    report_fields=("station", "seasons", "recorded", "years", "observed", "salinity"),
)


def coverage_table(simulations: Sequence[SeasonSimulation]) -> Table:
    return COVERAGE.from_rows(list(map(_coverage_row, simulations)), _ON_RECORD)


def _coverage_row(simulation: SeasonSimulation) -> dict[str, Any]:
    station, used = simulation.station, simulation.used
    assert station.salinity is not None
    salinity = f"{station.salinity[0]:g} ppt, constant"
    if record := station.records.get("salinity"):
        salinity = "monthly" if record.has_monthly else "daily"
    return {
        "station": station.name,
        "seasons": 0,
        "recorded": find_candidate_seasons(simulation).sum(),
        "years": _format_runs(simulation.years[used]),
        "salinity": salinity,
        **dict(zip(("longitude", "latitude"), station.position or (), strict=False)),
        **(vars(summarize_coverage(simulation, used)) if used.any() else {}),
    }


def _format_runs(years: Ints) -> str:
    """`1935–1938, 1940`."""
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{r[0]}–{r[-1]}" if len(r) > 1 else str(r[0]) for r in runs if len(r))
