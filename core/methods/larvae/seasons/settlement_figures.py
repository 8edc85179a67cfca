"""Figures of one station's settlement by week in `larvae`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Annotation,
    Axis,
    Band,
    Figure,
    Line,
    Mark,
    Panel,
    Sample,
    stack_panels,
)
from crabwise.core.analysis.grids import share_scales
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.dates import day_of_year
from crabwise.core.larvae.seasons import LarvalScenario, SeasonSimulation
from crabwise.core.larvae.summaries import find_common_seasons
from crabwise.core.larvae.timing import weekly_settlement
from crabwise.core.methods.larvae.seasons import wording
from crabwise.core.methods.larvae.seasons.figure_parts import (
    Colours,
    count_seasons,
    scenario_style,
    title_of,
    with_seasons_note,
)
from crabwise.core.methods.larvae.seasons.inputs import LATER_HATCH, Overlay
from crabwise.core.methods.larvae.wording import format_survival
from crabwise.core.stats.estimate import Estimate

# When upwelling starts off western North America, roughly (Strub and others 1987).
_SPRING_TRANSITION = (day_of_year("03-22"), day_of_year("04-15"))
_SPRING = "The band is the usual spring transition to upwelling off western North America."
_WEEK_AXIS = Axis("Week of settlement", "season")
# Each week's middle day, and the percentage of the hatched larvae that settle in it.
_Weeks = tuple[Floats, Estimate[Floats]]


@dataclass(frozen=True, eq=False)
class HatchComparison:
    """A station's scenarios with the hatching window as it is set, and moved."""

    as_set: Overlay
    moved: Overlay
    # Those that all of them can use.
    seasons: Mask


def compare_hatching(
    overlay: Overlay, known: Mapping[LarvalScenario, SeasonSimulation]
) -> HatchComparison | None:
    """Moved as in the first scenario that moves it, or by a month. None without a whole season."""
    shift = next(filter(None, (each.scenario.hatch_shift for each in overlay)), LATER_HATCH)
    waters = dict.fromkeys(replace(each.scenario, hatch_shift=0) for each in overlay)
    as_set, moved = (
        [known.get(each) or overlay[0].with_scenario(each) for each in scenarios]
        for scenarios in (waters, [replace(water, hatch_shift=shift) for water in waters])
    )
    # As in the table of scenarios, so that the two agree.
    seasons = find_common_seasons([*known.values(), *as_set, *moved])
    seasons &= np.all([each.complete for each in (*as_set, *moved)], axis=0)
    return HatchComparison(as_set, moved, seasons) if seasons.any() else None


def weekly_figure(overlay: Overlay, colours: Colours, assumed: bool) -> Figure:
    panels = []
    for name, title, survivals in (
        ("without", "Without natural mortality", [s.cohorts.survival_without_d2 for s in overlay]),
        ("with", "With natural mortality", [s.cohorts.survival for s in overlay]),
    ):
        weeks = [_settle(s, each, s.used) for s, each in zip(overlay, survivals, strict=True)]
        top = 1.05 * _find_highest(weeks, with_sd=len(overlay) == 1)
        marks = (*_spring_bands(weeks, top, len(overlay)), *_weekly_marks(weeks, overlay, colours))
        panels.append(Panel(name, _WEEK_AXIS, _share_axis(top, assumed), marks, title))
    caption = (
        f"The share of a season's larvae that settle in each week: {_describe_means(overlay)}."
    )
    return Figure(
        stack_panels(panels),
        title=title_of(overlay),
        caption=with_seasons_note(f"{caption} {_SPRING}", [overlay]),
        sample=count_seasons(overlay[0]),
    )


def later_hatch_figure(comparison: HatchComparison, colours: Colours, assumed: bool) -> Figure:
    as_set, seasons = comparison.as_set, comparison.seasons
    sides = {"as_set": as_set, "moved": comparison.moved}
    weeks = {
        n: [_settle(s, s.cohorts.survival, seasons) for s in side] for n, side in sides.items()
    }
    both = [*weeks["as_set"], *weeks["moved"]]
    top, panels = 1.3 * _find_highest(both, with_sd=len(as_set) == 1), []
    for name, side in sides.items():
        marks = [*_spring_bands(both, top, len(side)), *_weekly_marks(weeks[name], as_set, colours)]
        if len(side) == 1:
            total = f"In all, {format_survival(weeks[name][0][1].value.sum() / 100)}"
            marks.append(Annotation(total, 0.98, series="total", label="In all", colour=INK))
        shift = LarvalScenario(hatch_shift=side[0].scenario.hatch_shift)
        title = wording.scenario_heading(shift) or "Hatch as set"
        panels.append(Panel(name, _WEEK_AXIS, _share_axis(top, assumed), tuple(marks), title))
    return Figure(
        stack_panels(share_scales(panels)),
        title=title_of(as_set),
        caption="The share of a season's larvae that settle in each week, with natural mortality, "
        f"for two hatching windows in the same seasons: {_describe_means(as_set)}. {_SPRING}",
        sample=Sample(int(seasons.sum()), "season"),
    )


def _settle(simulation: SeasonSimulation, survival: Floats, seasons: Mask) -> _Weeks:
    x, share = weekly_settlement(simulation, survival, seasons)
    return x, share.scaled(100)


def _describe_means(overlay: Overlay) -> str:
    return "mean ± SD over seasons" if len(overlay) == 1 else "means over seasons"


def _share_axis(top: float, assumed: bool) -> Axis:
    return Axis("% of hatched, assumed" if assumed else "% of hatched", range=(0, top))


def _find_highest(weeks: Sequence[_Weeks], with_sd: bool) -> float:
    ends = [each for _, s in weeks for each in ((s.value, s.high) if with_sd else (s.value,))]
    return float(np.nanmax(np.concatenate(ends))) or 1.0


def _spring_bands(weeks: Sequence[_Weeks], top: float, scenarios: int) -> list[Mark]:
    first, last = min(x[0] for x, _ in weeks), max(x[-1] for x, _ in weeks)
    # Among scenarios, a colour would seem to be one of theirs.
    style: dict[str, Any] = {"colour": 1} if scenarios == 1 else {"colour": INK, "rgb": "#999999"}
    edges = np.zeros(2), np.full(2, top)
    return [
        Band(spring, *edges, series="spring", label="Spring transition", keyed=True, **style)
        for spring in np.add.outer([0.0, 365.0], _SPRING_TRANSITION)
        if first - 60 < spring[1] and spring[0] < last + 60
    ]


def _weekly_marks(weeks: Sequence[_Weeks], overlay: Overlay, colours: Colours) -> Sequence[Mark]:
    """Bars for one scenario. Several would hide each other, so they are lines down to zero."""
    if len(weeks) == 1:
        return estimate_marks(*weeks[0], "bars", series="settlement", width=6.0, label="Mean")
    return [
        Line(
            np.concatenate([x[:1] - 7, x, x[-1:] + 7]),
            np.pad(share.value, 1),
            keyed=True,
            **scenario_style(simulation.scenario, colours, "settlement"),
        )
        for simulation, (x, share) in zip(overlay, weeks, strict=True)
    ]
