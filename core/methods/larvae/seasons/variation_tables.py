"""The tables of `larvae` on variation within and among seasons."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section
from crabwise.core.common.text import join_words
from crabwise.core.larvae.summaries import SeasonSummary
from crabwise.core.methods.larvae.seasons.tables import SEASONS, STATION


def _range_fields(*quantities: tuple[str, str]) -> list[Field]:
    return [
        Field(f"{name}_{end}", f"{label}, {word}", "animals", "days")
        for name, label in quantities
        for end, word in (("from", "least"), ("to", "most"))
    ]


def _extreme_fields(name: str, label: str, unit: str) -> list[Field]:
    return [
        field
        for end, word in (("min", "least"), ("max", "most"))
        for field in (
            Field(f"{end}_{name}", f"{label}, {word}", "animals", unit),
            Field(f"{end}_{name}_years", "In", "text"),
        )
    ]


WITHIN_YEARS = TableSpec(
    "within_years",
    "Variation within seasons",
    (
        STATION,
        SEASONS,
        *_extreme_fields("spread", "Spread", "days"),
        *_extreme_fields("cv", "CV", "%"),
        *_extreme_fields("megalopa_spread", "Spread as megalopa", "days"),
    ),
    key=("station",),
)
AMONG_YEARS = TableSpec(
    "among_years",
    "Variation among seasons",
    (
        STATION,
        SEASONS,
        Field("variability_percent", "Variability index", "animals", "%", "Range over midpoint."),
        *in_section(
            "Larval period", *_range_fields(("mean", "Means"), ("min", "Minima"), ("max", "Maxima"))
        ),
        *in_section(
            "Megalopal period",
            *_range_fields(
                ("megalopa", "Means"), ("megalopa_min", "Minima"), ("megalopa_max", "Maxima")
            ),
        ),
    ),
    key=("station",),
)


def variation_tables(summaries: Sequence[SeasonSummary]) -> tuple[Table, Table]:
    return (
        WITHIN_YEARS.from_rows([_within_row(summary) for summary in summaries]),
        AMONG_YEARS.from_rows([_among_row(summary) for summary in summaries]),
    )


def _within_row(summary: SeasonSummary) -> dict[str, Any]:
    row = {"station": summary.station, "seasons": len(summary.year)}
    for name, values in {
        "spread": summary.max_days - summary.min_days,
        "cv": summary.cv_percent,
        "megalopa_spread": summary.megalopa_max_days - summary.megalopa_min_days,
    }.items():
        for end, extreme in (("min", np.fmin.reduce(values)), ("max", np.fmax.reduce(values))):
            row[f"{end}_{name}"] = extreme
            row[f"{end}_{name}_years"] = join_words(summary.year[values == extreme], most=15)
    return row


def _among_row(summary: SeasonSummary) -> dict[str, Any]:
    row = {"station": summary.station, "seasons": len(summary.year)}
    for name, values in {
        "mean": summary.mean_days,
        "min": summary.min_days,
        "max": summary.max_days,
        "megalopa": summary.megalopa_days,
        "megalopa_min": summary.megalopa_min_days,
        "megalopa_max": summary.megalopa_max_days,
    }.items():
        row |= {f"{name}_from": values.min(), f"{name}_to": values.max()}
    return row | {"variability_percent": summary.variability_percent}
