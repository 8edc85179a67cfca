"""The tables of the records that go into `larvae`."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.larvae.daily_record import GapFill
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.methods.larvae.seasons.tables import STATION

_MEASURE = Field("measure", "Record", "text")
# For each GapFill.
_FILLS = np.array(["", "a straight line", "the calendar mean", "a line: no calendar mean"], object)

RECORDS = TableSpec(
    "records",
    "The records",
    (
        STATION,
        _MEASURE,
        Field("first", "From", "date"),
        Field("last", "To", "date"),
        Field("readings", "Readings", "exact"),
        Field("observed_days", "Days observed", "exact"),
        Field("interpolated_days", "Days interpolated", "exact"),
        Field("calendar_mean_days", "Days from the calendar mean", "exact"),
        Field("mean", "Mean of days observed", "score"),
        Field("min", "Lowest day", "score"),
        Field("max", "Highest day", "score"),
    ),
    key=("station", "measure"),
    caption="Extent and completeness of each station's records of temperature (°C) and salinity "
    "(ppt).",
    report_fields=(
        "station",
        "measure",
        "first",
        "last",
        "observed_days",
        "interpolated_days",
        "calendar_mean_days",
        "mean",
    ),
)
GAPS = TableSpec(
    "gaps",
    "Gaps that were filled",
    (
        STATION,
        _MEASURE,
        Field("first", "From", "date"),
        Field("last", "To", "date"),
        Field("days", "Days", "exact"),
        Field("filled", "Filled with", "text"),
    ),
    key=("station", "measure", "first"),
    caption="Gaps in the records of temperature and salinity, and how each was filled.",
)
SPIKES = TableSpec(
    "spikes",
    "Spikes",
    (
        STATION,
        _MEASURE,
        Field("date", "Date", "date"),
        Field("value", "That day", "score"),
        Field("before", "Day before", "score"),
        Field("after", "Day after", "score"),
    ),
    key=("station", "measure", "date"),
    caption="Days on which the temperature (°C) or salinity (ppt) lay far beyond the readings on "
    "both sides.",
)


def water_tables(stations: Sequence[SeaStation]) -> list[Table]:
    records, gaps, spikes = [], [], []
    for station in stations:
        for variable, record in station.records.items():
            key = {"station": station.name, "measure": variable}
            times, days, values = station.readings[variable].times, record.days, record.values
            seen = values[record.observed] if record.observed.any() else np.array([np.nan])
            counts = np.bincount(record.fill, minlength=len(GapFill))
            records.append(
                {
                    **key,
                    "first": times.min(),
                    "last": times.max(),
                    "readings": len(times),
                    "observed_days": counts[GapFill.OBSERVED],
                    "interpolated_days": counts[GapFill.SHORT_LINE] + counts[GapFill.LONG_LINE],
                    "calendar_mean_days": counts[GapFill.CALENDAR_MEAN],
                    "mean": seen.mean(),
                    "min": seen.min(),
                    "max": seen.max(),
                }
            )
            first, after = record.find_gaps()
            ends = {"first": days[first], "last": days[after - 1], "days": after - first}
            gaps.append({**key, **ends, "filled": _FILLS[record.fill[(first + after) // 2]]})
            at = station.find_spikes(variable)
            around = {"value": values[at], "before": values[at - 1], "after": values[at + 1]}
            spikes.append({**key, "date": days[at], **around})
    return [
        RECORDS.from_rows(records, "Days are counted over the span of the temperatures."),
        GAPS.from_blocks(gaps),
        SPIKES.from_blocks(spikes),
    ]
