"""The sentences of `compare`."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import join_words, name_items, quote
from crabwise.core.methods.recapture.compare.inputs import AnovaResponse, CompareResults
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.sheets import SQUARE
from crabwise.core.stats.anova import MOST_CELLS, Anova, AnovaFailure
from crabwise.core.stats.design import Term
from crabwise.core.stats.linear_model import TermTest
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


def term_name(term: Term) -> str:
    return " × ".join(term)


def failures(results: CompareResults) -> Iterator[str]:
    for name, failure in results.failures.items():
        reason = _FAILURES[failure].format(response=quote(name), most=MOST_CELLS)
        yield f"{quote(name)} was not analysed. {reason}" if len(results.responses) > 1 else reason


def answer(results: CompareResults, alpha: float) -> str:
    effects = [
        (term, test)
        for anova in results.anovas.values()
        for term, test in anova.tests.items()
        if test.p <= alpha
    ]
    if (count := len(results.anovas)) == 1:
        name = quote(*results.anovas)
        if effects:
            return f"{name} differs by {join_words(_format_effect(*each) for each in effects)}."
        return f"No effect on {name} is shown at p ≤ {alpha:g}, though there may be one."
    if not effects:
        return f"Of {count} responses, none differs at p ≤ {alpha:g}."
    by_term = Counter(term_name(term) for term, _ in effects).most_common()
    tally = join_words(f"{responses} by {term}" for term, responses in by_term)
    return f"Of {count} responses, these differ at p ≤ {alpha:g}: {tally}."


def _format_effect(term: Term, test: TermTest) -> str:
    p = "p < 0.001" if test.p < 0.001 else f"p = {test.p:.3f}"
    return f"{term_name(term)} (F = {test.f:.2f} on {test.df} and {test.residual_df} df, {p})"


def anova_note(results: CompareResults, settings: CompareSettings) -> str:
    kind = CompareSettings.sums.options[settings.sums]
    if any(each.scores for each in results.responses if each.name in results.anovas):
        return f"{kind} sums of squares; rates are tested from the pooled likelihoods."
    return f"{kind} sums of squares."


def warnings(results: CompareResults, data: SheetData, settings: CompareSettings) -> Iterator[str]:
    """Several responses may give the same one."""
    if settings.transform != "none" and any(response.scores for response in results.responses):
        yield "Responses that are tested from the likelihoods are not transformed."
    yield from _plot_estimate_warnings(results.responses, data)
    yield from failures(results)
    noun, labels = "Row", data.row_numbers
    if data.layout == SQUARE.name:
        noun, labels = "Plot", data.names("plot")
    dropped_from: dict[str, list[str]] = {}
    for name, anova in results.anovas.items():
        yield from _model_warnings(quote(name), anova, settings.alpha)
        if len(dropped := np.delete(labels, anova.rows)):
            dropped_from.setdefault(name_items(noun, dropped, most=48), []).append(quote(name))
    for rows, names in dropped_from.items():
        yield f"{rows}: dropped from {join_words(names)}, for want of a value, factor or covariate."
    anovas = results.anovas.values()
    if idle := sorted({name for anova in anovas for name in anova.dropped_covariates}):
        covariates = join_words(map(quote, idle))
        yield f"Covariates were dropped where they explained nothing: {covariates}."
    if any(len(means.counts) > MOST_COMPARED for means in results.means):
        yield f"Pairs are not compared among more than {MOST_COMPARED} groups."
    if (count := sum(len(anova.tests) for anova in anovas)) >= 20:
        yield f"Of these {count} tests, about one in twenty would reach p ≤ 0.05 by chance alone."


def _plot_estimate_warnings(responses: Sequence[AnovaResponse], data: SheetData) -> Iterator[str]:
    released = next((v for h, v in data.extras.items() if h.casefold() == "released"), None)
    released = data["released"] if data.layout == SQUARE.name else released
    names = join_words(quote(each.name) for each in responses if each.is_plot_estimate)
    if not names or released is None:
        return
    if any(response.is_peak for response in responses):
        yield f"{names}: each plot counts by the peak of the paper's grid."
    else:
        yield f"{names}: each plot counts by its own estimate, as it stands in the sheet."
    if len(set(released.tolist())) > 1:
        yield (
            "The number released differs between plots, and an estimate from fewer animals is more "
            "biased. A test of single plots' estimates often finds a density effect that is not "
            "there. Test from the pooled likelihoods instead."
        )


def _model_warnings(response: str, anova: Anova, alpha: float) -> Iterator[str]:
    if constants := join_words(map(quote, anova.constant_variables)):
        yield f"Left out, having only one value: {constants}."
    for term, empty in anova.empty_cells.items():
        cells = join_words(quote(", ".join(levels)) for levels in empty)
        yield (
            f"The design has an empty cell, with no rows for {cells}. So {term_name(term)} is left "
            "out, with any interaction that contains it."
        )
    for term in anova.error_terms:
        yield f"With no replicates, {term_name(term)} cannot be tested, and serves as the error."
    for (covariate, factor), test in anova.slope_tests.items():
        if test.p <= alpha:
            yield (
                f"{response} follows {quote(covariate)} with slopes that differ by "
                f"{quote(factor)}, so means adjusted for it may mislead."
            )
    if any(np.isnan(test.f) for test in anova.tests.values()):
        yield f"{response} does not vary within its groups, so nothing can be tested."
    if anova.levene and anova.levene.about_medians.p <= alpha:
        yield f"The spread of {response} differs between groups (Levene). A transform may help."


def procedure(settings: CompareSettings) -> str:
    model = (
        "Each response was analysed by a linear model of the crossed factors and covariates "
        "(ANCOVA; Quinn and Keough 2002)."
        if settings.covariates
        else "Each response was analysed by a linear model of the crossed factors (ANOVA; Quinn "
        "and Keough 2002)."
    )
    return (
        f"{model} Adjusted means were compared in pairs, and equal variances were checked by "
        "Levene's test."
    )
