"""What `compare` says about the rows, the design and the estimates that it tested."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import join_words, name_items, quote
from crabwise.core.methods.recapture.compare.assumption_notes import assumption_notes
from crabwise.core.methods.recapture.compare.inputs import AnovaResponse, CompareResults
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.sheets import SQUARE
from crabwise.core.methods.recapture.compare.wording import term_name
from crabwise.core.methods.recapture.square.sheets import HOME, stack_columns
from crabwise.core.stats.anova import MOST_CELLS, Anova, AnovaFailure
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.multiple_comparisons import MOST_COMPARED

_FAILURES: dict[AnovaFailure, str] = {
    "nothing_varies": "There is nothing yet to compare {response} between: it needs two groups or "
    "more.",
    "too_many_cells": "The factors make over {most} groups. A measurement belongs among the "
    "covariates.",
    "no_replicates": "{response} needs more rows: at least two in some group.",
    "aliased": "Some factors or covariates only repeat each other, so their effects cannot be told "
    "apart. Choose fewer.",
}
_POOLED = Offer("Test from the pooled likelihoods", {"estimates": "pooled"})
_MANY_TESTS = 20

NOTHING_TO_TEST = NoteKind(
    "nothing-to-test",
    "blocking",
    "There is no variation within groups in {responses}, so no difference can be tested. That "
    "needs replicates that were each measured separately.",
)
NOT_ANALYSED = NoteKind("response-not-analysed", "caution", "{response} was not analysed. {reason}")
UNEQUAL_RELEASES = NoteKind(
    "unequal-releases",
    "caution",
    "The number released differs between treatments, and an estimate from fewer animals is more "
    "biased. So a test of single plots' estimates of {responses} often finds a density effect that "
    "is not there.",
)
PLOTS_WITHOUT_PEAK = NoteKind(
    "plots-without-peak",
    "caution",
    "{plots}: with no recapture of the home colour a plot has no peak, so it is dropped from "
    "{responses}. That leaves out plots with heavy losses.",
    _POOLED,
)
EMPTY_CELL = NoteKind(
    "empty-cell",
    "caution",
    "The design has an empty cell, with no rows for {cells}. So {term} is left out, with any "
    "interaction that contains it.",
    ShowSetting("Choose the factors", "factors"),
)
ROWS_DROPPED = NoteKind(
    "rows-dropped",
    "info",
    "Dropped from {responses}, for want of a value, factor or covariate.",
    noun="row",
    summary="Dropped from one or more responses, for want of a value, factor or covariate.",
)
FROM_PEAKS = NoteKind(
    "tested-from-peaks",
    "info",
    "For {responses}, each plot counts by the peak of the paper's grid.",
)
FROM_OWN_ESTIMATES = NoteKind(
    "tested-from-own-estimates",
    "info",
    "For {responses}, each plot counts by its own estimate, as it stands in the sheet.",
)
NOT_TRANSFORMED = NoteKind(
    "rates-not-transformed",
    "info",
    "Responses that are tested from the likelihoods are not transformed.",
)
CONSTANT_VARIABLES = NoteKind(
    "constant-variables", "info", "Left out, having only one value: {names}."
)
INTERACTION_AS_ERROR = NoteKind(
    "interaction-as-error",
    "info",
    "With no replicates, {term} cannot be tested, and serves as the error.",
)
COVARIATES_DROPPED = NoteKind(
    "covariates-dropped", "info", "Covariates were dropped where they explained nothing: {names}."
)
BEYOND_RANGE = NoteKind(
    "adjusted-beyond-range",
    "info",
    "The model is linear, so some adjusted means of {responses} lie outside the range that the "
    "values can take.",
)
TOO_MANY_PAIRS = NoteKind(
    "too-many-pairs", "info", f"Pairs are not compared among more than {MOST_COMPARED} groups."
)
MANY_TESTS = NoteKind(
    "many-tests",
    "info",
    "Of these {count} tests, about one in twenty would reach p ≤ 0.05 by chance alone.",
)


def failure_reason(response: str, failure: AnovaFailure) -> str:
    return _FAILURES[failure].format(response=quote(response), most=MOST_CELLS)


def _names(responses: list[AnovaResponse]) -> str:
    return join_words(quote(each.name) for each in responses)


def notes(results: CompareResults, data: SheetData, settings: CompareSettings) -> Iterator[Note]:
    anovas = results.anovas
    constant = [name for name, anova in anovas.items() if not anova.is_testable]
    if len(constant) == len(anovas):
        yield NOTHING_TO_TEST(responses=join_words(map(quote, constant)))
    else:
        for name in constant:
            yield NOT_ANALYSED(response=quote(name), reason="It does not vary within its groups.")
    for name, failure in results.failures.items():
        yield NOT_ANALYSED(response=quote(name), reason=failure_reason(name, failure))
    yield from _plot_estimate_notes(results, data)
    for anova in anovas.values():
        yield from _design_notes(anova)
    yield from assumption_notes(results, data, settings)
    if settings.transform != "none" and any(response.scores for response in results.responses):
        yield NOT_TRANSFORMED()
    if idle := sorted({name for anova in anovas.values() for name in anova.dropped_covariates}):
        yield COVARIATES_DROPPED(names=join_words(map(quote, idle)))
    if beyond := dict.fromkeys(m.response.name for m in results.means if m.is_beyond_range.any()):
        yield BEYOND_RANGE(responses=join_words(map(quote, beyond)))
    if any(len(means.counts) > MOST_COMPARED for means in results.means):
        yield TOO_MANY_PAIRS()
    if (count := sum(len(anova.tests) for anova in anovas.values())) >= _MANY_TESTS:
        yield MANY_TESTS(count=count)
    yield from _dropped_row_notes(results, data)


def _plot_estimate_notes(results: CompareResults, data: SheetData) -> Iterator[Note]:
    released = next((v for h, v in data.extras.items() if h.casefold() == "released"), None)
    released = data["released"] if data.layout == SQUARE.name else released
    estimates = [each for each in results.responses if each.is_plot_estimate]
    if not estimates or released is None:
        return
    treatments = group_rows(list(results.factors.values()), len(data)).values()
    stocks = {frozenset(released[rows].tolist()) for rows in treatments}
    # Without factors, a covariate may be the density.
    if len(stocks if results.factors else set(released.tolist())) > 1:
        can_pool = any(each.can_be_pooled for each in estimates)
        yield UNEQUAL_RELEASES((), _POOLED if can_pool else None, responses=_names(estimates))
    if peaks := [each for each in estimates if each.is_peak]:
        yield FROM_PEAKS(responses=_names(peaks))
        if (without := _lacks_peak(data)).any():
            # Named in full, since a report of the paper's test must list them.
            plots = name_items("Plot", data.names("plot")[without], most=48)
            yield PLOTS_WITHOUT_PEAK(plots=plots, responses=_names(peaks))
    if own := [each for each in estimates if not each.is_peak]:
        yield FROM_OWN_ESTIMATES(responses=_names(own))


def _lacks_peak(data: SheetData) -> Mask:
    return np.asarray(stack_columns(data.columns, HOME).sum(axis=1) == 0)


def _design_notes(anova: Anova) -> Iterator[Note]:
    for term, empty in anova.empty_cells.items():
        cells = join_words(quote(", ".join(levels)) for levels in empty)
        yield EMPTY_CELL(cells=cells, term=term_name(term))
    if constants := join_words(map(quote, anova.constant_variables)):
        yield CONSTANT_VARIABLES(names=constants)
    for term in anova.error_terms:
        yield INTERACTION_AS_ERROR(term=term_name(term))


def _dropped_row_notes(results: CompareResults, data: SheetData) -> Iterator[Note]:
    dropped_from: dict[tuple[int, ...], list[AnovaResponse]] = {}
    for response in results.responses:
        if anova := results.anovas.get(response.name):
            dropped = ~_lacks_peak(data) if response.is_peak else np.ones(len(data), bool)
            dropped[anova.rows] = False
            if dropped.any():
                dropped_from.setdefault(tuple(np.flatnonzero(dropped)), []).append(response)
    for rows, responses in dropped_from.items():
        go_to = ShowCell("Go to the row", "data", row=int(data.row_ids[rows[0]]))
        yield ROWS_DROPPED(data.row_numbers[list(rows)], go_to, responses=_names(responses))
