"""Figures of one station's seasons in `larvae`: durations, ages by stage and coverage."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    Bars,
    Figure,
    Guide,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.grids import share_scales
from crabwise.core.larvae.coverage import find_candidate_seasons, find_thin_seasons
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.larvae.summaries import summarize_stages
from crabwise.core.larvae.timing import duration_by_hatch_day
from crabwise.core.methods.larvae.seasons import wording
from crabwise.core.methods.larvae.seasons.coverage_notes import USUAL_PERCENT
from crabwise.core.methods.larvae.seasons.figure_parts import (
    DAYS_AXIS,
    Colours,
    count_seasons,
    scenario_style,
    survival_axis,
    title_of,
    with_log_note,
    with_seasons_note,
)
from crabwise.core.methods.larvae.seasons.inputs import Overlay
from crabwise.core.methods.shared.figure_parts import needs_log
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import mean_and_sd, plus_minus_sd

_SEASON_AXIS, _HATCH_AXIS = Axis("Season", whole=True), Axis("Hatch date", "season")
_THIN = f"Open points are seasons with under {USUAL_PERCENT} % of their temperatures observed."


def years_figure(overlay: Overlay, colours: Colours, assumed: bool) -> Figure:
    days: list[Mark] = []
    survival: list[Mark] = []
    # The current scenario comes first, and is drawn on top.
    for at, simulation in reversed(list(enumerate(overlay))):
        used, ages = simulation.used, simulation.days
        style = scenario_style(simulation.scenario, colours, "mean")
        x, thin = np.where(used, simulation.years, np.nan), find_thin_seasons(simulation)
        if at == 0:
            ends = np.where(used, [simulation.min(ages), simulation.max(ages)], np.nan)
            band = Band(x, *ends, **style)
            days.insert(0, replace(band, series="range", label="Shortest to longest"))
        for marks, values in ((days, ages), (survival, 100 * simulation.cohorts.survival)):
            y, small = np.where(used, simulation.mean(values), np.nan), len(x) > 40
            filled = np.where(thin, np.nan, y)
            marks.append(Line(x, y, **style))
            marks.append(Points(x, filled, small=small, keyed=len(overlay) > 1, **style))
            if thin.any():
                marks.append(Points(x[thin], y[thin], hollow=True, **style))
    means = [mark.y[np.isfinite(mark.y)] for mark in survival if isinstance(mark, Line)]
    is_log = needs_log(np.array([each.mean() for each in means if len(each)]))
    panels = (
        Panel("days", _SEASON_AXIS, DAYS_AXIS, tuple(days)),
        Panel("survival", _SEASON_AXIS, survival_axis(assumed, is_log), tuple(survival)),
    )
    caption = (
        "(a) Mean time from hatching to settlement in each season, shaded from its quickest "
        "cohort to its slowest, and (b) the share of the larvae that settle."
    )
    if any(find_thin_seasons(each).any() for each in overlay):
        caption = f"{caption} {_THIN}"
    return Figure(
        stack_panels(panels),
        title=title_of(overlay),
        caption=with_log_note(caption, is_log),
        sample=count_seasons(overlay[0]),
    )


def hatch_date_figure(overlay: Overlay, colours: Colours) -> Figure:
    marks: list[Mark] = []
    for simulation in reversed(overlay):
        x, durations = duration_by_hatch_day(simulation)
        days = plus_minus_sd(*mean_and_sd(durations, 0))
        style = scenario_style(simulation.scenario, colours, "mean")
        style["keyed"] = len(overlay) > 1
        band, line = estimate_marks(x, days, "curve", interval_label="± SD", **style)
        marks = [band, *marks, line if len(x) > 1 else Points(x, days.value, **style)]
    return Figure(
        (Panel("main", _HATCH_AXIS, DAYS_AXIS, tuple(marks)),),
        title=title_of(overlay),
        caption=with_seasons_note(
            "Time from hatching to settlement, by hatch date: mean (line) ± SD (band) over the "
            "seasons.",
            [overlay],
        ),
        sample=count_seasons(overlay[0]),
    )


def heat_map_figure(overlay: Overlay) -> Figure:
    """A panel for each scenario."""
    panels, is_grid = tuple(map(_heat_map_panel, overlay)), len(overlay) > 1
    if is_grid:
        labels = [wording.scenario_label(each.scenario) for each in overlay]
        names = ["main", *(f"main/{label}" for label in labels[1:])]
        named = zip(panels, names, labels, strict=True)
        panels = share_scales([replace(panel, name=n, title=label) for panel, n, label in named])
    return Figure(
        panels,
        min(len(panels), 3),
        title=title_of(overlay),
        caption="Time from hatching to settlement, by hatch date and season. Skipped seasons are "
        "blank.",
        sample=count_seasons(overlay[0]),
        is_grid=is_grid,
    )


def _heat_map_panel(simulation: SeasonSimulation) -> Panel:
    x, durations = duration_by_hatch_day(simulation)
    years = simulation.years[simulation.used]
    cells = np.full((years[-1] - years[0] + 1, len(x)), np.nan)
    cells[years - years[0]] = durations
    edges = ((x[0] - 0.5, x[-1] + 0.5), (years[0] - 0.5, years[-1] + 0.5))
    image = Image(cells, *edges, vivid=True, series="duration", label=DAYS_AXIS.label)
    return Panel("main", _HATCH_AXIS, _SEASON_AXIS, (image,), colour_bar=DAYS_AXIS.label)


def stages_figure(overlay: Overlay, colours: Colours) -> Figure:
    names = wording.name_stages(overlay[0].biology, short=True)
    x, marks = np.arange(float(len(names))), list[Mark]()
    for simulation in overlay:
        ages = Estimate.stack(stage.age for stage in summarize_stages(simulation))
        style = scenario_style(simulation.scenario, colours, "age")
        marks.append(Line(x, ages.value, **style))
        marks += estimate_marks(x, ages, keyed=len(overlay) > 1, **style)
    axes = category_axis("Stage", names), Axis("Age at its end (days)", range=(0, None))
    return Figure(
        (Panel("main", *axes, tuple(marks)),),
        title=title_of(overlay),
        caption=with_seasons_note(
            "Age at the end of each zoeal stage (Z) and of the megalopa (M): means over seasons, "
            "with 95 % intervals.",
            [overlay],
        ),
        sample=count_seasons(overlay[0]),
    )


def coverage_figure(simulation: SeasonSimulation) -> Figure:
    seasons, needed = find_candidate_seasons(simulation), simulation.schedule.window.least_coverage
    x, used = simulation.years[seasons].astype(float), simulation.used[seasons]
    observed = 100 * simulation.coverage()[seasons]
    bridged = 100 * (1 - simulation.long_gap_share()[seasons])
    style: dict[str, Any] = {"width": 0.9, "keyed": True}
    marks = (
        Bars(x, observed, series="observed", label="Observed", **style),
        Bars(x, bridged, base=observed, pale=True, series="short_gap", label="Short gaps", **style),
        Guide("y", 100 * needed, series="rule", label="The rule", colour=INK),
        Points(
            *(x[used], np.full(used.sum(), 108.0)),
            small=True,
            series="used",
            label="Season used",
            colour=INK,
            keyed=True,
        ),
    )
    y = Axis("Days of the season (%)", range=(0, 116))
    return Figure(
        (Panel("main", _SEASON_AXIS, y, marks),),
        title=title_of([simulation]),
        caption="The share of each season's temperatures that was observed, and that was "
        "interpolated across short gaps. The rest lies in long gaps. A season is used if it "
        f"reaches the line, at {100 * needed:g} % observed.",
        sample=Sample(len(x), "season"),
    )
