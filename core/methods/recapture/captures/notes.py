"""The notes that both open models give."""

from collections.abc import Callable, Iterator

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.inputs import regroup_occasions
from crabwise.core.methods.recapture.captures.settings import DAYS_IN, TimeSettings
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.open_support import LEAST_RECAPTURES, count_recaptures

TOO_FEW_RECAPTURES = NoteKind(
    "too-few-recaptures",
    "blocking",
    "Too few recaptures: {count} over {occasions} occasions, where an estimate needs at least "
    "{least}. More marked animals, or more effort to catch them again, would help.",
)
_NO_RECAPTURES = (
    "Too few recaptures: no marked animal has been caught again, and an estimate needs at least "
    "{least} recaptures. More marked animals, or more effort to catch them again, would help."
)
_CATCH_RATES = "Catch rates need no recaptures."
FEW_RECAPTURES = NoteKind(
    "few-recaptures",
    "caution",
    "With only {recaptures} over {occasions} occasions, the estimates may be further out than "
    "their intervals say.",
)
TRANSIENTS = NoteKind(
    "transients",
    "caution",
    "Newly marked animals were seen again less often than those caught before, as when some only "
    "pass through or die from tagging. The survival of those that stay is then higher than this.",
)
TRAP_RESPONSE = NoteKind("trap-response", "caution")
_TRAP_HAPPY = (
    "Animals that had just been caught were more likely than others to be caught next time, as "
    "when some are easier to catch or come back for bait. Estimates then run low."
)
_TRAP_SHY = (
    "Animals that had just been caught were less likely than others to be caught next time, as "
    "when they learn to avoid traps. Estimates then run high."
)
POOR_FIT = NoteKind(
    "animals-not-alike",
    "caution",
    "The animals do not all behave alike (ĉ = {c_hat:.2f}), so the intervals are too narrow.",
)
STUDY_SHORTER_THAN_UNIT = NoteKind(
    "study-shorter-than-unit",
    "info",
    "The study lasted less than a {unit}, so survival per {unit} is an extrapolation.",
)


def offer_regrouping(
    data: SheetData, settings: TimeSettings, would_help: Callable[[Captures], bool]
) -> Offer | None:
    for kind, captures in regroup_occasions(data, settings):
        if would_help(captures):
            return Offer(f"Group occasions by {kind}", {"occasions": kind})
    return None


def offer_catch_rates(data: SheetData) -> Offer | None:
    return Offer("See catch rates", method="catch-rate") if data.layout == LOG.name else None


def too_few_recaptures(captures: Captures, data: SheetData) -> Note:
    """Longer occasions cannot help here, since they only ever lose recaptures."""
    count, remedy = count_recaptures(captures), offer_catch_rates(data)
    template = TOO_FEW_RECAPTURES.text if count else _NO_RECAPTURES
    text = template.format(count=count, occasions=captures.occasions, least=LEAST_RECAPTURES)
    return TOO_FEW_RECAPTURES.worded(f"{text} {_CATCH_RATES}" if remedy else text, remedy=remedy)


def few_recaptures(captures: Captures, remedy: Offer | None) -> Note:
    recaptures = count_of(count_recaptures(captures), "recapture")
    return FEW_RECAPTURES((), remedy, recaptures=recaptures, occasions=captures.occasions)


def behaviour_notes(goodness: GoodnessOfFit) -> Iterator[Note]:
    """Departures that bias the estimates, and so are not mended by wider intervals."""
    if goodness.has_transients:
        yield TRANSIENTS()
    if response := goodness.trap_response:
        yield TRAP_RESPONSE.worded(_TRAP_HAPPY if response == "happy" else _TRAP_SHY)


def time_unit_notes(captures: Captures) -> Iterator[Note]:
    if captures.dates is not None and (length := captures.intervals.sum()) < 1:
        unit = "week" if length * DAYS_IN[captures.unit] >= DAYS_IN["week"] else "day"
        offer = Offer(f"Give survival per {unit}", {"time_unit": unit})
        yield STUDY_SHORTER_THAN_UNIT((), offer, unit=captures.unit)
