"""What a report's Methods say of `larvae-theory`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    ProseContext,
    format_count_of,
    format_value,
    format_values,
)
from crabwise.core.common.dates import format_month_day
from crabwise.core.methods.larvae import prose
from crabwise.core.methods.larvae.theory.inputs import StationCycle
from crabwise.core.methods.larvae.theory.settings import LarvaeTheorySettings

AIM = "We set out to calculate the timing of settlement from the model of Moloney et al. (1994)."


def describe_data(inputs: Inputs[LarvaeTheorySettings], context: ProseContext) -> Iterator[str]:
    settings = inputs.settings
    if settings.temperature_shape == "station":
        data = inputs.sheets["temperature"]
        yield from prose.describe_record(data, "temperature", settings.drop_flagged, settings.depth)


def _describe_temperature(cycle: StationCycle | None, settings: LarvaeTheorySettings) -> str:
    low, high = map(format_value, (settings.low_temperature, settings.high_temperature))
    if cycle:
        record = f"at {cycle.name}" if cycle.name else "in the record"
        record = (
            f"{record} (the first station, and the only one used)" if cycle.stations > 1 else record
        )
        return (
            f"Temperature followed the mean for each calendar day {record}, smoothed over 15 days."
        )
    if low == high:
        return f"Temperature was constant at {low} °C."
    if settings.temperature_shape == "sine":
        warmest = format_month_day(settings.warmest_day)
        return f"Temperature followed a yearly sine from {low} °C to {high} °C on {warmest}."
    return (
        f"Temperature stayed at {low} °C, changed steadily to {high} °C, stayed there, returned "
        f"and stayed at {low} °C again, in five phases of "
        f"{format_count_of(settings.phase_days, 'day')}."
    )


def _describe_hatching(settings: LarvaeTheorySettings) -> str:
    match settings.hatching_shape:
        case "constant":
            return "Larvae hatched at a constant rate."
        case "pulses":
            lasting, every = (
                format_count_of(d, "day") for d in (settings.pulse_days, settings.pulse_every)
            )
            return (
                f"Larvae hatched in pulses that lasted {lasting} and began at intervals of {every}."
            )
        case "normal":
            peak, sd = (
                format_count_of(d, "day") for d in (settings.peak_day, settings.spread_days)
            )
            start = "1 January" if settings.is_yearly else "the start"
            return (
                f"Hatching followed a normal curve, with its peak {peak} after {start} and a "
                f"standard deviation of {sd}."
            )


def describe_procedure(
    cycle: StationCycle | None, settings: LarvaeTheorySettings, context: ProseContext
) -> Iterator[str]:
    yield (
        "We calculated the rate of settlement under a changing temperature from the analytical "
        "model of Moloney et al. (1994), in which a larva settles when its development is complete."
    )
    yield _describe_temperature(cycle, settings)
    yield _describe_hatching(settings)
    temperatures, days = np.array(settings.days_to_megalopa, float).T
    yield (
        "The time from hatching to megalopa followed a monotone cubic curve through rearing times "
        f"of {format_values(days)} days at {format_values(temperatures)} °C, held level beyond "
        f"them, and settlement took {format_value(settings.settles_at)} times as long."
    )
    change = f"changed by a factor of {format_value(settings.q10)} for each 10 °C of warming"
    if settings.mortality_follows == "development":
        change = "kept step with the rate of development"
    yield (
        f"We compared no mortality, a constant mortality of {format_value(settings.mortality)} "
        "per day, and a mortality that had that rate at "
        f"{format_value(settings.reference_temperature)} °C and {change}."
    )
    symbols = {
        "days_to_megalopa": "the rearing times",
        "settles_at": "the ratio of the larval to the zoeal period",
        "mortality": "the mortality",
    }
    yield from context.credit(symbols, prose.PUBLISHED)
    yield (
        "The model assumes that all stages develop at one rate, set by temperature alone; it has "
        "no sampling error, and so no intervals."
    )
