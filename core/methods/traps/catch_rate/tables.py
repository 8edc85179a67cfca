"""The values and tables of `catch-rate`."""

from typing import Any

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.dates import iso_dates
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary
from crabwise.core.recapture.catch_rates import CatchRate
from crabwise.core.recapture.sizes import SizeSample

_RATE_NOTE = "Poisson 95 % intervals, widened where the catches vary more than that."
_MALE_FIELDS = with_interval(Field("male_share", "Share of males", "share"))
_RATE_FIELDS = (
    *with_interval(Field("rate", "Catch per trap-night")),
    Field("catch", "Catch", "exact"),
    Field("trap_nights", "Trap-nights", "animals"),
    Field("hauls", "Hauls", "exact"),
)
VALUES = (
    *_RATE_FIELDS,
    *_MALE_FIELDS,
    Field("sex_ratio_p", "p of an even sex ratio", "p"),
    Field("tagged", "Tagged", "exact"),
    Field("recaptures", "Recaptures", "exact"),
)
DATES = TableSpec(
    "dates",
    "By date",
    (Field("date", "Date", "text"), *_RATE_FIELDS, *_MALE_FIELDS),
    key=("date",),
    caption="Catch per trap-night and the proportion of males on each date, with the catch and "
    "effort behind them.",
    report_fields=("date", "hauls", "trap_nights", "catch", "rate", "male_share"),
)
SITES = TableSpec(
    "sites",
    "By site",
    (Field("site", "Site", "text"), *_RATE_FIELDS),
    key=("site",),
    caption="Catch per trap-night at each site, with the catch and effort behind it.",
    report_fields=("site", "hauls", "trap_nights", "catch", "rate"),
)
TRAPS = TableSpec(
    "traps",
    "By trap",
    (Field("trap", "Trap", "text"), *_RATE_FIELDS),
    key=("trap",),
    caption="Catch per trap-night of each trap, with the catch and effort behind it.",
    report_fields=("trap", "hauls", "trap_nights", "catch", "rate"),
)
SEXES = TableSpec(
    "sexes",
    "By sex",
    (Field("sex", "Sex", "text"), *_RATE_FIELDS),
    key=("sex",),
    caption="Catch per trap-night of each sex, with the catch and effort behind it.",
    report_fields=("sex", "hauls", "trap_nights", "catch", "rate"),
)
SIZES = TableSpec(
    "sizes",
    "Sizes",
    (
        Field("sex", "Sex", "text"),
        Field("n", "Measured", "exact"),
        *with_interval(Field("mean", "Mean", "animals", "mm")),
        Field("sd", "SD", "animals", "mm"),
        Field("median", "Median", "animals", "mm"),
        Field("smallest", "Smallest", "animals", "mm"),
        Field("largest", "Largest", "animals", "mm"),
    ),
    key=("sex",),
    caption="Size of the animals of each sex at their first capture.",
    report_fields=("sex", "n", "mean", "sd", "median", "smallest", "largest"),
)
GROWTH = TableSpec(
    "growth",
    "Growth between captures",
    (
        Field("tag", "Tag", "text"),
        Field("date", "Recaught", "text"),
        Field("days", "Days since the last capture", "exact"),
        Field("size_before", "Size before", "animals", "mm"),
        Field("growth_mm", "Growth", "animals", "mm"),
    ),
    key=("tag", "date"),
    caption="Growth of tagged animals between one capture and the next.",
)


def values(summary: CatchSummary) -> dict[str, Any]:
    return {
        **vars(summary.overall),
        "male_share": summary.male_share,
        "sex_ratio_p": summary.sex_ratio_p,
        "tagged": summary.tagged,
        "recaptures": summary.recaptures,
    }


def tables(summary: CatchSummary) -> list[Table]:
    dates = {"date": iso_dates(summary.days), "male_share": summary.male_share_by_day}
    sizes = [_size_row(sex, sample) for sex, sample in summary.sizes.items()]
    growth = {
        "tag": summary.increment_tags,
        "date": iso_dates(summary.increment_days),
        "days": summary.increments.days,
        "size_before": summary.increments.size_before,
        "growth_mm": summary.increments.growth,
    }
    return [
        DATES.from_columns(dates | vars(summary.by_day), note=_RATE_NOTE),
        _rate_table(SITES, summary.by_site),
        _rate_table(TRAPS, summary.by_trap),
        _rate_table(SEXES, summary.by_sex),
        SIZES.from_rows(sizes, "At each animal's first capture."),
        GROWTH.from_columns(growth),
    ]


def _rate_table(spec: TableSpec, rates: dict[str, CatchRate[float]]) -> Table:
    rows = [{spec.key[0]: label or "(blank)", **vars(rate)} for label, rate in rates.items()]
    return spec.from_rows(rows, _RATE_NOTE)


def _size_row(sex: str, sample: SizeSample) -> dict[str, Any]:
    return {
        "sex": sex,
        "n": sample.n,
        "mean": sample.mean,
        "sd": sample.sd,
        "median": sample.median,
        "smallest": sample.sizes.min(),
        "largest": sample.sizes.max(),
    }
