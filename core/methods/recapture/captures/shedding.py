"""Correcting the open models' survival for the tags that are shed."""

import math
from dataclasses import replace

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.notes import NoteKind
from crabwise.core.analysis.prose import format_value
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.analysis.result import KeyEstimate, Result
from crabwise.core.analysis.setting_kinds import Number
from crabwise.core.analysis.settings import Settings
from crabwise.core.analysis.table import Field, with_interval
from crabwise.core.methods.recapture.captures.settings import DAYS_IN
from crabwise.core.methods.recapture.captures.wording import survival_field
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.shedding import correct_survival
from crabwise.core.stats.estimate import Estimate

CORRECTED = Field("corrected_survival", "Survival, corrected for tag loss", "share")
VALUES = with_interval(CORRECTED)
NO_TIMES = NoteKind(
    "shedding-without-times",
    "caution",
    "Survival is not corrected for tag loss, since the times between occasions are not known.",
    ShowSetting("Give the times", "intervals"),
)
ALL_EXPLAINED = NoteKind(
    "shedding-exceeds-losses",
    "caution",
    "Tags are said to be shed faster than tagged animals vanish, so the corrected survival is "
    "held at 100 %. The rate of shedding may not hold for these animals.",
)
NUMBERS_UNCORRECTED = NoteKind(
    "shedding-inflates-numbers",
    "caution",
    "An animal that has shed its tag is taken for a newcomer, so the arrivals are too many. Only "
    "survival is corrected for that.",
)


class SheddingSettings(Settings):
    shedding_rate = Number(
        label="Tags shed",
        unit="a year",
        default=0,
        low=0,
        high=50,
        help="The instantaneous rate at which single tags are lost. A lost tag looks like a "
        "death, so the answer then gives survival corrected for it as well.",
        source="None; a study of double tags gives it",
    )
    shedding_rate_se = Number(
        label="Its standard error",
        unit="a year",
        default=0,
        low=0,
        high=50,
        help="It widens the interval of the corrected survival.",
        source="Taken as exact",
    )

    @property
    def per_year(self) -> Estimate[float]:
        return Estimate(self.shedding_rate, self.shedding_rate_se)

    def describe(self, what: str) -> str:
        return (
            f"We corrected {what} for tags being shed at {format_value(self.shedding_rate, 3)} a "
            f"year (SE {format_value(self.shedding_rate_se, 3)})."
        )


def with_shedding(
    result: Result,
    captures: Captures,
    survival: Estimate[float],
    settings: SheddingSettings,
    counts_arrivals: bool = False,
) -> Result:
    """With the overall survival corrected too, if tags are shed."""
    if not settings.shedding_rate or math.isnan(survival.value) or result.verdict == "unsupported":
        return result
    if captures.gaps is None:
        return replace(result, notes=[*result.notes, NO_TIMES()])
    rate = settings.per_year.scaled(DAYS_IN[captures.unit] / DAYS_IN["year"])
    corrected, before = correct_survival(survival, rate), result.procedure
    field = replace(CORRECTED, label=f"{survival_field(captures).label}, corrected for tag loss")
    rate_text = format_quantity(field, corrected, brief=True)
    notes = [ALL_EXPLAINED()] * (corrected.value >= 1) + [NUMBERS_UNCORRECTED()] * counts_arrivals
    return replace(
        result,
        answer=f"{result.answer} Corrected for tag loss, overall survival per {captures.unit} was "
        f"{rate_text}.",
        values={**result.values, CORRECTED.name: corrected},
        notes=[*result.notes, *notes],
        estimates=[*result.estimates, KeyEstimate(field, corrected)],
        procedure=lambda context: (*before(context), settings.describe("the overall survival")),
    )
