"""The notes of `tag-returns`."""

import math
from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.dates import day_in_years, format_month_day, month_day, year_of
from crabwise.core.common.text import format_percent
from crabwise.core.methods.recapture.models.goodness import dispersion_notes
from crabwise.core.methods.recapture.models.notes import thin_group_notes
from crabwise.core.methods.recapture.tag_returns.fits import Harvest
from crabwise.core.methods.recapture.tag_returns.inputs import Tags
from crabwise.core.recapture.models.returns import ReturnTable
from crabwise.core.recapture.models.terms import TRANSIENT
from crabwise.core.recapture.open_support import LEAST_RECAPTURES

_ENOUGH_RETURNS, _ENOUGH_LATER, _WIDEST_RATIO = 40, 15, 10
# The share of its first year that the usual tag may miss.
_LATEST_RELEASE = 0.2
_REPORTING = ShowSetting("Give the share reported", "reporting")

TOO_FEW_RETURNS = NoteKind(
    "too-few-returns",
    "blocking",
    "Too few tags came back: {count}, where an estimate needs at least {least}. In a log, a "
    "fisher's return is a row with the fate Returned.",
)
ALL_IN_FIRST_YEAR = NoteKind(
    "no-later-returns",
    "blocking",
    "These returns cannot tell fishing from other deaths. That needs tags that come back in the "
    "years after their release, from two years of tagging if fishing varies.",
)
TOO_MANY_RETURNS = NoteKind(
    "more-returned-than-reported",
    "blocking",
    "In all, {returned} % of the tags came back, but only {reported} % of those caught are said to "
    "be reported. That share must be higher.",
    _REPORTING,
)
FEW_RETURNS = NoteKind(
    "few-returns",
    "caution",
    "With only {count} returns, {later} of them after the year of release, the estimates may be "
    "further out than their intervals say.",
)
ALL_REPORTED = NoteKind(
    "all-tags-reported",
    "caution",
    "Every tag that is caught is taken to be reported. If some are not, fishing takes more than "
    "this, and fewer die of other causes.",
    _REPORTING,
)
NO_NATURAL_DEATHS = NoteKind(
    "natural-mortality-at-bound",
    "caution",
    "Natural mortality comes out at zero or below, with no interval. The share of tags reported "
    "may be set too low.",
    _REPORTING,
)
NATURAL_VAGUE = NoteKind(
    "natural-mortality-vague",
    "caution",
    "The upper limit of natural mortality is over {times} times the lower, so it says little.",
)
LATE_RELEASES = NoteKind(
    "late-releases",
    "caution",
    "The usual tag went out {share} % of the way through its year, but the models take it to be "
    "fished for all of it. Fishing then comes out too low. Move the start of the year, or let "
    "fishing depend on being newly tagged.",
)
SHEDDING_IN_M = NoteKind(
    "shedding-in-natural-mortality",
    "info",
    "Tags that are shed over time, and animals that leave the fishery, count as natural deaths. A "
    "study of double tags gives the rate of shedding.",
)


def too_few_returns(table: ReturnTable) -> Note | None:
    count = round(table.observed.sum())
    return (
        TOO_FEW_RETURNS(count=count, least=LEAST_RECAPTURES) if count < LEAST_RECAPTURES else None
    )


def notes(harvest: Harvest, tags: Tags) -> Iterator[Note]:
    fitted, table, settings = harvest.fitted, harvest.table, harvest.settings
    count, natural = round(table.observed.sum()), fitted.means["natural_mortality"]
    later, share = count - round(table.observed.trace()), count / table.released.sum()
    if share > settings.chance_reported:
        yield TOO_MANY_RETURNS(
            returned=format_percent(share), reported=format_percent(settings.chance_reported)
        )
        return
    if not later or math.isnan(natural.value + fitted.means["exploitation"].value):
        yield ALL_IN_FIRST_YEAR()
        return
    if count < _ENOUGH_RETURNS or later < _ENOUGH_LATER:
        yield FEW_RETURNS(count=count, later=later)
    if settings.reporting == 1:
        yield ALL_REPORTED()
    if math.isnan(natural.low):
        yield NO_NATURAL_DEATHS()
    elif natural.high > _WIDEST_RATIO * natural.low:
        yield NATURAL_VAGUE(times=_WIDEST_RATIO)
    if not any(TRANSIENT in each.model.variables() for each in fitted.models.ranked):
        yield from _release_notes(tags, settings.year_starts)
    yield from dispersion_notes(harvest.tests, settings.fit.c_hat)
    yield from thin_group_notes(fitted, "exploitation", "rates")
    if not settings.shedding.shedding_rate:
        yield SHEDDING_IN_M()


def _release_notes(tags: Tags, year_starts: str) -> Iterator[Note]:
    if tags.days is None:
        return

    def lateness(start: str) -> float:
        assert tags.days is not None
        return float(np.mean((tags.days - day_in_years(year_of(tags.days), start)) / 365.25 % 1))

    if (share := lateness(year_starts)) > _LATEST_RELEASE:
        best = min(sorted(set(map(month_day, np.unique(tags.days)))), key=lateness)
        offer = Offer(f"Start the year on {format_month_day(best)}", {"year_starts": best})
        remedy = (
            offer
            if lateness(best) <= _LATEST_RELEASE
            else ShowSetting("Choose the effects", "fishing_effects")
        )
        yield LATE_RELEASES((), remedy, share=format_percent(share))
