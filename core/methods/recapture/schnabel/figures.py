"""The figures of `schnabel`."""

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Band, Figure, Line, Mark, Panel, Sample
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.population import population_marks
from crabwise.core.recapture.schnabel import VisitCounts
from crabwise.core.stats.estimate import Estimate

TITLES = {
    "marked-share": "Is the population closed?",
    "running-estimate": "Estimate, visit by visit",
}
# The first intervals can be dozens of times wider than the last, and would flatten the rest.
_HEADROOM = 4


def figures(
    visits: VisitCounts, population: Estimate[Floats], method_note: str
) -> dict[str, LazyFigure]:
    return {
        "marked-share": LazyFigure.of(_marked_share, visits, population.at(-1)),
        "running-estimate": LazyFigure.of(_running_estimate, population, method_note),
    }


def _marked_share(visits: VisitCounts, population: Estimate[float]) -> Figure:
    marks: list[Mark] = []
    x = np.array([0, visits.at_large.max()])
    N, low, high = np.nan_to_num([population.value, population.low, population.high])
    if N and low:
        edges = x / (high or np.inf), x / low
        marks.append(Band(x, *edges, series="band", colour=1, label="95 % interval", keyed=True))
    if N:
        marks.append(Line(x, x / N, series="fit", colour=2, label="Closed population", keyed=True))
    rows = np.flatnonzero(visits.caught)
    marks += estimate_marks(
        visits.at_large[rows],
        visits.marked_share[rows],
        series="observed",
        names=[f"Visit {row + 1}" for row in rows],
        label="Visits",
        interval_label="95 % interval of the share",
        keyed=True,
    )
    axes = Axis("Marks at large (animals)", whole=True), Axis("Marked share of the catch")
    caption = (
        "Marked share of each catch, with its exact 95 % interval, against the marks at large. In "
        "a closed population the points follow the line, whose band is the 95 % interval of the "
        "estimate; a bend suggests arrivals, losses or trap-shy animals."
    )
    return Figure(
        (Panel("main", *axes, tuple(marks)),), caption=caption, sample=Sample(len(rows), "visit")
    )


def _running_estimate(population: Estimate[Floats], method_note: str) -> Figure:
    N, high = population.value, population.high
    x = np.arange(1.0, len(N) + 1)
    top = float(max(_HEADROOM * N[-1], 1.1 * np.nanmax([high[-1], *N, 0])))
    is_cut = (high > top).any()
    panel = Panel(
        "main",
        Axis("Visit", range=(0.5, len(x) + 0.5), whole=True),
        Axis("Population (animals)", range=(0, top if is_cut else None)),
        (Line(x, N, series="population", label="Estimate"), *population_marks(x, population)),
    )
    sentences = [
        "Population size from all visits up to each one, with its 95 % interval.",
        method_note,
    ]
    if is_cut:
        sentences.append("The widest intervals run off the top.")
    return Figure((panel,), caption=" ".join(sentences), sample=Sample(len(x), "visit"))
