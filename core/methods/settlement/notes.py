"""The notes that the tab's methods share."""

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.methods.settlement.settings import LifeSettings

ASSUMED_LIFE = NoteKind(
    "assumed-settler-life",
    "info",
    "Four things that the paper omits are assumed: {days:g} days to breeding; mass in proportion "
    "to size³; in competition a settler counts for {weight:g} % of an adult; and quality "
    "varies among patches with an SD of {sd:g} %.",
    ShowSetting("See the assumptions", "days"),
)


def assumptions_note(life: LifeSettings) -> Note:
    return ASSUMED_LIFE(days=life.days, weight=100 * life.settler_weight, sd=life.quality_sd)
