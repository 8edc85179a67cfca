"""The means of a term's cells, and which of them differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.recapture.compare.analysis import Analysis, term_name
from crabwise.core.stats.intervals import mean_and_se, t_quantile
from crabwise.core.stats.linear_model import Term
from crabwise.core.stats.multiple_comparisons import MOST_COMPARED, compare_means

Rows = list[dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Means:
    analysis: Analysis
    term: Term
    cells: Rows
    pairs: Rows


def means_of(analysis: Analysis, term: Term, alpha: float) -> Means:
    members = analysis.members(term)
    about = {"response": analysis.response.name, "term": term_name(term)}
    cells = [
        {**about, "levels": levels, "level": ", ".join(levels), **_observed(analysis, rows)}
        for levels, rows in members.items()
    ]
    if term not in analysis.model.terms:
        return Means(analysis, term, cells, [])
    means, covariance = analysis.model.adjusted_means(term)
    errors, t = (
        np.sqrt(np.diag(covariance).clip(0)),
        float(t_quantile(np.array(analysis.model.residual_df))),
    )
    for cell, mean, se in zip(cells, means, errors, strict=True):
        cell |= {
            "adjusted_mean": mean,
            "adjusted_se": se,
            "adjusted_mean_low": mean - t * se,
            "adjusted_mean_high": mean + t * se,
        }
    can_compare = len(cells) <= MOST_COMPARED and not np.isnan(analysis.tests[term].f)
    pairs = (
        _compared(cells, means, covariance, analysis.model.residual_df, alpha)
        if can_compare
        else []
    )
    return Means(analysis, term, cells, [about | pair for pair in pairs])


def _observed(analysis: Analysis, members: Ints) -> dict[str, Any]:
    response, rows = analysis.response, analysis.rows[members]
    if response.pooled and response.variances is not None and len(rows):
        # Variation between plots makes each animal worth less than an independent one.
        worth = response.variances / (response.variances + analysis.between)
        mean, low, high = response.pooled(rows, worth)
        return {
            "n": len(rows),
            "mean": mean,
            "mean_low": low,
            "mean_high": high,
            "sd": np.nan,
            "se": np.nan,
        }
    mean, se = mean_and_se(response.values[rows])
    margin = se * float(t_quantile(np.array(len(rows) - 1)))
    return {
        "n": len(rows),
        "mean": mean,
        "mean_low": mean - margin,
        "mean_high": mean + margin,
        "sd": se * len(rows) ** 0.5,
        "se": se,
    }


def _compared(cells: Rows, means: Floats, covariance: Floats, degrees: int, alpha: float) -> Rows:
    """Tukey–Kramer and Student–Newman–Keuls, which also give the cells their letters."""
    compared = compare_means(means, covariance, degrees, alpha)
    for name, groups in compared.letters.items():
        for cell, group in zip(cells, groups, strict=True):
            cell[name] = group
    return [
        pair | {"first": cells[first]["level"], "second": cells[second]["level"]}
        for (first, second), pair in compared.pairs.items()
    ]
