"""The figures of `petersen`."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Bars, Figure, Panel, Sample, category_axis
from crabwise.core.analysis.table import Table
from crabwise.core.common.array_cache import cache_by_array
from crabwise.core.common.arrays import Array
from crabwise.core.methods.recapture.population import population_marks

TITLES = {"estimates": "Estimates by sample", "counts": "Marked, caught and recaptured"}
COUNTS = {"marked": "Marked", "caught": "Caught later", "recaptured": "Recaptured"}


@cache_by_array
def _sample_axis(names: Array) -> Axis:
    return category_axis("Sample", names.tolist())


def estimates_figure(table: Table, method_note: str) -> Figure:
    panel = Panel(
        "main",
        _sample_axis(table.columns["sample"]),
        Axis("Population (animals)", range=(0, None)),
        population_marks(np.arange(len(table), dtype=float), table.estimate("population")),
    )
    caption = f"Population size from each sample (points) and its interval (bars). {method_note}"
    recaptures = Sample(round(table.columns["recaptured"].sum()), "recapture")
    return Figure((panel,), caption=caption, sample=recaptures)


def counts_figure(table: Table) -> Figure:
    x, width = np.arange(len(table), dtype=float), 0.8 / len(COUNTS)
    bars = tuple(
        Bars(
            x + (at - 1) * width,
            table.columns[name],
            width,
            series=name,
            colour=at,
            label=label,
            keyed=True,
        )
        for at, (name, label) in enumerate(COUNTS.items())
    )
    axes = (
        _sample_axis(table.columns["sample"]),
        Axis("Animals", range=(0, None), whole=True),
    )
    caption = "The animals marked, those caught later, and how many of those had a mark."
    return Figure(
        (Panel("main", *axes, bars),), caption=caption, sample=Sample(len(table), "sample")
    )
