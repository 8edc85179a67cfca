"""The notes of `popan`."""

from collections.abc import Iterator
from itertools import chain

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.methods.recapture.models.goodness import goodness_notes
from crabwise.core.methods.recapture.models.notes import number_notes, open_notes
from crabwise.core.methods.recapture.popan.inputs import TIED, Flow
from crabwise.core.methods.recapture.popan.settings import PopanSettings
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.models.terms import TIME

ENDS_TIED = NoteKind(
    "end-occasions-tied",
    "caution",
    "The chance of capture varies, and cannot be estimated on the first and last occasions. It is "
    "taken to be that of their neighbours, and the total rests on this. Letting capture "
    "depend on effort in place of the occasion would avoid that.",
    ShowSetting("Choose what capture depends on", "capture_effects"),
)


def notes(flow: Flow, settings: PopanSettings, goodness: GoodnessOfFit) -> Iterator[Note]:
    fitted = flow.fitted
    is_tied = fitted.best.model.variant == TIED and fitted.is_supported(TIME, "p")
    further = chain(
        number_notes(fitted, flow.total.at(0), flow.by_model.value.tolist()),
        goodness_notes(fitted, goodness, goodness.components),
        [ENDS_TIED()] * is_tied,
    )
    return open_notes(fitted, settings.time, further)
