"""Each station's water, day by day: its temperatures, and the salinities that go with them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.dates import format_day
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.larvae.daily import Daily, daily_record, spikes
from crabwise.core.methods.larvae.sheets import JUMPS, Readings, readings_by_station

UNNAMED = "Your station"
# No sea is this warm for most of a record, in °C.
_TOO_WARM = 36


@dataclass(frozen=True, eq=False)
class Station:
    name: str
    # By measure. Salinity is missing where there is no record of it.
    readings: Mapping[str, Readings]
    records: Mapping[str, Daily]
    # For each day of the temperature record; None if there is neither a record nor a constant.
    salinity: Floats | None

    @property
    def temperature(self) -> Daily:
        return self.records["temperature"]

    @property
    def start(self) -> int:
        return int(self.temperature.days[0])

    @property
    def end(self) -> int:
        return int(self.temperature.days[-1])

    def spikes(self, measure: str) -> Ints:
        """Positions in the daily record."""
        record = self.records[measure]
        seen = np.flatnonzero(record.observed)
        return seen[spikes(seen.astype(float), record.values[seen], JUMPS[measure])]


def stations_of(inputs: Inputs[Any]) -> tuple[list[Station], list[str]]:
    """The stations, and what the user should know of how they were put together."""
    temperatures, salinities = (
        readings_by_station(inputs.sheets[measure], measure, inputs.settings)
        for measure in ("temperature", "salinity")
    )
    if not temperatures:
        raise InputError("The temperature sheet has dates, but no temperature that can be used.")
    notes = []
    by_name = {name.casefold(): readings for name, readings in salinities.items()}
    unmatched = [n for n in salinities if n and n.casefold() not in map(str.casefold, temperatures)]
    if len(temperatures) == len(salinities) == len(unmatched) == 1:
        by_name[""] = salinities[unmatched[0]]
        if name := next(iter(temperatures)):
            notes.append(
                f"The salinities of {quote(unmatched[0])} were used with the temperatures of "
                f"{quote(name)}."
            )
    elif unmatched:
        notes.append(
            f"{join_words(map(quote, unmatched))}: salinities with no temperatures, not used."
        )
    stations = [
        _station(
            name or UNNAMED, own, by_name.get(name.casefold(), by_name.get("")), inputs.settings
        )
        for name, own in temperatures.items()
    ]
    if "" in salinities and len(stations) > 1:
        notes.append(
            "Salinities that name no station serve every station that has none of its own."
        )
    return stations, [*notes, *(note for station in stations for note in _doubts(station))]


def _station(
    name: str, temperatures: Readings, salinities: Readings | None, settings: Mapping[str, Any]
) -> Station:
    if np.median(temperatures.values) > _TOO_WARM:
        raise InputError(
            f"Most temperatures of {quote(name)} are above {_TOO_WARM} °C. If they are in °F, "
            "say so in the column's heading."
        )
    temperature = daily_record(temperatures.times, temperatures.values)
    readings, records = {"temperature": temperatures}, {"temperature": temperature}
    span = (int(temperature.days[0]), int(temperature.days[-1]))
    if salinities:
        record = daily_record(salinities.times, salinities.values, span, monthly=True)
        readings["salinity"], records["salinity"] = salinities, record.between(*span)
        return Station(name, readings, records, records["salinity"].values)
    constant = settings["constant_salinity"]
    salinity = None if constant is None else np.full(len(temperature.days), constant)
    return Station(name, readings, records, salinity)


def _doubts(station: Station) -> Iterator[str]:
    for measure, readings in station.readings.items():
        about = f"{station.name}, {measure}:"
        if readings.depth is not None:
            yield f"{about} of the several depths, {readings.depth:g} m was used."
        if readings.dropped:
            yield f"{about} {count_of(readings.dropped, 'flagged value')} left out."
        if station.records[measure].has_monthly:
            yield f"{about} monthly values were spread over their months."
        # Readings of one moment that stand far apart in the sheet come from two files.
        order = np.argsort(readings.times, kind="stable")
        again = (np.diff(readings.times[order]) == 0) & (np.diff(order) > 1)
        if again.any():
            first = format_day(readings.times[order][:-1][again][0])
            yield (
                f"{about} {count_of(int(again.sum()), 'time')} appear twice, from {first}, and were "
                "averaged. If they are from different places, name each in the Station column."
            )
