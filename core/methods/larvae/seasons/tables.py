"""The values of `larvae`, and the tables that sum up its seasons."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.common.text import join_words
from crabwise.core.larvae.summaries import SeasonSummary, average_seasons, compare_stations
from crabwise.core.stats.intervals import mean_and_sd


def _days(name: str, label: str) -> Field:
    return Field(name, label, "animals", "days")


def _range_fields(*quantities: tuple[str, str]) -> list[Field]:
    return [
        _days(f"{name}_{end}", f"{label}, {word}")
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


STATION, YEAR = Field("station", "Station", "text"), Field("year", "Season", "exact")
SEASONS = Field("seasons", "Seasons", "exact")
MEAN_DAYS = _days("mean_days", "Hatch to settlement")
MEGALOPA = _days("megalopa_days", "As megalopa")
SURVIVAL = Field("survival", "Survival", "percent", help="The share of hatched larvae that settle.")
WITHOUT_D2 = Field(
    "survival_without_d2",
    "Survival without natural mortality",
    "percent",
    help="If only temperature and salinity killed.",
)
KILLED = Field("killed_cohorts", "Cohorts killed outright", "exact")
UNFINISHED = Field("unfinished_cohorts", "Unfinished cohorts", "exact")
LONG_GAPS = Field(
    "long_gaps",
    "Temperatures in long gaps",
    "percent",
    help="Filled with the calendar day's mean. The other days not observed were interpolated.",
)
VALUES = (
    *with_interval(MEAN_DAYS),
    MEGALOPA,
    *with_interval(SURVIVAL),
    WITHOUT_D2,
    SEASONS,
    KILLED,
    UNFINISHED,
)

YEARS = TableSpec(
    "years",
    "By season",
    (
        STATION,
        YEAR,
        *in_section(
            "Settlement and survival",
            MEAN_DAYS,
            SURVIVAL,
            Field("mean_settlement", "Mean settlement", "date"),
            Field("first_settlement", "First", "date"),
            Field("last_settlement", "Last", "date"),
            WITHOUT_D2,
        ),
        *in_section(
            "Spread of durations",
            _days("min_days", "Shortest"),
            _days("max_days", "Longest"),
            Field("cv_percent", "CV", "score", "%"),
            MEGALOPA,
            _days("megalopa_min_days", "As megalopa, shortest"),
            _days("megalopa_max_days", "As megalopa, longest"),
        ),
        *in_section(
            "What each rests on",
            Field("cohorts", "Cohorts", "exact"),
            KILLED,
            UNFINISHED,
            Field("observed", "Temperatures observed", "percent"),
            Field("salinity_observed", "Salinities observed", "percent", optional=True),
            LONG_GAPS,
        ),
    ),
    key=("station", "year"),
    caption="Simulated time from hatching to settlement, and the percentage of larvae that "
    "survive to settle, in each season.",
    report_fields=(
        "station",
        "year",
        "mean_days",
        "min_days",
        "max_days",
        "mean_settlement",
        "survival",
    ),
)
STATIONS = TableSpec(
    "stations",
    "By station",
    (
        STATION,
        SEASONS,
        *(
            field
            for section, measure in (
                ("Larval period", MEAN_DAYS),
                ("Megalopal period", MEGALOPA),
                ("Survival", SURVIVAL),
            )
            for field in in_section(
                section,
                *with_interval(measure),
                replace(measure, name=f"{measure.name}_sd", label="SD between seasons"),
                Field(f"{measure.name}_snk", "SNK group", "text", optional=True),
            )
        ),
        *in_section("Survival", WITHOUT_D2),
    ),
    key=("station",),
    caption="Simulated time from hatching to settlement, time as a megalopa, and the percentage "
    "of larvae that survive to settle, as means over the seasons at each station.",
    report_fields=("station", "seasons", "mean_days", "mean_days_snk", "megalopa_days", "survival"),
)
SETTLEMENT_RESPONSE = "hatch to settlement"
ANOVA = TableSpec(
    "anova",
    "Do stations differ? (ANOVA)",
    (
        Field("response", "Seasonal means of", "text"),
        Field("f", "F", "score"),
        Field("df", "df", "exact"),
        Field("residual_df", "Residual df", "exact"),
        Field("p", "p", "p"),
    ),
    key=("response",),
    caption="One-way analyses of variance of the seasonal means among stations.",
)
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
    caption="Least and greatest variation in the larval period among the cohorts of one season, "
    "and the seasons in which those fell.",
    report_fields=(
        "station",
        "seasons",
        "min_spread",
        "min_spread_years",
        "max_spread",
        "max_spread_years",
    ),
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
    caption="Variation in the larval and megalopal periods among seasons. The variability index "
    "is the range of the seasonal means over its midpoint.",
    report_fields=(
        "station",
        "seasons",
        "variability_percent",
        "mean_from",
        "mean_to",
        "megalopa_from",
        "megalopa_to",
    ),
)


def values(summaries: Sequence[SeasonSummary]) -> dict[str, Any]:
    return {
        **vars(average_seasons(*summaries)),
        "killed_cohorts": sum(int(each.killed_cohorts.sum()) for each in summaries),
        "unfinished_cohorts": sum(int(each.unfinished_cohorts.sum()) for each in summaries),
    }


def years_table(summaries: Sequence[SeasonSummary]) -> Table:
    # A date column rounds down, and a mean is to go to the nearest day.
    return YEARS.from_blocks(
        [vars(each) | {"mean_settlement": each.mean_settlement + 0.5} for each in summaries]
    )


def station_tables(summaries: Sequence[SeasonSummary]) -> tuple[Table, Table]:
    rows = [{"station": each.station, **vars(average_seasons(each))} for each in summaries]
    tests = []
    for field, response, samples in (
        (MEAN_DAYS, SETTLEMENT_RESPONSE, [each.mean_days for each in summaries]),
        (MEGALOPA, "time as megalopa", [each.megalopa_days for each in summaries]),
        (SURVIVAL, "survival", [each.survival for each in summaries]),
    ):
        for row, sample in zip(rows, samples, strict=True):
            row[f"{field.name}_sd"] = mean_and_sd(sample, 0)[1]
        if anova := compare_stations(samples):
            tests.append({"response": response, **vars(anova)})
            for row, letters in zip(rows, anova.letters, strict=False):
                row[f"{field.name}_snk"] = letters
    note = "Each season is one replicate. With ten or more, intervals allow for runs of like years."
    if any(row.get("mean_days_snk") for row in rows):
        note += (
            " The tests do not. Stations that share a letter do not differ at 5 % "
            "(Student–Newman–Keuls)."
        )
    return STATIONS.from_rows(rows, note), ANOVA.from_rows(tests, "Each season is one replicate.")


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


def mark_as_assumed(table: Table) -> Table:
    """So that the mark goes with survival wherever the table is pasted."""
    fields = (
        replace(field, unit="assumed")
        if field.name.startswith((SURVIVAL.name, KILLED.name))
        else field
        for field in table.fields
    )
    return replace(table, fields=tuple(fields))
