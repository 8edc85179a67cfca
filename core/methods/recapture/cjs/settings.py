"""The settings of `cjs`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.captures.shedding import SheddingSettings
from crabwise.core.methods.recapture.models import settings as shared
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary
from crabwise.core.recapture.models.terms import BEHAVIOUR, TRANSIENT

Structure = Literal["all", "constant", "time", "group", "both"]
WORDS = Vocabulary(
    "Cormack–Jolly–Seber",
    {"phi": "survival", "p": "capture"},
    (("phi", "p"),),
    "phi(sex+size)p(t)",
    {"survival": "Survival", "capture": "Chance of capture"},
    flagged={TRANSIENT: "in the first gap after tagging", BEHAVIOUR: "just after a capture"},
)


def _structure(label: str, help: str) -> Choice[Structure]:
    return Choice(
        label=label,
        default="all",
        options={
            "all": "Try every way",
            "constant": "Constant",
            "time": "By time",
            "group": "By group",
            "both": "By time and group",
        },
        help=help,
        source="Lebreton and others 1992",
    )


class CjsSettings(Settings):
    phi = _structure("Survival", "How survival may vary with time and the groups.")
    survival_effects = shared.effects_setting(
        "Survival may also depend on",
        ("transient", "trend"),
        help="Being newly tagged allows for animals that pass through, or die from tagging.",
    )
    p = _structure("Capture", "How capture may vary with time and the groups.")
    capture_effects = shared.effects_setting(
        "Capture may also depend on",
        ("effort", "behaviour", "trend"),
        help="Earlier capture allows for animals that return to traps, or avoid them.",
    )
    groups = shared.GROUPS
    time = Include(TimeSettings)
    models = shared.models_setting(WORDS.example)
    shedding = Include(SheddingSettings)
    fit = Include(shared.FitSettings)

    def is_long(self, rows: int) -> bool:
        ticked = self.survival_effects, self.capture_effects
        others = 4 ** [self.phi, self.p].count("all")
        return shared.waits_for_run(self.fit, self.models, ticked, rows, others)
