"""The settings of `robust`."""

from dataclasses import replace
from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, NumberList
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.captures.shedding import SheddingSettings
from crabwise.core.methods.recapture.captures.sheets import COLUMNS, HISTORIES
from crabwise.core.methods.recapture.models import settings as shared
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary
from crabwise.core.methods.shared.capture_log.occasions import FOR_LOG, OccasionSettings
from crabwise.core.recapture.models.terms import BEHAVIOUR, STATE, TRANSIENT

Emigration = Literal["none", "random", "markovian", "all"]
WORDS = Vocabulary(
    "Robust-design",
    {"S": "survival", "p": "capture", "gamma": "absence"},
    (("S", "p"),),
    "S(.)p(session)",
    {
        "survival": "Survival",
        "capture": "Chance of capture",
        "leaving": "Chance of being away",
        "staying_away": "Chance of staying away",
    },
    optional=("gamma",),
    terms={STATE: "earlier absence"},
    flagged={TRANSIENT: "in the first gap after tagging", BEHAVIOUR: "after a capture on the trip"},
)
_FOR_HISTORIES = {"layout": (HISTORIES.name, COLUMNS.name)}


class RobustSettings(Settings):
    trip_gap_days = OccasionSettings.trip_gap_days.only_when(FOR_LOG)
    sessions = NumberList(
        label="Occasions in each trip",
        default=(),
        low=1,
        high=200,
        whole=True,
        when=_FOR_HISTORIES,
        help="One number for each trip, in order, such as 3; 3; 4. They add up to the length of "
        "a history.",
        source="Your own",
    )
    intervals = replace(TimeSettings.intervals, label="Times between trips", when=_FOR_HISTORIES)
    time_unit = TimeSettings.time_unit
    emigration = Choice[Emigration](
        label="Leaving for a while",
        default="all",
        options={
            "all": "Try every way",
            "none": "Does not happen",
            "random": "Happens at random",
            "markovian": "Those away may stay away",
        },
        help="Whether animals can be out of reach on one trip and back on a later one, and whether "
        "that depends on where they were on the last (Markovian).",
        source="Kendall and others 1997",
    )
    survival_effects = shared.effects_setting(
        "Survival may depend on",
        ("trip", "group", "transient", "trend"),
        ("trip", "group"),
        help="Being newly tagged allows for animals that pass through, or die from tagging.",
    )
    capture_effects = shared.effects_setting(
        "Capture may depend on",
        ("trip", "occasion", "group", "effort", "behaviour"),
        ("trip", "occasion"),
        help="An occasion is one day of a trip, and an earlier capture one on the same trip.",
    )
    groups = shared.GROUPS
    models = shared.models_setting(WORDS.example)
    shedding = Include(SheddingSettings)
    fit = Include(shared.FitSettings)

    @property
    def ticked(self) -> dict[str, tuple[str, ...]]:
        return {"S": self.survival_effects, "p": self.capture_effects}

    def is_long(self, rows: int) -> bool:
        ways = 3 if self.emigration == "all" else 1
        typed = self.models * ways
        return shared.waits_for_run(self.fit, typed, list(self.ticked.values()), rows, ways, 2)
