"""Temperature, hatching and mortality as curves of time, from the settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.common.dates import day_of_year
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote
from crabwise.core.methods.larvae.daily import daily_record, seasonal_cycle
from crabwise.core.methods.larvae.sheets import readings_by_station
from crabwise.core.methods.larvae.theory.model import Curve

YEAR = 365
# A seasonal mean is smoothed over this many days, or one day's noise would pass for a trend.
_SMOOTHED = 15


def temperature_curve(settings: Mapping[str, Any]) -> Curve:
    low, high = settings["low_temperature"], settings["high_temperature"]
    if settings["temperature_shape"] == "sine":
        peak = day_of_year(settings["warmest_day"])
        return lambda t: (high + low) / 2 + (high - low) / 2 * np.cos(2 * np.pi * (t - peak) / YEAR)
    corners = settings["phase_days"] * np.arange(1.0, 5)
    return lambda t: np.interp(t, corners, [low, high, high, low])


def station_curve(data: SheetData, settings: Mapping[str, Any]) -> tuple[Curve, list[str]]:
    stations = readings_by_station(data, "temperature", settings)
    if not stations:
        raise InputError("Enter or import a station's temperatures, or choose another shape.")
    name, readings = next(iter(stations.items()))
    mean = seasonal_cycle(daily_record(readings.times, readings.values))[0]
    days, seen = np.arange(float(YEAR)), ~np.isnan(mean)
    if not seen.any():
        raise InputError("The record has no day but 29 February.")
    cycle = np.pad(np.interp(days, days[seen], mean[seen], period=YEAR), _SMOOTHED // 2, "wrap")
    smooth = np.convolve(cycle, np.ones(_SMOOTHED) / _SMOOTHED, "valid")
    notes = [
        f"Of {len(stations)} stations, {quote(name)} was used. Filter the sheet for another."
    ] * (len(stations) > 1)
    notes += [
        f"The record never covers {YEAR - seen.sum()} days of the year, which were interpolated."
    ] * (not seen.all())
    return (lambda t: np.interp(t, days, smooth, period=YEAR)), notes


def hatching_curve(settings: Mapping[str, Any], yearly: bool) -> Curve:
    """Its highest rate is 1."""
    match settings["hatching_shape"]:
        case "pulses":
            return lambda t: 1.0 * (t % settings["pulse_every"] < settings["pulse_days"])
        case "normal":
            peak, sd = settings["peak_day"], settings["spread_days"]
            if yearly:
                return lambda t: np.exp(
                    -0.5 * (((t - peak + YEAR / 2) % YEAR - YEAR / 2) / sd) ** 2
                )
            return lambda t: np.exp(-0.5 * ((t - peak) / sd) ** 2)
    return lambda t: np.ones(len(t))


def mortality_curves(settings: Mapping[str, Any], temperature: Curve, g: Curve) -> list[Curve]:
    """None, constant, and following temperature. The last two agree at the reference."""
    rate, reference = settings["mortality"], settings["reference_temperature"]

    def following(t: Floats) -> Floats:
        deaths: Floats = rate * (
            g(temperature(t)) / g(np.array([reference]))
            if settings["mortality_follows"] == "development"
            else settings["q10"] ** ((temperature(t) - reference) / 10)
        )
        return deaths

    return [lambda t: np.zeros(len(t)), lambda t: np.full(len(t), rate), following]
