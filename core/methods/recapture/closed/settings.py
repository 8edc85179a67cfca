"""The settings of `closed`."""

from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.models import settings as shared
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.recapture.models.terms import BEHAVIOUR

WORDS = Vocabulary(
    "Huggins",
    {"p": "capture", "pi": "class share"},
    (("p",),),
    "p(size+t)",
    {"capture": "Chance of capture"},
    optional=("pi",),
    flagged={BEHAVIOUR: "after a first capture"},
)


class ClosedSettings(Settings):
    capture_effects = shared.effects_setting(
        "Capture may depend on",
        ("occasion", "group", "behaviour", "mixture", "effort", "trend"),
        ("occasion", "group", "behaviour", "mixture"),
        help="Hidden differences split the animals into an easy and a hard class.",
    )
    groups = shared.GROUPS
    occasions = Include(OccasionSettings)
    models = shared.models_setting(WORDS.example)
    fit = Include(shared.FitSettings)

    def is_long(self, rows: int) -> bool:
        return shared.waits_for_run(self.fit, self.models, [self.capture_effects], rows, starts=2)
