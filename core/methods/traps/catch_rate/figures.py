"""The figures of `catch-rate`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Line,
    Panel,
    Points,
    Sample,
    category_axis,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.methods.shared.capture_log.sheets import SEXES
from crabwise.core.methods.shared.figure_parts import marks_by_label, sex_colour
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary, LabelledRates
from crabwise.core.methods.traps.catch_rate.period_figures import RATE_AXIS, draw_periods
from crabwise.core.methods.traps.catch_rate.size_figures import draw_monthly_sizes, draw_sizes

TITLES = {
    "dates": "Catch rate by date",
    "months": "Catch rate by month",
    "years": "Catch rate by year",
    "site": "Catch rate by site",
    "site-months": "Each site through time",
    "trap": "Catch rate by trap",
    "sex": "Catch rate by sex",
    "sex-ratio": "Sex ratio",
    "sizes": "Size distributions",
    "sizes-by-month": "Sizes month by month",
    "shares": "Legal, berried and soft",
    "growth": "Growth between captures",
}
_DATE = Axis("Date", "date")
# A trap that was hauled twice has an interval that would flatten every bar.
_HEADROOM = 2.5
# For each figure of bars, the label of its axis and its caption.
_GROUPINGS = {
    "site": ("Site", "Catch per trap-night at each site. Error bars are 95 % intervals."),
    "trap": ("Trap", "Catch per trap-night in each trap. Error bars are 95 % intervals."),
    "sex": ("Sex", "Catch per trap-night of each sex. Error bars are 95 % intervals."),
}


def figures(summary: CatchSummary, class_width: float) -> dict[str, LazyFigure]:
    """Those that the data can support."""
    found = {"dates": LazyFigure.of(_rates_by_date, summary)}
    groups = {
        "sex": LabelledRates.stack(summary.by_sex),
        "site": summary.by_site,
        "trap": summary.by_trap,
    }
    for name, rates in groups.items():
        if rates:
            found[name] = LazyFigure.of(_rates_by_group, name, rates, _hauls(summary))
    if not np.isnan(summary.male_share.value):
        found["sex-ratio"] = LazyFigure.of(_sex_ratio, summary)
    if summary.sizes:
        found["sizes"] = LazyFigure.of(draw_sizes, summary.sizes, class_width, summary.legal_size)
    if len(np.unique(summary.catch_sizes.month)) > 1:
        found["sizes-by-month"] = draw_monthly_sizes(summary, class_width)
    if len(summary.increments.rows):
        found["growth"] = LazyFigure.of(_growth, summary)
    found |= draw_periods(summary)
    return {name: found[name] for name in TITLES if name in found}


def _hauls(summary: CatchSummary) -> Sample:
    return Sample(round(summary.overall.hauls), "trap haul")


def _rates_by_date(summary: CatchSummary) -> Figure:
    marks = estimate_marks(summary.days, summary.by_day.rate, series="rate", label="Catch rate")
    caption = "Catch per trap-night on each date. Error bars are 95 % intervals."
    panel = Panel("main", _DATE, RATE_AXIS, tuple(marks))
    return Figure((panel,), caption=caption, sample=_hauls(summary))


def _rates_by_group(name: str, groups: LabelledRates, hauls: Sample) -> Figure:
    labels, rate, y_axis = groups.labels, groups.rates.rate, RATE_AXIS
    axis_label, caption = _GROUPINGS[name]
    colours = list(map(sex_colour, labels)) if name == "sex" else []
    marks = marks_by_label(labels, rate, "bars", colours, series="rate", label="Catch rate")
    if rate.high.max() > (top := _HEADROOM * rate.value.max()) > 0:
        y_axis, caption = (
            replace(RATE_AXIS, range=(0, top)),
            f"{caption} The widest run off the top.",
        )
    x_axis = category_axis(axis_label, [label or "(blank)" for label in labels])
    return Figure((Panel("main", x_axis, y_axis, tuple(marks)),), caption=caption, sample=hauls)


def _sex_ratio(summary: CatchSummary) -> Figure:
    x, share = summary.days, summary.male_share_by_day
    marks = (
        Line(
            x[[0, -1]],
            np.full(2, 0.5),
            "dotted",
            series="reference",
            colour=INK,
            label="Even ratio",
        ),
        *estimate_marks(x, share, series="male_share", label="Share of males"),
    )
    panel = Panel("main", _DATE, Axis("Share of males", range=(0, 1)), marks)
    caption = (
        "Share of males among the sexed animals on each date. Error bars are 95 % intervals, and "
        "the dotted line is an even ratio."
    )
    sexed = sum(rate.catch for sex, rate in summary.by_sex.items() if sex in SEXES)
    return Figure((panel,), caption=caption, sample=Sample(round(sexed), "sexed animal"))


def _growth(summary: CatchSummary) -> Figure:
    days, growth = summary.increments.days, summary.increments.growth
    marks = (
        Line(
            np.array([0, days.max()]),
            np.zeros(2),
            "dotted",
            series="reference",
            colour=INK,
            label="No growth",
        ),
        Points(days, growth, summary.increment_tags.tolist(), series="observed", label="Recapture"),
    )
    panel = Panel("main", Axis("Time since the last capture (days)"), Axis("Growth (mm)"), marks)
    caption = (
        "Change in size of tagged animals against the time between their captures. The dotted "
        "line is no growth."
    )
    return Figure((panel,), caption=caption, sample=Sample(len(days), "recapture"))
