"""The figures of `catch-rate`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Line,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.methods.recapture.catch_rate.inputs import CatchSummary
from crabwise.core.recapture.catch_rates import CatchRate
from crabwise.core.recapture.sizes import SizeSample
from crabwise.core.stats.estimate import Estimate

TITLES = {
    "dates": "Catch rate by date",
    "site": "Catch rate by site",
    "trap": "Catch rate by trap",
    "sex": "Catch rate by sex",
    "sex-ratio": "Sex ratio",
    "sizes": "Size distributions",
    "growth": "Growth between captures",
}
_DATE = Axis("Date", "date")
_RATE = Axis("Animals per trap-night", range=(0, None))
# A trap that was hauled twice has an interval that would flatten every bar.
_HEADROOM = 2.5
# For each figure of bars, the label of its axis and its caption.
_GROUPINGS = {
    "site": ("Site", "Catch per trap-night by site, with 95 % intervals."),
    "trap": ("Trap", "Catch per trap-night by trap, with 95 % intervals."),
    "sex": ("Sex", "Catch per trap-night by sex, with 95 % intervals."),
}


def figures(summary: CatchSummary, class_width: float) -> dict[str, LazyFigure]:
    """Those that the data can support."""
    found = {"dates": LazyFigure.of(_rates_by_date, summary)}
    groups = {"sex": summary.by_sex, "site": summary.by_site, "trap": summary.by_trap}
    for name, rates in groups.items():
        if rates:
            found[name] = LazyFigure.of(_rates_by_group, rates, *_GROUPINGS[name])
    if not np.isnan(summary.male_share.value):
        found["sex-ratio"] = LazyFigure.of(_sex_ratio, summary)
    if summary.sizes:
        found["sizes"] = LazyFigure.of(_size_classes, summary.sizes, class_width)
    if len(summary.increments.rows):
        found["growth"] = LazyFigure.of(_growth, summary)
    return found


def _rates_by_date(summary: CatchSummary) -> Figure:
    marks = estimate_marks(summary.days, summary.by_day.rate, series="rate", label="Catch rate")
    caption = "Catch per trap-night on each date, with 95 % intervals."
    return Figure((Panel("main", _DATE, _RATE, tuple(marks)),), caption=caption)


def _rates_by_group(rates: dict[str, CatchRate[float]], axis_label: str, caption: str) -> Figure:
    rate = Estimate.stack(each.rate for each in rates.values())
    x, y_axis = np.arange(len(rates), dtype=float), _RATE
    marks = estimate_marks(x, rate, "bars", series="rate", label="Catch rate")
    if rate.high.max() > (top := _HEADROOM * rate.value.max()) > 0:
        y_axis, caption = replace(_RATE, range=(0, top)), f"{caption} The widest run off the top."
    x_axis = category_axis(axis_label, [label or "(blank)" for label in rates])
    return Figure((Panel("main", x_axis, y_axis, tuple(marks)),), caption=caption)


def _sex_ratio(summary: CatchSummary) -> Figure:
    x, share = summary.days, summary.male_share_by_day
    marks = (
        Line(x[[0, -1]], np.full(2, 0.5), "dotted", series="reference", colour=INK),
        *estimate_marks(x, share, series="male_share", label="Share of males"),
    )
    panel = Panel("main", _DATE, Axis("Share of males", range=(0, 1)), marks)
    caption = "The share of males among the sexed animals on each date, with 95 % intervals."
    return Figure((panel,), caption=caption)


def _size_classes(samples: dict[str, SizeSample], width: float) -> Figure:
    sizes = np.concatenate([sample.sizes for sample in samples.values()])
    width = max(width, float(np.ptp(sizes)) / 500)
    edges = width * np.arange(sizes.min() // width, sizes.max() // width + 2)
    axes = (
        Axis("Size (mm)", range=(edges[0] - width, edges[-1] + width)),
        Axis("Animals", whole=True),
    )
    x, panels = edges[:-1] + width / 2, []
    for colour, (sex, sample) in enumerate(samples.items()):
        counts, label = (
            np.histogram(sample.sizes, edges, weights=sample.number)[0],
            sex.capitalize(),
        )
        bars = Bars(x, counts, width, series="sizes", group=sex, colour=colour, label=label)
        panels.append(Panel(sex, *axes, (bars,), title=f"{label}, n = {sample.n:.0f}"))
    caption = f"Sizes at first capture, in classes of {width:g} mm."
    return Figure(stack_panels(panels), caption=caption)


def _growth(summary: CatchSummary) -> Figure:
    days, growth = summary.increments.days, summary.increments.growth
    marks = (
        Line(np.array([0, days.max()]), np.zeros(2), "dotted", series="reference", colour=INK),
        Points(days, growth, summary.increment_tags.tolist(), series="observed", label="Recapture"),
    )
    panel = Panel("main", Axis("Time since the last capture (days)"), Axis("Growth (mm)"), marks)
    caption = "Growth between captures. Crabs grow by moulting, so most points lie near zero."
    return Figure((panel,), caption=caption)
