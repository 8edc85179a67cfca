"""Figures of what goes into `larvae`: the records, and the species' response to them."""

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    Figure,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    stack_panels,
)
from crabwise.core.methods.larvae.daily import LONGEST_BRIDGED, Fill, seasonal_cycle
from crabwise.core.methods.larvae.seasons.stations import Station
from crabwise.core.methods.larvae.sheets import UNITS
from crabwise.core.methods.larvae.species import Species, Surface
from crabwise.core.stats.contours import contour

_CELLS = 120


def _axis(measure: str) -> Axis:
    return Axis(f"{measure.capitalize()} ({UNITS[measure]})")


def record(station: Station) -> Figure:
    panels = []
    for measure, daily in station.records.items():
        x, y = daily.days.astype(float), daily.values
        marks: list[Mark] = [
            Line(x, np.where(daily.observed, y, np.nan), label="Observed", keyed=True)
        ]
        # A day with a gap on both sides would make no line.
        padded = np.pad(daily.observed, 1)
        if (lone := daily.observed & ~padded[:-2] & ~padded[2:]).any():
            marks.append(Points(x[lone], y[lone], label="Observed", small=True))
        if (short := daily.fill == Fill.LINE).any():
            marks.append(
                Points(x[short], y[short], small=True, colour=3, label="Short gap", keyed=True)
            )
        if (long := daily.fill > Fill.LINE).any():
            reach = np.convolve(np.pad(long, 1), np.ones(3), "valid") > 0
            marks.append(
                Line(x, np.where(reach, y, np.nan), colour=1, label="Long gap", keyed=True)
            )
        if len(at := station.spikes(measure)):
            marks.append(Points(x[at], y[at], hollow=True, colour=2, label="Spike", keyed=True))
        panels.append(Panel(measure, Axis("Date", "date"), _axis(measure), tuple(marks)))
    return Figure(
        stack_panels(panels),
        title=station.name,
        caption=f"Daily means. Gaps of up to {LONGEST_BRIDGED} days are filled linearly, and "
        "longer ones with that calendar day's mean over all years.",
    )


def seasonal_mean(station: Station) -> Figure:
    x, panels = np.arange(365.0), []
    for measure, daily in station.records.items():
        mean, sd = seasonal_cycle(daily)
        there = ~np.isnan(mean)
        marks = (
            Band(x, mean - sd, mean + sd, label="± SD"),
            Line(x, mean, label="Mean")
            if (there[1:] & there[:-1]).any()
            else Points(x, mean, label="Mean"),
        )
        panels.append(Panel(measure, Axis("Date", "season", (0, 364)), _axis(measure), marks))
    return Figure(
        stack_panels(panels),
        title=station.name,
        caption="The mean ± SD of each calendar day, over the years in which it was observed.",
    )


def surfaces(species: Species, assumed: bool) -> Figure:
    panels = (
        _surface("days", species.days, "Time to megalopa", "days"),
        _surface("survival", species.survival, "Survival" + " (assumed)" * assumed, "share"),
    )
    return Figure(
        panels,
        columns=2,
        caption="The rearing tables, interpolated bilinearly between their points and held "
        "constant beyond them.",
    )


def _surface(name: str, surface: Surface, label: str, unit: str) -> Panel:
    x_edges, y_edges = (
        (float(levels[0] - margin), float(levels[-1] + margin))
        for levels, margin in ((surface.temperatures, 2), (surface.salinities, 3))
    )
    x, y = np.meshgrid(*Image(np.zeros((_CELLS, _CELLS)), x_edges, y_edges).centres())
    across, up = np.meshgrid(surface.temperatures, surface.salinities)
    values = surface.at(x, y)
    levels = np.linspace(values.min(), values.max(), 7 if np.ptp(values) > 1e-9 else 2)[1:-1]
    marks: tuple[Mark, ...] = (
        Image(values, x_edges, y_edges, label=label),
        *(Line(*contour(x[0], y[:, 0], values, level), "dotted", colour=INK) for level in levels),
        Points(across.ravel(), up.ravel(), small=True, colour=INK, label="In the table"),
    )
    return Panel(name, _axis("temperature"), _axis("salinity"), marks, label, colour_bar=unit)
