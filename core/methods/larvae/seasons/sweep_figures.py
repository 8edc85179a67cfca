"""The maps of a sweep in `larvae`."""

import numpy as np

from crabwise.core.analysis.figure import Axis, ColourScale, Figure, Image, Panel
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.larvae.sweep import ScenarioSweep
from crabwise.core.methods.larvae.seasons.all_stations import Together
from crabwise.core.methods.larvae.seasons.figure_parts import DAYS_AXIS, survival_axis
from crabwise.core.methods.shared.contour_marks import labelled_contours
from crabwise.core.methods.shared.figure_parts import needs_log


def sweep_figures(sweep: ScenarioSweep, assumed: bool) -> dict[str, LazyFigure]:
    def maps(cells: Floats, axis: Axis) -> LazyFigure:
        return Together(shares_y=True).each(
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
    values, is_done = cells[station], not np.isnan(cells[station]).any()
    scale = ColourScale(is_log=needs_log(cells))
    # Pale under its contours, once it has no gaps.
    image = Image(values, *edges, vivid=not is_done, colour_scale=scale, series="mean", label=label)
    marks = (image, *(labelled_contours(image) if is_done else ()))
    axes = (Axis("Later hatch (days)"), Axis("Warming (°C)"))
    return Figure(
        (Panel("main", *axes, marks, colour_bar=label),),
        title=sweep.stations[station],
        caption=f"{label}: the mean over the seasons, for each warming and shift of the hatching "
        "window.",
    )
