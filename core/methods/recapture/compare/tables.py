"""The tables of `compare`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import quote
from crabwise.core.methods.recapture.compare.inputs import CompareResults, TermMeans
from crabwise.core.methods.recapture.compare.wording import term_name
from crabwise.core.methods.shared.group_means import MEAN_INTERVALS
from crabwise.core.recapture.square.dominance import check_dominance
from crabwise.core.stats.anova import Anova
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.linear_model import TermTest

_RESPONSE, _TERM = Field("response", "Response", "text"), Field("term", "Term", "text")
_DF, _F, _P = Field("df", "df", "exact"), Field("f", "F", "score"), Field("p", "p", "p")
_MEAN = Field("mean", "Mean", help="Pooled from the likelihoods, where those are used.")
_ADJUSTED_MEAN = Field(
    "adjusted_mean",
    "Adjusted mean",
    help="Evenly over the other factors, at mean covariates, on the scale analysed.",
)
_BACK_TRANSFORMED = Field(
    "back_transformed",
    "Back-transformed mean",
    help="The adjusted mean on the scale of measurement. For logarithms it is a geometric mean.",
    optional=True,
)
ANOVA = TableSpec(
    "anova",
    "ANOVA",
    (_RESPONSE, _TERM, _DF, _F, _P, Field("ss", "Sum of squares")),
    key=("response", "term"),
    caption="Analysis of variance of each response.",
    report_fields=("response", "term", "df", "ss", "f", "p"),
)
MEANS = TableSpec(
    "means",
    "Means",
    (
        _RESPONSE,
        _TERM,
        Field("level", "Group", "text"),
        Field("n", "n", "exact"),
        *in_section(
            "As observed", *with_interval(_MEAN), Field("sd", "SD"), standard_error(_MEAN, "se")
        ),
        *in_section(
            "Adjusted",
            *with_interval(_ADJUSTED_MEAN),
            standard_error(_ADJUSTED_MEAN, "adjusted_se"),
            Field("tukey", "Tukey letters", "text"),
            Field("snk", "SNK letters", "text"),
        ),
        *in_section("Back-transformed", *with_interval(_BACK_TRANSFORMED)),
    ),
    key=("response", "term", "level"),
    caption="Observed and adjusted means of each response in each group.",
    report_fields=(
        "response",
        "term",
        "level",
        "n",
        "mean",
        "adjusted_mean",
        "back_transformed",
        "tukey",
    ),
)
COMPARISONS = TableSpec(
    "comparisons",
    "Pairs of groups",
    (
        _RESPONSE,
        _TERM,
        Field("first", "First", "text"),
        Field("second", "Second", "text"),
        Field("difference", "Second less first"),
        Field("se", "SE"),
        Field("p_tukey", "Tukey p", "p"),
        Field("p_snk", "SNK p", "p"),
    ),
    key=("response", "term", "first", "second"),
    caption="Differences between the adjusted means of each pair of groups, with Tukey and "
    "Student–Newman–Keuls (SNK) tests.",
)
CHECKS = TableSpec(
    "checks",
    "Variances, slopes and covariates",
    (
        _RESPONSE,
        Field("check", "Check", "text"),
        _DF,
        Field("residual_df", "Residual df", "exact"),
        _F,
        _P,
    ),
    key=("response", "check"),
    caption="Tests of equal variances, of equal slopes, and of any covariates that were dropped.",
)
DOMINANCE = TableSpec(
    "dominance",
    "Does mortality exceed emigration?",
    (
        Field("group", "Group", "text"),
        Field("plots", "Plots", "exact", help="Ties are left out."),
        Field("mortality_greater", "With mortality greater", "exact"),
        Field("p", "p, either way", "p"),
        Field("p_greater", "p, more than half", "p"),
    ),
    key=("group",),
    caption="Number of plots in which mortality exceeded emigration.",
)


def anova_table(results: CompareResults, note: str) -> Table:
    rows = []
    for response, anova in results.anovas.items():
        tests = [{"term": term_name(term), **vars(test)} for term, test in anova.tests.items()]
        error = {"term": "Residual", "df": anova.model.residual_df, "ss": anova.model.residual_ss}
        rows += [{"response": response, **row} for row in (*tests, error)]
    table = ANOVA.from_rows(rows, note)
    if len(results.anovas) != 1:
        return table
    caption = f"Analysis of variance of {quote(*results.anovas)}."
    return replace(table, caption=caption, report_fields=table.report_fields[1:])


def means_table(results: CompareResults) -> Table:
    blocks = [
        {
            **_subject_columns(means),
            "level": _cell_names(means),
            "n": means.counts,
            "mean": means.observed,
            "sd": means.sd,
            "adjusted_mean": means.cells.adjusted,
            "back_transformed": Estimate(np.nan)
            if means.response.transform == "none"
            else means.back_transformed,
            **(comparison.letters if comparison else {"tukey": None, "snk": None}),
        }
        for means in results.means
        for comparison in [means.cells.comparison]
    ]
    note = "Groups that share a letter have not been shown to differ."
    if any(means.statistics for means in results.means):
        note = f"{MEAN_INTERVALS} {note}"
    return MEANS.from_blocks(blocks, note)


def comparisons_table(results: CompareResults) -> Table:
    rows = []
    for means in results.means:
        subject, names = _subject_columns(means), _cell_names(means)
        rows += [
            {**subject, **vars(pair), "first": names[pair.first], "second": names[pair.second]}
            for pair in (means.cells.comparison.pairs if means.cells.comparison else ())
        ]
    return COMPARISONS.from_rows(rows)


def _subject_columns(means: TermMeans) -> dict[str, str]:
    return {"response": means.response.name, "term": term_name(means.cells.term)}


def _cell_names(means: TermMeans) -> list[str]:
    return [", ".join(levels) for levels in means.cells.rows]


def checks_table(results: CompareResults) -> Table:
    rows = [
        {"response": response, "check": check, **vars(test)}
        for response, anova in results.anovas.items()
        for check, test in _checks(anova)
    ]
    return CHECKS.from_rows(rows)


def _checks(anova: Anova) -> Iterator[tuple[str, TermTest]]:
    for term, test in anova.slope_tests.items():
        yield f"Equal slopes: {term_name(term)}", test
    for covariate, test in anova.dropped_covariates.items():
        yield f"Covariate dropped: {covariate}", test
    if anova.levene:
        yield "Levene", anova.levene.about_means
        yield "Levene, about medians", anova.levene.about_medians


def dominance_table(data: SheetData, factors: Mapping[str, Array]) -> Table:
    """The binomial test on the plots' own estimates, where the sheet has both."""
    columns = {header.casefold(): v for header, v in data.extras.items() if v.dtype != object}
    columns |= data.columns
    excess = np.nan_to_num(columns.get("mortality", np.nan) - columns.get("emigration", np.nan))
    groupings = [data.chosen["dominance_by"]]
    if not groupings[0]:
        groupings = [{name: labels} for name, labels in factors.items()]
        groupings += [factors] if len(factors) > 1 else []
    rows = []
    for grouping in ({}, *groupings) if excess.any() else ():
        for labels, members in group_rows(list(grouping.values()), len(data)).items():
            name = " ".join([*grouping, *labels]) if len(labels) == 1 else ", ".join(labels)
            rows.append({"group": name or "All plots", **vars(check_dominance(excess[members]))})
    return DOMINANCE.from_rows(rows, "Exact binomial tests against half the plots.")
