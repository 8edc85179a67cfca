"""The figures of `larvae-theory`."""

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Panel, Points, Sample
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.larvae.curves import Curve
from crabwise.core.larvae.theory import TheoreticalSettlement
from crabwise.core.methods.larvae.theory.inputs import StationCycle
from crabwise.core.methods.larvae.theory.settings import LarvaeTheorySettings
from crabwise.core.methods.larvae.theory.wording import MORTALITIES
from crabwise.core.methods.shared.figure_parts import label_outer_axes

TITLES = {
    "settlement": "Settlement over time",
    "factors": "Its three factors",
    "duration": "Development and temperature",
    "record": "The station's seasonal mean",
}
DATA_SERIES = {"record": ("observed",)}


def figures(
    settlement: TheoreticalSettlement,
    development: Curve,
    settings: LarvaeTheorySettings,
    cycle: StationCycle | None,
) -> dict[str, LazyFigure]:
    span, titles = (0, float(settlement.day[-1])), list(MORTALITIES.values())
    time = Axis("Date", "season", span) if settings.is_yearly else Axis("Time (days)", range=span)
    drawings = {
        "settlement": LazyFigure.of(_settlement, settlement, time),
        "factors": LazyFigure.each(_factors, titles, range(len(titles)), settlement, time),
        "duration": LazyFigure.of(_duration, development, settings),
    }
    return drawings | {"record": LazyFigure.of(_record, cycle, time)} if cycle else drawings


def _record(cycle: StationCycle, time: Axis) -> Figure:
    days = np.arange(float(len(cycle.means)))
    points = Points(days, cycle.means, small=True, series="observed", label="Mean")
    return Figure(
        (Panel("main", time, Axis("Temperature (°C)"), (points,)),),
        title=cycle.name,
        caption="Each calendar day's mean temperature, over the years in which it was observed.",
        sample=Sample(int(np.isfinite(cycle.means).sum()), "calendar day"),
    )


def _rate_axis(label: str, largest: float) -> Axis:
    return Axis(label, range=(0, 1.1 * float(largest) or 1.0))


def _settlement(settlement: TheoreticalSettlement, time: Axis) -> Figure:
    day, temperature, hatching = settlement.day, settlement.temperature, settlement.hatching
    # Round-off in a flat line must not be blown up to fill the panel.
    ends = (temperature[0] - 2, temperature[0] + 2) if np.ptp(temperature) < 1 else (None, None)
    line = Line(day, temperature, series="temperature", label="Temperature")
    panels = [
        Panel("temperature", time, Axis("Temperature (°C)", range=ends), (line,), "Temperature")
    ]
    guide = Line(
        day, hatching, "dashed", series="hatching", colour=INK, label="Hatching", keyed=True
    )
    for (name, title), rate in zip(MORTALITIES.items(), settlement.rate, strict=True):
        marks, top = [Line(day, rate, series="settlement", label="Settlement")], rate.max()
        if name == "none":
            marks, top = [guide, *marks], max(top, 1)
        y = _rate_axis("Settlement", top)
        panels.append(Panel(f"settlement_{name}", time, y, tuple(marks), title))
    return Figure(
        label_outer_axes(panels, 2),
        columns=2,
        caption="Temperature, and the settlement rate that follows from it under each kind of "
        "mortality, as a share of the highest rate of hatching (dashed).",
    )


def _factors(at: int, settlement: TheoreticalSettlement, time: Axis) -> Figure:
    def panel(name: str, values: Floats, label: str, title: str) -> Panel:
        series = name.removesuffix(f"_{mortality}")
        line = Line(settlement.day, values, series=series, label=label)
        return Panel(name, time, _rate_axis(label, values.max()), (line,), title)

    mortality, hatching = list(MORTALITIES)[at], settlement.lagged_hatching
    panels = (
        panel("hatching_then", hatching, "R(t − a)", "Hatching, one larval life earlier"),
        panel("rate_ratio", settlement.rate_ratio, "g(t) / g(t − a)", "Bunching by faster growth"),
        panel(f"survival_{mortality}", settlement.survival[at], "exp(−∫D)", "Survival"),
        panel(f"settlement_{mortality}", settlement.rate[at], "S(t)", "Settlement, their product"),
    )
    return Figure(
        label_outer_axes(panels, 2),
        columns=2,
        title=MORTALITIES[mortality],
        caption="The three factors of the settlement rate S, for larvae that settle at time t, "
        "aged a. R is the rate of hatching, g that of development and D that of mortality.",
    )


def _duration(development: Curve, settings: LarvaeTheorySettings) -> Figure:
    temperatures, days = np.array(settings.days_to_megalopa, dtype=float).T
    x = np.linspace(temperatures.min() - 3, temperatures.max() + 3, 200)
    tau = 1 / (settings.settles_at * development(x))
    marks = (
        Line(x, tau, series="fit", label="Monotone curve", keyed=True),
        Points(temperatures, days, series="observed", label="Reared", keyed=True),
    )
    axes = (Axis("Temperature (°C)"), Axis("Days to megalopa, τ", range=(0, None)))
    return Figure(
        (Panel("main", *axes, marks),),
        caption="Days to megalopa τ against temperature: reared larvae (points) and the curve "
        f"through them. The development rate is g = 1/({settings.settles_at:g} τ).",
    )
