"""The headline of `summary`, and the estimates that it gives."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.arrays import Ints
from crabwise.core.common.text import count_of, format_large, format_significant, quote, upper_first
from crabwise.core.methods.any_sheet.summary.inputs import SummaryData
from crabwise.core.methods.any_sheet.summary.row_groups import RowGroups
from crabwise.core.methods.shared.group_means import describe_means
from crabwise.core.stats.descriptive import GroupStatistics, TrendCurve, describe_shares
from crabwise.core.stats.regression import StraightLine

# More key estimates than this could not be compared in one figure.
_MOST_ESTIMATES = 60
_PROPORTION = Field("proportion", "Proportion", "share")
# With fewer points, Student's t gives too small a p for a rank correlation.
_FEWEST_RANKED = 10
_CORRELATION = "the rank correlation of {y} with {x} is {rho}."
_TENDENCIES = {
    1: "{y} tends to rise with {x} (Spearman's ρ = {rho}, {p}).",
    -1: "{y} tends to fall as {x} rises (Spearman's ρ = {rho}, {p}).",
    0: "{y} shows no clear rise or fall with {x} (Spearman's ρ = {rho}, {p}).",
}


def groups_with_estimates(data: SummaryData, statistics: GroupStatistics) -> Ints:
    """Lone values are no means, and only count where no group has more."""
    if data.is_raised:
        return np.flatnonzero(statistics.n)
    return np.flatnonzero(statistics.n >= np.clip(statistics.n.max(), 1, 2))


def answer_for_numbers(data: SummaryData, groups: RowGroups, statistics: GroupStatistics) -> str:
    name, shown = quote(data.header), groups_with_estimates(data, statistics)
    if len(groups) > 1:
        label = f"The mean of {name}" if statistics.n.max() > 1 or data.is_raised else name
        means = statistics.mean[shown]
        field = Field("mean", label)
        return describe_means(field, means, lambda at: groups.quoted(shown[at]), name_highest=True)
    mean, n, number = statistics.mean.at(0), int(statistics.n[0]), partial(format_large, figures=4)
    if data.is_raised:
        total = format_large(statistics.n[0])
        return f"{name} averages {number(mean.value)}, over a total frequency of {total}."
    if np.isnan(mean.low):
        return f"{name} averages {number(mean.value)}, with n = {n} and no spread."
    return f"{name} averages {format_estimate(mean, number)}, with n = {n}."


def answer_for_labels(data: SummaryData, groups: RowGroups) -> str:
    name, known = quote(data.header), data.known
    labelled = data.subset(known)
    labels, frequencies = labelled.group_by_values().groups(slice(1)), labelled.frequencies
    counts, rows = frequencies.group_counts(labels.codes), count_of(*labelled.sample)
    top, ties = quote(labels.names[counts.argmax()]), int((counts == counts.max()).sum())
    opening = f"{name} has {count_of(len(labels), 'label')} in {rows}."
    if len(groups) > 1:
        is_top = labels.codes == counts.argmax()
        hits = frequencies[is_top].group_counts(groups.codes[known][is_top], len(groups))
        shares = describe_shares(hits, data.count(groups, known), frequencies)
        field = Field("proportion", f"The share of {top}", "share")
        return f"{opening} {describe_means(field, shares, groups.quoted, name_highest=True)}"
    commonest = describe_shares(float(counts.max()), float(counts.sum()), frequencies)
    share = format_quantity(_PROPORTION, commonest)
    if ties > 1:
        return f"{opening} The commonest {ties}, such as {top}, each make up {share}."
    return f"{opening} The commonest is {top}, with {share}."


def describe_trend(data: SummaryData, trend: TrendCurve) -> str:
    x, slope = quote(data.x_header), trend.line.slope
    a, b = format_significant(trend.a), format_significant(slope.value)
    if trend.kind == "power":
        equation = f"y = {a}·x^{b}"
    else:
        equation = f"y = {a} {'−' if slope.value < 0 else '+'} {b.lstrip('-')}·x"
    if data.is_raised:
        return f"Against {x}, {equation}."
    if np.isnan(slope.low):
        return f"Against {x}, {equation} exactly."
    if trend.kind == "power":
        return f"Against {x}, {equation}, with an exponent of {format_estimate(slope)}."
    return f"Against {x}, {equation}, with a slope of {format_estimate(slope)}."


def describe_correlation(data: SummaryData, ranks: StraightLine, group_count: int) -> str:
    """Without a p that can be trusted, it makes no claim."""
    gaps = {"y": quote(data.header), "x": quote(data.x_header), "rho": f"{ranks.r:z.2f}"}
    if np.isnan(ranks.p) or ranks.n < _FEWEST_RANKED:
        found = _CORRELATION.format(**gaps)
    else:
        p = "p < 0.001" if ranks.p < 0.001 else f"p = {ranks.p:.3f}"
        found = _TENDENCIES[int(np.sign(ranks.r)) * (ranks.p < 0.05)].format(p=p, **gaps)
    return f"Over all the groups together, {found}" if group_count > 1 else upper_first(found)


def mean_estimates(
    data: SummaryData,
    groups: RowGroups,
    statistics: GroupStatistics,
    trends: Mapping[str, TrendCurve],
) -> Iterator[KeyEstimate]:
    field = Field("mean", f"Mean {data.header}", "measure")
    if len(groups) == 1:
        yield KeyEstimate(field, statistics.mean.at(0))
        for trend in trends.values():
            label = "Exponent" if trend.kind == "power" else "Slope"
            yield KeyEstimate(Field("b", label, "measure"), trend.line.slope)
    elif len(groups) <= _MOST_ESTIMATES:
        names = groups.names
        for at in groups_with_estimates(data, statistics).tolist():
            yield KeyEstimate(field, statistics.mean.at(at), names[at])


def share_estimates(groups: RowGroups, counts: Table) -> Iterator[KeyEstimate]:
    if 0 < len(counts) <= _MOST_ESTIMATES:
        shares, columns = counts.estimate("proportion"), counts.columns
        for at in np.flatnonzero(columns["n"]).tolist():
            group, label = columns["group"][at], columns["label"][at]
            of = f"{group}, {label}" if len(groups) > 1 else label
            yield KeyEstimate(_PROPORTION, shares.at(at), of)
