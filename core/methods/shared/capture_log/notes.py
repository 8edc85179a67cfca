"""Notes on the hauls of a log that give no catch rate."""

from collections.abc import Iterator

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.recapture.hauls import TrapHauls

# Beyond this share of the hauls, those that are left may not stand for the whole.
_MATERIAL_SHARE = 0.25

NO_COUNT = NoteKind(
    "hauls-without-count",
    "data",
    "{count} hauls have no count: left out of the rates, not taken as empty.",
)
NO_SOAK = NoteKind(
    "hauls-without-soak",
    "data",
    "{count} hauls have no soak: left out of the rates, not taken as empty.",
)
_ONE_WITHOUT_COUNT = "1 haul has no count: left out of the rates, not taken as empty."
_ONE_WITHOUT_SOAK = "1 haul has no soak: left out of the rates, not taken as empty."


def omission_notes(hauls: TrapHauls) -> Iterator[Note]:
    for kind, singular, omitted in (
        (NO_COUNT, _ONE_WITHOUT_COUNT, hauls.lacks_count),
        (NO_SOAK, _ONE_WITHOUT_SOAK, ~hauls.gives_rate & ~hauls.lacks_count),
    ):
        if count := int(omitted.sum()):
            note = kind.worded(singular) if count == 1 else kind(count=count)
            yield note.as_caution(bool(omitted.mean() > _MATERIAL_SHARE))
