"""The notes of `depletion`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell
from crabwise.core.common.text import format_count, format_large, format_percent
from crabwise.core.methods.recapture.closure import notes as closure
from crabwise.core.methods.recapture.depletion.inputs import RemovalLog
from crabwise.core.methods.recapture.population import LEAST_RECAPTURES
from crabwise.core.methods.shared.capture_log.animals import unfiltered_catches
from crabwise.core.methods.shared.capture_log.notes import omission_notes
from crabwise.core.recapture.catch_rates import may_hide_empty_hauls
from crabwise.core.recapture.depletion import (
    DepletionEstimator,
    DepletionFit,
    RemovalPasses,
    delury_bias,
)
from crabwise.core.recapture.schnabel import running_estimates
from crabwise.core.recapture.visits import visits_in_log

# Shares of the population removed: below one the line is extended far, above the other the fall
# is plain even where too few passes leave it without an upper limit.
_SMALL_SHARE, _LARGE_SHARE = 0.3, 0.5
# The upper limit over the estimate, beyond which the estimate says little.
_WIDE = 2
_ENOUGH_PASSES = 4
# The share of the way to the upper limit that DeLury's bias may go without spoiling the interval.
_MOST_BIAS = 0.25
# How many times outside the limits from tags an estimate must be to be refuted by them.
_REFUTED = 2
_USE_LESLIE = Offer("Use Leslie’s estimator", {"estimator": "leslie"})

NOT_FOR_DELURY = NoteKind(
    "delury-does-not-apply",
    "blocking",
    "DeLury’s method needs a catch on every pass, and all of it removed. Leslie’s does not.",
    _USE_LESLIE,
)
ONE_PASS = NoteKind(
    "nothing-removed-yet",
    "blocking",
    "An estimate needs two passes or more, with animals removed before the last.",
)
NO_DECLINE = NoteKind(
    "no-depletion",
    "blocking",
    "The catches show no depletion: catch per effort does not fall. An estimate needs enough "
    "fishing to remove a third of the population or more.",
)
UNCLEAR_DECLINE = NoteKind(
    "depletion-unclear",
    "blocking",
    "The fall in catch per effort could be chance, so the population has no upper limit. More "
    "passes, or more effort on each, would help.",
)
TAGS_REFUTE = NoteKind(
    "tags-refute-depletion",
    "blocking",
    "The tags contradict the falling catch. If there were {population} animals, as the fall "
    "implies, there would have been about {expected} recaptures, but there were {observed}. The "
    "animals probably became harder or easier to catch, so estimate from the tags instead.",
)
UNBOUNDED = NoteKind(
    "depletion-unbounded",
    "caution",
    "The passes are too few, or scatter too much, to set an upper limit. More passes would help.",
)
NO_INTERVAL = NoteKind(
    "depletion-without-interval",
    "caution",
    "There is no interval, so the estimate may be far out. One needs three passes or more, with "
    "some scatter about the line.",
)
FEW_PASSES = NoteKind(
    "few-passes",
    "caution",
    "Three passes can lie near a line by chance, which makes the interval too narrow, and cannot "
    "show whether the animals grew harder to catch. Another pass or two would help.",
)
SMALL_SHARE = NoteKind(
    "small-share-removed",
    "caution",
    "The passes removed only about {share} % of the estimate, so the line is extended far beyond "
    "the data. A slight change in how easily animals are caught would give the same fall.",
)
WIDE = NoteKind(
    "depletion-imprecise",
    "caution",
    "The fall in catch is so uncertain that there may be {times} times as many. Quote the "
    "interval. More passes would help.",
)
CURVED = NoteKind(
    "depletion-curved",
    "caution",
    "Catch per effort falls along a curve, not a line. The easiest animals may have been caught "
    "first, or others may have arrived or left, so the estimate may be far out.",
)
RAISED = NoteKind(
    "estimate-below-catch",
    "caution",
    "Raised to the {total} that were removed, since the line gives fewer. The animals left may be "
    "harder to catch, and there may be many more.",
)
LIMIT_RAISED = NoteKind(
    "limit-below-catch", "info", "The lower limit is raised to the {total} that were removed."
)
DELURY_RUNS_LOW = NoteKind(
    "passes-too-large-for-delury",
    "caution",
    "DeLury’s method suits passes that each take a small share. These took enough to make it about "
    "{bias} % too low, which its interval does not allow for.",
    _USE_LESLIE,
)
EMPTY_TRAPS = NoteKind(
    "depletion-without-empty-traps",
    "caution",
    "The log shows no empty trap, though many held only one animal. If some came up empty, the "
    "fall in catch is understated and the estimate is too high. Give each a row, with the tag "
    "“empty”.",
    ShowCell("Go to the log", "passes", "tag"),
)
NO_EFFORT = NoteKind(
    "equal-effort-assumed",
    "info",
    "No effort was given, so every pass was taken to have the same.",
    ShowCell("Enter the effort", "passes", "effort"),
)
ALL_REMOVED = NoteKind(
    "all-taken-as-removed",
    "info",
    "The log has no tags and no fates, so the whole catch is taken as removed.",
)
TAGGING_REMOVES = NoteKind(
    "tagging-as-removal",
    "info",
    "From the log, the catch is the animals without an earlier tag, and tagging one removes it.",
)


def fit_notes(
    passes: RemovalPasses,
    fit: DepletionFit | None,
    source: RemovalLog | None,
    estimator: DepletionEstimator,
) -> Iterator[Note]:
    remedy = _other_method(source)
    if fit is None:
        yield NOT_FOR_DELURY()
    elif fit.line is None:
        yield ONE_PASS(remedy=remedy)
    elif np.isnan((N := fit.population).value):
        yield NO_DECLINE(remedy=remedy)
    elif N.low > 0 and np.isnan(N.high) and fit.share_removed < _LARGE_SHARE:
        yield UNCLEAR_DECLINE(remedy=remedy)
    elif source and (refutation := _refutation(source, N.value, remedy)):
        yield refutation
    else:
        yield from _line_notes(passes, fit, estimator)


def _other_method(source: RemovalLog | None) -> Offer | None:
    if source and source.record.releases.recaptures >= LEAST_RECAPTURES:
        return Offer("Estimate from the tags (Schnabel)", method="schnabel")
    return closure.catch_rate_offer(source.record) if source else None


def _refutation(source: RemovalLog, population: float, remedy: Offer | None) -> Note | None:
    """Tags that were put back give an estimate that does not rest on steady catchability."""
    log, visits = source.log, visits_in_log(source.log)
    by_tags = running_estimates(visits, "schnabel").at(-1)
    # The tags measure a population that shrinks as animals are kept.
    least, most = by_tags.low, by_tags.high + log.total(log.removed).sum()
    if not (population * _REFUTED < least or population > _REFUTED * most):
        return None
    return TAGS_REFUTE(
        remedy=remedy,
        population=format_count(population),
        expected=format_count(float(visits.caught @ visits.at_large) / population),
        observed=format_count(visits.recaptured.sum()),
    )


def _line_notes(
    passes: RemovalPasses, fit: DepletionFit, estimator: DepletionEstimator
) -> Iterator[Note]:
    N, total = fit.population, fit.total_removed
    removed = format_count(total) if total.is_integer() else format_large(total)
    if fit.extrapolated.value < total * (1 - 1e-9):
        yield RAISED(total=removed)
    elif fit.extrapolated.low < total:
        yield LIMIT_RAISED(total=removed)
    if fit.curvature_p < 0.05:
        yield CURVED()
    if fit.share_removed < _SMALL_SHARE:
        yield SMALL_SHARE(share=format_percent(fit.share_removed))
    if np.isnan(N.low):
        yield NO_INTERVAL()
    elif np.isnan(N.high):
        yield UNBOUNDED()
    elif N.high > _WIDE * N.value:
        yield WIDE(times=format_count(N.high / N.value))
    elif len(passes.catch) < _ENOUGH_PASSES:
        yield FEW_PASSES()
    if estimator == "delury":
        bias = delury_bias(passes, fit)
        if bias * N.value > _MOST_BIAS * (N.high - N.value):
            yield DELURY_RUNS_LOW(bias=format_percent(bias))


def sheet_notes(data: SheetData, source: RemovalLog | None) -> Iterator[Note]:
    if source is None:
        if np.isnan(data["effort"]).all():
            yield NO_EFFORT()
        return
    yield from closure.span_notes(source.record, source.log)
    yield from closure.site_notes(data, source.log)
    catch = unfiltered_catches(data, source.hauls.catch(source.log.number))
    if (data["trap"] != "").any() and catch.all() and may_hide_empty_hauls(catch):
        yield EMPTY_TRAPS()
    yield from omission_notes(source.hauls)
    yield ALL_REMOVED() if source.removes_all else TAGGING_REMOVES()
