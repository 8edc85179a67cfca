"""The settings of `tag-returns`."""

from dataclasses import replace
from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, DayOfYear, Number
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures.shedding import SheddingSettings
from crabwise.core.methods.recapture.models import settings as shared
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary
from crabwise.core.methods.shared.capture_log.occasions import FOR_LOG
from crabwise.core.recapture.models.terms import TIME, TRANSIENT

WORDS = Vocabulary(
    "Tag-return",
    {"S": "survival", "f": "return rate", "F": "fishing mortality", "M": "natural mortality"},
    (("F", "M"), ("S", "f")),
    "F(t)M(.)",
    {
        "exploitation": "Share caught each year",
        "fishing_mortality": "Fishing mortality",
        "natural_mortality": "Natural mortality",
        "survival": "Survival per year",
        "return_rate": "Share of tags returned each year",
    },
    terms={TIME: "year"},
    flagged={TRANSIENT: "in the year of tagging"},
)


class TagReturnSettings(Settings):
    reporting = Number(
        label="Share of tags reported",
        default=1,
        low=0.01,
        high=1,
        slider=(0.05, 1, 0.01),
        help="Of the tagged animals that fishers catch. The returns cannot tell it: it comes from "
        "high-reward tags, or from tags planted in the catch.",
        source="All of them, which is unlikely",
    )
    retention = Number(
        label="Share that keep the tag at first",
        default=1,
        low=0.01,
        high=1,
        help="Those that survive the tagging, and do not lose the tag straight away.",
        source="All of them",
    )
    year_starts = DayOfYear(
        label="A year starts on",
        default="01-01",
        when=FOR_LOG,
        help="The models take tags to go out as the year starts, so choose the day just before "
        "your tagging season.",
        source="The calendar",
    )
    parameters = Choice[Literal["rates", "brownie"]](
        label="Model",
        default="rates",
        options={"rates": "Fishing and natural mortality", "brownie": "Survival and return rate"},
        help="Survival and the return rate (Brownie's models) need no share of tags reported.",
        source="Hoenig and others 1998",
    )
    fishing_effects = shared.effects_setting(
        "Fishing may depend on",
        ("year", "group", "transient", "trend"),
        ("year", "group"),
        help="Being newly tagged allows for a first year that is short, or before tags have mixed.",
    )
    survival_effects = shared.effects_setting(
        "Other deaths may depend on",
        ("year", "group", "transient", "trend"),
        ("group",),
        help="In Brownie's models these are the effects on survival.",
    )
    groups = replace(shared.GROUPS, help="The columns of a log that put an animal in a group.")
    models = shared.models_setting(WORDS.example)
    shedding = Include(SheddingSettings)
    fit = Include(shared.FitSettings)

    @property
    def ticked(self) -> dict[str, tuple[str, ...]]:
        if self.parameters == "brownie":
            return {"S": self.survival_effects, "f": self.fishing_effects}
        return {"F": self.fishing_effects, "M": self.survival_effects}

    @property
    def chance_reported(self) -> float:
        """λ: that a tagged animal which is caught still has its tag, and is reported."""
        return self.reporting * self.retention

    def is_long(self, rows: int) -> bool:
        return shared.waits_for_run(
            self.fit, self.models, list(self.ticked.values()), rows, starts=2
        )
