"""What `larvae` says about seasons that it cannot use, and cohorts that do not settle."""

from collections.abc import Iterator, Mapping

import numpy as np

from crabwise.core.analysis.remedies import Offer
from crabwise.core.common.dates import format_day, format_month_day
from crabwise.core.common.text import count_of, format_percent, join_words, quote
from crabwise.core.larvae.diagnostics import (
    NoSeasonCause,
    SkipCause,
    SkippedSeason,
    diagnose_no_season,
    find_lethal_days,
    find_skipped_seasons,
)
from crabwise.core.larvae.seasons import LEAST_COVERAGE, SeasonSimulation

_NO_SEASON: dict[NoSeasonCause, str] = {
    "shorter_than_life": "The record of {station}, from {first} to {last}, is too short for a "
    "season: it is shorter than one larval life.",
    "low_coverage": "The record of {station}, from {first} to {last}, has no season with "
    "{needed} % of its days observed.",
    "record_ends": "The record of {station}, from {first} to {last}, is too short for this "
    "season: no cohort settles before it ends.",
    "misses_window": "The record of {station}, from {first} to {last}, misses the hatching window "
    "of {start} to {end}.",
}
_MISSES_CHOSEN_SEASONS = (
    "The record of {station}, from {first} to {last}, misses the hatching window of {start} to "
    "{end} in the seasons chosen."
)
# For a cell of the table, and for a warning.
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


def no_season(simulation: SeasonSimulation) -> tuple[str, list[Offer]]:
    """Why a station has no season, and a hatching window that would give it one."""
    station, window = simulation.station, simulation.schedule.window
    diagnosis = diagnose_no_season(simulation)
    template = _NO_SEASON[diagnosis.cause]
    if diagnosis.cause == "misses_window" and (window.first_year or window.last_year):
        template = _MISSES_CHOSEN_SEASONS
    refusal = template.format(
        station=quote(station.name),
        first=format_day(station.start),
        last=format_day(station.end),
        start=format_month_day(window.start),
        end=format_month_day(window.end),
        needed=format_percent(LEAST_COVERAGE),
    )
    if not (suggestion := diagnosis.suggestion):
        return refusal, []
    start, end = format_month_day(suggestion.start), format_month_day(suggestion.end)
    changes = {
        "hatch_start": suggestion.start,
        "hatch_end": suggestion.end,
        "hatch_shift": 0,
        "first_year": None,
        "last_year": None,
    }
    offer = Offer(f"Hatch from {start} to {end}", changes)
    return f"{refusal} Hatching from {start} to {end} would fit it.", [offer]


def skip_reason(season: SkippedSeason, templates: Mapping[SkipCause, str] = _SKIP_REASONS) -> str:
    # Rounded down, so that 69.9 % is not shown as the 70 % that would have been enough.
    observed = format_percent(np.floor(100 * season.coverage) / 100)
    needed = format_percent(LEAST_COVERAGE)
    return templates[season.cause].format(**vars(season), observed=observed, needed=needed)


def season_warnings(simulation: SeasonSimulation) -> Iterator[str]:
    name, skipped = simulation.station.name, list(find_skipped_seasons(simulation))
    count = count_of(len(skipped), "season")
    if len(skipped) >= 3:
        years = join_words(season.year for season in skipped)
        yield f"{name}: {count} skipped: {years}. The table “Skipped seasons” says why."
    elif skipped:
        reasons = (skip_reason(season, _SKIP_SENTENCES) for season in skipped)
        yield " ".join([f"{name}: {count} skipped.", *reasons])
    cohorts = simulation.used[simulation.schedule.season].sum()
    if missing := cohorts - simulation.used_cohorts.sum():
        yield (
            f"{name}: {missing} of {cohorts} cohorts hatch before the record or are unfinished "
            "when it ends. The means are of the rest, and may not stand for the whole window."
        )
    if simulation.used.sum() == 1:
        yield f"{name}: one season cannot show how years differ, so there is no interval."


def lethal_day_warnings(simulation: SeasonSimulation) -> Iterator[str]:
    lethal, cohorts = find_lethal_days(simulation), simulation.used_cohorts.sum()
    if killed := lethal.killed_cohorts.sum():
        dates = join_words(map(format_day, lethal.date), most=3)
        sentences = [
            f"{simulation.station.name}: {killed} of {cohorts} cohorts were killed outright by a "
            f"day at which the table's survival is 0: {dates}."
        ]
        if spikes := join_words(map(format_day, lethal.date[lethal.spike]), most=3):
            sentences.append(f"Check {spikes}: a spike, which may be a slip.")
        yield " ".join(sentences)
