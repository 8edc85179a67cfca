"""What `larvae` says about a station's records."""

from collections.abc import Iterable, Iterator

import numpy as np

from crabwise.core.common.dates import format_day
from crabwise.core.common.text import count_of, format_percent, join_words, quote
from crabwise.core.larvae.diagnostics import find_exceedances
from crabwise.core.larvae.rearing import RearingSurface
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.methods.larvae.sheets import UNITS

_EXCEEDANCES = {
    "below": "below {edge:g} {unit} on {share} % of days",
    "above": "above {edge:g} {unit} on {share} % of days",
}


def no_salinity(stations: Iterable[SeaStation], other_headers: Iterable[str]) -> str:
    names = join_words(quote(station.name) for station in stations)
    refusal = (
        f"There is no salinity record for {names}, and none is assumed. Add one to the sheet "
        "“Salinity”, or enter a “Constant salinity” in the settings."
    )
    if likely := [header for header in other_headers if "sal" in header.lower()]:
        return f"{refusal} The temperature sheet has a column {quote(likely[0])} that may serve."
    return refusal


def reading_warnings(station: SeaStation) -> Iterator[str]:
    for variable, readings in station.readings.items():
        subject = f"{station.name}, {variable}"
        if readings.depth is not None:
            yield f"{subject}: of the several depths, {readings.depth:g} m was used."
        if readings.dropped:
            yield f"{subject}: {count_of(readings.dropped, 'flagged value')} left out."
        if station.records[variable].has_monthly:
            yield f"{subject}: monthly values were spread over their months."
        if len(repeated := readings.repeated_times()):
            times, first = count_of(len(repeated), "time"), format_day(repeated[0])
            yield (
                f"{subject}: readings were repeated at {times}, from {first}, and were averaged. "
                "If they are from different places, name each in the Station column."
            )


def gap_warnings(simulation: SeasonSimulation) -> Iterator[str]:
    station, used = simulation.station, simulation.used_days
    for variable, record in station.records.items():
        if filled := np.count_nonzero(~record.observed[used]):
            long = np.count_nonzero(record.in_long_gap[used])
            share, short = format_percent(filled / used.sum()), count_of(int(filled - long), "day")
            yield (
                f"{station.name}: {share} % of the {variable} values in the seasons used were "
                f"filled in: {short} in short gaps, and {long} in long ones."
            )
        spikes = station.find_spikes(variable)
        # The spikes of a daily record are already marked in its sheet.
        if len(station.readings[variable].times) > record.observed.sum() and used[spikes].any():
            dates = join_words(map(format_day, record.days[spikes[used[spikes]]]), most=3)
            yield (
                f"{station.name}: the day's mean {variable} is a spike on {dates}. "
                "Was the sensor in the air?"
            )


def range_warnings(simulation: SeasonSimulation, assumed: bool) -> Iterator[str]:
    name, biology = simulation.station.name, simulation.biology
    held = "The values at the table's edge were used."
    if limits := _list_exceedances(simulation, biology.days):
        yield f"{name}: the water is outside the table of days to megalopa: {limits}. {held}"
    # The assumed table states limits, so it holds beyond its edges by definition.
    if not assumed and (limits := _list_exceedances(simulation, biology.survival)):
        yield f"{name}: the water is outside the table of survival: {limits}. {held}"


def _list_exceedances(simulation: SeasonSimulation, surface: RearingSurface) -> str:
    return join_words(
        _EXCEEDANCES[each.side].format(
            edge=each.edge, unit=UNITS[each.variable], share=format_percent(each.share)
        )
        for each in find_exceedances(simulation, surface)
    )
