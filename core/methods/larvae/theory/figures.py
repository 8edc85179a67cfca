"""The figures of `larvae-theory`."""

from collections.abc import Mapping, Sequence

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.larvae.theory.model import Curve

MORTALITIES = {
    "none": "No mortality",
    "constant": "Constant mortality",
    "following": "Mortality follows temperature",
}
Series = Mapping[str, Floats]


def _panel(series: Series, time: Axis, name: str, label: str, title: str, *more: Mark) -> Panel:
    values = series[name]
    # Round-off in a flat line must not be blown up to fill the panel.
    flat = name == "temperature" and np.ptp(values) < 1
    top = 1.1 * max(float(values.max()), 1.0 if more else 0) or 1.0
    ends = (values[0] - 2, values[0] + 2) if flat else (None, None)
    y = Axis(label, range=ends if name == "temperature" else (0, top))
    return Panel(name, time, y, (*more, Line(series["day"], values, label=label)), title)


def settlement(series: Series, time: Axis) -> Figure:
    hatching = Line(
        series["day"], series["hatching"], "dashed", colour=INK, label="Hatching", keyed=True
    )
    panels = [_panel(series, time, "temperature", "°C", "Temperature")]
    for name, title in MORTALITIES.items():
        more = [hatching] * (name == "none")
        panels.append(_panel(series, time, f"settlement_{name}", "Settlement", title, *more))
    return Figure(
        tuple(panels),
        columns=2,
        caption="The settlement rate under changing temperature, as a share of the highest "
        "hatching rate.",
    )


def factors(mortality: str, series: Series, time: Axis) -> Figure:
    panels = (
        _panel(series, time, "hatching_then", "R(t − a)", "Hatching, one larval life earlier"),
        _panel(series, time, "rate_ratio", "g(t) / g(t − a)", "Bunching by faster growth"),
        _panel(series, time, f"survival_{mortality}", "exp(−∫D)", "Survival"),
        _panel(series, time, f"settlement_{mortality}", "S(t)", "Settlement, their product"),
    )
    return Figure(
        panels,
        columns=2,
        title=MORTALITIES[mortality],
        caption="The three factors of the settlement rate, for larvae that settle at t, aged a.",
    )


def duration(g: Curve, table: Sequence[Sequence[float]], settles_at: float) -> Figure:
    temperatures, days = np.array(table).T
    x = np.linspace(temperatures.min() - 3, temperatures.max() + 3, 200)
    marks = (
        Line(x, 1 / (settles_at * g(x)), label="Monotone curve", keyed=True),
        Points(temperatures, days, label="Reared", keyed=True),
    )
    axes = (Axis("Temperature (°C)"), Axis("Days to megalopa, τ", range=(0, None)))
    return Figure(
        (Panel("main", *axes, marks),),
        caption=f"The development rate is g = 1/({settles_at:g} τ).",
    )
