"""The notes that the closed models share."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind, verdict_of
from crabwise.core.analysis.remedies import Offer, ShowCell, SplitBy
from crabwise.core.common.dates import format_day
from crabwise.core.common.text import format_count, join_words
from crabwise.core.methods.recapture.closure.inputs import AnimalRecord
from crabwise.core.methods.recapture.population import ENOUGH_RECAPTURES
from crabwise.core.methods.shared.capture_log.animals import said_recaptured
from crabwise.core.recapture.closure import marked_share_differs, site_attendance
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.groups import factorize
from crabwise.core.stats.intervals import Z

# In days: a season brings moults and recruits, and a year a whole new year-class.
_SEASON, _YEAR = 90, 365
_LEAST_ATTENDANCE = 0.75
_MATERIAL_SHARE = 0.1
# What the open models need: a middle occasion, no more than they take, and recaptures for each.
_OPEN_OCCASIONS, _RECAPTURES_PER_INTERVAL = range(3, 201), 3
_BY_SITE = SplitBy("Split by site", "site")

FEW_MARKS_RECAUGHT = NoteKind(
    "too-few-marks-recaught",
    "blocking",
    "Too few recaptures ({count}) for an estimate: they show only that there are at least {least} "
    "animals. Marking or catching more would help.",
    summary="Too few recaptures for an estimate: the table’s lower limit is all that they show. "
    "Marking or catching more would help.",
)
_NONE_RECAUGHT = (
    "With no recapture there is no estimate and no upper limit, only that there are at least "
    "{least} animals. Marking or catching more would help."
)
_NO_LOWER_LIMIT = (
    "Too few recaptures ({count}) for an estimate. Marking or catching more would help."
)
ROUGH_ESTIMATE = NoteKind(
    "rough-population",
    "caution",
    f"With under {ENOUGH_RECAPTURES} recaptures the estimate is rough, and one more or fewer would "
    "move it far. Quote the interval.",
)
YEARS_POOLED = NoteKind(
    "closed-over-years",
    "blocking",
    "The log runs from {first} to {last}. No population stays closed for so long, so there is no "
    "one number to estimate. Filter to a few weeks of it.",
)
MONTHS_POOLED = NoteKind(
    "closed-over-months",
    "caution",
    "The log runs from {first} to {last}. In so long a time animals arrive, die and moult, and "
    "this method assumes that none do. A few weeks of it would be safer.",
)
SITES_UNEVEN = NoteKind(
    "sites-fished-apart",
    "caution",
    "The sites ({sites}) are taken as one population, but they were not all fished on the "
    "same occasions. Unless animals mix freely among them, each needs its own estimate.",
    _BY_SITE,
)
SITES_DIFFER = NoteKind(
    "marks-uneven-among-sites",
    "caution",
    "The sites ({sites}) are taken as one population, but marked animals are commoner at some "
    "than at others. The total may be too low, and each site needs its own estimate.",
    _BY_SITE,
)
SITES_POOLED = NoteKind(
    "sites-as-one-population", "info", "The sites ({sites}) are taken as one population.", _BY_SITE
)
UNMATCHED_RECAPTURES = NoteKind(
    "recaptures-not-counted",
    "caution",
    "The log calls {said} animals recaptures, but shows an earlier release for only {matched}. The "
    "others count as unmarked, so the estimate may be far too high. Add their releases, or mend "
    "their tags.",
)
MARKS_VANISH = NoteKind(
    "marked-animals-vanish",
    "caution",
    "The population does not look closed. Animals seen lately were caught again more often than "
    "those seen long before. That suggests that some died, left or lost their marks, so the "
    "estimate may be more than were there at any one time.",
)
UNEQUAL_CATCHABILITY = NoteKind(
    "some-easier-to-catch",
    "caution",
    "The number is probably too low. The same animals came back more often than chance allows, so "
    "others are probably hard to catch, and are missed. If sex or size is the cause, estimate each "
    "apart.",
)


def scarcity_note(
    recaptures: float,
    low: float,
    record: AnimalRecord | None,
    doubts: Sequence[Note],
    place: str = "",
) -> Note:
    """The lower limit is only quoted if nothing puts the closed model in doubt."""
    text = FEW_MARKS_RECAUGHT.text if recaptures else _NONE_RECAUGHT
    if low < 2 or verdict_of(doubts) != "ok":
        text = _NO_LOWER_LIMIT
    message = text.format(count=int(recaptures), least=format_count(low))
    return FEW_MARKS_RECAUGHT.worded(message, [place], catch_rate_offer(record))


def open_model_offer(record: AnimalRecord | None) -> Offer | None:
    """Only if the sheet tells animals apart, and has the recaptures for it."""
    if record is None or (occasions := record.releases.occasions) not in _OPEN_OCCASIONS:
        return None
    needed = max(ENOUGH_RECAPTURES, _RECAPTURES_PER_INTERVAL * (occasions - 1))
    is_enough = record.releases.recaptures >= needed
    return Offer("Try Jolly–Seber", method="jolly-seber") if is_enough else None


def catch_rate_offer(record: AnimalRecord | None) -> Offer | None:
    if record and isinstance(record.captures, CaptureLog) and (record.data["trap"] != "").any():
        return Offer("See catch rates", method="catch-rate")
    return None


def mark_notes(record: AnimalRecord | None, sheet: str) -> Iterator[Note]:
    """What the fates of single animals say about an estimate from marks."""
    if record is None:
        return
    if record.releases.recaptures >= ENOUGH_RECAPTURES:
        # Losses also make the animals that are left look easy to catch.
        if record.releases.loss_z > Z:
            yield MARKS_VANISH(remedy=open_model_offer(record))
        elif record.releases.heterogeneity_z > Z:
            yield UNEQUAL_CATCHABILITY()
    if isinstance(log := record.captures, CaptureLog):
        yield from _unmatched_notes(record.data, log, sheet)
        yield from span_notes(record, log)
        yield from site_notes(record.data, log)


def _unmatched_notes(data: SheetData, log: CaptureLog, sheet: str) -> Iterator[Note]:
    said = said_recaptured(data.columns)
    unmatched = np.flatnonzero(said & ~log.recaptured & (log.number > 0))
    missing, found = np.sum(log.number[unmatched]), np.sum(said & log.recaptured)
    if missing > max(_MATERIAL_SHARE * log.recaptured.sum(), 1):
        remedy = ShowCell("Go to the first", sheet, "tag", int(data.row_ids[unmatched[0]]))
        yield UNMATCHED_RECAPTURES(remedy=remedy, said=int(missing + found), matched=found)


def span_notes(record: AnimalRecord, log: CaptureLog) -> Iterator[Note]:
    if np.ptp(log.day) > _SEASON:
        # One mistyped year must not withhold the answer.
        bulk = np.ptp(np.quantile(log.day, [0.05, 0.95], method="nearest"))
        kind = YEARS_POOLED if bulk > _YEAR else MONTHS_POOLED
        remedy = open_model_offer(record) or catch_rate_offer(record)
        yield kind(remedy=remedy, first=format_day(log.day.min()), last=format_day(log.day.max()))


def site_notes(data: SheetData, log: CaptureLog) -> Iterator[Note]:
    names = [name for name in dict.fromkeys(data["site"].tolist()) if name]
    if len(names) < 2:
        return
    site, sites = factorize(data["site"]), join_words(names, 3)
    if site_attendance(log.occasions.of_row, site) < _LEAST_ATTENDANCE:
        yield SITES_UNEVEN(sites=sites)
    elif marked_share_differs(log, site):
        yield SITES_DIFFER(sites=sites)
    else:
        yield SITES_POOLED(sites=sites)
