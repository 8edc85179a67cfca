"""The declaration of `settlement-counts`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.settlement.counts import figures, notes, prose, tables, wording
from crabwise.core.methods.settlement.counts.estimates import key_estimates
from crabwise.core.methods.settlement.counts.inputs import fit_pulses, select_counts
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.methods.settlement.sheets import COUNTS
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[SettlementCountsSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["counts"], inputs.settings
    selection = select_counts(data, settings)
    yield Progress()
    fits = (yield from fit_pulses(selection.counts, settings)) if selection.counts.pulses else None
    yield Progress(1)
    drawn, found = (
        figures.figures(selection.every_pulse, fits),
        notes.notes(data, selection, fits, settings),
    )
    subject = list(wording.subject(data, settings, selection.counts.pulses))
    if fits is None:
        return Result("", figures=drawn, notes=found, subject=subject)
    filled = [
        *tables.coefficient_tables(fits, settings.centre),
        tables.fits_table(fits),
        tables.correlation_table(data),
        tables.controls_table(data),
    ]
    tests = tables.BY_PULSE if fits.tested_pulses else tables.COEFFICIENTS
    return Result(
        wording.answer(fits),
        tables.values(fits.together),
        filled,
        drawn,
        found,
        key_estimates(fits),
        subject,
        main_table="fits",
        # The caution sends the reader there.
        further_report_tables=[tests.name] * any(n.kind == notes.ON_BOUNDARY for n in found),
        procedure=partial(prose.describe_procedure, selection, fits, filled, settings),
    )


METHOD = Method(
    name="settlement-counts",
    assumptions="Rows are independent; plots that are counted again in each pulse may not be. "
    "Unless you set the densities yourself, adults and settlers may just like the same places.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.DONAHUE,),
    compute=compute,
    study=SETTLEMENT_STUDY,
    sheets=(COUNTS,),
    settings_type=SettlementCountsSettings,
    common_settings=("link", "degree", "colonisers"),
    next_steps=(
        NextStep("Simulate the settlers' choice (Habitat choice)", "habitat-choice"),
        NextStep("See what a patch is worth (fitness)", "fitness"),
    ),
    values=(*tables.FIT, *tables.SHAPE),
    tables=(tables.COEFFICIENTS, tables.BY_PULSE, tables.FITS, tables.CORRELATION, tables.CONTROLS),
    figures=figures.TITLES,
    report_figures=("counts",),
    data_series=figures.DATA_SERIES,
    example=Example("Simulated data", {"counts": "simulated-counts.csv"}, {"colonisers": "added"}),
)
