"""The settings of `multistate`."""

from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.captures.shedding import SheddingSettings
from crabwise.core.methods.recapture.models import settings as shared
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary
from crabwise.core.methods.shared.capture_log.occasions import FOR_LOG
from crabwise.core.recapture.models.terms import BEHAVIOUR, TRANSIENT

WORDS = Vocabulary(
    "Multistate",
    {"S": "survival", "p": "capture", "psi": "movement"},
    (("S", "p"),),
    "S(state)p(state+t)",
    {"survival": "Survival", "capture": "Chance of capture", "leaving": "Chance of moving"},
    optional=("psi",),
    flagged={TRANSIENT: "in the first gap after tagging", BEHAVIOUR: "just after a capture"},
)


class MultistateSettings(Settings):
    state = Columns(
        label="They move between",
        sheet="captures",
        default=(),
        most=1,
        blank="Sites",
        not_offered=shared.NO_EFFECTS,
        when=FOR_LOG,
        help="The column that says where, or in what state, an animal was at each capture.",
        source="The Site column",
    )
    survival_effects = shared.effects_setting(
        "Survival may depend on",
        ("state", "occasion", "group", "transient", "trend"),
        ("state", "group"),
        help="Being newly tagged allows for animals that pass through, or die from tagging.",
    )
    capture_effects = shared.effects_setting(
        "Capture may depend on",
        ("state", "occasion", "group", "effort", "behaviour", "trend"),
        ("state", "occasion"),
        help="Effort is that of each site.",
    )
    move_effects = shared.effects_setting(
        "Moves may depend on",
        ("occasion", "group", "trend"),
        help="Each pair of sites always has its own chance, and its own effect of these.",
    )
    groups = shared.GROUPS
    time = Include(TimeSettings)
    models = shared.models_setting(WORDS.example)
    shedding = Include(SheddingSettings)
    fit = Include(shared.FitSettings)

    @property
    def ticked(self) -> dict[str, tuple[str, ...]]:
        return {"S": self.survival_effects, "p": self.capture_effects, "psi": self.move_effects}

    def is_long(self, rows: int) -> bool:
        return shared.waits_for_run(
            self.fit, self.models, list(self.ticked.values()), rows, starts=4
        )
