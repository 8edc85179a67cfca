"""The figure of `petersen`."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Figure, Panel, category_axis
from crabwise.core.analysis.table import Table
from crabwise.core.methods.recapture.population import population_marks

TITLES = {"estimates": "Estimates by sample"}


def estimates_figure(table: Table, method_note: str) -> Figure:
    panel = Panel(
        "main",
        category_axis("Sample", table.columns["sample"].tolist()),
        Axis("Population (animals)", range=(0, None)),
        population_marks(np.arange(len(table), dtype=float), table.estimate("population")),
    )
    return Figure((panel,), caption=f"Population size by sample. {method_note}")
