"""The figures of `catch-rate`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Line,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.common.arrays import Floats

Rows = Sequence[Mapping[str, Any]]
_RATE = Axis("Animals per trap-night", range=(0, None))
_HEADROOM = 2.5


def _columns(rows: Rows, *names: str) -> Floats:
    return np.array([[row[name] for row in rows] for name in names], dtype=float)


def over_time(rows: Rows) -> Figure:
    x, rate, low, high = _columns(rows, "day", "rate", "rate_low", "rate_high")
    marks = (ErrorBars(x, low, high, label="95 % interval"), Points(x, rate, label="Catch rate"))
    return Figure(
        (Panel("main", Axis("Date", "date"), _RATE, marks),),
        caption="Catch per trap-night on each date, with 95 % intervals.",
    )


def by_group(rows: Rows, name: str) -> Figure:
    x, (rate, low, high) = (
        np.arange(float(len(rows))),
        _columns(rows, "rate", "rate_low", "rate_high"),
    )
    marks = (
        Bars(x, rate, label="Catch rate"),
        ErrorBars(x, low, high, colour=INK, label="95 % interval"),
    )
    # A trap that was hauled twice has an interval that would flatten every bar.
    is_cut = high.max() > _HEADROOM * rate.max() > 0
    y = replace(_RATE, range=(0, _HEADROOM * rate.max())) if is_cut else _RATE
    panel = Panel("main", category_axis(name.capitalize(), [row[name] for row in rows]), y, marks)
    caption = f"Catch per trap-night by {name}, with 95 % intervals."
    return Figure((panel,), caption=caption + " The widest run off the top." * bool(is_cut))


def sex_ratio(rows: Rows) -> Figure:
    x, share, low, high = _columns(rows, "day", "male_share", "male_share_low", "male_share_high")
    marks = (
        Line(x[[0, -1]], np.full(2, 0.5), "dotted", colour=INK),
        ErrorBars(x, low, high, label="95 % interval"),
        Points(x, share, label="Share of males"),
    )
    panel = Panel("main", Axis("Date", "date"), Axis("Share of males", range=(0, 1)), marks)
    return Figure(
        (panel,),
        caption="The share of males among the sexed animals on each date, with exact 95 "
        "% intervals.",
    )


def size_classes(sizes: Mapping[str, tuple[Floats, Floats]], width: float) -> Figure:
    """For each sex, its sizes and how many animals had each."""
    everything = np.concatenate([values for values, _ in sizes.values()])
    width = max(width, float(np.ptp(everything)) / 500)
    edges = width * np.arange(everything.min() // width, everything.max() // width + 2)
    axis = Axis("Size (mm)", range=(edges[0] - width, edges[-1] + width))
    panels = [
        Panel(
            sex,
            axis,
            Axis("Animals", whole=True),
            (
                Bars(
                    edges[:-1] + width / 2,
                    np.histogram(values, edges, weights=number)[0],
                    width,
                    colour=series,
                    label=sex.capitalize(),
                ),
            ),
            title=f"{sex.capitalize()}, n = {number.sum():.0f}",
        )
        for series, (sex, (values, number)) in enumerate(sizes.items())
    ]
    return Figure(
        stack_panels(panels), caption=f"Sizes at first capture, in classes of {width:g} mm."
    )


def growth(rows: Rows) -> Figure:
    days, change = _columns(rows, "days", "growth_mm")
    marks = (
        Line(np.array([0, days.max()]), np.zeros(2), "dotted", colour=INK),
        Points(days, change, [row["tag"] for row in rows], label="Recapture"),
    )
    panel = Panel("main", Axis("Time since the last capture (days)"), Axis("Growth (mm)"), marks)
    return Figure(
        (panel,),
        caption="Growth between captures. Crabs grow by moulting, so most points lie near zero.",
    )
