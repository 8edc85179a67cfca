"""The values and tables of `larvae-theory`."""

from dataclasses import replace

from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.larvae.theory import POINTS_A_DAY, TheoreticalSettlement
from crabwise.core.methods.larvae.theory.wording import MORTALITIES
from crabwise.core.stats.estimate import Estimate

VALUES = (
    Field("min_days", "Shortest larval life", "animals", "days"),
    Field("max_days", "Longest larval life", "animals", "days"),
    Field("min_rate_ratio", "Least bunching", "share"),
    Field("max_rate_ratio", "Most bunching", "share"),
)
_BY_MORTALITY = [
    Field(f"{name}_{mortality}", title, section=section)
    for name, section in (("settlement", "Settlement"), ("survival", "Survival"))
    for mortality, title in MORTALITIES.items()
]
SERIES = TableSpec(
    "series",
    "Day by day",
    (
        Field("day", "Day", "exact"),
        Field("temperature", "Temperature", "score", "°C"),
        Field("hatching", "Hatching", "share", section="Settlement"),
        *_BY_MORTALITY,
        Field("age", "Age at settlement", "animals", "days", section="Factors"),
        Field("hatching_then", "Hatching then", "share", section="Factors"),
        Field("rate_ratio", "Growth now over then", "share", section="Factors"),
    ),
    key=("day",),
    caption="Modelled temperature, hatching and settlement on each day.",
    report_fields=(
        "day",
        "temperature",
        "hatching",
        "age",
        "settlement_none",
        "settlement_constant",
        "settlement_following",
    ),
)
SUMMARY = TableSpec(
    "mortalities",
    "By mortality",
    (
        Field("mortality", "Mortality", "text"),
        Field("mean", "Mean settlement"),
        Field("lowest", "Lowest"),
        Field("highest", "Highest"),
        Field("peak_day", "Highest on day", "exact"),
    ),
    key=("mortality",),
    caption="Mean, lowest and highest rate of settlement in the model under each kind of "
    "mortality.",
    report_fields=("mortality", "mean", "lowest", "highest", "peak_day"),
)


def values(settlement: TheoreticalSettlement) -> dict[str, float]:
    return {
        "min_days": settlement.age.min(),
        "max_days": settlement.age.max(),
        "min_rate_ratio": settlement.rate_ratio.min(),
        "max_rate_ratio": settlement.rate_ratio.max(),
    }


def key_estimates(settlement: TheoreticalSettlement) -> list[KeyEstimate]:
    found = values(settlement)
    return [
        KeyEstimate(replace(field, form="significant"), Estimate(found[field.name]))
        for field in VALUES
    ]


def summary_table(settlement: TheoreticalSettlement) -> Table:
    rate = settlement.rate
    columns = {
        "mortality": list(MORTALITIES.values()),
        "mean": settlement.mean_rate,
        "lowest": rate.min(axis=1),
        "highest": rate.max(axis=1),
        "peak_day": settlement.day[rate.argmax(axis=1)].round(),
    }
    return SUMMARY.from_columns(columns, note="Rates are shares of the highest hatching rate.")


def series_table(settlement: TheoreticalSettlement) -> Table:
    columns = {
        "day": settlement.day,
        "temperature": settlement.temperature,
        "hatching": settlement.hatching,
        "age": settlement.age,
        "hatching_then": settlement.lagged_hatching,
        "rate_ratio": settlement.rate_ratio,
    }
    for name, rate, survival in zip(MORTALITIES, settlement.rate, settlement.survival, strict=True):
        columns |= {f"settlement_{name}": rate, f"survival_{name}": survival}
    return SERIES.from_columns({name: column[::POINTS_A_DAY] for name, column in columns.items()})
