"""Figures of what comes out of `larvae`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    Bars,
    ErrorBars,
    Figure,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
    dodge,
    stack_panels,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats
from crabwise.core.common.dates import day_of_year
from crabwise.core.methods.larvae.seasons.simulation import Seasons
from crabwise.core.methods.larvae.seasons.sweep import Sweep
from crabwise.core.stats.intervals import mean_and_sd

_DAYS = "Days to settle"
# When upwelling starts off western North America, roughly (Strub and others 1987).
_SPRING_TRANSITION = (day_of_year("03-22"), day_of_year("04-15"))


def _survival(assumed: bool) -> str:
    return "Survival, assumed (%)" if assumed else "Survival (%)"


def _title(seasons: Seasons) -> str:
    return seasons.station.name + f": {seasons.scenario.words}" * any(seasons.scenario)


def _key(scenarios: Sequence[Seasons], at: int) -> dict[str, Any]:
    return {"label": scenarios[at].scenario.label, "keyed": len(scenarios) > 1, "colour": at}


def _heading(scenarios: Sequence[Seasons]) -> str:
    return scenarios[0].station.name if len(scenarios) > 1 else _title(scenarios[0])


def years(scenarios: Sequence[Seasons], assumed: bool) -> Figure:
    """The first scenario is the current one, and is drawn on top."""
    days: list[Mark] = []
    survival: list[Mark] = []
    for at, seasons in reversed(list(enumerate(scenarios))):
        x, key = np.where(seasons.used, seasons.years, np.nan), _key(scenarios, at)
        shown = np.where(seasons.used, 1, np.nan)
        if at == 0:
            ends = (shown * seasons.least(seasons.days), shown * seasons.most(seasons.days))
            days.insert(0, Band(x, *ends, label="Shortest to longest"))
        for marks, values in ((days, seasons.days), (survival, 100 * seasons.cohorts.survival)):
            y = shown * seasons.mean(values)
            marks.append(Line(x, y, label=key["label"], colour=at))
            marks.append(Points(x, y, small=len(x) > 40, **key))
    axis = Axis("Season", whole=True)
    panels = (
        Panel("days", axis, Axis(_DAYS), tuple(days)),
        Panel("survival", axis, Axis(_survival(assumed), range=(0, None)), tuple(survival)),
    )
    return Figure(
        stack_panels(panels),
        title=_heading(scenarios),
        caption="Each season's mean time from hatching to settlement, shaded from its quickest "
        "cohort to its slowest, and the share of larvae that settle.",
    )


def _days_by_hatch_date(seasons: Seasons) -> tuple[Floats, int]:
    """A row for each season used and a column for each hatch day, and the first column's day."""
    hatching, own = seasons.hatching, seasons.counted
    # Days since 1 January, counted on from the window's start so that leap years line up.
    opens = (seasons.hatched - seasons.new_year)[hatching.starts].min()
    day = (np.arange(len(hatching.day)) - hatching.starts[hatching.season] + int(opens))[own]
    row, first = (seasons.used.cumsum() - 1)[hatching.season[own]], int(day.min())
    grid = np.full((row.max() + 1, day.max() - first + 1), np.nan)
    grid[row, day - first] = seasons.days[own]
    # Only leap years have the window's last column.
    return grid[:, : np.bincount(hatching.season)[seasons.used].min()], first


def by_hatch_date(scenarios: Sequence[Seasons]) -> Figure:
    marks: list[Mark] = []
    for at, seasons in reversed(list(enumerate(scenarios))):
        grid, first = _days_by_hatch_date(seasons)
        x, (mean, sd) = first + np.arange(float(grid.shape[1])), mean_and_sd(grid, 0)
        marks.insert(0, Band(x, mean - sd, mean + sd, label="± SD", colour=at))
        marks.append((Line if len(x) > 1 else Points)(x, mean, **_key(scenarios, at)))
    return Figure(
        (Panel("main", Axis("Hatch date", "season"), Axis(_DAYS), tuple(marks)),),
        title=_heading(scenarios),
        caption="The time from hatching to settlement, by hatch date: mean ± SD over the seasons.",
    )


def heat_map(seasons: Seasons) -> Figure:
    grid, first = _days_by_hatch_date(seasons)
    used = seasons.years[seasons.used]
    every = np.full((used[-1] - used[0] + 1, grid.shape[1]), np.nan)
    every[used - used[0]] = grid
    edges = ((first - 0.5, first + grid.shape[1] - 0.5), (used[0] - 0.5, used[-1] + 0.5))
    image = Image(every, *edges, vivid=True, label=_DAYS)
    axes = (Axis("Hatch date", "season"), Axis("Season", whole=True))
    return Figure(
        (Panel("main", *axes, (image,), colour_bar=_DAYS),),
        title=_title(seasons),
        caption="Every cohort's time from hatching to settlement. Skipped seasons are blank.",
    )


def weekly(seasons: Seasons, assumed: bool) -> Figure:
    own = seasons.counted
    week = ((seasons.settled - seasons.new_year)[own] // 7).astype(np.int64)
    season = seasons.hatching.season[own]
    row, x = (seasons.used.cumsum() - 1)[season], 7.0 * np.arange(week.min(), week.max() + 1) + 3
    share = 100 * seasons.weight[own] / seasons.total(seasons.weight)[season]
    panels = []
    for name, title, survival in (
        ("without", "Without natural mortality", seasons.cohorts.survival_without_d2),
        ("with", "With natural mortality", seasons.cohorts.survival),
    ):
        grid = np.zeros((row.max() + 1, len(x)))
        np.add.at(grid, (row, week - week.min()), share * survival[own])
        mean, sd = mean_and_sd(grid, 0)
        top = 1.05 * (float(np.nanmax([mean, mean + sd])) or 1.0)
        marks: list[Mark] = [
            Band(
                spring,
                np.zeros(2),
                np.full(2, top),
                colour=1,
                label="Spring transition",
                keyed=True,
            )
            for spring in np.add.outer([0.0, 365.0], _SPRING_TRANSITION)
            if x[0] - 60 < spring[1] and spring[0] < x[-1] + 60
        ]
        marks.append(Bars(x, mean, 6.0, label="Mean"))
        marks.append(ErrorBars(x, np.maximum(mean - sd, 0), mean + sd, colour=INK, label="± SD"))
        y = Axis("% of hatched" + ", assumed" * assumed, range=(0, top))
        panels.append(Panel(name, Axis("Week of settlement", "season"), y, tuple(marks), title))
    return Figure(
        stack_panels(panels),
        title=_title(seasons),
        caption="The share of a season's larvae that settle in each week: mean ± SD over seasons. "
        "The spring transition to upwelling is the usual one off western North America.",
    )


def _estimates(table: Table, name: str, x: Floats, rows: Any, **key: Any) -> list[Mark]:
    scale = 100 if name == "survival" else 1
    mean, low, high = (scale * table.columns[name + end][rows] for end in ("", "_low", "_high"))
    interval = ErrorBars(x, low, high, label="95 % interval", colour=key.get("colour", 0))
    return [interval, Points(x, mean, **key)]


def stations(table: Table, scenario: str, assumed: bool) -> Figure:
    x, every = np.arange(float(len(table))), slice(None)
    axis = category_axis("Station", table.columns["station"].tolist())
    days = [
        *_estimates(table, "mean_days", x, every, label="Whole larval period", keyed=True),
        *_estimates(table, "megalopa_days", x, every, label="As megalopa", keyed=True, colour=1),
    ]
    survival = _estimates(table, "survival", x, every, label="Survival")
    panels = (
        Panel("days", axis, Axis("Days", range=(0, None)), tuple(days)),
        Panel("survival", axis, Axis(_survival(assumed), range=(0, None)), tuple(survival)),
    )
    return Figure(
        stack_panels(panels),
        title=scenario,
        caption="Duration and survival at each station: means over seasons, with 95 % intervals.",
    )


def scenarios_side_by_side(table: Table, assumed: bool) -> Figure:
    axis, series = dodge("Station", *(table.columns[n].tolist() for n in ("station", "scenario")))
    marks: Mapping[str, list[Mark]] = {"mean_days": [], "survival": []}
    for at, (label, rows, x) in enumerate(series):
        for name, own in marks.items():
            own += _estimates(table, name, x, rows, label=label, keyed=True, colour=at)
    survival = Axis(_survival(assumed), range=(0, None))
    panels = (
        Panel("days", axis, Axis(_DAYS), tuple(marks["mean_days"])),
        Panel("survival", axis, survival, tuple(marks["survival"])),
    )
    return Figure(
        stack_panels(panels),
        caption="Each scenario's means over the same seasons, with 95 % intervals.",
    )


def sweep_map(station: int, sweep: Sweep, of_survival: bool, assumed: bool) -> Figure:
    x_edges, y_edges = (
        (float(steps[0] - half), float(steps[-1] + half))
        for steps in (sweep.shifts, sweep.warmings)
        for half in [np.diff(steps[:2]).sum() / 2 or 0.5]
    )
    label = _survival(assumed) if of_survival else _DAYS
    cells = 100 * sweep.cells[1, station] if of_survival else sweep.cells[0, station]
    image = Image(cells, x_edges, y_edges, vivid=True, label=label)
    axes = (Axis("Later hatch (days)"), Axis("Warming (°C)"))
    return Figure(
        (Panel("main", *axes, (image,), colour_bar=label),),
        title=sweep.stations[station],
        caption="The mean over the seasons, for each warming and shift of the hatching window.",
    )
