"""The tables of `cjs`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.recapture.captures.tables import OCCASION_FIELDS, occasion_columns
from crabwise.core.methods.recapture.cjs.wording import describe_model
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.cjs.model_set import ModelSet
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.estimate import Estimate

RATES = ("survival", "capture")
_MEANINGS = {
    "3.SR": "New animals are seen again as often as old ones. Passers-by break this.",
    "3.Sm": "New animals come back as soon as old ones.",
    "2.CT": "Being caught does not change the chance of being caught next time.",
    "2.CL": "Nor does it change when an animal is caught later on.",
    "Total": "All four.",
}
_MODEL = Field(
    "model",
    "Model",
    "text",
    help="phi is survival and p capture: (.) constant, (t) by time, (g) by group.",
)
_RATE = Field("estimate", "Estimate", "share")
_RATE_FIELDS = (
    Field("parameter", "Parameter", "text"),
    Field("group", "Group", "text", optional=True),
    *OCCASION_FIELDS,
    *with_interval(_RATE),
    standard_error(_RATE, "se", "Standard error"),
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
        Field("description", "In words", "text"),
    ),
    key=("model",),
    caption="Cormack–Jolly–Seber models, from the best supported to the least. Survival (phi) and "
    "capture probability (p) are constant (.), or vary by occasion (t), by group (g) or "
    "by both (g*t).",
    report_fields=(
        "model",
        "parameters",
        "aicc",
        "qaicc",
        "delta",
        "weight",
        "minus_2_log_likelihood",
    ),
)
MEANS = TableSpec(
    "means",
    "Over the whole study",
    tuple(field for field in _RATE_FIELDS if field not in OCCASION_FIELDS),
    key=("parameter", "group"),
    caption="Apparent survival and capture probability over the whole study.",
    report_fields=("parameter", "group", "estimate"),
)
AVERAGED = TableSpec(
    "averaged",
    "Model-averaged estimates",
    _RATE_FIELDS,
    key=("parameter", "group", "occasion"),
    caption="Apparent survival and capture probability on each occasion, averaged over the "
    "Cormack–Jolly–Seber models.",
    report_fields=("parameter", "group", "occasion", "date", "estimate"),
)
ESTIMATES = TableSpec(
    "estimates",
    "Each model's estimates",
    (_MODEL, *_RATE_FIELDS),
    key=("model", "parameter", "group", "occasion"),
    caption="Apparent survival and capture probability under each Cormack–Jolly–Seber model.",
    report_fields=("model", "parameter", "group", "occasion", "estimate"),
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
    caption="Tests of the goodness of fit of the Cormack–Jolly–Seber model.",
)


def models_table(models: ModelSet, c_hat: float, grouping: str) -> Table:
    return MODELS.from_rows(
        [
            {
                "model": each.model.name,
                "parameters": each.fit.parameters,
                "aicc": each.fit.aicc(),
                "qaicc": each.fit.aicc(c_hat) if c_hat > 1 else None,
                "delta": each.delta,
                "weight": each.weight,
                "minus_2_log_likelihood": -2 * each.fit.log_likelihood,
                "description": describe_model(each.model, grouping),
            }
            for each in models.ranked
        ]
    )


def means_table(captures: Captures, estimates: Sequence[KeyEstimate]) -> Table:
    rows = [
        {"parameter": each.field.name, "group": each.of or None, "estimate": each.estimate}
        for each in estimates
    ]
    return MEANS.from_rows(
        rows,
        "Cormack–Jolly–Seber estimates, averaged over the models and over all intervals but the "
        f"last. Survival is per {captures.unit}. A row without a group is for all the animals; a "
        "group's own survival is from the models that let groups differ.",
    )


def rate_tables(captures: Captures, models: ModelSet) -> tuple[Table, Table]:
    note = (
        f"Survival is per {captures.unit}, from the occasion shown to the next. "
        "Logit 95 % intervals."
    )
    every_rate = np.arange(models.average.value.size).reshape(models.average.value.shape)
    by_model = [
        {"model": each.model.name, **row}
        for each in models.ranked
        for row in _rate_rows(captures, each.rates, each.model.index)
    ]
    averaged = list(_rate_rows(captures, models.average, every_rate))
    return AVERAGED.from_rows(averaged, note), ESTIMATES.from_rows(by_model, note)


def _rate_rows(
    captures: Captures, rates: Estimate[Floats], index: Ints
) -> Iterator[dict[str, Any]]:
    """A row for each parameter, with its group and occasion unless it serves several."""
    occasions = occasion_columns(captures)
    for first in np.unique(index, return_index=True)[1]:
        rate, group, time = (int(part) for part in np.unravel_index(first, index.shape))
        served = index[rate] == index[rate, group, time]
        row: dict[str, Any] = {"parameter": RATES[rate], "estimate": rates.at(rate, group, time)}
        if served[:, time].sum() == 1:
            row["group"] = captures.groups[group] or None
        if served[group].sum() == 1:
            # Survival belongs to the start of its interval, and capture to the end.
            row |= {name: values[time + rate] for name, values in occasions.items()}
        yield row


def fit_table(goodness: GoodnessOfFit) -> Table:
    rows = [
        {"test": name, "chi_square": test.statistic, "df": test.df, "p": test.p}
        | {"meaning": _MEANINGS[name]}
        for name, test in {**goodness.components, "Total": goodness.total}.items()
    ]
    return FIT.from_rows(
        rows,
        "Of the model in which both rates vary by time and group. ĉ is the total χ² over its df.",
    )
