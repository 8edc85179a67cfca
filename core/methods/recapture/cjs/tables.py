"""The tables of `cjs`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.recapture.captures.showing import OCCASION_FIELDS, occasion_columns
from crabwise.core.methods.recapture.captures.tally import Captures
from crabwise.core.methods.recapture.cjs.ranking import aicc, described
from crabwise.core.recapture.cjs.fitting import Fit
from crabwise.core.recapture.cjs.goodness import COMPONENTS, goodness_of_fit
from crabwise.core.stats.intervals import chi_square_p

RATES = ("survival", "capture")
_MODEL = Field(
    "model",
    "Model",
    "text",
    help="phi is survival and p capture: (.) constant, (t) by time, (g) by group.",
)
_RATE_FIELDS = (
    Field("parameter", "Rate", "text"),
    Field("group", "Group", "text", optional=True),
    *OCCASION_FIELDS,
    *with_interval(Field("estimate", "Estimate", "share")),
    Field("se", "Standard error", "share"),
)
MODELS = TableSpec(
    "models",
    "Models",
    (
        _MODEL,
        Field("parameters", "Parameters", "exact", help="Those that can be estimated."),
        Field("aicc", "AICc", "score"),
        Field("qaicc", "QAICc", "score", optional=True),
        Field("delta", "Above the best", "score"),
        Field("weight", "Weight", "share"),
        Field("minus_2_log_likelihood", "−2\u00a0log\u00a0L", "score"),
    ),
    key=("model",),
)
AVERAGED = TableSpec(
    "averaged", "Model-averaged estimates", _RATE_FIELDS, key=("parameter", "group", "occasion")
)
ESTIMATES = TableSpec(
    "estimates",
    "Each model's estimates",
    (_MODEL, *_RATE_FIELDS),
    key=("model", "parameter", "group", "occasion"),
)
FIT = TableSpec(
    "fit",
    "Goodness of fit",
    (
        Field("test", "Test", "text"),
        Field("chi_square", "χ²", "score"),
        Field("df", "df", "exact"),
        Field("p", "p", "p"),
        Field("meaning", "What it takes to be true", "text"),
    ),
    key=("test",),
)


def models_table(fits: Sequence[Fit], weights: Floats, c_hat: float) -> Table:
    return MODELS.from_rows(
        [
            {
                "model": fit.model.name,
                "parameters": fit.estimable,
                "aicc": aicc(fit),
                "qaicc": aicc(fit, c_hat) if c_hat > 1 else None,
                "delta": aicc(fit, c_hat) - aicc(fits[0], c_hat),
                "weight": weight,
                "minus_2_log_likelihood": fit.minus_2_log_likelihood,
            }
            for fit, weight in zip(fits, weights, strict=True)
        ]
    )


def rates_of(captures: Captures, estimates: Floats, variances: Floats) -> list[dict[str, Floats]]:
    """Survival per time unit, and capture, each by group and interval."""
    powers = (1 / captures.intervals.mean(), 1.0)
    return [described(*rate) for rate in zip(estimates, variances, powers, strict=True)]


def rate_rows(
    captures: Captures, estimates: Floats, variances: Floats, index: Ints | None = None
) -> Iterator[dict[str, Any]]:
    """A row for each rate or, given a model's `index`, for each of its parameters."""
    index = np.arange(estimates.size).reshape(estimates.shape) if index is None else index
    rates, occasions = rates_of(captures, estimates, variances), occasion_columns(captures)
    for first in np.unique(index, return_index=True)[1]:
        rate, group, time = (int(part) for part in np.unravel_index(first, index.shape))
        shared = index[rate] == index[rate, group, time]
        row: dict[str, Any] = {name: values[group, time] for name, values in rates[rate].items()}
        row["parameter"] = RATES[rate]
        if shared[:, time].sum() == 1:
            row["group"] = captures.groups[group] or None
        if shared[group].sum() == 1:
            # Survival belongs to the start of its interval, and capture to the end.
            row |= {name: values[time + rate] for name, values in occasions.items()}
        yield row


def fit_table(captures: Captures) -> Table:
    tests = goodness_of_fit(captures)
    tests["Total"] = (
        sum(test[0] for test in tests.values()),
        sum(test[1] for test in tests.values()),
    )
    rows = [
        {
            "test": name,
            "chi_square": chi,
            "df": df,
            "p": chi_square_p(chi, df),
            "meaning": COMPONENTS.get(name, "All four."),
        }
        for name, (chi, df) in tests.items()
    ]
    return FIT.from_rows(
        rows,
        "Of the model in which both rates vary by time and group. ĉ is the total χ² over its df.",
    )
