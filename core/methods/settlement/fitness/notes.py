"""Where the model of `fitness` is taken beyond what it can describe."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.common.text import count_of
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings
from crabwise.core.methods.settlement.notes import assumptions_note
from crabwise.core.settlement.fitness import SettlerProspects, is_only_local_peak, is_stunted

NO_PEAK = NoteKind(
    "no-best-density",
    "caution",
    "With {settlers} there is no best density: fitness has no peak among the densities at which a "
    "settler still grows.",
)
LOCAL_PEAK = NoteKind(
    "local-fitness-peak",
    "caution",
    "This peak is only a local one. The model gives more fitness still among so many adults that a "
    "settler never grows, because it lets one of any size breed.",
)
STUNTED = NoteKind(
    "settler-never-grows",
    "caution",
    "At the density that is read off, a settler never grows. The model still lets it breed, so its "
    "fitness there is too high.",
    ShowSetting("Change the density", "adults"),
)
_FEWER = ShowSetting("Try fewer settlers", "settlers")


def notes(prospects: SettlerProspects, best: float, settings: FitnessSettings) -> Iterator[Note]:
    remedy = _FEWER if prospects.settlers > 1 else None
    if np.isnan(best):
        yield NO_PEAK(remedy=remedy, settlers=count_of(prospects.settlers, "settler"))
    elif best and is_only_local_peak(prospects, best):
        yield LOCAL_PEAK(remedy=remedy)
    if is_stunted(prospects, settings.adults):
        yield STUNTED()
    yield assumptions_note(settings.life)
