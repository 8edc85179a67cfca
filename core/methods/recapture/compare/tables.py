"""The tables of `compare`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import scipy

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.arrays import Array
from crabwise.core.methods.recapture.compare.analysis import Analysis, term_name
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.significance import binomial_p

_RESPONSE, _TERM = Field("response", "Response", "text"), Field("term", "Term", "text")
_DF, _F, _P = Field("df", "df", "exact"), Field("f", "F", "score"), Field("p", "p", "p")
ANOVA = TableSpec(
    "anova",
    "ANOVA",
    (_RESPONSE, _TERM, _DF, _F, _P, Field("ss", "Sum of squares")),
    key=("response", "term"),
)
MEANS = TableSpec(
    "means",
    "Means",
    (
        _RESPONSE,
        _TERM,
        Field("level", "Group", "text"),
        Field("n", "n", "exact"),
        *with_interval(
            Field(
                "mean",
                "Mean",
                section="As observed",
                help="Pooled from the likelihoods, where those are used.",
            )
        ),
        Field("sd", "SD", section="As observed"),
        Field("se", "SE", section="As observed"),
        *with_interval(
            Field(
                "adjusted_mean",
                "Adjusted mean",
                section="Adjusted",
                help="Evenly over the other factors, at mean covariates, on the scale analysed.",
            )
        ),
        Field("adjusted_se", "SE", section="Adjusted"),
        Field("tukey", "Tukey letters", "text", section="Adjusted"),
        Field("snk", "SNK letters", "text", section="Adjusted"),
    ),
    key=("response", "term", "level"),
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
)


def anova_rows(analysis: Analysis) -> Iterator[dict[str, Any]]:
    about, model = {"response": analysis.response.name}, analysis.model
    yield from (
        {**about, "term": term_name(term), **asdict(test)} for term, test in analysis.tests.items()
    )
    yield {**about, "term": "Residual", "df": model.residual_df, "ss": model.residual_ss}


def check_rows(analysis: Analysis) -> Iterator[dict[str, Any]]:
    for name, (test, degrees) in analysis.checks.items():
        yield {
            "response": analysis.response.name,
            "check": name,
            "residual_df": degrees,
            **asdict(test),
        }


def dominance_table(data: SheetData, groupings: Sequence[Mapping[str, Array]]) -> Table:
    """The binomial test on the plots' own estimates, where the sheet has both."""
    columns = {
        header.casefold(): v for header, v in data.extras.items() if v.dtype != object
    } | dict(data.columns)
    rows = []
    if "mortality" in columns and "emigration" in columns:
        lead = np.nan_to_num(columns["mortality"] - columns["emigration"])
        for grouping in ({}, *groupings) if lead.any() else ():
            for labels, at in group_rows(list(grouping.values()), len(data)).items():
                more, fewer = (lead[at] > 0).sum(), (lead[at] < 0).sum()
                greater = scipy.special.betainc(more, fewer + 1, 0.5) if more else 1.0
                name = ", ".join(
                    f"{header} {label}" if len(labels) == 1 else label
                    for header, label in zip(grouping, labels, strict=True)
                )
                counts = {"plots": more + fewer, "mortality_greater": more}
                rows.append(
                    {
                        "group": name or "All plots",
                        **counts,
                        "p": binomial_p(more, fewer),
                        "p_greater": greater,
                    }
                )
    return DOMINANCE.from_rows(rows, "Exact binomial tests against half the plots.")
