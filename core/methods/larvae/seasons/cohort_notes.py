"""What `larvae` says about seasons that it cannot use, and cohorts that do not settle."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note
from crabwise.core.analysis.remedies import Offer, Remedy, ShowCell
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.dates import format_day, format_month_day
from crabwise.core.common.text import count_of, format_exact, join_words
from crabwise.core.larvae.diagnostics import (
    LethalDays,
    NoSeasonCause,
    SkipCause,
    SkippedSeason,
    diagnose_no_season,
    find_lethal_days,
    find_skipped_seasons,
)
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.methods.larvae.seasons.coverage_notes import coverage_remedy, format_observed
from crabwise.core.methods.larvae.seasons.notes import place_of, station_note

# The shares of cohorts that spikes, and any lethal days, may kill without a caution.
_MOST_BY_SPIKES, _MOST_KILLED = 0.05, 0.25

NO_SEASON = station_note(
    "no-season",
    "caution",
    summary="The record has no season that can be used: it is too short or broken, or misses the "
    "hatching window.",
)
SEASONS_SKIPPED = station_note(
    "seasons-skipped",
    "info",
    "{count} skipped: {years}. The table “Skipped seasons” says why.",
    "Some seasons were skipped. The table “Skipped seasons” says which, and why.",
)
_SOME_CUT_SHORT = (
    "{count} skipped: {years}. Of those, {thin} had too few temperatures, and the record's start "
    "or end cut {cut} short. The table “Skipped seasons” says which."
)
PART_SEASON = station_note(
    "part-season",
    "caution",
    "{missing} of {cohorts} cohorts hatch before the record or are unfinished when it ends. The "
    "means are of the rest, and may not stand for the whole window.",
    "Some cohorts hatch before the record or are unfinished when it ends. The means are of the "
    "rest, and may not stand for the whole window.",
)
LETHAL_SPIKE = station_note(
    "lethal-spike",
    "caution",
    "{killed:,} of {cohorts:,} cohorts were killed outright by a spike, which may be a slip. Check "
    "{dates}.",
    "Cohorts were killed outright by spikes, which may be slips. Check the table “Lethal days”.",
)
_KILLED = (
    "{killed:,} of {cohorts:,} cohorts were killed outright by a day that was {cause}: {dates}."
)
_HANGS = "Survival hangs on that limit of its table, since a day just short of it costs little."
LETHAL_DAYS = station_note(
    "lethal-days",
    "info",
    _KILLED,
    "Some cohorts were killed outright by a day that was {cause}. The table “Lethal days” lists "
    "them.",
)
MANY_KILLED = station_note(
    "many-killed-outright",
    "caution",
    f"{_KILLED} {_HANGS}",
    f"Over a quarter of the cohorts were killed outright by a day that was {{cause}}. {_HANGS}",
)
_TEMPERATURES, _SALINITIES = {-1: "too cold", 1: "too warm"}, {-1: "too fresh", 1: "too salty"}
_NO_SEASON: dict[NoSeasonCause, str] = {
    "shorter_than_life": "The record, from {first} to {last}, is too short for a "
    "season: it is shorter than one larval life.",
    "low_coverage": "The record, from {first} to {last}, has no season with "
    "{needed} % of its days observed.",
    "record_ends": "The record, from {first} to {last}, is too short for this "
    "season: no cohort settles before it ends.",
    "misses_window": "The record, from {first} to {last}, misses the hatching window "
    "of {start} to {end}.",
}
_MISSES_CHOSEN_SEASONS = (
    "The record, from {first} to {last}, misses the hatching window of {start} to "
    "{end} in the seasons chosen."
)
_LONGER_RECORD = "It must run from the first hatch to the last settlement."
# For a cell of the table, and for a note.
_SKIP_REASONS: dict[SkipCause, str] = {
    "record_ends": "{unfinished} of its {cohorts} cohorts are unfinished when the record ends",
    "record_starts": "hatching began before the record did",
    "low_coverage": "only {observed} % of its temperatures were observed, and it needs {needed} %",
}
_SKIP_SENTENCES: dict[SkipCause, str] = {
    "record_ends": "In {year}, {unfinished} of {cohorts} cohorts are unfinished when the record "
    "ends.",
    "record_starts": "In {year}, hatching began before the record did.",
    "low_coverage": "In {year}, only {observed} % of the temperatures were observed, and a season "
    "needs {needed} %.",
}


def no_season(simulation: SeasonSimulation, offers_window: bool) -> Note:
    """Why a station has no season, and perhaps a hatching window that would give it one."""
    station, window = simulation.station, simulation.schedule.window
    diagnosis = diagnose_no_season(simulation)
    template = _NO_SEASON[diagnosis.cause]
    if diagnosis.cause == "misses_window" and (window.first_year or window.last_year):
        template = _MISSES_CHOSEN_SEASONS
    refusal = template.format(
        first=format_day(station.start),
        last=format_day(station.end),
        start=format_month_day(window.start),
        end=format_month_day(window.end),
        needed=_format_rule(window.least_coverage),
    )
    suggestion = diagnosis.suggestion if offers_window else None
    if diagnosis.cause == "low_coverage":
        remedy = coverage_remedy([simulation])
        if isinstance(remedy, Offer) or not suggestion:
            best = format_observed(float(np.nanmax(simulation.coverage())))
            return NO_SEASON.worded(f"{refusal} Its best has {best} %.", place_of(station), remedy)
    if not suggestion:
        return NO_SEASON.worded(f"{refusal} {_LONGER_RECORD}", place_of(station))
    start, end = format_month_day(suggestion.start), format_month_day(suggestion.end)
    changes = {
        "hatch_start": suggestion.start,
        "hatch_end": suggestion.end,
        "hatch_shift": 0,
        "first_year": None,
        "last_year": None,
    }
    offer = Offer(f"Hatch from {start} to {end}", changes)
    return NO_SEASON.worded(
        f"{refusal} Hatching from {start} to {end} would fit it.", place_of(station), offer
    )


def _format_rule(share: float) -> str:
    return format_exact(round(100 * share, 6))


def skip_reason(season: SkippedSeason, templates: Mapping[SkipCause, str] = _SKIP_REASONS) -> str:
    observed, needed = format_observed(season.coverage), _format_rule(season.least_coverage)
    return templates[season.cause].format(**vars(season), observed=observed, needed=needed)


def season_notes(simulation: SeasonSimulation, remedy: Remedy | None) -> Iterator[Note]:
    """`remedy` serves all the stations, since their notes fold into one."""
    place, skipped = place_of(simulation.station), list(find_skipped_seasons(simulation))
    count = count_of(len(skipped), "season")
    if len(skipped) >= 3:
        years = join_words(season.year for season in skipped)
        cut = sum(season.cause != "low_coverage" for season in skipped)
        text = _SOME_CUT_SHORT if 0 < cut < len(skipped) else SEASONS_SKIPPED.text
        gaps = {"count": count, "years": years, "cut": cut, "thin": len(skipped) - cut}
        yield SEASONS_SKIPPED.worded(text.format(**gaps), place, remedy)
    elif skipped:
        reasons = (skip_reason(season, _SKIP_SENTENCES) for season in skipped)
        yield SEASONS_SKIPPED.worded(" ".join([f"{count} skipped.", *reasons]), place, remedy)
    cohorts = simulation.used[simulation.schedule.season].sum()
    if missing := cohorts - simulation.used_cohorts.sum():
        yield PART_SEASON(place, missing=missing, cohorts=cohorts)


def name_causes(lethal: LethalDays) -> Array:
    """For each day: `too cold`, `too warm and too fresh`."""
    sides = zip(lethal.temperature_side.tolist(), lethal.salinity_side.tolist(), strict=True)
    words = (filter(None, (_TEMPERATURES.get(t), _SALINITIES.get(s))) for t, s in sides)
    return np.array([" and ".join(each) or "lethal" for each in words], object)


def lethal_day_notes(
    simulation: SeasonSimulation, sheets: Mapping[str, SheetData]
) -> Iterator[Note]:
    station, cohorts = simulation.station, simulation.used_cohorts.sum()
    lethal = find_lethal_days(simulation)

    def gaps(days: Mask) -> dict[str, object]:
        dates = join_words(map(format_day, lethal.date[days]), most=3)
        return {"killed": lethal.killed_cohorts[days].sum(), "cohorts": cohorts, "dates": dates}

    suspect = lethal.spike & (lethal.killed_cohorts[lethal.spike].sum() > _MOST_BY_SPIKES * cohorts)
    if suspect.any():
        remedy = _show_spike(station, int(lethal.date[suspect][0]), sheets)
        yield LETHAL_SPIKE(place_of(station), remedy, **gaps(suspect))
    if killed := lethal.killed_cohorts[~suspect].sum():
        kind = MANY_KILLED if killed > _MOST_KILLED * cohorts else LETHAL_DAYS
        causes = Counter(name_causes(lethal)[~suspect].repeat(lethal.killed_cohorts[~suspect]))
        cause = join_words(sorted(causes), joint="or")
        counted = (f"{each} ({count_of(n, 'cohort')})" for each, n in causes.most_common())
        in_full = join_words(counted, joint="or") if len(causes) > 1 else cause
        kind = replace(kind, summary=kind.summary.format(cause=cause))
        # Stations only share a note if they share its causes.
        yield replace(kind(place_of(station), None, cause=in_full, **gaps(~suspect)), topic=cause)


def _show_spike(station: SeaStation, day: int, sheets: Mapping[str, SheetData]) -> ShowCell | None:
    for variable in station.records:
        data, spikes = sheets[variable], station.find_spikes(variable) + station.start
        rows = np.flatnonzero(np.floor(data["date"]) == day)
        own = [
            row for row in rows if data["station"][row].casefold() in (station.name.casefold(), "")
        ]
        if own and day in spikes:
            return ShowCell("Go to the reading", variable, variable, int(data.row_ids[own[0]]))
    return None
