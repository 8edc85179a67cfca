"""The settings of `popan`."""

from collections.abc import Sequence
from dataclasses import replace

from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.captures.shedding import SheddingSettings
from crabwise.core.methods.recapture.models import settings as shared
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary

WORDS = Vocabulary(
    "POPAN",
    {"phi": "survival", "p": "capture", "b": "entry"},
    (("phi", "p", "b"),),
    "phi(g)p(effort)b(t)",
    {"survival": "Survival", "capture": "Chance of capture", "entry": "Share that entered"},
)


def _effects(label: str, offered: Sequence[str], default: Sequence[str]) -> Columns:
    setting = shared.effects_setting(label, ("occasion", "group", *offered), default, help="")
    help = (
        "Models with and without each are compared. Animals that were never seen have no sizes, "
        "so only the groups and the columns of the sheet Occasions can be used."
    )
    return replace(setting, sheet="occasions", or_sheets=(), help=help)


class PopanSettings(Settings):
    survival_effects = _effects("Survival may depend on", ["trend"], ["occasion", "group"])
    capture_effects = _effects("Capture may depend on", ["effort", "trend"], ["occasion", "group"])
    entry_effects = _effects("Arrivals may depend on", ["trend"], ["occasion"])
    groups = shared.GROUPS
    time = Include(TimeSettings)
    models = shared.models_setting(WORDS.example)
    shedding = Include(SheddingSettings)
    fit = Include(shared.FitSettings)

    @property
    def ticked(self) -> dict[str, tuple[str, ...]]:
        return {"phi": self.survival_effects, "p": self.capture_effects, "b": self.entry_effects}

    def is_long(self, rows: int) -> bool:
        return shared.waits_for_run(self.fit, self.models, list(self.ticked.values()), 0, starts=2)
