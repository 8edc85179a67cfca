"""The table of `petersen`."""

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.petersen.inputs import sample_labels
from crabwise.core.methods.recapture.population import POPULATION, POPULATION_FIELDS
from crabwise.core.stats.estimate import Estimate

ESTIMATES = TableSpec(
    "estimates",
    "Estimates",
    (
        Field("sample", "Sample", "text"),
        *POPULATION_FIELDS,
        standard_error(POPULATION, "se", "Standard error"),
        Field("marked", "Marked", "exact"),
        Field("caught", "Caught", "exact"),
        Field("recaptured", "Recaptured", "exact"),
    ),
    key=("sample",),
    caption="Animals marked, caught later and recaptured, and the population estimated from them.",
    report_fields=("sample", "marked", "caught", "recaptured", "population"),
)


def estimates_table(samples: SheetData, population: Estimate[Floats], method_note: str) -> Table:
    return ESTIMATES.from_columns(
        {**samples.columns, "sample": sample_labels(samples), "population": population},
        note=f"Numbers of animals. {method_note}",
        row_ids=samples.row_ids,
        extras=samples.extras,
    )
