"""The notes of `larvae` on its biology and its means, and how any note names a station."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from crabwise.core.analysis.notes import Note, NoteKind, NoteLevel
from crabwise.core.analysis.remedies import Remedy, ShowSetting
from crabwise.core.common.text import count_of
from crabwise.core.larvae import dungeness
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.larvae.summaries import ENOUGH_SEASONS, SeasonSummary, share_of_common_years
from crabwise.core.methods.larvae.seasons.settings import LarvaeSettings

UNNAMED = "Your station"


def station_note(
    name: str, level: NoteLevel, text: str = "", summary: str = "", remedy: Remedy | None = None
) -> NoteKind:
    return NoteKind(name, level, text, remedy, "station", summary)


def place_of(station: SeaStation) -> list[str]:
    return [] if station.name == UNNAMED else [station.name]


def without_place(notes: Iterable[Note], name: str) -> list[Note]:
    """For the only station, which the headline names."""
    return [replace(note, places=()) if note.places == (name,) else note for note in notes]


def as_blocking(note: Note) -> Note:
    """What leaves one station without a result leaves no answer if it has no company."""
    return replace(note, kind=replace(note.kind, level="blocking"))


SURVIVAL_ASSUMED = NoteKind(
    "survival-assumed",
    "caution",
    "Survival is assumed, not measured: its table only encodes the limits given for Dungeness "
    "crab. Its values serve to compare stations and scenarios, and are not estimates of survival "
    "at sea. Durations do not rest on it.",
    ShowSetting("Enter your rearing data", "survival_to_megalopa"),
)
DAYS_ADJUSTED = NoteKind(
    "days-table-adjusted",
    "info",
    "The Dungeness crab's table of days was adjusted to fit the published results for La Jolla.",
    ShowSetting("See the table", "days_to_megalopa"),
)
EMPTY_SWEEP = NoteKind(
    "empty-sweep",
    "blocking",
    "No scenario of this sweep has a whole season within the record. Smaller shifts of the "
    "hatching window, or a longer record, would help.",
    ShowSetting("Change the shifts", "sweep_shift_from"),
)
ONE_SEASON = station_note(
    "one-season", "caution", "One season cannot show how years differ, so there is no interval."
)
FEW_SEASONS = station_note(
    "few-seasons",
    "caution",
    "With only {seasons}, the means may be further from those of the long run than their "
    "intervals say, since warm and cold years come in runs.",
    f"With fewer than {ENOUGH_SEASONS} seasons, the means may be further from those of the long "
    "run than their intervals say, since warm and cold years come in runs.",
)
DIFFERENT_YEARS = NoteKind(
    "stations-in-different-years",
    "caution",
    "The stations' seasons are mostly from different years, so a difference between stations may "
    "be one between years.",
)


def biology_notes(settings: LarvaeSettings) -> Iterator[Note]:
    if settings.survival_is_assumed:
        yield SURVIVAL_ASSUMED()
    if settings.days_to_megalopa == dungeness.FITTED_DAYS:
        yield DAYS_ADJUSTED()


def mean_notes(
    stations: Sequence[SeaStation], summaries: Sequence[SeasonSummary]
) -> Iterator[Note]:
    for station, summary in zip(stations, summaries, strict=True):
        if (seasons := len(summary.year)) == 1:
            yield ONE_SEASON(place_of(station))
        elif seasons < ENOUGH_SEASONS:
            yield FEW_SEASONS(place_of(station), seasons=count_of(seasons, "season"))
    if share_of_common_years(summaries) < 0.5:
        yield DIFFERENT_YEARS()
