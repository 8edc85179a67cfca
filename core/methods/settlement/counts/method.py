"""The declaration of `settlement-counts`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.methods.settlement.counts import figures, tables, wording
from crabwise.core.methods.settlement.counts.inputs import fit_pulses, select_counts
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.methods.settlement.sheets import COUNTS
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[SettlementCountsSettings]) -> Result:
    data, settings = inputs.sheets["counts"], inputs.settings
    selection = select_counts(data, settings)
    omissions = list(wording.omissions(selection))
    if not selection.counts.pulses:
        return Result(" ".join(omissions) or wording.ONLY_CONTROLS, notes=omissions)
    fits = fit_pulses(selection.counts, settings)
    return Result(
        wording.answer(fits, settings.centre),
        tables.values(fits.together),
        [
            *tables.coefficient_tables(fits, settings.centre),
            tables.fits_table(fits),
            tables.correlation_table(data),
            tables.controls_table(data),
        ],
        figures.figures(fits),
        [*omissions, *wording.warnings(fits, selection.has_controls)],
    )


METHOD = Method(
    name="settlement-counts",
    assumptions="Rows are independent, and the variance of a count is in proportion to its mean. "
    "Unless you set the densities yourself, adults and settlers may just like the same places.",
    procedure=wording.procedure,
    references=(references.DONAHUE,),
    compute=compute,
    study=SETTLEMENT_STUDY,
    sheets=(COUNTS,),
    settings_type=SettlementCountsSettings,
    values=(*tables.FIT, *tables.SHAPE),
    tables=(tables.COEFFICIENTS, tables.BY_PULSE, tables.FITS, tables.CORRELATION, tables.CONTROLS),
    figures=figures.TITLES,
    example=Example("Simulated data", {"counts": "simulated-counts.csv"}, {"colonisers": "added"}),
)
