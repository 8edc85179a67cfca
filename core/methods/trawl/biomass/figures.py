"""The figures of `biomass` that are not maps."""

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Mark,
    Panel,
    Points,
    axis_for_labels,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats


def history(surveys: Table) -> Figure:
    columns, marks = surveys.columns, list[Mark]()
    axis, x = axis_for_labels("Survey", [name or "This one" for name in columns["survey"]])
    reported = columns["source"] == "a report"
    for series, (label, own) in enumerate((("From the hauls", ~reported), ("Reported", reported))):
        if own.any():
            low, high, biomass = (columns[name][own] for name in ("low_t", "high_t", "biomass_t"))
            marks.append(ErrorBars(x[own], low, high, colour=series, label="95 % interval"))
            marks.append(Points(x[own], biomass, colour=series, label=label, keyed=reported.any()))
    return Figure(
        (Panel("main", axis, Axis("Biomass (t)", range=(0, None)), tuple(marks)),),
        caption="Each survey's biomass, with its 95 % interval.",
    )


def densities(values: Floats, title: str) -> Figure:
    top = float(values.max()) or 1.0
    counts, edges = np.histogram(values, min(int(2 * len(values) ** 0.5) + 1, 40), (0, top))
    bars = Bars((edges[1:] + edges[:-1]) / 2, counts * 1.0, float(edges[1]), label="Hauls")
    return Figure(
        (Panel("main", Axis("Density (t/km²)"), Axis("Hauls", whole=True), (bars,)),),
        title=title,
        caption="The densities of the hauls in the mean. A long tail calls for a lopsided "
        "interval.",
    )
