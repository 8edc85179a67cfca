"""The table of `depletion`."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.methods.recapture.depletion.sheets import COUNTS
from crabwise.core.recapture.depletion import RemovalPasses

PASSES = TableSpec(
    "passes",
    "Passes",
    (
        Field("pass", "Pass", "exact"),
        Field("catch", "Catch", "exact"),
        Field("effort", "Effort", "measure"),
        Field("catch_per_effort", "Catch per effort"),
        Field("removed_before", "Removed before", "animals"),
        Field("effort_before", "Effort before", "animals"),
    ),
    key=("pass",),
    caption="Catch and effort on each pass, and the totals of each before that pass.",
    report_fields=(
        "pass",
        "catch",
        "effort",
        "catch_per_effort",
        "removed_before",
        "effort_before",
    ),
)


def passes_table(data: SheetData, passes: RemovalPasses, method_note: str) -> Table:
    columns = {
        "pass": np.arange(1, len(passes.catch) + 1),
        "catch": passes.catch,
        "effort": passes.effort,
        "catch_per_effort": passes.catch_per_effort,
        "removed_before": passes.removed_before,
        "effort_before": passes.effort_before,
    }
    if data.layout == COUNTS.name:
        return PASSES.from_columns(
            columns, note=method_note, row_ids=data.row_ids, extras=data.extras
        )
    return PASSES.from_columns(columns, note=method_note)
