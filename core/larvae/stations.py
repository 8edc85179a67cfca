"""A station's water, day by day: its temperatures, and the salinities that go with them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.larvae.daily_record import DailyRecord
from crabwise.core.larvae.readings import SeaReadings, SeaVariable, find_spikes


@dataclass(frozen=True, eq=False)
class SeaStation:
    name: str
    # Salinity is absent from both where it was not measured.
    readings: Mapping[SeaVariable, SeaReadings]
    records: Mapping[SeaVariable, DailyRecord]
    # For each day of the temperature record; None if there is neither a record nor a constant.
    salinity: Floats | None
    # Degrees east and north, if known.
    position: tuple[float, float] | None = None

    @classmethod
    def from_readings(
        cls, name: str, temperatures: SeaReadings, salinities: SeaReadings | float | None
    ) -> "SeaStation":
        """Over the span of the temperatures. One number is a constant salinity, in ppt."""
        temperature = DailyRecord.from_readings(temperatures.times, temperatures.values)
        readings: dict[SeaVariable, SeaReadings] = {"temperature": temperatures}
        records: dict[SeaVariable, DailyRecord] = {"temperature": temperature}
        if not isinstance(salinities, SeaReadings):
            constant = None if salinities is None else np.full(len(temperature.days), salinities)
            return cls(name, readings, records, constant)
        span = (int(temperature.days[0]), int(temperature.days[-1]))
        record = DailyRecord.from_readings(salinities.times, salinities.values, span, monthly=True)
        readings["salinity"], records["salinity"] = salinities, record
        return cls(name, readings, records, record.values)

    @property
    def temperature(self) -> DailyRecord:
        return self.records["temperature"]

    @property
    def start(self) -> int:
        return int(self.temperature.days[0])

    @property
    def end(self) -> int:
        return int(self.temperature.days[-1])

    def find_spikes(self, variable: SeaVariable) -> Ints:
        """Indices in the daily record."""
        record = self.records[variable]
        seen = np.flatnonzero(record.observed)
        return seen[find_spikes(seen.astype(float), record.values[seen], variable)]
