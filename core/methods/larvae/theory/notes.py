"""The notes of `larvae-theory`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting, SplitBy
from crabwise.core.common.text import count_of, format_percent, quote
from crabwise.core.larvae.diagnostics import MOST_BEYOND_TABLE
from crabwise.core.larvae.theory import TheoreticalSettlement
from crabwise.core.methods.larvae.theory.inputs import StationCycle
from crabwise.core.methods.larvae.theory.settings import LarvaeTheorySettings

# A line across a gap of more than two months can miss the year's warmest or coldest water.
_MOST_MISSING_DAYS = 60
_USE_SINE = Offer("Use a sine over the year", {"temperature_shape": "sine"})
_BEYOND_TABLE = (
    "For {share} % of the time the temperature is outside the table's {low:g} to {high:g} °C. The "
    "development rate at its edge was used, and the real one may differ."
)
_SHOW_TABLE = ShowSetting("See the table", "days_to_megalopa")

MOST_OF_YEAR_MISSING = NoteKind(
    "most-of-year-missing",
    "blocking",
    "The record covers only {covered} of the year, too few for its seasonal cycle. Add the other "
    "months, or use a sine between your own low and high.",
    _USE_SINE,
)
MONTHS_MISSING = NoteKind(
    "months-missing",
    "caution",
    "The record never covers {missing} of the year in a row. They were interpolated, and may hide "
    "the warmest or coldest water.",
)
DAYS_MISSING = NoteKind(
    "days-of-year-missing",
    "info",
    "The record never covers {missing} of the year, which were interpolated.",
)
FIRST_STATION = NoteKind(
    "first-station-used",
    "info",
    "Of {count} stations, {name} was used.",
    SplitBy("Show every station", "station"),
)
OFTEN_BEYOND_TABLE = NoteKind("often-beyond-rearing-table", "caution", _BEYOND_TABLE, _SHOW_TABLE)
BEYOND_TABLE = NoteKind("beyond-rearing-table", "info", _BEYOND_TABLE, _SHOW_TABLE)


def record_notes(cycle: StationCycle) -> Iterator[Note]:
    missing, longest = int(np.isnan(cycle.means).sum()), cycle.longest_gap
    if longest > len(cycle.means) / 2:
        yield MOST_OF_YEAR_MISSING(covered=count_of(len(cycle.means) - missing, "day"))
    elif longest > _MOST_MISSING_DAYS:
        yield MONTHS_MISSING(missing=count_of(longest, "day"))
    elif missing:
        yield DAYS_MISSING(missing=count_of(missing, "day"))
    if cycle.stations > 1:
        yield FIRST_STATION(count=cycle.stations, name=quote(cycle.name))


def range_notes(
    settlement: TheoreticalSettlement, settings: LarvaeTheorySettings
) -> Iterator[Note]:
    reared = np.array(settings.days_to_megalopa, dtype=float)[:, 0]
    low, high = reared.min(), reared.max()
    if outside := np.mean((settlement.temperature < low) | (settlement.temperature > high)):
        kind = OFTEN_BEYOND_TABLE if outside > MOST_BEYOND_TABLE else BEYOND_TABLE
        yield kind(share=format_percent(outside), low=low, high=high)
