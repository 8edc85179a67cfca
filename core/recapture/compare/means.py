"""The means of a term's cells, and which of them differ."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from crabwise.core.arrays import Floats, Ints
from crabwise.core.recapture.compare.analysis import Analysis, term_name
from crabwise.core.stats.intervals import mean_and_se, t_quantile
from crabwise.core.stats.linear_model import Term
from crabwise.core.stats.studentized import letters, range_p, stepped_down

MOST_COMPARED = 30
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
    count, order = len(cells), np.argsort(means, kind="stable")
    rank, p, pairs = np.argsort(order), np.ones((2, count, count)), []
    for first, second in combinations(range(count), 2):
        # Equal means would otherwise differ by their round-off, and be shown to three figures.
        equal = math.isclose(means[second], means[first], rel_tol=1e-13)
        difference = 0.0 if equal else means[second] - means[first]
        se = np.sqrt(
            covariance[first, first] + covariance[second, second] - 2 * covariance[first, second]
        )
        low, high = sorted((rank[first], rank[second]))
        tukey, snk = p[:, low, high] = range_p(
            2**0.5 * abs(difference) / se, np.array([count, high - low + 1]), degrees
        )
        names = {"first": cells[first]["level"], "second": cells[second]["level"]}
        pairs.append({**names, "difference": difference, "se": se, "p_tukey": tukey, "p_snk": snk})
    for name, differs in (("tukey", p[0] <= alpha), ("snk", stepped_down(p[1] <= alpha))):
        for at, text in zip(order, letters(differs), strict=True):
            cells[at][name] = text
    return pairs
