"""What `per-recruit` says about its inputs and its answer."""

import math
from collections.abc import Iterator, Sequence

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.common.text import join_words
from crabwise.core.methods.life_history.per_recruit.rules import Fishery

_ROUGH_MORTALITY = 0.25
_NAMES = {"l_infinity": "L∞", "k": "K", "mortality": "M", "fishing_mortality": "today's F"}

NEEDS_SETTINGS = NoteKind(
    "life-history-needed",
    "blocking",
    "This needs {names}. Type what is missing in the settings, or estimate it with the other "
    "methods of this tab, and come here by the buttons under their answers.",
)
NO_MATURITY = NoteKind(
    "no-maturity",
    "caution",
    "Without a size at maturity the eggs are not counted, and yield alone can favour a fishery "
    "that leaves too few.",
    ShowSetting("Give the size at maturity", "maturity"),
)
NEVER_MATURE = NoteKind(
    "never-mature",
    "caution",
    "The size at maturity is about as large as they grow, or larger. Check it and L∞, and their "
    "units.",
)
NEVER_LEGAL = NoteKind("legal-size-not-reached", "caution", "No animal grows to the legal size.")
ROUGH_MORTALITY = NoteKind(
    "m-is-rough",
    "caution",
    "M is only roughly known, and the answer follows it closely. The order of the rules is surer "
    "than the share of eggs under each.",
)
NO_SPERM = NoteKind(
    "sperm-not-modelled",
    "caution",
    "With only males kept, the eggs are hardly touched. Females may still go short of mates, and "
    "that is not modelled.",
)
NO_MAXIMUM = NoteKind(
    "yield-has-no-maximum",
    "info",
    "At this legal size the yield goes on rising with F, so there is no F of the greatest yield.",
)
EXACT_INPUTS = NoteKind(
    "inputs-taken-as-exact",
    "info",
    "There are no intervals, since no input has a standard error. Try a higher and a lower M.",
)
NO_DISCARD_DEATHS = NoteKind(
    "no-discard-deaths", "info", "Every animal that is put back is taken to survive."
)


def ask_for(missing: Sequence[str]) -> Note:
    remedy = ShowSetting(f"Give {_NAMES[missing[0]]}", missing[0])
    return NEEDS_SETTINGS((), remedy, names=join_words(_NAMES[name] for name in missing))


def notes(fishery: Fishery) -> Iterator[Note]:
    settings = fishery.settings
    if not settings.maturity:
        yield NO_MATURITY()
    elif settings.maturity[0] > 0.95 * fishery.final_size:
        yield NEVER_MATURE()
    if fishery.today.legal_size >= fishery.final_size:
        yield NEVER_LEGAL()
    elif math.isnan(fishery.points.f_max):
        yield NO_MAXIMUM()
    if fishery.errors.mortality > _ROUGH_MORTALITY:
        yield ROUGH_MORTALITY()
    if settings.sexes == "males":
        yield NO_SPERM()
    if not fishery.has_errors:
        yield EXACT_INPUTS()
    if not settings.discard_mortality:
        yield NO_DISCARD_DEATHS()
