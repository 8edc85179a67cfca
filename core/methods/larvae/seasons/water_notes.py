"""What `larvae` says about a station's records."""

from collections.abc import Iterable, Iterator, Sequence

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, ShowSetting
from crabwise.core.common.dates import format_day
from crabwise.core.common.text import count_of, format_percent, join_words, quote
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.methods.larvae.seasons.notes import place_of, station_note

# No sea is this warm for most of a record, in °C.
TOO_WARM = 36
# A larger share of the seasons' days than this, in long gaps, could change the answer.
_MOST_IN_LONG_GAPS = 0.2

NO_SALINITY = station_note(
    "no-salinity",
    "caution",
    "There is no salinity record, and none is assumed, so there is no result. Add one to the sheet "
    "“Salinity”, or enter a “Constant salinity” in the settings.",
    remedy=ShowSetting("Enter a constant salinity", "constant_salinity"),
)
_NO_SALINITY_ANYWHERE = (
    "There is no salinity record for {names}, and none is assumed. Add one to the sheet "
    "“Salinity”, or enter a “Constant salinity” in the settings."
)
NO_TEMPERATURE = station_note(
    "no-temperature", "caution", "Every temperature is blank or flagged, so there is no result."
)
TOO_WARM_FOR_SEA = station_note(
    "too-warm-for-sea",
    "caution",
    f"Most temperatures are above {TOO_WARM} °C, so there is no result. If they are in °F, import "
    "them again with that in the column's heading.",
)
SALINITY_OF_ANOTHER_STATION = NoteKind(
    "salinity-of-another-station",
    "info",
    "The salinities of {source} were used with the temperatures of {station}.",
)
SALINITY_UNMATCHED = station_note(
    "salinity-unmatched",
    "data",
    "These salinities were not used, since no temperatures have that station's name.",
    remedy=ShowCell("Go to the station names", "salinity", "station"),
)
SALINITY_SHARED = NoteKind(
    "salinity-shared",
    "info",
    "Salinities that name no station serve every station that has none of its own.",
)
DEPTH_CHOSEN = station_note(
    "depth-chosen",
    "info",
    "Of the several depths with a {variable}, {depth:g} m was used.",
    "Of several depths, the nearest to the one in the settings, or the shallowest, was used.",
    ShowSetting("Choose the depth", "depth"),
)
FLAGGED_VALUES = station_note(
    "flagged-values",
    "info",
    "The {variable} record has {values}, left out.",
    "Values that their source flags were left out.",
    ShowSetting("Choose which flags count", "drop_flagged"),
)
MONTHLY_SALINITY = station_note(
    "monthly-salinity", "info", "Monthly salinities were spread over their months."
)
REPEATED_READINGS = station_note(
    "repeated-readings",
    "data",
    "Readings of {variable} were repeated at {times}, from {first}, and were averaged. If they are "
    "from different places, name each in the Station column.",
    "Some readings were repeated at the same time, and were averaged. If they are from different "
    "places, name each in the Station column.",
)
GAPS_FILLED = station_note(
    "gaps-filled",
    "info",
    "In the seasons used, {share} % of the {variable} values were filled in: {short} in short "
    "gaps, and {long} in long ones.",
    "Gaps in the records were filled in. The table “Gaps that were filled” lists them.",
)
LONG_GAPS = station_note(
    "long-gaps",
    "caution",
    "In the seasons used, {share} % of the {variable} values lie in long gaps, and were filled in. "
    "The real water may have been unlike them.",
    "Over a fifth of the temperatures or salinities in the seasons used lie in long gaps, and were "
    "filled in. The real water may have been unlike them.",
)
DAILY_SPIKES = station_note(
    "daily-spikes",
    "data",
    "The day's mean {variable} is a spike on {dates}. Was the sensor in the air?",
    "Some days' means are spikes, which the table “Spikes” lists. Was the sensor in the air?",
)


def no_salinity_anywhere(stations: Sequence[SeaStation], other_headers: Iterable[str]) -> Note:
    text = _NO_SALINITY_ANYWHERE.format(names=join_words(quote(each.name) for each in stations))
    if likely := [header for header in other_headers if "sal" in header.lower()]:
        text = f"{text} The temperature sheet has a column {quote(likely[0])} that may serve."
    return NO_SALINITY.worded(text)


def reading_notes(station: SeaStation) -> Iterator[Note]:
    place = place_of(station)
    for variable, readings in station.readings.items():
        if readings.depth is not None:
            yield DEPTH_CHOSEN(place, variable=variable, depth=readings.depth)
        if readings.dropped:
            values = count_of(readings.dropped, "flagged value")
            yield FLAGGED_VALUES(place, variable=variable, values=values)
        if station.records[variable].has_monthly:
            yield MONTHLY_SALINITY(place)
        if len(repeated := readings.repeated_times()):
            times, first = count_of(len(repeated), "time"), format_day(repeated[0])
            yield REPEATED_READINGS(place, variable=variable, times=times, first=first)


def gap_notes(simulation: SeasonSimulation) -> Iterator[Note]:
    station, used, place = simulation.station, simulation.used_days, place_of(simulation.station)
    for variable, record in station.records.items():
        filled, long = (int(days[used].sum()) for days in (~record.observed, record.in_long_gap))
        if long > _MOST_IN_LONG_GAPS * used.sum():
            yield LONG_GAPS(place, variable=variable, share=format_percent(long / used.sum()))
        elif filled:
            share, short = format_percent(filled / used.sum()), count_of(filled - long, "day")
            yield GAPS_FILLED(place, variable=variable, share=share, short=short, long=long)
        spikes = station.find_spikes(variable)
        # The spikes of a daily record are already marked in its sheet.
        if len(station.readings[variable].times) > record.observed.sum() and used[spikes].any():
            dates = join_words(map(format_day, record.days[spikes[used[spikes]]]), most=3)
            yield DAILY_SPIKES(place, variable=variable, dates=dates)
