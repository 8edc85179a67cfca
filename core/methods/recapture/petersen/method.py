"""The declaration of `petersen`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.petersen import figures, sheets, tables, wording
from crabwise.core.methods.recapture.petersen.inputs import samples_from
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.petersen import estimate_samples


def compute(inputs: Inputs[PetersenSettings]) -> Steps[Result]:
    settings = inputs.settings
    samples = samples_from(inputs.sheets["samples"], settings)
    counts = samples["marked"], samples["caught"], samples["recaptured"]
    population = yield from estimate_samples(*counts, settings.estimator, settings.interval)
    note = wording.method_note(settings)
    table = tables.estimates_table(samples, population, note)
    return Result(
        f"{wording.answer(samples, population)} {note}",
        tables=[table],
        figures={"estimates": LazyFigure.of(figures.estimates_figure, table, note)},
        notes=list(wording.warnings(samples, settings)),
    )


METHOD = Method(
    name="petersen",
    assumptions="No births, deaths or migration between the visits; marks are kept and seen; "
    "marked and unmarked animals are equally easy to catch.",
    procedure="Abundance was estimated from one marking and one recapture sample of a closed "
    "population (Seber 1982), with 95 % intervals.",
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.SAMPLES,),
    settings_type=PetersenSettings,
    tables=(tables.ESTIMATES,),
    figures=figures.TITLES,
    example=Example("Simulated data", {"samples": "simulated-petersen.csv"}),
)
