"""What a report's Methods say of `summary`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    ProseContext,
    count_and_name,
    format_period,
)
from crabwise.core.common.text import count_of, quote
from crabwise.core.methods.any_sheet.summary.inputs import SummaryData, select_columns
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.shared.group_means import MEAN_PROCEDURE

AIM = "We set out to describe these values."
_TRENDS = {
    "linear": "We fitted {y} as a straight line in {x} by least squares, in each group that "
    "allowed it, with a Student's t interval for the slope.",
    "power": "We fitted {y} as a power of {x} by least squares on the logarithms of the positive "
    "values, in each group that allowed it, with a Student's t interval for the exponent.",
}
_WEIGHTED_TRENDS = {
    "linear": "We fitted {y} as a straight line in {x} by weighted least squares, in each group "
    "that allowed it.",
    "power": "We fitted {y} as a power of {x} by weighted least squares on the logarithms of the "
    "positive values, in each group that allowed it.",
}
_STATISTICS = {"mean": "mean", "sum": "total", "n": "number of records"}


def describe_data(inputs: Inputs[SummarySettings], context: ProseContext) -> Iterator[str]:
    data = select_columns(inputs.sheets["data"])
    size, blank = (data.subset(rows).sample.size for rows in (data.known, ~data.known))
    yield f"The data were {count_of(size, 'record')} of {quote(data.header)}."
    if blank:
        yield f"We left out a further {count_of(blank, 'record')} in which it was blank."
    if data.is_raised:
        yield f"We weighted each by its raised frequency in {quote(data.frequency_header)}."
    elif data.frequency_header:
        rows, column = count_of(int(data.known.sum()), "row"), quote(data.frequency_header)
        yield f"They were tallied in {rows}, with the frequencies in {column}."
    if data.is_dated and not np.isnan(data.x[data.known]).all():
        yield f"They were dated {format_period(data.x[data.known])}."
    if data.by:
        by = (
            f"{quote(header)}, with {count_and_name(v, 'value')}" for header, v in data.by.items()
        )
        yield f"We grouped them by {', and by '.join(by)}."


def describe_procedure(
    data: SummaryData,
    has_trends: bool,
    has_ranks: bool,
    settings: SummarySettings,
    context: ProseContext,
) -> Iterator[str]:
    if data.is_numeric:
        yield (
            "We described the values by their mean, standard deviation, median, quartiles and "
            "range (Quinn and Keough 2002)."
        )
        if not data.is_raised:
            yield MEAN_PROCEDURE
    elif data.is_raised:
        yield "We added up the frequencies of each label, and gave each as a proportion."
    else:
        yield (
            "We counted the records with each label, and gave each proportion an exact binomial "
            "95 % confidence interval (Clopper and Pearson 1934)."
        )
    if has_trends:
        sentence = (_WEIGHTED_TRENDS if data.is_raised else _TRENDS)[settings.fit]
        yield Definition(sentence.format(y=quote(data.header), x=quote(data.x_header)))
    if has_ranks:
        yield Definition(
            f"We related {quote(data.header)} to {quote(data.x_header)} by Spearman's rank "
            "correlation."
        )
    if data.is_dated and data.is_numeric:
        yield (
            f"The time series gives the {_STATISTICS[settings.statistic]} for each "
            f"{settings.period}."
        )
    if data.is_raised:
        yield "We give no intervals or tests, since raised frequencies do not show the sample size."
        return
    yield (
        "The intervals assume that the records were independent; they are too narrow if records "
        "from one trap, haul or plot were alike."
    )
