"""The values and tables of `tag-loss`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.tag_loss.fits import LossStudy
from crabwise.core.methods.recapture.tag_loss.settings import TagLossSettings
from crabwise.core.recapture.tag_loss import DoubleTags, SheddingFit, expected_with_both
from crabwise.core.stats.selection import akaike_weights
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR

LOSS = Field("loss", "Tag loss", "share", help="The share of tags that were gone at recapture.")
RATE = Field("shedding_rate", "Shedding rate", unit="per year", help="L, an instantaneous rate.")
INITIAL = Field(
    "initial_retention", "Initial retention", "share", help="k, the share that outlast tagging."
)
_COUNTS = (
    Field("animals", "Animals", "exact"),
    Field("both", "Both tags", "exact"),
    Field("one", "One tag", "exact"),
)
VALUES = (
    *_COUNTS,
    Field("none_left", "No tag", "exact", optional=True),
    *(
        part
        for field in (LOSS, RATE, INITIAL)
        for part in (*with_interval(field), standard_error(field, form="significant"))
    ),
    Field("fit_p", "Goodness of fit", "p"),
    Field("moult_p", "Moults cost no tags, p", "p"),
    Field("double_tagged_share", "Share of the log with two tags", "share", optional=True),
)
_MEAN_DAYS = Field("mean_days", "Mean days at liberty", optional=True)
RETENTION = TableSpec(
    "retention",
    "Tags still on",
    (
        Field("after", "After", "text"),
        Field("years", "Years", hidden=True),
        *with_interval(Field("retention", "Share of tags still on", "share")),
    ),
    key=("after",),
    caption="The fitted share of tags still on at times after tagging, with 95 % intervals.",
    report_fields=("after", "retention"),
)
MODELS = TableSpec(
    "models",
    "Models",
    (
        Field("model", "Name", "text", hidden=True),
        Field("label", "Tags are lost", "text"),
        *with_interval(RATE),
        standard_error(RATE, hidden=True),
        *with_interval(INITIAL),
        standard_error(INITIAL, hidden=True),
        Field("parameters", "Parameters", "exact"),
        Field("minus_2_log_likelihood", "−2 log L", "score"),
        Field("aicc", "AICc", "score"),
        Field("weight", "Weight", "weight"),
    ),
    key=("model",),
    caption="Models of tag loss, with 95 % profile-likelihood intervals.",
    report_fields=("label", RATE.name, INITIAL.name, "aicc"),
)
RECAPTURES = TableSpec(
    "recaptures",
    "Recaptures",
    (
        Field("from_days", "From day", "exact", optional=True),
        Field("to_days", "To day", "exact", optional=True),
        *_COUNTS,
        Field("expected_both", "Both tags, fitted", optional=True),
        *with_interval(LOSS),
    ),
    key=("from_days",),
    caption="Recaptures of double-tagged animals, and the share of tags lost with its exact 95 % "
    "interval.",
    report_fields=("from_days", "to_days", "animals", "both", "one", LOSS.name),
)
MOULTING = TableSpec(
    "moulting",
    "Moulted or not",
    (Field("group", "Since tagging", "text"), *_COUNTS, _MEAN_DAYS, *with_interval(LOSS)),
    key=("group",),
    caption="Tag loss among animals that had and had not moulted, with exact 95 % intervals.",
)
TABLES = (RETENTION, RECAPTURES, MOULTING, MODELS)


def name_days(days: float) -> str:
    if days < DAYS_IN_YEAR:
        return count_of(round(days), "day")
    return count_of(round(days / DAYS_IN_YEAR), "year")


def _counts(tags: DoubleTags) -> dict[str, Any]:
    both, one = int(tags.both.sum()), int(tags.single.sum())
    return {"animals": tags.n, "both": both, "one": one, LOSS.name: tags.loss}


def _parameters(fit: SheddingFit) -> dict[str, Any]:
    return {RATE.name: fit.rate, INITIAL.name: fit.initial_retention}


def values(study: LossStudy) -> dict[str, Any]:
    found = study.found
    return {
        **_counts(study.tags),
        **(_parameters(study.fit) if study.fit else {}),
        "none_left": found.none_left or None,
        "fit_p": study.fit_p,
        "moult_p": study.moult_p,
        "double_tagged_share": found.source and found.source.double_tagged_share,
    }


def tables(study: LossStudy) -> Iterator[Table]:
    if study.fit:
        days = [0.0] * study.fit.has_initial_loss + study.round_days
        years = np.array(days) / DAYS_IN_YEAR
        after = [name_days(each) if each else "Tagging" for each in days]
        retention = study.fit.retention(years)
        yield RETENTION.from_columns({"after": after, "years": years, "retention": retention})
    yield RECAPTURES.from_rows([_class_row(each, study.fit) for each in study.classes])
    if study.by_moult:
        yield MOULTING.from_rows(
            [
                {"group": name, "mean_days": part.mean_years * DAYS_IN_YEAR, **_counts(part)}
                for name, part in study.by_moult.items()
            ]
        )
    if study.fits:
        yield _models_table(study)


def _class_row(tags: DoubleTags, fit: SheddingFit | None) -> dict[str, Any]:
    days = np.round(tags.years * DAYS_IN_YEAR)
    expected = fit and expected_with_both(tags, fit)
    span = {"from_days": days.min(), "to_days": days.max()}
    return {**span, **_counts(tags), "expected_both": expected}


def _models_table(study: LossStudy) -> Table:
    weights = akaike_weights(np.array([fit.model.aicc() for fit in study.fits.values()]))
    rows = [
        {
            "model": name,
            "label": TagLossSettings.model.options[name],
            **_parameters(fit),
            "parameters": fit.model.parameters,
            "minus_2_log_likelihood": -2 * fit.model.log_likelihood,
            "aicc": fit.model.aicc(),
            "weight": weight,
        }
        for (name, fit), weight in zip(study.fits.items(), weights, strict=True)
    ]
    return MODELS.from_rows(rows, "The answer is from the model that the settings choose.")
