"""The notes of `cjs`."""

from collections.abc import Iterator

from crabwise.core.analysis.notes import Note
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.goodness import goodness_notes
from crabwise.core.methods.recapture.models.notes import open_notes
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.models.terms import BEHAVIOUR, TRANSIENT


def notes(fitted: Fitted, settings: CjsSettings, goodness: GoodnessOfFit) -> Iterator[Note]:
    cures = {
        TRANSIENT: ("survival_effects", settings.survival_effects),
        BEHAVIOUR: ("capture_effects", settings.capture_effects),
    }
    return open_notes(
        fitted, settings.time, goodness_notes(fitted, goodness, goodness.components, cures)
    )
