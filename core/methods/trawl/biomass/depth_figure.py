"""The figure of each haul's density against its depth."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points, Sample
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.text import format_exact
from crabwise.core.methods.shared.maps import MANY_HAULS, zero_marks
from crabwise.core.methods.trawl.biomass.tables import DENSITY
from crabwise.core.methods.trawl.figures import ALL_SURVEYS
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.stats.bins import bin_index
from crabwise.core.stats.descriptive import histogram_width
from crabwise.core.stats.groups import group_means

_FEWEST_FOR_MEANS = 15


def depth_figures(series: SurveySeries, density: Floats) -> LazyFigure | None:
    """For all the surveys together and for each. Hauls placed at the edge are no sample."""
    known = np.isfinite(series.hauls["depth_m"] + density) & ~series.catches.hauls.is_edge
    hauls = {s.name: s.rows[known[s.rows]] for s in series.surveys[::-1] if known[s.rows].any()}
    if not hauls:
        return None
    width = max(histogram_width(series.hauls["depth_m"][rows]) for rows in hauls.values())
    if len(hauls) > 1:
        hauls = {ALL_SURVEYS: np.flatnonzero(known), **hauls}
    names = [name or "No survey" for name in hauls]
    drawing = LazyFigure.each(_draw, names, list(hauls.items()), series, density, width)
    return replace(drawing, pooled=ALL_SURVEYS)


def _draw(subject: tuple[str, Ints], series: SurveySeries, density: Floats, width: float) -> Figure:
    title, rows = subject
    x, y, is_crowded = series.hauls["depth_m"][rows], density[rows], len(rows) > MANY_HAULS
    names = [f"Haul {name}" for name in series.hauls.names("haul")[rows][y > 0]]
    marks: list[Mark] = [
        *zero_marks(np.column_stack([x, y])[y == 0], "zero", "Zero", is_crowded),
        Points(
            x[y > 0], y[y > 0], names, small=is_crowded, series="hauls", label="Catch", keyed=True
        ),
    ]
    caption = "Density at each random haul against its depth."
    if len(rows) >= _FEWEST_FOR_MEANS and np.ptp(x):
        bands, band = np.unique(bin_index(x, width), return_inverse=True)
        ends = (bands[:, None] + [0, 1, np.nan]).ravel() * width
        means = np.repeat(group_means(band, y), 3)
        marks.append(Line(ends, means, series="mean", colour=INK, label="Mean", keyed=True))
        caption += f" Lines are means, zeros included, in bands of {format_exact(width)} m."
    panel = Panel("main", Axis("Depth (m)"), Axis(DENSITY.header, range=(0, None)), tuple(marks))
    return Figure((panel,), title=title, caption=caption, sample=Sample(len(rows), "haul"))
