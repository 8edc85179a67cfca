"""The notes that the tab's methods share."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting, SplitBy
from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.methods.settlement.settings import LifeSettings
from crabwise.core.sheets.header_words import is_species_header
from crabwise.core.sheets.values import has_value

ASSUMED_LIFE = NoteKind(
    "assumed-settler-life",
    "info",
    "Four things that the paper omits are assumed: {days:g} days to breeding; mass in proportion "
    "to size³; in competition a settler counts for {weight:g} % of an adult; and quality "
    "varies among patches with an SD of {sd:g} %.",
    ShowSetting("See the assumptions", "days"),
)
POOLED_SPECIES = NoteKind(
    "pooled-species",
    "caution",
    "{column} has {names}, whose counts are taken together as if they were one species. Split by "
    "it, or filter to one.",
)


def species_notes(counts: SheetData) -> Iterator[Note]:
    for header in filter(is_species_header, counts.extras):
        values = counts.extras[header]
        names = dict.fromkeys(values[has_value(values)].tolist())
        if len(names) > 1:
            listed = (
                quote(each) if isinstance(each, str) else format_exact(each) for each in names
            )
            split = SplitBy(f"Split by {quote(header)}", header)
            yield POOLED_SPECIES(remedy=split, column=quote(header), names=join_words(listed, 3))


def assumptions_note(life: LifeSettings) -> Note:
    return ASSUMED_LIFE(days=life.days, weight=100 * life.settler_weight, sd=life.quality_sd)
