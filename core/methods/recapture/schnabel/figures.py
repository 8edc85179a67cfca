"""The figures of `schnabel`, drawn from its table of visits."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Band, ErrorBars, Figure, Line, Mark, Panel, Points
from crabwise.core.analysis.table import Table
from crabwise.core.methods.recapture.population import PopulationEstimate, population_marks
from crabwise.core.stats.intervals import binomial_limits

# The first intervals can be dozens of times wider than the last, and would flatten the rest.
_HEADROOM = 4


def marked_share(table: Table, estimate: PopulationEstimate) -> Figure:
    visits = table.columns
    fished = visits["caught"] > 0
    at_large, share = visits["at_large"][fished], visits["marked_share"][fished]
    low, high = binomial_limits(visits["recaptured"][fished], visits["caught"][fished])
    # With no marks at large, the share is nil for certain.
    high = np.where(at_large > 0, high, 0.0)
    names = [f"Visit {number:.0f}" for number in visits["occasion"][fished]]
    marks: list[Mark] = []
    x = np.array([0, visits["at_large"].max()])
    if estimate.population:
        if estimate.low:
            flattest = x / estimate.high if estimate.high else 0 * x
            marks.append(
                Band(x, flattest, x / estimate.low, colour=1, label="95 % interval", keyed=True)
            )
        marks.append(
            Line(x, x / estimate.population, colour=2, label="Closed population", keyed=True)
        )
    marks += [
        ErrorBars(at_large, low, high, label="95 % interval of the share"),
        Points(at_large, share, names, label="Visits", keyed=True),
    ]
    panel = Panel(
        "main",
        Axis("Marks at large (animals)", whole=True),
        Axis("Marked share of the catch"),
        tuple(marks),
    )
    return Figure(
        (panel,),
        caption="The marked share of each catch, with its exact 95 % interval. In a "
        "closed population "
        "the points follow the line; a bend suggests arrivals, losses or trap-shy animals.",
    )


def running_estimate(table: Table, how: str) -> Figure:
    x, population, low, high = (
        table.columns[name] for name in ("occasion", "population", "low", "high")
    )
    marks = [Line(x, population, label="Estimate"), *population_marks(x, population, low, high)]
    top = max(_HEADROOM * population[-1], 1.1 * np.nanmax([high[-1], *population, 0]))
    cut = bool(np.any(high > top))
    axis = Axis("Population (animals)", range=(0, float(top) if cut else None))
    return Figure(
        (Panel("main", Axis("Visit", range=(0.5, len(x) + 0.5), whole=True), axis, tuple(marks)),),
        caption=f"The estimate from all visits up to each one: {how}."
        + (" The widest intervals run off the top." if cut else ""),
    )
