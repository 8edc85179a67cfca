"""From the settings of `larvae-theory`, and perhaps a station's record, to the solved model."""

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.dates import day_of_year
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote
from crabwise.core.larvae import curves
from crabwise.core.larvae.curves import Curve
from crabwise.core.larvae.daily_record import DailyRecord
from crabwise.core.larvae.theory import TheoreticalSettlement, solve_settlement
from crabwise.core.methods.larvae.inputs import readings_by_station
from crabwise.core.methods.larvae.theory.settings import LarvaeTheorySettings


def read_development(settings: LarvaeTheorySettings) -> Curve:
    table = np.array(settings.days_to_megalopa, dtype=float)
    temperatures, days = table[table[:, 0].argsort()].T
    if (np.diff(temperatures) == 0).any() or not 1 <= days.min() <= days.max() <= 2000:
        raise InputError("The table needs each temperature once, with from 1 to 2000 days.")
    return curves.development_curve(temperatures, days, settings.settles_at)


def read_temperature(inputs: Inputs[LarvaeTheorySettings]) -> tuple[Curve, list[str]]:
    """The curve, and warnings about the record that it comes from."""
    settings = inputs.settings
    low, high = settings.low_temperature, settings.high_temperature
    if settings.temperature_shape == "ramps":
        return curves.ramp_curve(low, high, settings.phase_days), []
    if settings.temperature_shape == "sine":
        return curves.sine_curve(low, high, day_of_year(settings.warmest_day)), []
    data = inputs.sheets["temperature"]
    stations = readings_by_station(data, "temperature", settings.drop_flagged, settings.depth)
    if not stations:
        raise InputError("Enter or import a station's temperatures, or choose another shape.")
    name, readings = next(iter(stations.items()))
    means = DailyRecord.from_readings(readings.times, readings.values).seasonal_cycle().value
    if np.isnan(means).all():
        raise InputError("The record has no day but 29 February.")
    warnings = []
    if (count := len(stations)) > 1:
        warnings.append(
            f"Of {count} stations, {quote(name)} was used. Filter the sheet for another."
        )
    if missing := np.isnan(means).sum():
        warnings.append(
            f"The record never covers {missing} days of the year, which were interpolated."
        )
    return curves.seasonal_curve(means), warnings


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
