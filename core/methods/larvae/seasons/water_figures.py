"""Figures of what goes into `larvae`: the records, and the species' response to them."""

from collections.abc import Iterator, Sequence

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
    Sample,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.larvae.daily_record import LONGEST_SHORT_GAP, GapFill
from crabwise.core.larvae.readings import SeaVariable
from crabwise.core.larvae.rearing import LarvalBiology, RearingSurface
from crabwise.core.larvae.seasons import LarvalScenario
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.methods.larvae.seasons.all_stations import Together, north_to_south
from crabwise.core.methods.larvae.seasons.figure_parts import choose_colours, scenario_style
from crabwise.core.methods.larvae.seasons.station_map import map_figure
from crabwise.core.methods.shared.contour_marks import labelled_contours

_AXES: dict[SeaVariable, Axis] = {
    "temperature": Axis("Temperature (°C)"),
    "salinity": Axis("Salinity (ppt)"),
}
_SURFACE_CELLS = 120
_MANY_DAYS = 730
DATA_SERIES = {
    "record": ("observed", "short_gap", "long_gap", "spike"),
    "map": ("station", "name", "land", "scale_bar"),
    "coverage": ("observed", "short_gap", "rule"),
    "seasonal": ("mean",),
    "surfaces": ("days", "survival", "contour", "reared"),
}


def water_figures(
    stations: Sequence[SeaStation],
    scenarios: Sequence[LarvalScenario],
    biology: LarvalBiology,
    assumed: bool,
) -> dict[str, LazyFigure]:
    stations = north_to_south(stations, lambda station: station)
    names = [station.name for station in stations]
    # With several scenarios, colour is theirs in every figure.
    is_plain = len(scenarios) == 1 and not (scenarios[0].warming or scenarios[0].freshening)
    cycles = Together(can_overlay=is_plain, shares_y=True)
    drawings = {
        "record": Together(shares_y=True).each(_record, names, stations),
        "seasonal": cycles.each(_seasonal_mean, names, stations, scenarios),
        "surfaces": LazyFigure.of(_surfaces, biology, assumed),
    }
    if any(station.position for station in stations):
        drawings["map"] = LazyFigure.of(map_figure, stations)
    return drawings


def _count_days(station: SeaStation) -> Sample:
    observed = [record.days[record.observed] for record in station.records.values()]
    return Sample(len(np.unique(np.concatenate(observed))), "observed day")


def _record(station: SeaStation) -> Figure:
    panels = []
    for variable, record in station.records.items():
        x, y, observed = record.days.astype(float), record.values, record.observed
        # Years of days in a heavy line would bury the dots of the gaps.
        seen, thin = np.where(observed, y, np.nan), len(x) > _MANY_DAYS
        marks: list[Mark] = [
            Line(x, seen, thin=thin, series="observed", label="Observed", keyed=True)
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
        caption=f"Daily means of the sea's record. Gaps of up to {LONGEST_SHORT_GAP} days are "
        "filled linearly, and longer ones with that calendar day's mean over all years.",
        sample=_count_days(station),
    )


def _seasonal_mean(station: SeaStation, scenarios: Sequence[LarvalScenario]) -> Figure:
    x, axis, panels = np.arange(365.0), Axis("Date", "season", (0, 364)), []
    for variable, record in station.records.items():
        cycle = record.seasonal_cycle()
        band, mean = estimate_marks(
            x, cycle, "curve", series="mean", interval_label="± SD", label="Mean"
        )
        # Without two days in a row there would be no line.
        if np.isnan(np.diff(cycle.value)).all():
            mean = Points(x, cycle.value, series="mean", label="Mean")
        marks = (band, mean, *_shift_means(x, cycle.value, variable, scenarios))
        panels.append(Panel(variable, axis, _AXES[variable], marks))
    return Figure(
        stack_panels(panels),
        title=station.name,
        caption="The sea's seasonal cycle: mean (line) ± SD (band) of each calendar day, over the "
        "years in which it was observed.",
        sample=_count_days(station),
    )


def _shift_means(
    x: Floats, means: Floats, variable: SeaVariable, scenarios: Sequence[LarvalScenario]
) -> Iterator[Line]:
    """The water of each scenario that changes it."""
    colours = choose_colours(scenarios)
    for water in dict.fromkeys(LarvalScenario(each.warming, each.freshening) for each in scenarios):
        if change := water.warming if variable == "temperature" else -water.freshening:
            style = scenario_style(water, colours, "scenario")
            yield Line(x, means + change, "dashed", keyed=True, **style)


def _surfaces(biology: LarvalBiology, assumed: bool) -> Figure:
    survival = "Survival (assumed)" if assumed else "Survival"
    reared = np.concatenate([biology.days.temperatures, biology.survival.temperatures])
    x_edges = float(reared.min() - 2), float(reared.max() + 2)
    panels = (
        _surface_panel("days", biology.days, x_edges, "Time to megalopa", "Days"),
        _surface_panel("survival", biology.survival, x_edges, survival, "Share"),
    )
    return Figure(
        stack_panels(panels),
        caption="(a) Time to megalopa and (b) survival, by temperature and salinity. The rearing "
        "tables (dots) are interpolated bilinearly, and held constant beyond their edges.",
    )


def _surface_panel(
    name: str, surface: RearingSurface, x_edges: tuple[float, float], label: str, unit: str
) -> Panel:
    y_edges = float(surface.salinities[0] - 3), float(surface.salinities[-1] + 3)
    x, y = (np.linspace(*edges, 2 * _SURFACE_CELLS + 1)[1::2] for edges in (x_edges, y_edges))
    across, up = map(np.ravel, np.meshgrid(surface.temperatures, surface.salinities))
    values = surface.interpolate(*np.meshgrid(x, y))
    image = Image(values, x_edges, y_edges, series=name, label=label)
    marks: tuple[Mark, ...] = (
        image,
        Points(across, up, small=True, series="reared", colour=INK, label="In the table"),
        *labelled_contours(image, np.column_stack([across, up])),
    )
    return Panel(name, _AXES["temperature"], _AXES["salinity"], marks, label, colour_bar=unit)
