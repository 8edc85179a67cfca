"""The table of `schnabel`."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.population import POPULATION_FIELDS
from crabwise.core.recapture.schnabel import VisitCounts
from crabwise.core.stats.estimate import Estimate

VISITS = TableSpec(
    "occasions",
    "Visits",
    (
        Field("occasion", "Visit", "exact"),
        Field("caught", "Caught", "exact"),
        Field("recaptured", "Recaptured", "exact"),
        Field("released", "Released", "exact"),
        Field(
            "at_large",
            "Marks at large",
            "exact",
            help="Marked animals in the population just before the visit.",
        ),
        Field("marked_share", "Marked share", "share"),
        *POPULATION_FIELDS,
    ),
    key=("occasion",),
    caption="Animals caught, recaptured and released on each visit, and the population estimated "
    "from them.",
    report_fields=("occasion", "caught", "recaptured", "released", "at_large", "population"),
)


def visits_table(
    data: SheetData, visits: VisitCounts, population: Estimate[Floats], method_note: str
) -> Table:
    return VISITS.from_columns(
        {
            "occasion": np.arange(1, len(data) + 1),
            **vars(visits),
            "at_large": visits.at_large,
            "marked_share": visits.marked_share,
            "population": population,
        },
        note=f"Each row's population is from the visits up to that one. {method_note}",
        row_ids=data.row_ids,
        extras=data.extras,
    )
