"""The figures of `petersen`."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Bars, Figure, Panel, category_axis
from crabwise.core.analysis.table import Table
from crabwise.core.common.array_cache import cache_by_array
from crabwise.core.common.arrays import Array
from crabwise.core.methods.recapture.population import population_marks

TITLES = {"estimates": "Estimates by sample"}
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
    return Figure((panel,), caption=f"Population size by sample. {method_note}")


def counts_figure(table: Table) -> Figure:
    """In place of the estimates, where the data support none."""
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
    return Figure((Panel("main", *axes, bars),), caption=caption)
