"""The notes of `schnabel`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell
from crabwise.core.common.text import format_count
from crabwise.core.methods.recapture.closure import notes as closure
from crabwise.core.methods.recapture.closure.inputs import AnimalRecord
from crabwise.core.methods.recapture.population import ENOUGH_RECAPTURES, LEAST_RECAPTURES
from crabwise.core.methods.recapture.schnabel.sheets import gives_releases
from crabwise.core.recapture.closure import marked_share_drift, marked_share_scatter
from crabwise.core.recapture.schnabel import SchnabelEstimator, VisitCounts, running_estimates
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import TAIL

_USE_SCHNABEL = Offer("Use Schnabel’s estimator", {"estimator": "schnabel"})
_USE_SCHUMACHER = Offer("Use Schumacher–Eschmeyer", {"estimator": "schumacher"})
# With fewer visits that could recapture, the scatter about a line is too poorly known to offer.
_VISITS_FOR_LINE = 4
# These bend the marked share too, and say better why.
_KNOWN_CAUSES = (closure.MARKS_VANISH, closure.UNEQUAL_CATCHABILITY)

NO_LATER_CATCH = NoteKind(
    "no-catch-after-marking",
    "blocking",
    "An estimate needs a catch on a visit after marked animals were released.",
)
BELOW_KNOWN = NoteKind(
    "interval-below-animals-seen",
    "blocking",
    "Even the upper limit is below the {known} animals known to have been there. Marked animals "
    "were far easier to catch than the others, or the population was not closed.",
)
RAISED = NoteKind(
    "estimate-below-animals-seen",
    "caution",
    "The estimate came out below the {known} animals known to have been there, and is raised to "
    "that. Either nearly all were marked, or marked animals are easier to catch than the rest.",
)
LIMIT_RAISED = NoteKind(
    "limit-below-animals-seen",
    "info",
    "The lower limit is raised to the {known} animals known to have been there.",
)
NO_LINE_INTERVAL = NoteKind(
    "schumacher-without-interval",
    "caution",
    "Schumacher–Eschmeyer has no interval here: it needs three visits or more, with some scatter "
    "about the line. Schnabel’s estimator gives one.",
    _USE_SCHNABEL,
)
NO_UPPER_LIMIT = NoteKind(
    "schumacher-unbounded",
    "caution",
    "The visits are too few, or scatter too much, to set an upper limit. More visits would help.",
)
SHARE_LAGS = NoteKind(
    "marked-share-lags",
    "caution",
    "The number is probably too high. From visit {visit} on, recaptures came to {observed}, where "
    "the earlier visits predict about {expected}. That suggests that new animals arrived or marks "
    "were lost, and this method assumes neither.",
)
# Counts alone cannot rule out unequal catchability, which bends the share the same way.
_SHARE_LAGS_IN_COUNTS = replace(
    SHARE_LAGS,
    text="The population does not look closed. From visit {visit} on, recaptures came to "
    "{observed}, where the earlier visits predict about {expected}. If new animals arrived or "
    "marks were lost, the number is too high; if some are much easier to catch, it is too low.",
)
SHARE_LEAPS = NoteKind(
    "marked-share-leaps",
    "caution",
    "The population does not look closed. From visit {visit} on, recaptures came to {observed}, "
    "where the earlier visits predict about {expected}. That suggests that unmarked animals left, "
    "or that marked ones were slow to mix or to enter a trap again.",
)
SHARE_SCATTERS = NoteKind(
    "marked-share-scatters",
    "caution",
    "The marked share varies from visit to visit more than chance allows, so the interval is too "
    "narrow. Marked animals may keep together, or the visits may have covered different ground.",
)
NO_RELEASES = NoteKind(
    "all-taken-as-released",
    "info",
    "No releases were given, so every animal caught was taken as marked and released.",
    ShowCell("Enter the releases", "occasions", "released"),
)


def visit_notes(
    data: SheetData,
    visits: VisitCounts,
    population: Estimate[float],
    record: AnimalRecord | None,
    estimator: SchnabelEstimator,
) -> Iterator[Note]:
    """`population` is as the estimator gave it, before it was raised to the animals seen."""
    recaptures, known = visits.recaptured.sum(), visits.known_alive[-1]
    doubts = list(closure.mark_notes(record, "occasions"))
    if not (visits.caught * visits.at_large).any():
        yield NO_LATER_CATCH(remedy=closure.catch_rate_offer(record))
    elif recaptures < LEAST_RECAPTURES:
        # Schumacher–Eschmeyer's own limit means little with so few.
        low = running_estimates(visits, "schnabel").low[-1]
        yield closure.scarcity_note(recaptures, max(low, known), record, doubts)
    else:
        if recaptures < ENOUGH_RECAPTURES:
            yield closure.ROUGH_ESTIMATE()
        elif not any(note.kind in _KNOWN_CAUSES for note in doubts):
            yield from _closure_notes(visits, record, estimator)
        yield from _limit_notes(population, known, record)
    yield from doubts
    if not gives_releases(data.columns):
        yield NO_RELEASES()


def _closure_notes(
    visits: VisitCounts, record: AnimalRecord | None, estimator: SchnabelEstimator
) -> Iterator[Note]:
    if drift := marked_share_drift(visits):
        lags = SHARE_LAGS if record else _SHARE_LAGS_IN_COUNTS
        yield (lags if drift.z < 0 else SHARE_LEAPS)(
            remedy=closure.open_model_offer(record),
            visit=drift.start + 1,
            observed=format_count(drift.observed),
            expected=format_count(drift.expected),
        )
    elif estimator != "schumacher" and marked_share_scatter(visits).p < TAIL:
        has_line = np.count_nonzero(visits.caught * visits.at_large) >= _VISITS_FOR_LINE
        yield SHARE_SCATTERS(remedy=_USE_SCHUMACHER if has_line else None)


def _limit_notes(
    population: Estimate[float], known: float, record: AnimalRecord | None
) -> Iterator[Note]:
    if population.high < known:
        yield BELOW_KNOWN(remedy=closure.open_model_offer(record), known=format_count(known))
    elif population.value < known:
        yield RAISED(known=format_count(known))
    elif population.low < known:
        yield LIMIT_RAISED(known=format_count(known))
    if np.isnan(population.low):
        yield NO_LINE_INTERVAL()
    elif np.isnan(population.high):
        yield NO_UPPER_LIMIT()
