"""The notes of `petersen`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.closure import notes as closure
from crabwise.core.methods.recapture.closure.inputs import AnimalRecord
from crabwise.core.methods.recapture.petersen.inputs import marking_occasions
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.recapture.population import ENOUGH_RECAPTURES, LEAST_RECAPTURES
from crabwise.core.stats.estimate import Estimate

_ENOUGH_FOR_NORMAL = 50
_MOST_LIMITS_QUOTED = 20

EMPTY_VISIT = NoteKind(
    "nothing-marked-or-caught",
    "blocking",
    "No animal was marked, or none was caught afterwards. An estimate needs both.",
)
NORMAL_INTERVAL = NoteKind(
    "normal-interval-too-low",
    "caution",
    f"With under {_ENOUGH_FOR_NORMAL} recaptures, the normal interval is too low at both ends.",
    Offer("Use the exact interval", {"interval": "hypergeometric"}),
)
OCCASIONS_POOLED = NoteKind(
    "pooled-into-two-visits",
    "info",
    "The {occasions} occasions are pooled into two visits: {marking} of marking, then the rest.",
    ShowSetting("Choose the occasions of marking", "marking_occasions"),
)


def sample_notes(
    samples: SheetData,
    names: Array,
    population: Estimate[Floats],
    record: AnimalRecord | None,
    settings: PetersenSettings,
) -> Iterator[Note]:
    recaptured, doubts = samples["recaptured"], list(closure.mark_notes(record, "samples"))
    is_empty = (samples["marked"] == 0) | (samples["caught"] == 0)
    is_supported = recaptured >= LEAST_RECAPTURES
    scarce = np.flatnonzero(~is_supported & ~is_empty)
    if len(scarce) > _MOST_LIMITS_QUOTED:
        kind = closure.FEW_MARKS_RECAUGHT
        unsupported = [kind.worded(kind.summary, names[scarce])]
    else:
        unsupported = [
            closure.scarcity_note(recaptured[at], population.low[at], record, doubts, names[at])
            for at in scarce
        ]
    if is_empty.any():
        unsupported.append(EMPTY_VISIT(names[is_empty], closure.catch_rate_offer(record)))
    if is_supported.any():
        # The other samples still stand.
        unsupported = [note.as_caution() for note in unsupported]
    yield from unsupported
    yield from doubts
    if (rough := is_supported & (recaptured < ENOUGH_RECAPTURES)).any():
        yield closure.ROUGH_ESTIMATE(names[rough])
    skewed = is_supported & (recaptured < _ENOUGH_FOR_NORMAL)
    if settings.interval == "normal" and skewed.any():
        yield NORMAL_INTERVAL(names[skewed])
    if record and (occasions := record.releases.occasions) > 2:
        marking = count_of(marking_occasions(record, settings), "occasion")
        yield OCCASIONS_POOLED(occasions=occasions, marking=marking)
