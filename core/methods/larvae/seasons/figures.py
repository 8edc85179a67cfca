"""Figures of what comes out of `larvae`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    Axis,
    Band,
    Figure,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    dodge,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.common.dates import day_of_year
from crabwise.core.larvae.seasons import AS_RECORDED, LarvalScenario, SeasonSimulation
from crabwise.core.larvae.timing import duration_by_hatch_day, weekly_settlement
from crabwise.core.methods.larvae.seasons import wording
from crabwise.core.methods.shared.figure_parts import amount_axis, needs_log
from crabwise.core.stats.intervals import mean_and_sd, plus_minus_sd

TITLES = {
    "years": "Duration and survival by season",
    "hatch-date": "Duration by hatch date",
    "heat-map": "Season × hatch date",
    "weekly": "Weekly settlement",
    "stations": "Stations compared",
    "scenarios": "Scenarios side by side",
    "record": "The record and its gaps",
    "seasonal": "Seasonal mean ± SD",
    "surfaces": "Response surfaces",
    "sweep-survival": "Sweep: survival",
    "sweep-days": "Sweep: duration",
}
DAYS_AXIS = Axis("Days to settle")
_LOG_SURVIVAL = "Survival is on a logarithmic scale, so a zero has no point."
# When upwelling starts off western North America, roughly (Strub and others 1987).
_SPRING_TRANSITION = (day_of_year("03-22"), day_of_year("04-15"))


def survival_axis(assumed: bool, is_log: bool = False) -> Axis:
    return amount_axis("Survival, assumed (%)" if assumed else "Survival (%)", is_log)


def figures(
    by_station: Sequence[Mapping[LarvalScenario, SeasonSimulation]],
    shown: Sequence[LarvalScenario],
    stations_table: Table,
    scenarios_table: Table,
    assumed: bool,
) -> dict[str, LazyFigure]:
    """From each station's simulations. The first scenario shown is the current one."""
    overlays = [
        [simulations[scenario] for scenario in dict.fromkeys(shown) if scenario in simulations]
        for simulations in by_station
    ]
    current = [overlay[0] for overlay in overlays]
    names = [simulation.station.name for simulation in current]
    drawings = {
        "hatch-date": LazyFigure.each(_by_hatch_date, names, overlays),
        "heat-map": LazyFigure.each(_heat_map, names, current),
        "weekly": LazyFigure.each(_weekly, names, current, assumed),
        "stations": LazyFigure.of(_stations, stations_table, shown[0], assumed),
    }
    if any(simulation.used.sum() > 1 for simulation in current):
        drawings["years"] = LazyFigure.each(_years, names, overlays, assumed)
    if len(scenarios_table):
        drawings["scenarios"] = LazyFigure.of(_scenarios, scenarios_table, assumed)
    return drawings


def _title(*overlay: SeasonSimulation) -> str:
    name, scenario = overlay[0].station.name, overlay[0].scenario
    if len(overlay) > 1 or scenario == AS_RECORDED:
        return name
    return f"{name}: {wording.describe_scenario(scenario)}"


def _count_seasons(simulation: SeasonSimulation) -> Sample:
    return Sample(int(simulation.used.sum()), "season")


def _with_log_note(caption: str, is_log: bool) -> str:
    return f"{caption} {_LOG_SURVIVAL}" if is_log else caption


def _scenario_style(overlay: Sequence[SeasonSimulation], at: int) -> dict[str, Any]:
    label = wording.scenario_label(overlay[at].scenario)
    return {"series": "mean", "group": label, "label": label, "colour": at}


def _years(overlay: Sequence[SeasonSimulation], assumed: bool) -> Figure:
    days: list[Mark] = []
    survival: list[Mark] = []
    # The current scenario comes first, and is drawn on top.
    for at, simulation in reversed(list(enumerate(overlay))):
        used, ages, style = simulation.used, simulation.days, _scenario_style(overlay, at)
        x = np.where(used, simulation.years, np.nan)
        if at == 0:
            ends = np.where(used, [simulation.min(ages), simulation.max(ages)], np.nan)
            band = Band(x, *ends, series="range", group=style["group"], label="Shortest to longest")
            days.insert(0, band)
        for marks, values in ((days, ages), (survival, 100 * simulation.cohorts.survival)):
            y = np.where(used, simulation.mean(values), np.nan)
            marks.append(Line(x, y, **style))
            marks.append(Points(x, y, small=len(x) > 40, keyed=len(overlay) > 1, **style))
    means = [mark.y[np.isfinite(mark.y)] for mark in survival if isinstance(mark, Line)]
    is_log = needs_log(np.array([each.mean() for each in means if len(each)]))
    axis = Axis("Season", whole=True)
    panels = (
        Panel("days", axis, DAYS_AXIS, tuple(days)),
        Panel("survival", axis, survival_axis(assumed, is_log), tuple(survival)),
    )
    return Figure(
        stack_panels(panels),
        title=_title(*overlay),
        caption=_with_log_note(
            "(a) Mean time from hatching to settlement in each season, shaded from its quickest "
            "cohort to its slowest. (b) Share of the larvae that settle.",
            is_log,
        ),
        sample=_count_seasons(overlay[0]),
    )


def _by_hatch_date(overlay: Sequence[SeasonSimulation]) -> Figure:
    marks: list[Mark] = []
    for at, simulation in reversed(list(enumerate(overlay))):
        x, durations = duration_by_hatch_day(simulation)
        days = plus_minus_sd(*mean_and_sd(durations, 0))
        style: dict[str, Any] = _scenario_style(overlay, at) | {"keyed": len(overlay) > 1}
        band, line = estimate_marks(x, days, "curve", interval_label="± SD", **style)
        marks = [band, *marks, line if len(x) > 1 else Points(x, days.value, **style)]
    return Figure(
        (Panel("main", Axis("Hatch date", "season"), DAYS_AXIS, tuple(marks)),),
        title=_title(*overlay),
        caption="Time from hatching to settlement, by hatch date: mean (line) ± SD (band) over the "
        "seasons.",
        sample=_count_seasons(overlay[0]),
    )


def _heat_map(simulation: SeasonSimulation) -> Figure:
    x, durations = duration_by_hatch_day(simulation)
    years = simulation.years[simulation.used]
    cells = np.full((years[-1] - years[0] + 1, len(x)), np.nan)
    cells[years - years[0]] = durations
    edges = ((x[0] - 0.5, x[-1] + 0.5), (years[0] - 0.5, years[-1] + 0.5))
    image = Image(cells, *edges, vivid=True, series="duration", label=DAYS_AXIS.label)
    axes = (Axis("Hatch date", "season"), Axis("Season", whole=True))
    return Figure(
        (Panel("main", *axes, (image,), colour_bar=DAYS_AXIS.label),),
        title=_title(simulation),
        caption="Time from hatching to settlement, by hatch date and season. Skipped seasons are "
        "blank.",
        sample=_count_seasons(simulation),
    )


def _weekly(simulation: SeasonSimulation, assumed: bool) -> Figure:
    panels = []
    for name, title, survival in (
        ("without", "Without natural mortality", simulation.cohorts.survival_without_d2),
        ("with", "With natural mortality", simulation.cohorts.survival),
    ):
        x, share = weekly_settlement(simulation, survival)
        percent = share.scaled(100)
        top = 1.05 * (float(np.nanmax([percent.value, percent.high])) or 1.0)
        edges = np.zeros(2), np.full(2, top)
        marks: list[Mark] = [
            Band(spring, *edges, series="spring", colour=1, label="Spring transition", keyed=True)
            for spring in np.add.outer([0.0, 365.0], _SPRING_TRANSITION)
            if x[0] - 60 < spring[1] and spring[0] < x[-1] + 60
        ]
        marks += estimate_marks(x, percent, "bars", series="settlement", width=6.0, label="Mean")
        y = Axis("% of hatched, assumed" if assumed else "% of hatched", range=(0, top))
        panels.append(Panel(name, Axis("Week of settlement", "season"), y, tuple(marks), title))
    return Figure(
        stack_panels(panels),
        title=_title(simulation),
        caption="The share of a season's larvae that settle in each week: mean ± SD over seasons. "
        "The band is the usual spring transition to upwelling off western North America.",
        sample=_count_seasons(simulation),
    )


def _stations(table: Table, scenario: LarvalScenario, assumed: bool) -> Figure:
    x = np.arange(float(len(table)))
    axis = category_axis("Station", table.columns["station"].tolist())
    whole, megalopa = table.estimate("mean_days"), table.estimate("megalopa_days")
    days = (
        *estimate_marks(x, whole, series="larval_period", label="Whole larval period", keyed=True),
        *estimate_marks(x, megalopa, series="megalopa", label="As megalopa", keyed=True, colour=1),
    )
    percent = table.estimate("survival").scaled(100)
    survival = estimate_marks(x, percent, series="survival", label="Survival")
    is_log = needs_log(percent.value)
    panels = (
        Panel("days", axis, Axis("Days", range=(0, None)), days),
        Panel("survival", axis, survival_axis(assumed, is_log), tuple(survival)),
    )
    return Figure(
        stack_panels(panels),
        title=wording.scenario_heading(scenario),
        caption=_with_log_note(
            "(a) Duration and (b) survival of the larvae at each station: means over seasons, "
            "with 95 % intervals.",
            is_log,
        ),
        sample=Sample(round(table.columns["seasons"].sum()), "station-season"),
    )


def _scenarios(table: Table, assumed: bool) -> Figure:
    stations, scenarios = table.columns["station"].tolist(), table.columns["scenario"].tolist()
    seasons = dict(zip(stations, table.columns["seasons"], strict=True))
    axis, groups = dodge("Station", stations, scenarios)
    panels, is_log = [], needs_log(table.columns["survival"])
    for name, y, estimate in (
        ("days", DAYS_AXIS, table.estimate("mean_days")),
        ("survival", survival_axis(assumed, is_log), table.estimate("survival").scaled(100)),
    ):
        marks: list[Mark] = []
        for at, (label, rows, x) in enumerate(groups):
            marks += estimate_marks(
                x, estimate[rows], series="mean", group=label, colour=at, label=label, keyed=True
            )
        panels.append(Panel(name, axis, y, tuple(marks)))
    return Figure(
        stack_panels(panels),
        caption=_with_log_note(
            "(a) Time to settlement and (b) survival of the larvae in each scenario: means over "
            "the same seasons, with 95 % intervals.",
            is_log,
        ),
        sample=Sample(round(sum(seasons.values())), "station-season"),
    )
