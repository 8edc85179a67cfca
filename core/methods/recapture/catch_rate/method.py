"""The declaration of `catch-rate`, and its result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Number
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Field, TableSpec, with_interval
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import (
    count_of,
    format_percent,
    format_significant,
    natural_sort_key,
    quote,
)
from crabwise.core.methods.recapture.catch_rate import figures, rates
from crabwise.core.methods.recapture.catch_rate.hauls import EFFORT, hauls_of
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.animals import Log, follow, whole_tags
from crabwise.core.methods.shared.capture_log.hauls import count_columns
from crabwise.core.methods.shared.capture_log.occasions import iso_dates
from crabwise.core.methods.shared.capture_log.sheet import SEXES, TRAP_LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.intervals import binomial_limits, t_quantile
from crabwise.core.stats.significance import binomial_p

_RATE = with_interval(Field("rate", "Catch per trap-night"))
_MALES = with_interval(Field("male_share", "Share of males", "share"))
_CAUGHT = (
    *_RATE,
    Field("catch", "Catch", "exact"),
    Field("trap_nights", "Trap-nights", "animals"),
    Field("hauls", "Hauls", "exact"),
)
DATES = TableSpec(
    "dates", "By date", (Field("date", "Date", "text"), *_CAUGHT, *_MALES), key=("date",)
)
SITES = TableSpec("sites", "By site", (Field("site", "Site", "text"), *_CAUGHT), key=("site",))
TRAPS = TableSpec("traps", "By trap", (Field("trap", "Trap", "text"), *_CAUGHT), key=("trap",))
BY_SEX = TableSpec("sexes", "By sex", (Field("sex", "Sex", "text"), *_CAUGHT), key=("sex",))
SIZES = TableSpec(
    "sizes",
    "Sizes",
    (
        Field("sex", "Sex", "text"),
        Field("n", "Measured", "exact"),
        *with_interval(Field("mean", "Mean", "animals", "mm")),
        *(
            Field(name, label, "animals", "mm")
            for name, label in (
                ("sd", "SD"),
                ("median", "Median"),
                ("smallest", "Smallest"),
                ("largest", "Largest"),
            )
        ),
    ),
    key=("sex",),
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
)


def compute(inputs: Inputs[Any]) -> Result:
    data, effort = inputs.sheets["captures"], inputs.sheets["effort"]
    log = follow(data.columns, OccasionRule())
    hauls, number = hauls_of(data, log.number, effort), np.nan_to_num(log.number)
    sex = np.where(np.isin(data["sex"], SEXES), data["sex"], "unknown")
    catch, every = hauls.catch(~log.repeated), np.arange(len(hauls.day))
    by_sex = {name: hauls.catch(~log.repeated & (sex == name)) for name in (*SEXES, "unknown")}
    dates = [
        row | _male_share(*(by_sex[name][hauls.day == row["day"]].sum() for name in SEXES))
        for row in rates.by_date(hauls, catch)
    ]
    groups = {
        "sex": [
            {"sex": name, **rates.overall(hauls, own, every)}
            for name, own in by_sex.items()
            if own.any()
        ]
    }
    for name, labels in (("site", hauls.site), ("trap", hauls.trap)):
        found = group_rows([labels], len(labels)) if (labels != "").any() else {}
        members = sorted(found.items(), key=lambda member: natural_sort_key(member[0][0]))
        groups[name] = [
            {name: key[0] or "(blank)", **rates.overall(hauls, catch, at)} for key, at in members
        ]
    # An animal that comes back must not count twice in the sex ratio or the sizes.
    measured = ~log.recaptured & ~np.isnan(data["size"]) & (number > 0)
    sizes = {
        name: (data["size"][own], number[own])
        for name in by_sex
        if (own := measured & (sex == name)).any()
    }
    males, females = (float(number[~log.recaptured & (sex == name)].sum()) for name in SEXES)
    values = rates.overall(hauls, catch, every) | _male_share(males, females)
    values |= {
        "sex_ratio_p": float(binomial_p(np.array(males), np.array(females)))
        if males + females
        else None
    }
    values |= {
        "recaptures": int((log.recaptured & ~log.repeated).sum()),
        "tagged": int((log.tagged & ~log.recaptured & ~log.removed).sum()),
    }
    growth = _growth(data, log)

    drawings = {"dates": LazyFigure.of(figures.over_time, dates)}
    drawings |= {
        name: LazyFigure.of(figures.by_group, rows, name) for name, rows in groups.items() if rows
    }
    drawings |= {"sex-ratio": LazyFigure.of(figures.sex_ratio, dates)} if males + females else {}
    drawings |= (
        {"sizes": LazyFigure.of(figures.size_classes, sizes, inputs.settings["size_class_mm"])}
        if sizes
        else {}
    )
    drawings |= {"growth": LazyFigure.of(figures.growth, growth)} if growth else {}
    note = "Poisson 95 % intervals, widened where the catches vary more than that."
    tables = [
        DATES.from_rows(dates, note),
        *(
            spec.from_rows(groups[name], note)
            for name, spec in (("site", SITES), ("trap", TRAPS), ("sex", BY_SEX))
        ),
        SIZES.from_rows(
            [_size_row(name, *own) for name, own in sizes.items()],
            "At each animal's first capture.",
        ),
        GROWTH.from_rows(growth),
    ]
    warnings = list(hauls.warnings)
    warnings += [] if males + females else ["No animal has a sex, so there is no sex ratio."]
    return Result(_answer(values) + _counted_columns(data), values, tables, drawings, warnings)


def _male_share(males: float, females: float) -> dict[str, float]:
    if not males + females:
        return dict.fromkeys((field.name for field in _MALES), np.nan)
    low, high = binomial_limits(np.array(males), np.array(males + females))
    return {
        "male_share": males / (males + females),
        "male_share_low": float(low),
        "male_share_high": float(high),
    }


def _size_row(sex: str, sizes: Floats, number: Floats) -> dict[str, Any]:
    """Each size stands for its `number` of animals."""
    count, mean = number.sum(), np.average(sizes, weights=number)
    sd = np.sqrt(number @ (sizes - mean) ** 2 / (count - 1)) if count > 1 else np.nan
    margin = sd / np.sqrt(count) * float(t_quantile(np.array(count - 1)))
    order = np.argsort(sizes)
    middles = np.searchsorted(np.cumsum(number[order]), [(count + 1) // 2, count // 2 + 1])
    return {
        "sex": sex,
        "n": count,
        "mean": mean,
        "mean_low": mean - margin,
        "mean_high": mean + margin,
        "sd": sd,
        "median": sizes[order][middles].mean(),
        "smallest": sizes.min(),
        "largest": sizes.max(),
    }


def _growth(data: SheetData, log: Log) -> list[dict[str, Any]]:
    size, days, tags = data["size"], np.floor(data["date"]), whole_tags(data.columns)
    rows = np.flatnonzero(log.recaptured & ~log.repeated & ~np.isnan(size + size[log.earlier]))
    return [
        {
            "tag": tags[now],
            "date": date,
            "days": days[now] - days[then],
            "size_before": size[then],
            "growth_mm": size[now] - size[then],
        }
        for now, then, date in zip(rows, log.earlier[rows], iso_dates(days[rows]), strict=True)
    ]


def _counted_columns(data: SheetData) -> str:
    """A record of hauls has a column for each kind, so the answer says which it is about."""
    headers = [quote(data.headers[name]) for name in count_columns(data.headers)]
    return f" The catch is {' + '.join(headers)}." if headers not in ([], [quote("Count")]) else ""


def _answer(values: Mapping[str, Any]) -> str:
    rate, low, high = (format_significant(values[field.name]) for field in _RATE)
    nights = f"{values['trap_nights']:.2f}".rstrip("0").rstrip(".")
    words = (
        f"The traps took {rate} animals per trap-night (95 % interval {low} to {high}): "
        f"{values['catch']:.0f} in {count_of(int(values['hauls']), 'haul')} and {nights} "
        f"trap-night{'s' * (nights != '1')}."
    )
    if not np.isnan(values["male_share"]):
        words += " {} % ({}–{} %) were male.".format(
            *(format_percent(values[field.name]) for field in _MALES)
        )
    if not values["tagged"] and not values["recaptures"]:
        return words
    return (
        f"{words} {count_of(values['recaptures'], 'recapture')} came from {values['tagged']} "
        "tagged and released."
    )


METHOD = Method(
    name="catch-rate",
    question="What do the traps say?",
    title="Catch rate, sexes and sizes",
    assumptions="Catch rises in step with soak time; it follows abundance only while traps fish "
    "alike, and traps favour some sizes and sexes.",
    procedure="Catch per trap-night was calculated from the capture log, with exact Poisson 95 % "
    "intervals (Garwood 1936), widened where catches were overdispersed. Sizes and the season's "
    "sex ratio count each animal at its first capture.",
    references=(references.GARWOOD,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(
        SheetSpec("captures", "Captures", TRAP_LOG.guide, (TRAP_LOG,), study_part="captures"),
        EFFORT,
    ),
    settings_type=untyped(
        (
            Number(
                name="size_class_mm",
                label="Size classes",
                unit="mm",
                default=5,
                low=0.01,
                high=1000,
                help="The width of each bar in the size distributions.",
                source="Usual for large crabs",
            ),
        )
    ),
    values=(
        *_CAUGHT,
        *_MALES,
        Field("sex_ratio_p", "p of an even sex ratio", "p"),
        Field("tagged", "Tagged", "exact"),
        Field("recaptures", "Recaptures", "exact"),
    ),
    tables=(DATES, SITES, TRAPS, BY_SEX, SIZES, GROWTH),
    figures={
        "dates": "Catch rate by date",
        "site": "Catch rate by site",
        "trap": "Catch rate by trap",
        "sex": "Catch rate by sex",
        "sex-ratio": "Sex ratio",
        "sizes": "Size distributions",
        "growth": "Growth between captures",
    },
    example=Example(
        "Simulated data", {"captures": "simulated-log.csv", "effort": "simulated-effort.csv"}
    ),
)
