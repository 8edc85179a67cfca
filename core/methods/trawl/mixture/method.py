"""The declaration of `mixture`."""

from dataclasses import replace

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.species import weight_fits
from crabwise.core.common.steps import Steps
from crabwise.core.methods.shared import references
from crabwise.core.methods.trawl.mixture import figures, tables, wording
from crabwise.core.methods.trawl.mixture.inputs import fit_samples, read_lengths, split_biomass
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.mixture.sheets import LENGTHS
from crabwise.core.methods.trawl.sheets import EXAMPLE_FILES, HAULS, SPECIMENS, STRATA
from crabwise.core.methods.trawl.study import TRAWL_SURVEY


def compute(inputs: Inputs[MixtureSettings]) -> Steps[Result]:
    settings = inputs.settings
    records = yield from read_lengths(inputs.sheets, settings)
    samples = yield from fit_samples(records, settings)
    compositions = split_biomass(records, samples, settings)
    return Result(
        wording.answer(samples),
        tables.main_values(samples),
        [
            tables.components_table(compositions),
            tables.age_table(compositions),
            tables.fits_table(samples),
            tables.sexes_table(samples),
            tables.length_weight_table(records.weight_curves),
        ],
        figures.figures(records, samples, compositions, settings),
        [
            *wording.source_warnings(inputs.sheets, records, settings),
            *wording.fit_warnings(samples),
            *wording.age_warnings(compositions, records, settings),
        ],
        offers=[Offer("Forget my modes", {"modes": ()})] if settings.modes else [],
    )


METHOD = Method(
    name="mixture",
    assumptions="Each year-class has a bell-shaped spread of lengths, and the animals are a random "
    "sample. Old classes overlap, so the last is usually several together.",
    procedure=wording.procedure,
    references=(references.MACDONALD, references.ROA),
    compute=compute,
    study=TRAWL_SURVEY,
    sheets=(LENGTHS, SPECIMENS, replace(HAULS, required=False), STRATA),
    settings_type=MixtureSettings,
    constant_fits=weight_fits(tables.LENGTH_WEIGHT.name),
    values=tables.VALUES,
    tables=(tables.COMPONENTS, tables.BY_AGE, tables.FITS, tables.SEXES, tables.LENGTH_WEIGHT),
    figures=figures.TITLES,
    example=Example("Simulated data", EXAMPLE_FILES),
)
