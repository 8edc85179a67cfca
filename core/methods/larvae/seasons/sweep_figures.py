"""The maps of a sweep in `larvae`."""

from crabwise.core.analysis.figure import Axis, Figure, Image, Panel
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.larvae.sweep import ScenarioSweep
from crabwise.core.methods.larvae.seasons.figures import DAYS_AXIS, survival_axis


def sweep_figures(sweep: ScenarioSweep, assumed: bool) -> dict[str, LazyFigure]:
    def maps(cells: Floats, axis: Axis) -> LazyFigure:
        return LazyFigure.each(
            _sweep_map, sweep.stations, range(len(cells)), sweep, cells, axis.label
        )

    return {
        "sweep-survival": maps(100 * sweep.survival, survival_axis(assumed)),
        "sweep-days": maps(sweep.mean_days, DAYS_AXIS),
    }


def _cell_edges(steps: Floats) -> tuple[float, float]:
    half = (steps[1] - steps[0]) / 2 if len(steps) > 1 else 0.5
    return float(steps[0] - half), float(steps[-1] + half)


def _sweep_map(station: int, sweep: ScenarioSweep, cells: Floats, label: str) -> Figure:
    edges = _cell_edges(sweep.shifts), _cell_edges(sweep.warmings)
    image = Image(cells[station], *edges, vivid=True, series="mean", label=label)
    axes = (Axis("Later hatch (days)"), Axis("Warming (°C)"))
    return Figure(
        (Panel("main", *axes, (image,), colour_bar=label),),
        title=sweep.stations[station],
        caption="The mean over the seasons, for each warming and shift of the hatching window.",
    )
