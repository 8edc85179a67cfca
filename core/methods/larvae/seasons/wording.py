"""The answer of `larvae`, its warnings, and the changes that it offers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.result import Offer
from crabwise.core.common.arrays import Floats
from crabwise.core.common.dates import format_day, format_month_day, month_day
from crabwise.core.common.text import (
    count_of,
    format_percent,
    format_significant,
    join_words,
    quote,
)
from crabwise.core.larvae.development import Course
from crabwise.core.methods.larvae.daily import Fill
from crabwise.core.methods.larvae.seasons import listings
from crabwise.core.methods.larvae.seasons.simulation import LEAST_OBSERVED, Hatching, Seasons
from crabwise.core.methods.larvae.seasons.stations import Station
from crabwise.core.methods.larvae.seasons.summaries import Columns, across_years
from crabwise.core.methods.larvae.species import Species

ASSUMED = (
    "Survival is assumed, not measured: its table only encodes the limits given for Dungeness "
    "crab. Compare its values with each other, or enter your own rearing data."
)
_WINDOW_DAYS = 30


def answer(stations: Sequence[Seasons], years: Sequence[Columns], assumed: bool) -> str:
    scenario, mark = stations[0].scenario, " (assumed)" * assumed
    start = f"{scenario.label}: at" if any(scenario) else "At"
    rows = [across_years(own) for own in years]
    if len(stations) > 1:
        (fast, slow), (worst, best) = (
            [(rows[at][name], stations[at].station.name) for at in order[[0, -1]]]
            for name in ("mean_days", "survival")
            for order in [np.argsort([row[name] for row in rows], kind="stable")]
        )
        return (
            f"{start} {len(stations)} stations, larvae settle after a mean of {fast[0]:.0f} days "
            f"({fast[1]}) to {slow[0]:.0f} days ({slow[1]}). Survival{mark} is "
            f"{_share(worst[0])} ({worst[1]}) to {_share(best[0])} ({best[1]})."
        )
    seasons, row, own = stations[0], rows[0], years[0]
    day = seasons.usual_settlement(seasons.used)
    spread = (
        f"95 % interval {row['mean_days_low']:.1f} to {row['mean_days_high']:.1f}, over "
        f"{row['seasons']} seasons"
        if row["seasons"] > 1
        else f"{own['min_days'][0]:.0f} to {own['max_days'][0]:.0f} by hatch date, in "
        f"{own['year'][0]}"
    )
    return (
        f"{start} {seasons.station.name}, larvae settle after a mean of {row['mean_days']:.1f} "
        f"days ({spread}), around {day}. Survival{mark} is {_share(row['survival'])}."
    )


def _share(survival: float) -> str:
    return f"{format_significant(100 * survival, 2)} %"


def no_salinity(stations: Sequence[Station], headers: Sequence[str]) -> str:
    names = join_words(quote(station.name) for station in stations)
    beside = [header for header in headers if "sal" in header.lower()]
    hint = (
        f" The temperature sheet has a column {quote(beside[0])} that may serve." if beside else ""
    )
    return (
        f"There is no salinity record for {names}, and none is assumed. Add one to the sheet "
        f"“Salinity”, or enter a “Constant salinity” in the settings.{hint}"
    )


def no_season(
    seasons: Seasons, course: Course, settings: Mapping[str, Any]
) -> tuple[str, list[Offer]]:
    """Why a station has no season, and a hatching window that would give it one."""
    station = seasons.station
    ages = course.cohorts(np.arange(len(station.temperature.days)), stages=False).ages[:, -1]
    if np.isnan(ages).all():
        why = "is too short for a season: it is shorter than one larval life"
    elif seasons.finished.any():
        why = f"has no season with {format_percent(LEAST_OBSERVED)} % of its days observed"
    elif seasons.in_record.any():
        why = "is too short for this season: no cohort settles before it ends"
    else:
        chosen = " in the seasons chosen" * bool(settings["first_year"] or settings["last_year"])
        why = f"misses the hatching window of {_window(settings)}{chosen}"
    text = (
        f"The record of {quote(station.name)}, from {format_day(station.start)} to "
        f"{format_day(station.end)}, {why}."
    )
    if change := _fitting_window(station, ages):
        hatching = Hatching.at(station, {**settings, **change})
        if Seasons(station, hatching, seasons.scenario._replace(hatch_shift=0), course).used.any():
            offer = Offer(f"Hatch from {_window(change)}", change)
            return f"{text} Hatching from {_window(change)} would fit it.", [offer]
    return text, []


def _window(settings: Mapping[str, Any]) -> str:
    return " to ".join(format_month_day(settings[f"hatch_{end}"]) for end in ("start", "end"))


def _fitting_window(station: Station, ages: Floats) -> dict[str, Any]:
    """The first month of hatch days whose cohorts all settle, in water that was observed."""
    hatch = np.arange(len(ages))
    after = hatch + np.nan_to_num(ages).astype(np.int64)
    seen = np.append(0, station.temperature.observed.cumsum())
    fits = ~np.isnan(ages) & (seen[after] - seen[hatch] >= LEAST_OBSERVED * (after - hatch))
    if not fits.any():
        return {}
    first = int(fits.argmax())
    length = int(np.append(fits[first : first + _WINDOW_DAYS], False).argmin())
    start, end = (month_day(station.start + day) for day in (first, first + length - 1))
    window = {"hatch_start": start, "hatch_end": end, "hatch_shift": 0}
    return window | dict.fromkeys(("first_year", "last_year"))


def warnings_about(seasons: Seasons, species: Species, assumed: bool) -> Iterator[str]:
    beyond = _beyond_tables(seasons, species, assumed)
    for warning in (*_left_out(seasons), *_killed(seasons), *_filled(seasons), *beyond):
        yield f"{seasons.station.name}: {warning}"


def _left_out(seasons: Seasons) -> Iterator[str]:
    if rows := list(listings.skipped(seasons)):
        yield (
            f"{count_of(len(rows), 'season')} skipped: "
            + (
                "; ".join(f"{row['year']}, as {row['reason']}" for row in rows) + "."
                if len(rows) < 3
                else f"{join_words(row['year'] for row in rows)}. The table “Skipped seasons” says why."
            )
        )
    own = seasons.used[seasons.hatching.season]
    if missing := int((own & ~seasons.finished).sum()):
        yield (
            f"{missing} of {own.sum()} cohorts hatch before the record or are unfinished when it "
            "ends. The means are of the rest, and may not stand for the whole window."
        )
    if seasons.used.sum() == 1:
        yield "one season cannot show how years differ, so there is no interval."


def _killed(seasons: Seasons) -> Iterator[str]:
    lethal = listings.lethal_days(seasons)
    if killed := int(lethal["killed_cohorts"].sum()):
        dates = join_words(map(format_day, lethal["date"]), most=3)
        spikes = join_words(map(format_day, lethal["date"][lethal["spike"]]), most=3)
        yield (
            f"{killed} of {seasons.counted.sum()} cohorts were killed outright by a day at which "
            f"the table's survival is 0: {dates}."
            + (f" Check {spikes}: a spike, which may be a slip." if spikes else "")
        )


def _filled(seasons: Seasons) -> Iterator[str]:
    station, lived = seasons.station, seasons.lived_through
    for measure, record in station.records.items():
        if filled := np.count_nonzero(record.fill[lived]):
            long = np.count_nonzero(record.fill[lived] > Fill.LINE)
            share = format_percent(filled / lived.sum())
            yield (
                f"{share} % of the {measure} values in the seasons used were filled in: "
                f"{count_of(int(filled - long), 'day')} in short gaps, and {long} in long ones."
            )
        spiked = station.spikes(measure)
        # The spikes of a daily record are already marked in its sheet.
        if len(station.readings[measure].times) > record.observed.sum() and lived[spiked].any():
            dates = join_words(map(format_day, record.days[spiked[lived[spiked]]]), most=3)
            yield f"the day's mean {measure} is a spike on {dates}. Was the sensor in the air?"


def _beyond_tables(seasons: Seasons, species: Species, assumed: bool) -> Iterator[str]:
    station, scenario, lived = seasons.station, seasons.scenario, seasons.lived_through
    assert station.salinity is not None
    water = {
        "°C": station.temperature.values[lived] + scenario.warming,
        "ppt": station.salinity[lived] - scenario.freshening,
    }
    # The assumed table states limits, so it holds beyond its edges by definition.
    tables = {"days to megalopa": species.days} | (
        {} if assumed else {"survival": species.survival}
    )
    for name, table in tables.items():
        parts = [
            f"{side} {edge:g} {unit} on {format_percent(days.mean())} % of days"
            for unit, levels in (("°C", table.temperatures), ("ppt", table.salinities))
            for side, edge, days in (
                ("below", levels[0], water[unit] < levels[0]),
                ("above", levels[-1], water[unit] > levels[-1]),
            )
            if days.any()
        ]
        if parts:
            yield (
                f"the water is outside the table of {name}: {join_words(parts)}. "
                "The values at the table's edge were used."
            )
