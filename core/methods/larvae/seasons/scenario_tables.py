"""The tables of `larvae` that compare scenarios."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.dates import format_season_day
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.larvae.seasons import LarvalScenario, SeasonSimulation
from crabwise.core.larvae.summaries import average_cohorts, average_seasons, find_common_seasons
from crabwise.core.larvae.sweep import ScenarioSweep
from crabwise.core.larvae.timing import mean_settlement_day
from crabwise.core.methods.larvae.seasons.tables import (
    MEAN_DAYS,
    SEASONS,
    STATION,
    SURVIVAL,
    WITHOUT_D2,
)
from crabwise.core.methods.larvae.seasons.wording import scenario_label

_WARMING = Field("warming", "Warming", "exact", "°C")
_HATCH_SHIFT = Field("hatch_shift", "Later hatch", "exact", "days")

SCENARIOS = TableSpec(
    "scenarios",
    "Scenarios side by side",
    (
        STATION,
        Field("scenario", "Scenario", "text"),
        *with_interval(MEAN_DAYS),
        *with_interval(SURVIVAL),
        Field("mean_settlement", "Mean settlement", "text"),
        WITHOUT_D2,
        SEASONS,
        _WARMING,
        Field("freshening", "Freshening", "exact", "ppt"),
        _HATCH_SHIFT,
    ),
    key=("station", "scenario"),
    caption="Simulated time from hatching to settlement, and the percentage of larvae that "
    "survive to settle, under each scenario.",
    report_fields=("station", "scenario", "seasons", "mean_days", "mean_settlement", "survival"),
)
SWEEP = TableSpec(
    "sweep",
    "Sweep",
    (STATION, _WARMING, _HATCH_SHIFT, MEAN_DAYS, SURVIVAL, WITHOUT_D2, SEASONS),
    key=("station", "warming", "hatch_shift"),
    caption="Simulated time from hatching to settlement, and the percentage of larvae that "
    "survive to settle, for each warming and shift in the date of hatching.",
    report_fields=("station", "warming", "hatch_shift", "seasons", "mean_days", "survival"),
)


def scenarios_table(
    by_station: Sequence[Mapping[LarvalScenario, SeasonSimulation]],
) -> Steps[Table]:
    blocks = yield from map_steps(_scenario_rows, by_station)
    rows = [row for block in blocks for row in block]
    return SCENARIOS.from_rows(rows, "Over the seasons that every scenario can use.")


def _scenario_rows(simulations: Mapping[LarvalScenario, SeasonSimulation]) -> list[dict[str, Any]]:
    if not (common := find_common_seasons(simulations.values())).any():
        return []
    return [
        {
            "station": simulation.station.name,
            "scenario": scenario_label(scenario),
            "mean_settlement": format_season_day(mean_settlement_day(simulation, common)),
            **vars(scenario),
            **vars(average_seasons(average_cohorts(simulation, common))),
        }
        for scenario, simulation in simulations.items()
    ]


def sweep_table(sweep: ScenarioSweep) -> Table:
    station, warming, shift = np.indices(sweep.seasons.shape).reshape(3, -1)
    columns = {
        "station": np.array(sweep.stations, object)[station],
        "warming": sweep.warmings[warming],
        "hatch_shift": sweep.shifts[shift],
        "mean_days": sweep.mean_days.ravel(),
        "survival": sweep.survival.ravel(),
        "survival_without_d2": sweep.survival_without_d2.ravel(),
        "seasons": sweep.seasons.ravel(),
    }
    return SWEEP.from_columns(columns, note="Means over the seasons of each station.")
