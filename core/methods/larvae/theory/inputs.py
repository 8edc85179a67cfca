"""From the settings of `larvae-theory`, and perhaps a station's record, to the solved model."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.arrays import Floats
from crabwise.core.common.dates import day_of_year
from crabwise.core.common.errors import InputError
from crabwise.core.larvae import curves
from crabwise.core.larvae.curves import Curve
from crabwise.core.larvae.daily_record import DailyRecord
from crabwise.core.larvae.theory import TheoreticalSettlement, solve_settlement
from crabwise.core.methods.larvae.inputs import readings_by_station
from crabwise.core.methods.larvae.theory.settings import LarvaeTheorySettings


@dataclass(frozen=True, eq=False)
class StationCycle:
    name: str
    # How many the sheet has.
    stations: int
    # Each calendar day's mean temperature; NaN if it was never observed.
    means: Floats

    @property
    def longest_gap(self) -> int:
        """In days, round the end of the year too."""
        seen = np.flatnonzero(~np.isnan(self.means))
        return int(np.diff(seen, append=seen[0] + len(self.means)).max()) - 1


def read_development(settings: LarvaeTheorySettings) -> Curve:
    table = np.array(settings.days_to_megalopa, dtype=float)
    temperatures, days = table[table[:, 0].argsort()].T
    if (np.diff(temperatures) == 0).any() or not 1 <= days.min() <= days.max() <= 2000:
        raise InputError("The table needs each temperature once, with from 1 to 2000 days.")
    return curves.development_curve(temperatures, days, settings.settles_at)


def read_station(inputs: Inputs[LarvaeTheorySettings]) -> StationCycle | None:
    """The sheet's first station, if the temperature is to come from one."""
    settings, data = inputs.settings, inputs.sheets["temperature"]
    if settings.temperature_shape != "station":
        return None
    stations = readings_by_station(data, "temperature", settings.drop_flagged, settings.depth)
    if not stations:
        raise InputError("Enter or import a station's temperatures, or choose another shape.")
    name, readings = next(iter(stations.items()))
    means = DailyRecord.from_readings(readings.times, readings.values).seasonal_cycle().value
    if np.isnan(means).all():
        raise InputError("The record has no day but 29 February.")
    return StationCycle(name, len(stations), means)


def read_temperature(settings: LarvaeTheorySettings, cycle: StationCycle | None) -> Curve:
    low, high = settings.low_temperature, settings.high_temperature
    if cycle:
        return curves.seasonal_curve(cycle.means)
    if settings.temperature_shape == "sine":
        return curves.sine_curve(low, high, day_of_year(settings.warmest_day))
    return curves.ramp_curve(low, high, settings.phase_days)


def solve_model(
    settings: LarvaeTheorySettings, temperature: Curve, development: Curve
) -> TheoreticalSettlement:
    days_to_megalopa = np.array(settings.days_to_megalopa, dtype=float)[:, 1]
    return solve_settlement(
        curves.YEAR if settings.is_yearly else round(5 * settings.phase_days),
        temperature,
        _hatching(settings),
        development,
        _mortalities(settings, development),
        settings.settles_at * days_to_megalopa.max(),
    )


def _hatching(settings: LarvaeTheorySettings) -> Curve:
    match settings.hatching_shape:
        case "constant":
            return curves.constant_curve(1.0)
        case "pulses":
            return curves.pulse_curve(settings.pulse_every, settings.pulse_days)
        case "normal":
            return curves.normal_curve(settings.peak_day, settings.spread_days, settings.is_yearly)


def _mortalities(settings: LarvaeTheorySettings, development: Curve) -> list[Curve]:
    """In the order of `wording.MORTALITIES`. The last two agree at the reference temperature."""
    rate, reference = settings.mortality, settings.reference_temperature
    if settings.mortality_follows == "development":
        by_temperature = curves.proportional_mortality(rate, reference, development)
    else:
        by_temperature = curves.q10_mortality(rate, reference, settings.q10)
    return [curves.constant_curve(0.0), curves.constant_curve(rate), by_temperature]
