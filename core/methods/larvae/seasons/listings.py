"""The long tables: every cohort, lethal day, skipped season, gap and spike."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import format_percent
from crabwise.core.methods.larvae.daily import Fill, runs
from crabwise.core.methods.larvae.seasons import tables
from crabwise.core.methods.larvae.seasons.simulation import LEAST_OBSERVED, Seasons
from crabwise.core.methods.larvae.seasons.stations import Station

_FATES = np.array(["settled", "killed", "unfinished"], object)
_FILLS = np.array(["", "a straight line", "the calendar mean", "a line: no calendar mean"], object)


def cohort_table(stations: Sequence[Seasons], stages: int) -> Table:
    """Those of the seasons used, and of a last season that the record cuts short."""
    parts = []
    for seasons in stations:
        cohorts, cut_short = seasons.cohorts, seasons.total(seasons.in_record & ~seasons.finished)
        own = (seasons.used | (cut_short > 0))[seasons.hatching.season] & seasons.in_record
        columns: dict[str, Array] = {
            "year": seasons.years[seasons.hatching.season],
            "hatched": seasons.hatched,
            "settled": seasons.settled,
            "days": seasons.days,
            "fate": _FATES[np.where(seasons.finished, ~np.isnan(cohorts.killed_on), 2)],
            "survival": cohorts.survival,
            "survival_without_d2": cohorts.survival_without_d2,
            "killed_on": cohorts.killed_on + seasons.station.start,
        }
        columns |= {
            f"zoea_{n + 1}": seasons.hatched + cohorts.ages[:, n] - 1 for n in range(stages)
        }
        parts.append({"station": seasons.station.name} | {n: v[own] for n, v in columns.items()})
    ends = [Field(f"zoea_{n}", f"Zoea {n} ends", "date") for n in range(1, stages + 1)]
    note = "A killed cohort's dates are those that it would have had."
    return tables.COHORTS.from_blocks(parts, note, ends)


def lethal_days(seasons: Seasons) -> dict[str, Any]:
    station, scenario = seasons.station, seasons.scenario
    assert station.salinity is not None
    killed_on = seasons.cohorts.killed_on[seasons.counted]
    at, killed = np.unique(killed_on[~np.isnan(killed_on)].astype(np.int64), return_counts=True)
    return {
        "station": station.name,
        "date": at + station.start,
        "temperature": station.temperature.values[at] + scenario.warming,
        "salinity": station.salinity[at] - scenario.freshening,
        "killed_cohorts": killed,
        "observed": np.all([record.observed[at] for record in station.records.values()], axis=0),
        "spike": np.isin(at, np.concatenate([station.spikes(m) for m in station.records])),
    }


def skipped(seasons: Seasons) -> Iterator[dict[str, Any]]:
    """Only seasons in which some cohort hatches within the record."""
    late = seasons.total(~seasons.finished & (seasons.hatched >= seasons.station.start))
    cohorts, observed = np.bincount(seasons.hatching.season), seasons.observed()
    for at in np.flatnonzero(~seasons.used & (seasons.total(seasons.in_record) > 0)):
        if late[at]:
            reason = (
                f"{late[at]:.0f} of its {cohorts[at]} cohorts are unfinished when the record ends"
            )
        elif not seasons.complete[at]:
            reason = "hatching began before the record did"
        else:
            # Rounded down, so that 69.9 % is not shown as the 70 % that would have been enough.
            share = np.floor(100 * observed[at]) / 100
            reason = (
                f"only {format_percent(share)} % of its temperatures were observed, "
                f"and it needs {format_percent(LEAST_OBSERVED)} %"
            )
        yield {"station": seasons.station.name, "year": seasons.years[at], "reason": reason}


def record_tables(stations: Sequence[Station]) -> list[Table]:
    records, gaps, spikes = [], [], []
    for station in stations:
        for measure, record in station.records.items():
            about = {"station": station.name, "measure": measure}
            readings, days, values = station.readings[measure], record.days, record.values
            seen = values[record.observed] if record.observed.any() else np.array([np.nan])
            records.append(
                about
                | {"first": readings.times.min(), "last": readings.times.max()}
                | {"readings": len(readings.times), "observed_days": record.observed.sum()}
                | {"interpolated_days": np.isin(record.fill, (Fill.LINE, Fill.GUESS)).sum()}
                | {"calendar_mean_days": (record.fill == Fill.CALENDAR_MEAN).sum()}
                | {"mean": seen.mean(), "min": seen.min(), "max": seen.max()}
            )
            first, after = runs(~record.observed)
            ends = {"first": days[first], "last": days[after - 1], "days": after - first}
            gaps.append(about | ends | {"filled": _FILLS[record.fill[(first + after) // 2]]})
            at = station.spikes(measure)
            around = {"value": values[at], "before": values[at - 1], "after": values[at + 1]}
            spikes.append(about | {"date": days[at]} | around)
    return [
        tables.RECORDS.from_rows(records, "Days are counted over the span of the temperatures."),
        tables.GAPS.from_blocks(gaps),
        tables.SPIKES.from_blocks(spikes),
    ]
