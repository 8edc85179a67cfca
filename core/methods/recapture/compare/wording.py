"""The headline of `compare`, and the estimates that it gives."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.recapture.compare.inputs import CompareResults, TermMeans
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.shared.group_means import describe_means
from crabwise.core.methods.shared.group_names import name_group
from crabwise.core.stats.anova import Anova, covariate_slopes
from crabwise.core.stats.design import Term
from crabwise.core.stats.linear_model import TermTest

# With more responses than this, only the first is described in full.
_MOST_DESCRIBED = 2
# By whether the factor has over two levels, and whether there are other factors.
_EFFECTS = {
    (False, False): "{y} differs by {factor} ({test}), and is higher for {top}.",
    (False, True): "{y} differs by {factor} ({test}), and on average is higher for {top}.",
    (True, False): "{y} differs by {factor} ({test}), and is highest for {top} and lowest for "
    "{bottom}.",
    (True, True): "{y} differs by {factor} ({test}), and on average is highest for {top} and "
    "lowest for {bottom}.",
}


def term_name(term: Term) -> str:
    return " × ".join(term)


def cell_name(means: TermMeans, at: int) -> str:
    return name_group(means.cells.term, list(means.cells.rows)[at])


def described_responses(results: CompareResults) -> list[str]:
    """Those whose means the headline gives."""
    tested = [name for name, anova in results.anovas.items() if anova.is_testable]
    return tested if len(tested) <= _MOST_DESCRIBED else tested[:1]


def answer(results: CompareResults, alpha: float) -> str:
    described = described_responses(results)
    sentences = [each for name in described for each in _describe(results, name, alpha)]
    others = {n: a for n, a in results.anovas.items() if a.is_testable and n not in described}
    return " ".join([*sentences, *_list_effects(others, alpha)])


def _describe(results: CompareResults, response: str, alpha: float) -> Iterator[str]:
    anova, name = results.anovas[response], quote(response)
    for means in results.reported(response):
        field = _mean_field(means, name, anova.covariates)
        yield describe_means(field, means.reported, partial(cell_name, means))
    by_term = {each.cells.term: each for each in results.means if each.response.name == response}
    clear = [term for term in anova.factor_terms if anova.tests[term].p <= alpha]
    for term in clear:
        yield _describe_effect(by_term[term], anova.tests[term], len(anova.model.factors) > 1)
    if main := [f for f in anova.model.factors if not any(f in term for term in clear)]:
        tests = join_words((f"{f} ({_format_p(anova.tests[f,].p)})" for f in main), joint="or")
        yield f"No clear difference in {name} is shown by {tests}, though there may be one."
    for covariate, slope in covariate_slopes(anova).items():
        test, x = anova.tests[covariate,], quote(covariate)
        if anova.model.factors:
            if test.p <= alpha:
                change = (
                    "{y} rises with {x} ({p})." if slope.value > 0 else "{y} falls with {x} ({p})."
                )
                yield change.format(y=name, x=x, p=_format_p(test.p))
        else:
            analysed = _analysed_name(results, response)
            yield (
                f"For each unit of {x}, {analysed} changes by {format_estimate(slope)}, with "
                f"{_format_p(test.p)}."
            )


def _analysed_name(results: CompareResults, response: str) -> str:
    (found,) = (each for each in results.responses if each.name == response)
    return quote(response) if found.transform == "none" else f"transformed {quote(response)}"


def _mean_field(means: TermMeans, name: str, covariates: Sequence[str]) -> Field:
    response = means.response
    if response.scores:
        return Field("mean", name, "share")
    if response.transform == "none":
        is_adjusted = means.reports_model and not covariates
        label = f"The fitted mean of {name}" if is_adjusted else f"The mean of {name}"
    elif response.transform in ("log", "log10"):
        label = f"The geometric mean of {name}"
    else:
        label = f"The back-transformed mean of {name}"
    if covariates:
        label = f"{label}, adjusted for {join_words(map(quote, covariates))},"
    return Field("mean", label)


def _describe_effect(means: TermMeans, test: TermTest, is_averaged: bool) -> str:
    """`is_averaged` says that there are other factors, within which the order may be another."""
    term, statistics = means.cells.term, _format_test(test)
    if len(term) > 1:
        return f"The effect of {term[0]} depends on {join_words(term[1:])} ({statistics})."
    order = np.argsort(means.cells.adjusted.value, kind="stable")
    top, bottom = cell_name(means, order[-1]), cell_name(means, order[0])
    sentence = _EFFECTS[len(order) > 2, is_averaged]
    name = quote(means.response.name)
    return sentence.format(y=name, factor=term[0], test=statistics, top=top, bottom=bottom)


def _list_effects(anovas: dict[str, Anova], alpha: float) -> Iterator[str]:
    by_term: dict[Term, list[str]] = {}
    for name, anova in anovas.items():
        for term, test in anova.tests.items():
            if test.p <= alpha:
                by_term.setdefault(term, []).append(quote(name))
    if by_term:
        tally = "; ".join(
            f"{join_words(names, 12)} by {term_name(t)}" for t, names in by_term.items()
        )
        yield f"Of the other {len(anovas)} responses, these differ at p ≤ {alpha:g}: {tally}."
    elif anovas:
        yield f"None of the other {len(anovas)} responses differs at p ≤ {alpha:g}."


def _format_p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _format_test(test: TermTest) -> str:
    return f"F = {test.f:.2f} on {test.df} and {test.residual_df} df, {_format_p(test.p)}"


def key_estimates(results: CompareResults) -> Iterator[KeyEstimate]:
    """Each field is named after its response, or for a slope after that and its covariate."""
    for response in described_responses(results):
        anova = results.anovas[response]
        for means in (reported := results.reported(response)):
            worded = _mean_field(means, quote(response), anova.covariates)
            field = Field(response, worded.label.removesuffix(","), worded.form)
            # Two factors that are not crossed may have the same levels.
            factor, estimates = means.cells.term if len(reported) > 1 else (), means.reported
            for at, levels in enumerate(means.cells.rows):
                if not np.isnan(estimates.value[at]):
                    yield KeyEstimate(field, estimates.at(at), ", ".join([*factor, *levels]))
        if not anova.model.factors:
            for covariate, slope in covariate_slopes(anova).items():
                label = f"Slope of {_analysed_name(results, response)} on {quote(covariate)}"
                yield KeyEstimate(Field(f"{response} on {covariate}", label), slope)


def anova_note(results: CompareResults, settings: CompareSettings) -> str:
    kind = CompareSettings.sums.options[settings.sums]
    if any(each.scores for each in results.responses if each.name in results.anovas):
        return f"{kind} sums of squares; rates are tested from the pooled likelihoods."
    return f"{kind} sums of squares."
