"""The headline of `catch-rate`."""

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of
from crabwise.core.methods.shared.capture_log.notes import omission_notes
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary
from crabwise.core.recapture.hauls import TrapHauls

_RATE = Field("rate", "Catch rate", unit="animals per trap-night")
_MALE_SHARE = Field("male_share", "Share of males", "share")


def key_estimates(summary: CatchSummary) -> list[KeyEstimate]:
    rate = KeyEstimate(_RATE, summary.overall.rate)
    if np.isnan(summary.male_share.value):
        return [rate]
    return [rate, KeyEstimate(_MALE_SHARE, summary.male_share)]


def answer(summary: CatchSummary, estimates: list[KeyEstimate]) -> str:
    total = summary.overall
    hauls = count_of(int(total.hauls), "haul")
    nights = f"{total.trap_nights:.2f}".rstrip("0").rstrip(".")
    effort = "1 trap-night" if nights == "1" else f"{nights} trap-nights"
    rate, sites = format_quantity(_RATE, total.rate), len(summary.by_site)
    sentences = [
        f"Over {sites} sites, the traps took {rate}." if sites > 1 else f"The traps took {rate}.",
        f"The catch was {total.catch:.0f} in {hauls} and {effort}.",
    ]
    if any(each.field is _MALE_SHARE for each in estimates):
        share = format_quantity(_MALE_SHARE, summary.male_share, brief=True)
        sentences.append(f"Of the animals sexed, {share} were male.")
    if summary.tagged or summary.recaptures:
        recaptures = (
            count_of(summary.recaptures, "recapture") if summary.recaptures else "no recapture"
        )
        sentences.append(f"Tagging and releasing {summary.tagged:,} led to {recaptures}.")
    return " ".join(sentences)


def no_rate(hauls: TrapHauls) -> str:
    *_, reason = omission_notes(hauls)
    return f"No haul can give a rate. {reason.text}"
