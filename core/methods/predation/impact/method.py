"""The declaration of `impact`, and its result."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.settings import Settings
from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec, UniqueKey
from crabwise.core.analysis.table import Field, TableSpec, with_interval
from crabwise.core.common.arrays import Array, safe_divide
from crabwise.core.common.text import count_of, format_significant, with_subject
from crabwise.core.methods.predation.impact import figures
from crabwise.core.methods.predation.prey import PREY_NAME, YEAR
from crabwise.core.methods.shared import references
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.lines import fit_line


def _number(name: str, label: str, help: str, **more: Any) -> ColumnSpec:
    more = {"need": "optional", **more}
    return ColumnSpec(name, label, "number", help, low=0, usual=(0, np.inf), **more)


SHEET = SheetSpec(
    "years",
    "Years",
    "Enter the number eaten in each year, and in the same unit either the stock or, for young "
    "crabs that a survey misses, their survivors. Or bring “By year” or “By age” from "
    "consumption with Use in.",
    (
        Layout(
            "years",
            "Years",
            (
                replace(YEAR, need="cells", entry="type"),
                _number("eaten", "Number eaten", "In any unit, such as millions.", need="cells"),
                _number(
                    "stock",
                    "Stock",
                    "In the same unit.",
                    need="cells",
                    unless=("survivors",),
                    positive=True,
                ),
                _number(
                    "survivors",
                    "Survivors",
                    "Such as the age-3 crabs surveyed two years later.",
                    need="offered",
                ),
                _number("eaten_se", "SE of eaten", "For an interval."),
                _number(
                    "stock_se", "SE of stock", "Or of the survivors. Blank takes them as exact."
                ),
                replace(PREY_NAME, need="optional"),
                ColumnSpec(
                    "age", "Age", "label", "Each age is worked out by itself.", need="optional"
                ),
            ),
            (
                Rule(
                    ("eaten", "stock"),
                    "More were eaten than there were. Are both in the same unit?",
                    lambda rows: rows["eaten"] > rows["stock"],
                    "query",
                ),
            ),
            keys=(UniqueKey(("year", "prey", "age"), given=("year",)),),
        ),
    ),
    accepts=("consumption.years", "consumption.ages"),
    completed=("stock", "survivors"),
)
_GROUP = Field("group", "Prey", "text", optional=True)
_REMOVED = Field("percent_removed", "Removed", unit="%")
YEARS = TableSpec(
    "years",
    "By year",
    (
        _GROUP,
        Field("year", "Year", "exact"),
        _REMOVED,
        *(replace(field, optional=True) for field in with_interval(_REMOVED)[1:]),
        Field("eaten", "Eaten", "vast"),
        Field("stock", "Stock", "vast"),
        Field("reconstructed", "Reconstructed", "flag"),
    ),
    key=("group", "year"),
)
_TREND = (
    *with_interval(Field("slope", "Points gained as the stock doubles")),
    Field("p", "p", "p"),
)
TRENDS = TableSpec(
    "trends", "Does it rise with the stock?", (_GROUP, Field("years", "Years", "exact"), *_TREND)
)


def _removed(data: SheetData) -> dict[str, Array]:
    eaten, forney = data["eaten"], np.isnan(data["stock"])
    other = np.where(forney, data["survivors"], data["stock"])
    stock = other + eaten * forney
    # The error of log(eaten/other) is that of the share's log, or of its logit in Forney's case.
    error = np.hypot(
        safe_divide(data["eaten_se"], eaten), np.nan_to_num(safe_divide(data["stock_se"], other))
    )
    log_ratio = np.log(np.where(eaten * other * error > 0, safe_divide(eaten, other), np.nan))
    ends = [(log_ratio + side * Z * error).clip(-700, 700) for side in (-1, 1)]
    low, high = (100 * np.where(forney, scipy.special.expit(end), np.exp(end)) for end in ends)
    names = [
        ", ".join(filter(None, [prey, age and f"age {age}"])) or None
        for prey, age in zip(data["prey"], data["age"], strict=True)
    ]
    return {
        **{"group": np.array(names, object), "year": data["year"], "eaten": eaten, "stock": stock},
        **{"percent_removed": 100 * safe_divide(eaten, stock), "reconstructed": forney},
        **{"percent_removed_low": low, "percent_removed_high": high},
    }


def compute(inputs: Inputs[Any]) -> Result:
    columns = _removed(inputs.sheets["years"])
    known = columns["stock"] > 0
    groups = [
        {name: values[known][rows] for name, values in columns.items()}
        for rows in group_rows([columns["group"][known]], int(known.sum())).values()
    ]
    if not groups:
        return Result(
            "Nothing was eaten and nothing survived, so there is no share.",
            tables=[YEARS.from_columns(columns)],
        )
    trends = list(map(_trend, groups))
    names = [own["group"][0] or "" for own in groups]
    drawings = {
        "removed": LazyFigure.each(figures.against_stock, names, groups),
        "years": LazyFigure.each(figures.over_time, names, groups),
    }
    answer = " ".join(
        with_subject(names[at], _verdict(groups[at], trends[at])) for at in range(len(groups))[:2]
    )
    values = (
        {"percent_removed": groups[0]["percent_removed"].mean(), **trends[0]}
        if len(groups) == 1
        else {}
    )
    tables = [
        YEARS.from_columns(columns),
        TRENDS.from_rows(trends, "A straight line against the log of the stock."),
    ]
    return Result(answer, values, tables, drawings, list(_cautions(columns, trends)))


def _trend(own: Mapping[str, Array]) -> dict[str, Any]:
    row = {"group": own["group"][0], "years": len(own["year"])}
    if line := fit_line(np.log2(own["stock"]), own["percent_removed"]):
        low, high = line.slope_interval
        row |= {"slope": line.slope, "slope_low": low, "slope_high": high, "p": line.p}
    return row


def _verdict(own: Mapping[str, Array], trend: Mapping[str, Any]) -> str:
    shares = dict.fromkeys(
        map(format_significant, (own["percent_removed"].min(), own["percent_removed"].max()))
    )
    words = f"the predators removed {' to '.join(shares)} % of the stock."
    if "slope" not in trend or len(shares) == 1:
        return words
    way = "rises" if trend["slope"] > 0 else "falls"
    if trend["p"] <= 0.05 and trend["years"] > 3:
        meaning = (
            "as it must if they regulate it" if way == "rises" else "so they do not regulate it"
        )
        return f"{words} The share {way} as the stock grows, {meaning}."
    return (
        f"{words} The share {way} as the stock grows, but {count_of(trend['years'], 'year')} "
        "cannot show that this is more than chance."
    )


def _cautions(columns: Mapping[str, Array], trends: list[dict[str, Any]]) -> Iterator[str]:
    if any(1 < trend["years"] < 6 for trend in trends):
        yield (
            "So few years prove very little: three points fall in order by chance one time in "
            "three."
        )
    if any("slope" in trend for trend in trends):
        yield "The stock is on both axes, so error in it can make a trend by itself."
    if columns["reconstructed"].any():
        yield (
            "A reconstructed stock is the eaten plus the survivors (Forney 1977). That ignores "
            "all other deaths, and survivors that the survey missed, so the share is too high."
        )
    if np.isnan(columns["percent_removed_low"]).any():
        yield "A year with no standard error of the number eaten has no interval."


METHOD = Method(
    name="impact",
    question="Does it matter to the stock?",
    title="Share of the stock removed",
    assumptions="The eaten and the stock are of the same animals, in the same area and unit.",
    procedure="The number eaten was expressed as a share of the stock, surveyed or reconstructed "
    "from later survivors, and that share was regressed on the logarithm of the stock "
    "(Livingston 1989).",
    references=(references.LIVINGSTON,),
    compute=compute,
    settings_type=Settings,
    sheets=(SHEET,),
    values=(replace(_REMOVED, label="Mean share removed"), *_TREND),
    tables=(YEARS, TRENDS),
    figures={"removed": "Share removed, against the stock", "years": "Eaten beside the stock"},
    example=Example(
        "After Livingston 1989, whose 2.8 % gives the stock of 1984",
        {"years": "published-years.csv"},
    ),
)
