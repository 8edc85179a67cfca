"""The values and tables of `catch-rate`."""

from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.common.dates import iso_dates
from crabwise.core.methods.traps.catch_rate.composition import SEX_NAMES, CatchSizes
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary, LabelledRates
from crabwise.core.methods.traps.catch_rate.periods import CatchSeries, name_periods
from crabwise.core.recapture.sizes import SizeSample
from crabwise.core.stats.bins import bin_index
from crabwise.core.stats.groups import distinct_rows, group_sums

_RATE_NOTE = "Poisson 95 % intervals, widened where the catches vary more than that."
_MALE_FIELDS = with_interval(Field("male_share", "Share of males", "share", optional=True))
_RATE_FIELDS = (
    *with_interval(Field("rate", "Catch per trap-night")),
    Field("catch", "Catch", "exact"),
    Field("trap_nights", "Trap-nights", "animals"),
    Field("hauls", "Hauls", "exact"),
)
SHARES = {
    "legal_share": Field("legal_share", "Share of legal size", "share", optional=True),
    "berried_share": Field("berried_share", "Share of females berried", "share", optional=True),
    "soft_share": Field("soft_share", "Share soft-shelled", "share", optional=True),
}
KIND_LABELS = {
    "legal_share": "Legal size",
    "berried_share": "Berried females",
    "soft_share": "Soft-shelled",
}
# The animals that each share is out of.
_EXAMINED = {
    "legal_share": Field("measured", "Measured", "exact", optional=True),
    "berried_share": Field("females_examined", "Females examined", "exact", optional=True),
    "soft_share": Field("shells_examined", "Shells examined", "exact", optional=True),
}
_SHARE_FIELDS = tuple(f for n in SHARES for f in (*with_interval(SHARES[n]), _EXAMINED[n]))
_PERIOD_FIELDS = (*in_section("Catch", *_RATE_FIELDS), *in_section("Shares", *_SHARE_FIELDS))
_SHARE_NOTE = "Shares have binomial ones, widened where they differ among hauls or dates."
_SITE, _MONTH, _YEAR = (Field(n, n.capitalize(), "text") for n in ("site", "month", "year"))
_EFFORT = ("hauls", "trap_nights", "catch", "rate")
VALUES = (
    *_RATE_FIELDS,
    *_MALE_FIELDS,
    Field("sex_ratio_p", "p of an even sex ratio", "p"),
    Field("tagged", "Tagged", "exact"),
    Field("recaptures", "Recaptures", "exact"),
    *_SHARE_FIELDS,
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
MONTHS, YEARS = (
    TableSpec(
        f"{period.name}s",
        f"By {period.name}",
        (period, *_PERIOD_FIELDS),
        key=(period.name,),
        caption=f"Catch per trap-night in each {period.name}, with the catch and effort behind it.",
        report_fields=(period.name, "hauls", "catch", "rate", *SHARES),
    )
    for period in (_MONTH, _YEAR)
)
SITE_MONTHS, SITE_YEARS = (
    TableSpec(
        f"site_{period.name}s",
        f"By site and {period.name}",
        (_SITE, period, *_RATE_FIELDS),
        key=("site", period.name),
        caption=f"Catch per trap-night at each site in each {period.name}, with the catch and "
        "effort behind it.",
        report_fields=("site", period.name, *_EFFORT),
    )
    for period in (_MONTH, _YEAR)
)
SHARES_OF_CATCH = TableSpec(
    "shares",
    "Legal, berried and soft",
    (
        Field("kind", "Kind", "text"),
        Field("count", "Animals", "exact"),
        Field("examined", "Out of", "exact"),
        *with_interval(Field("share", "Share", "share")),
    ),
    key=("kind",),
    caption="The make-up of the catch, among the animals in which each thing was recorded.",
)
FREQUENCIES = TableSpec(
    "size_frequencies",
    "Size frequencies",
    (
        _MONTH,
        Field("sex", "Sex", "text"),
        Field("size_from", "Size from", "measure", "mm"),
        Field("size_to", "To under", "measure", "mm"),
        Field("count", "Animals", "exact"),
    ),
    key=("month", "sex", "size_from"),
    caption="The measured catch of each month, by sex and class of size.",
)
TABLES = (
    *(DATES, SITES, TRAPS, SEXES, SIZES, GROWTH),
    *(MONTHS, YEARS, SITE_MONTHS, SITE_YEARS, SHARES_OF_CATCH, FREQUENCIES),
)


def values(summary: CatchSummary) -> dict[str, Any]:
    return {
        **vars(summary.overall),
        "male_share": summary.male_share,
        "sex_ratio_p": summary.sex_ratio_p,
        "tagged": summary.tagged,
        "recaptures": summary.recaptures,
        **summary.shares,
        **{_EXAMINED[name].name: each.examined.sum() for name, each in summary.kinds.items()},
    }


def tables(summary: CatchSummary, class_width: float) -> list[Table]:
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
        _rate_table(SEXES, LabelledRates.stack(summary.by_sex)),
        SIZES.from_rows(sizes, "At each animal's first capture."),
        GROWTH.from_columns(growth),
        _period_table(MONTHS, summary.periods.months),
        _period_table(YEARS, summary.periods.years),
        _site_table(SITE_MONTHS, summary.periods.site_months),
        _site_table(SITE_YEARS, summary.periods.site_years),
        _share_table(summary),
        _frequency_table(summary.catch_sizes, class_width),
    ]


def _period_table(spec: TableSpec, series: CatchSeries) -> Table:
    columns: dict[str, Any] = {f.name: np.full(len(series), np.nan) for f in _SHARE_FIELDS}
    columns |= {spec.key[0]: series.period, **vars(series.rates), **series.shares}
    columns |= {_EXAMINED[name].name: each for name, each in series.examined.items()}
    note = f"{_RATE_NOTE} {_SHARE_NOTE}" if series.shares else _RATE_NOTE
    return spec.from_columns(columns, note=note)


def _site_table(spec: TableSpec, series: CatchSeries | None) -> Table:
    if series is None:
        return spec.from_rows([])
    columns = {"site": series.site, spec.key[1]: series.period, **vars(series.rates)}
    return spec.from_columns(columns, note=_RATE_NOTE)


def _share_table(summary: CatchSummary) -> Table:
    rows = [
        {
            "kind": KIND_LABELS[name],
            "count": counts.found.sum(),
            "examined": counts.examined.sum(),
            "share": summary.shares[name],
        }
        for name, counts in summary.kinds.items()
    ]
    note = "Binomial 95 % intervals, widened where the share differs among hauls or dates."
    return SHARES_OF_CATCH.from_rows(rows, note)


def _frequency_table(sizes: CatchSizes, width: float) -> Table:
    keys = np.column_stack([sizes.month, sizes.sex, bin_index(sizes.size, width)])
    classes, which = distinct_rows(keys)
    month, sex, at = classes.T
    columns = {
        "month": name_periods(month.astype(int), "M"),
        "sex": np.array(SEX_NAMES)[sex.astype(int)],
        "size_from": (at * width).round(9),
        "size_to": ((at + 1) * width).round(9),
        "count": group_sums(which, sizes.number),
    }
    return FREQUENCIES.from_columns(columns, note="An animal counts each day that it was caught.")


def _rate_table(spec: TableSpec, groups: LabelledRates) -> Table:
    labels = np.array([label or "(blank)" for label in groups.labels], object)
    return spec.from_columns({spec.key[0]: labels, **vars(groups.rates)}, note=_RATE_NOTE)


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
