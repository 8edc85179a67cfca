"""Figures of what goes into `larvae`: the records, and the species' response to them."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.larvae.daily_record import LONGEST_SHORT_GAP, GapFill
from crabwise.core.larvae.readings import SeaVariable
from crabwise.core.larvae.rearing import LarvalBiology, RearingSurface
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.stats.contours import contour

_AXES: dict[SeaVariable, Axis] = {
    "temperature": Axis("Temperature (°C)"),
    "salinity": Axis("Salinity (ppt)"),
}
_SURFACE_CELLS = 120
DATA_SERIES = {
    "record": ("observed", "short_gap", "long_gap", "spike"),
    "seasonal": ("mean",),
    "surfaces": ("surface", "contour", "reared"),
}


def water_figures(
    stations: Sequence[SeaStation], biology: LarvalBiology, assumed: bool
) -> dict[str, LazyFigure]:
    names = [station.name for station in stations]
    return {
        "record": LazyFigure.each(_record, names, stations),
        "seasonal": LazyFigure.each(_seasonal_mean, names, stations),
        "surfaces": LazyFigure.of(_surfaces, biology, assumed),
    }


def _record(station: SeaStation) -> Figure:
    panels = []
    for variable, record in station.records.items():
        x, y, observed = record.days.astype(float), record.values, record.observed
        marks: list[Mark] = [
            Line(x, np.where(observed, y, np.nan), series="observed", label="Observed", keyed=True)
        ]
        # A day with a gap on both sides would make no line.
        padded = np.pad(observed, 1)
        if (lone := observed & ~padded[:-2] & ~padded[2:]).any():
            marks.append(Points(x[lone], y[lone], series="observed", label="Observed", small=True))
        if (short := record.fill == GapFill.SHORT_LINE).any():
            xy = x[short], y[short]
            marks.append(
                Points(*xy, small=True, series="short_gap", colour=3, label="Short gap", keyed=True)
            )
        if record.in_long_gap.any():
            with_ends = np.convolve(np.pad(record.in_long_gap, 1), np.ones(3), "valid") > 0
            filled = np.where(with_ends, y, np.nan)
            marks.append(Line(x, filled, series="long_gap", colour=1, label="Long gap", keyed=True))
        if len(at := station.find_spikes(variable)):
            xy = x[at], y[at]
            marks.append(
                Points(*xy, hollow=True, series="spike", colour=2, label="Spike", keyed=True)
            )
        panels.append(Panel(variable, Axis("Date", "date"), _AXES[variable], tuple(marks)))
    return Figure(
        stack_panels(panels),
        title=station.name,
        caption=f"Daily means. Gaps of up to {LONGEST_SHORT_GAP} days are filled linearly, and "
        "longer ones with that calendar day's mean over all years.",
    )


def _seasonal_mean(station: SeaStation) -> Figure:
    x, axis, panels = np.arange(365.0), Axis("Date", "season", (0, 364)), []
    for variable, record in station.records.items():
        cycle = record.seasonal_cycle()
        band, mean = estimate_marks(
            x, cycle, "curve", series="mean", interval_label="± SD", label="Mean"
        )
        # Without two days in a row there would be no line.
        if np.isnan(np.diff(cycle.value)).all():
            mean = Points(x, cycle.value, series="mean", label="Mean")
        panels.append(Panel(variable, axis, _AXES[variable], (band, mean)))
    return Figure(
        stack_panels(panels),
        title=station.name,
        caption="The mean ± SD of each calendar day, over the years in which it was observed.",
    )


def _surfaces(biology: LarvalBiology, assumed: bool) -> Figure:
    survival = "Survival (assumed)" if assumed else "Survival"
    panels = (
        _surface_panel("days", biology.days, "Time to megalopa", "days"),
        _surface_panel("survival", biology.survival, survival, "share"),
    )
    return Figure(
        panels,
        columns=2,
        caption="The rearing tables, interpolated bilinearly between their points and held "
        "constant beyond them.",
    )


def _surface_panel(name: str, surface: RearingSurface, label: str, unit: str) -> Panel:
    x_edges, y_edges = (
        (float(levels[0] - margin), float(levels[-1] + margin))
        for levels, margin in ((surface.temperatures, 2), (surface.salinities, 3))
    )
    x, y = (np.linspace(*edges, 2 * _SURFACE_CELLS + 1)[1::2] for edges in (x_edges, y_edges))
    across, up = map(np.ravel, np.meshgrid(surface.temperatures, surface.salinities))
    values = surface.interpolate(*np.meshgrid(x, y))
    levels = np.linspace(values.min(), values.max(), 7 if np.ptp(values) > 1e-9 else 2)[1:-1]
    marks: tuple[Mark, ...] = (
        Image(values, x_edges, y_edges, series="surface", label=label),
        *(Line(*contour(x, y, values, z), "dotted", series="contour", colour=INK) for z in levels),
        Points(across, up, small=True, series="reared", colour=INK, label="In the table"),
    )
    return Panel(name, _AXES["temperature"], _AXES["salinity"], marks, label, colour_bar=unit)
