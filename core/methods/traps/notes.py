"""What the catch rate and the catch index both say of a log that has no effort sheet."""

from collections.abc import Iterator

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Floats
from crabwise.core.common.dates import year_of
from crabwise.core.common.text import join_words
from crabwise.core.recapture.catch_rates import find_periods_without_empties

FILL_EFFORT = ShowCell("Fill in the effort sheet", "effort")
EMPTIES_IN_SOME_YEARS = NoteKind(
    "empty-traps-in-some-years",
    "caution",
    "The log shows no empty trap in {years}, though it does at other times. If some went "
    "unrecorded, the catch then looks higher than it was, and the years cannot be compared.",
    FILL_EFFORT,
    summary="The log shows empty traps in some years only, so the years may not be comparable.",
)


def empty_trap_notes(days: Floats, catch: Floats) -> Iterator[Note]:
    """From each haul's day and whole catch."""
    if len(years := find_periods_without_empties(year_of(days), catch)):
        yield EMPTIES_IN_SOME_YEARS(years=join_words(map(str, years), joint="or"))
