"""The tables of `larvae` that list every cohort, lethal day and skipped season."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Array
from crabwise.core.larvae.diagnostics import find_lethal_days, find_skipped_seasons
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.methods.larvae.seasons.cohort_notes import name_causes, skip_reason
from crabwise.core.methods.larvae.seasons.tables import (
    KILLED,
    STATION,
    SURVIVAL,
    WITHOUT_D2,
    YEAR,
    YEARS,
)

_FATES = np.array(["settled", "killed", "unfinished"], object)

COHORTS = TableSpec(
    "cohorts",
    "Every cohort",
    (
        STATION,
        YEAR,
        Field("hatched", "Hatched", "date"),
        Field("settled", "Settled", "date"),
        Field("days", "Age", "exact", "days"),
        Field("fate", "Fate", "text"),
        replace(SURVIVAL, help=""),
        WITHOUT_D2,
        Field("killed_on", "Killed on", "date", optional=True),
    ),
    key=("station", "hatched"),
    caption="Dates of hatching and settlement, and survival, of each simulated cohort of larvae.",
    report_fields=("station", "year", "hatched", "settled", "days", "fate", "survival"),
)
LETHAL_DAYS = TableSpec(
    "lethal_days",
    "Lethal days",
    (
        STATION,
        Field("date", "Date", "date"),
        Field("temperature", "Temperature", "animals", "°C"),
        Field("salinity", "Salinity", "animals", "ppt"),
        KILLED,
        Field("observed", "Observed", "flag"),
        Field("spike", "A spike", "flag"),
        Field("cause", "The water was", "text"),
    ),
    key=("station", "date"),
    caption="Days on which the temperature and salinity killed every zoea in the simulation.",
)
SKIPPED = TableSpec(
    "skipped",
    "Skipped seasons",
    (STATION, YEAR, Field("reason", "Why", "text")),
    YEARS.key,
    caption="Seasons that were left out of the simulation's results, and why.",
)


def cohort_table(simulations: Sequence[SeasonSimulation]) -> Table:
    """Those of the seasons used, and of a last season that the record cuts short."""
    stages = range(1, len(simulations[0].biology.thresholds))
    stage_ends = [Field(f"zoea_{stage}", f"Zoea {stage} ends", "date") for stage in stages]
    blocks = []
    for simulation in simulations:
        cohorts, season = simulation.cohorts, simulation.schedule.season
        cut_short = simulation.sum(simulation.unfinished) > 0
        listed = (simulation.used | cut_short)[season] & simulation.in_record
        columns: dict[str, Array] = {
            "year": simulation.years[season],
            "hatched": simulation.hatch_day,
            "settled": simulation.settlement_day,
            "days": simulation.days,
            "fate": _FATES[np.where(simulation.finished, ~np.isnan(cohorts.killed_on), 2)],
            "survival": cohorts.survival,
            "survival_without_d2": cohorts.survival_without_d2,
            "killed_on": cohorts.killed_on + simulation.station.start,
        }
        for at, field in enumerate(stage_ends):
            columns[field.name] = simulation.hatch_day + cohorts.ages[:, at] - 1
        columns = {name: values[listed] for name, values in columns.items()}
        blocks.append({"station": simulation.station.name, **columns})
    note = "A killed cohort's dates are those that it would have had."
    return COHORTS.from_blocks(blocks, note, stage_ends)


def lethal_days_table(simulations: Sequence[SeasonSimulation]) -> Table:
    return LETHAL_DAYS.from_blocks(
        [
            {"station": each.station.name, "cause": name_causes(lethal), **vars(lethal)}
            for each in simulations
            for lethal in [find_lethal_days(each)]
        ]
    )


def skipped_table(simulations: Sequence[SeasonSimulation]) -> Table:
    return SKIPPED.from_rows(
        [
            {"station": simulation.station.name, "year": season.year, "reason": skip_reason(season)}
            for simulation in simulations
            for season in find_skipped_seasons(simulation)
        ]
    )
