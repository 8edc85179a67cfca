"""The sentences of `summary`."""

from collections.abc import Iterator, Mapping

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import (
    count_of,
    format_exact,
    format_percent,
    format_significant,
    join_words,
    name_rows,
    quote,
)
from crabwise.core.methods.any_sheet.summary.figure_layout import MOST_COLOURS_OR_PANELS
from crabwise.core.methods.any_sheet.summary.inputs import MOST_CLASSES, MOST_TRENDS, SummaryData
from crabwise.core.methods.any_sheet.summary.row_groups import BLANK, RowGroups
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.any_sheet.summary.tables import MOST_COUNTS
from crabwise.core.stats.descriptive import TrendCurve, usable_for_trend
from crabwise.core.stats.intervals import mean_interval

_TREND_PROCEDURES = {
    "linear": "Lines were fitted by least squares.",
    "power": "Power curves were fitted by least squares to the logarithms.",
}


def answer(data: SummaryData, summary: Table, trends: Mapping[str, TrendCurve]) -> Iterator[str]:
    name, n = quote(data.header), int(data.known.sum())
    if not data.is_numeric:
        groups = data.subset(data.known).group_by_values().groups(slice(1))
        counts = np.bincount(groups.codes)
        labels, rows = count_of(len(groups), "label"), count_of(n, "row")
        commonest, percent = quote(groups.names[counts.argmax()]), format_percent(counts.max() / n)
        yield f"{name} has {labels} in {rows}. The commonest is {commonest}, with {percent} %."
        return
    yield f"{name} averages {format_estimate(mean_interval(data.values), _format)}, with n = {n}."
    means, names = summary.columns["mean"], summary.columns["group"]
    if np.count_nonzero(~np.isnan(means)) > 1:
        least, most = np.nanargmin(means), np.nanargmax(means)
        low, low_group = _format(means[least]), quote(names[least])
        high, high_group = _format(means[most]), quote(names[most])
        yield f"Group means run from {low} for {low_group} to {high} for {high_group}."
    if len(trends) == len(summary) == 1:
        yield f"Against {quote(data.x_header)}, {_equation(*trends.values())}."


def _format(number: float) -> str:
    return format_significant(number, 4)


def _equation(trend: TrendCurve) -> str:
    a, b = format_significant(trend.a), trend.line.slope.value
    if trend.kind == "power":
        return f"y = {a}·x^{format_significant(b)}"
    return f"y = {a} {'−' if b < 0 else '+'} {format_significant(abs(b))}·x"


def data_warnings(data: SummaryData, groups: RowGroups, summary: Table) -> Iterator[str]:
    known, numbers = data.known, data.row_numbers
    if not known.all():
        yield f"{quote(data.header)} is blank in {name_rows(numbers[~known])}, left out of n."
    for header, labels in data.by.items():
        if BLANK in groups.labels[header] and (blank := known & (labels == "")).any():
            yield f"{quote(header)} is blank in {name_rows(numbers[blank])}, grouped as {BLANK}."
    if data.is_numeric and (is_lone := summary.columns["n"] == 1).any():
        lone = join_words(map(quote, summary.columns["group"][is_lone]), 3)
        yield f"A single value has no spread or interval: {lone}."
    if len(groups) > MOST_COLOURS_OR_PANELS:
        yield (
            f"Figures show at most {MOST_COLOURS_OR_PANELS} colours or panels; their captions say "
            "if any are left out."
        )
    if not data.is_numeric and len(set(data.values)) * len(groups) > MOST_COUNTS:
        yield "There are too many labels and groups to count each in each."
    if data.x_header and (without_x := known & np.isnan(data.x)).any():
        rows = name_rows(numbers[without_x])
        yield f"{quote(data.x_header)} is blank in {rows}, not plotted against it."


def trend_warnings(
    data: SummaryData,
    groups: RowGroups,
    trends: Mapping[str, TrendCurve],
    settings: SummarySettings,
) -> Iterator[str]:
    if settings.fit == "none":
        return
    if not data.has_two_numbers:
        yield "A fit needs a number to summarise, and another to plot it against."
        return
    unusable = data.known & ~np.isnan(data.x) & ~usable_for_trend(data.x, data.values, settings.fit)
    if unusable.any():
        rows = name_rows(data.row_numbers[unusable])
        yield f"A power cannot fit zero or less, so it leaves out {rows}."
    if len(groups) > MOST_TRENDS:
        yield f"Fits are not tabled for more than {MOST_TRENDS} groups."
    elif names := join_words((quote(name) for name in groups.names if name not in trends), 3):
        yield f"A fit needs three points that differ in x, so there is none for {names}."


def width_warnings(data: SummaryData, settings: SummarySettings, width: float) -> Iterator[str]:
    if data.is_numeric and settings.class_width and settings.class_width != width:
        yield (
            f"A class width of {format_exact(settings.class_width)} would make more than "
            f"{MOST_CLASSES} classes, so the histogram uses {format_exact(width)}."
        )


def procedure(settings: SummarySettings) -> str:
    sentences = [
        "The rows were summarised by group. The 95 % intervals are Student's t for means (Quinn "
        "and Keough 2002), and exact binomial for proportions (Clopper and Pearson 1934)."
    ]
    if settings.against and settings.fit != "none":
        sentences.append(_TREND_PROCEDURES[settings.fit])
    return " ".join(sentences)
