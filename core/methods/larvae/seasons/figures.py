"""Which figures `larvae` has, and how each shows stations and scenarios together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.larvae.coverage import find_candidate_seasons
from crabwise.core.larvae.seasons import LarvalScenario, SeasonSimulation
from crabwise.core.methods.larvae.seasons import (
    season_figures,
    settlement_figures,
    station_figures,
    wording,
)
from crabwise.core.methods.larvae.seasons.all_stations import (
    MOST_OVERLAID,
    Together,
    north_to_south,
)
from crabwise.core.methods.larvae.seasons.figure_parts import Colours, choose_colours
from crabwise.core.methods.larvae.seasons.inputs import Overlay
from crabwise.core.methods.shared.figure_parts import needs_log

TITLES = {
    "years": "Duration and survival by season",
    "hatch-date": "Duration by hatch date",
    "heat-map": "Season × hatch date",
    "stages": "Ages by stage",
    "weekly": "Weekly settlement",
    "later-hatch": "Settlement with a later hatch",
    "stations": "Stations compared",
    "survival": "Survival by station",
    "scenarios": "Scenarios side by side",
    "record": "The record and its gaps",
    "coverage": "How much of each season was observed",
    "seasonal": "Seasonal mean ± SD",
    "map": "Map of the stations",
    "surfaces": "Response surfaces",
    "sweep-survival": "Sweep: survival",
    "sweep-days": "Sweep: duration",
}
_OF_ONE_SCENARIO = (
    *("years", "hatch-date", "heat-map", "stages", "weekly", "stations", "survival", "coverage"),
    *("sweep-survival", "sweep-days"),
)


def figures(
    overlays: Sequence[Overlay],
    by_station: Sequence[Mapping[LarvalScenario, SeasonSimulation]],
    shown: Sequence[LarvalScenario],
    stations_table: Table,
    scenarios_table: Table,
    assumed: bool,
) -> dict[str, LazyFigure]:
    """`by_station` has all of each station's simulations, of which `overlays` are those shown."""
    known = {o[0].station.name: each for o, each in zip(overlays, by_station, strict=True)}
    overlays = north_to_south(overlays, lambda overlay: overlay[0].station)
    names = [overlay[0].station.name for overlay in overlays]
    is_alone = all(len(overlay) == 1 for overlay in overlays)
    colours = {} if is_alone else choose_colours(shown)
    title = wording.scenario_heading(overlays[0][0].scenario) if is_alone else ""
    lines, panels = Together(can_overlay=is_alone, title=title), Together(title=title)
    drawings = {
        "hatch-date": lines.each(season_figures.hatch_date_figure, names, overlays, colours),
        "heat-map": replace(panels, shares_y=True).each(
            season_figures.heat_map_figure, names, overlays
        ),
        "stages": replace(lines, shares_y=True).each(
            season_figures.stages_figure, names, overlays, colours
        ),
        "weekly": panels.each(settlement_figures.weekly_figure, names, overlays, colours, assumed),
        "stations": LazyFigure.of(
            station_figures.stations_figure, overlays, stations_table, colours, assumed
        ),
        "survival": LazyFigure.of(station_figures.survival_figure, overlays, colours, assumed),
    }
    if any(overlay[0].used.sum() > 1 for overlay in overlays):
        drawings["years"] = _years(overlays, lines, colours, assumed)
    comparisons = {
        name: comparison
        for name, overlay in zip(names, overlays, strict=True)
        if (comparison := settlement_figures.compare_hatching(overlay, known[name]))
    }
    if compared := list(comparisons.values()):
        water = wording.scenario_heading(compared[0].as_set[0].scenario) if is_alone else ""
        drawings["later-hatch"] = Together(title=water).each(
            settlement_figures.later_hatch_figure, list(comparisons), compared, colours, assumed
        )
    if len(scenarios_table):
        # While the other figures tell stations apart by colour, this one leaves theirs alone.
        taken = len(names) if is_alone and 1 < len(names) <= MOST_OVERLAID else 0
        drawings["scenarios"] = LazyFigure.of(
            station_figures.scenarios_figure, scenarios_table, names, taken, assumed
        )
    return drawings


def without_scenario(
    drawings: Mapping[str, LazyFigure], scenario: LarvalScenario, has_company: bool
) -> dict[str, LazyFigure]:
    """Only the captions of figures that show the answer's scenario alone may end with its name."""

    def disown(figure: Figure) -> Figure:
        return replace(figure, not_about=(*figure.not_about, wording.describe_scenario(scenario)))

    alone = ("coverage",) if has_company else _OF_ONE_SCENARIO
    return {name: each if name in alone else each.map(disown) for name, each in drawings.items()}


def _years(
    overlays: Sequence[Overlay], lines: Together, colours: Colours, assumed: bool
) -> LazyFigure:
    names = [overlay[0].station.name for overlay in overlays]
    survival = np.array([s.mean(s.cohorts.survival)[s.used].mean() for s, *_ in overlays])
    together = replace(lines, log_panels=("survival",) * needs_log(survival))
    return together.each(season_figures.years_figure, names, overlays, colours, assumed)


def coverage_figures(simulations: Sequence[SeasonSimulation]) -> dict[str, LazyFigure]:
    """Also of stations that the rule leaves without a season."""
    shown = [each for each in simulations if find_candidate_seasons(each).any()]
    if not (shown := north_to_south(shown, lambda each: each.station)):
        return {}
    together = Together(shares_y=True, title=wording.scenario_heading(shown[0].scenario))
    names = [each.station.name for each in shown]
    return {"coverage": together.each(season_figures.coverage_figure, names, shown)}
