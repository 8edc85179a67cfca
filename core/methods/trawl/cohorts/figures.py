"""The figures of `cohorts`."""

from typing import Any

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Band, Figure, Line, Mark, Panel, Points
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.trawl.cohorts.model import Stock


def _figure(stock: Stock, marks: list[Mark], caption: str) -> Figure:
    survey = Points(
        stock.on_axis(np.zeros(1)), stock.total(np.zeros(1)), colour=INK, label="Survey", keyed=True
    )
    axis = Axis(
        "Year" if stock.settings["survey_year"] else "Years since the closure began", whole=True
    )
    return Figure(
        (Panel("main", axis, Axis("Biomass (t)", range=(0, None)), (*marks, survey)),),
        caption=caption,
    )


def _span(stock: Stock) -> Floats:
    return np.linspace(-stock.settings["closure_years"], stock.settings["years_ahead"], 241)


def trajectory(stock: Stock) -> Figure:
    years = _span(stock)
    x, relative = stock.on_axis(years), stock.life.relative_biomass(stock.ages, years)
    total, margin = stock.total(years), stock.margin(relative)
    marks: list[Mark] = [
        Band(x, np.maximum(total - margin, 0), total + margin, colour=5, label="95 % interval")
    ]
    marks += [
        Line(
            x,
            stock.biomass[at] * relative[at],
            "dotted" if at % 2 else "dashed",
            colour=at,
            label=name,
            keyed=True,
        )
        for at, name in enumerate(stock.names)
    ]
    marks.append(Line(x, total, colour=INK, label="Together", keyed=True))
    return _figure(
        stock,
        marks,
        "The year-classes' biomass, worked back and forward from the survey, with no fishing.",
    )


def sensitivity(stock: Stock) -> Figure:
    years, percent, marks = _span(stock), stock.settings["vary_percent"], list[Mark]()
    for at, life in enumerate(stock.varied):
        m, k = divmod(at, 3)
        changes = [
            f"{name} {'−+'[step // 2]}{percent:g} %"
            for name, step in (("M", m), ("k", k))
            if step != 1
        ]
        style: dict[str, Any] = {
            "colour": (0, INK, 2)[m],
            "label": ", ".join(changes) or "Estimate",
        }
        dash: Any = ("dotted", "solid", "dashed")[k]
        marks.append(
            Line(
                stock.on_axis(years),
                stock.total(years, life),
                dash,
                keyed=len(changes) < 2,
                **style,
            )
        )
    return _figure(
        stock,
        marks,
        f"The total, with growth k and mortality M each changed by {percent:g} %, alone and "
        "together.",
    )
