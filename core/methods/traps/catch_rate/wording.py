"""The headline of `catch-rate`."""

from collections.abc import Iterator, Mapping

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.prose import format_count_of
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.shared.capture_log.notes import omission_notes
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary
from crabwise.core.methods.traps.catch_rate.tables import SHARES
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.stats.estimate import Estimate

_RATE = Field("rate", "Catch rate", unit="animals per trap-night")
_MALE_SHARE = Field("male_share", "Share of males", "share")
_SHARE_CLAUSES = {
    "legal_share": "{share} were of legal size ({size:g} mm or more)",
    "berried_share": "{share} of the females were berried",
    "soft_share": "{share} were soft-shelled",
}


def key_estimates(summary: CatchSummary) -> list[KeyEstimate]:
    found = [KeyEstimate(_RATE, summary.overall.rate)]
    if not np.isnan(summary.male_share.value):
        found.append(KeyEstimate(_MALE_SHARE, summary.male_share))
    return found + [KeyEstimate(SHARES[name], share) for name, share in summary.shares.items()]


def format_effort(trap_nights: float) -> str:
    """To three figures, or else to a whole night."""
    rounded = round(trap_nights) if trap_nights >= 100 else float(f"{trap_nights:.3g}")
    return format_count_of(rounded, "trap-night")


def answer(summary: CatchSummary, estimates: list[KeyEstimate]) -> str:
    total = summary.overall
    hauls = count_of(int(total.hauls), "haul")
    effort = format_effort(total.trap_nights)
    rate, sites = format_quantity(_RATE, total.rate), len(summary.by_site)
    if summary.periods.spans_years:
        years, overall = len(summary.periods.years), format_estimate(total.rate, brief=True)
        span = "both years" if years == 2 else f"all {years} years"
        sentences = [
            *_describe_latest_year(summary),
            f"Over {span} the rate was {overall}, from a catch of {total.catch:,.0f} in "
            f"{hauls} and {effort}.",
        ]
    else:
        sentences = [
            f"Over {sites} sites, the traps took {rate}."
            if sites > 1
            else f"The traps took {rate}.",
            f"The catch was {total.catch:,.0f} in {hauls} and {effort}.",
        ]
    if any(each.field is _MALE_SHARE for each in estimates):
        share = format_quantity(_MALE_SHARE, summary.male_share, brief=True)
        sentences.append(f"Of the animals sexed, {share} were male.")
    shares = _list_shares(summary.shares, summary.legal_size)
    if shares and not summary.periods.spans_years:
        sentences.append(f"In the catch, {shares}.")
    if summary.tagged or summary.recaptures:
        recaptures = (
            count_of(summary.recaptures, "recapture") if summary.recaptures else "no recapture"
        )
        tagged = f"{summary.tagged:,} newly tagged and released"
        sentences.append(f"The catch had {tagged}, and {recaptures}.")
    return " ".join(sentences)


def _describe_latest_year(summary: CatchSummary) -> Iterator[str]:
    """Beside the two years before it."""
    years = summary.periods.years
    rates, latest = years.rates.rate, years.period[-1]
    earlier = join_words(
        f"{format_estimate(rates.at(at), brief=True)} in {years.period[at]}"
        for at in range(len(years) - 2, -1, -1)[:2]
    )
    yield f"In {latest} the traps took {format_quantity(_RATE, rates.at(-1))}, against {earlier}."
    if shares := _list_shares({n: s.at(-1) for n, s in years.shares.items()}, summary.legal_size):
        yield f"In the catch of {latest}, {shares}."


def _list_shares(shares: Mapping[str, Estimate[float]], legal_size: float | None) -> str:
    return join_words(
        _SHARE_CLAUSES[name].format(
            share=format_quantity(SHARES[name], share, brief=True), size=legal_size
        )
        for name, share in shares.items()
        if not np.isnan(share.value)
    )


def no_rate(hauls: TrapHauls) -> str:
    *_, reason = omission_notes(hauls)
    return f"No haul can give a rate. {reason.text}"
