"""The declaration of `mixture`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.species import weight_fits
from crabwise.core.common.steps import Steps
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.mixture import figures, fit_notes, notes, prose, tables, wording
from crabwise.core.methods.trawl.mixture.inputs import read_lengths
from crabwise.core.methods.trawl.mixture.samples import choose_growth, fit_samples, split_biomass
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.mixture.sheets import LENGTHS
from crabwise.core.methods.trawl.settings import GrowthSettings, SurveySettings
from crabwise.core.methods.trawl.sheets import EXAMPLE_FILES, HAULS, SPECIMENS, STRATA
from crabwise.core.methods.trawl.study import TRAWL_SURVEY


def compute(inputs: Inputs[MixtureSettings]) -> Steps[Result]:
    settings = inputs.settings
    records = yield from read_lengths(inputs.sheets, settings)
    samples = yield from fit_samples(records, settings)
    growth = choose_growth(samples, settings)
    compositions = split_biomass(records, samples, growth, settings)
    unused = [] if growth else [setting.name for setting in GrowthSettings.declared]
    if not compositions:
        unused += [setting.name for setting in SurveySettings.declared]
    read = {records.sheet, "hauls", "strata"} if records.series else {records.sheet}
    return Result(
        wording.answer(samples, settings.is_number_given),
        tables.main_values(samples),
        [
            tables.components_table(compositions, growth),
            tables.age_table(compositions, records.weight_curves, growth),
            tables.fits_table(samples),
            tables.sexes_table(samples),
            tables.length_weight_table(records.weight_curves),
        ],
        figures.figures(records, samples, compositions, settings),
        [
            *notes.open_class_notes(inputs.sheets["lengths"], settings),
            *fit_notes.sample_notes(samples, settings),
            *notes.stray_notes(inputs.sheets[records.sheet], records, samples),
            *notes.source_notes(inputs.sheets, records, settings),
            *notes.age_notes(compositions, growth, settings),
            *notes.biomass_notes(compositions, records, settings),
        ],
        estimates=tables.key_estimates(samples),
        subject=wording.name_lone_group(samples, (inputs.sheets[name] for name in read)),
        unused_settings=unused,
        unused_sheets=inputs.sheets.keys() - read,
        offers=[Offer("Forget my modes", {"modes": ()})] if settings.modes else [],
        procedure=partial(prose.describe_procedure, records, samples, growth, settings),
    )


METHOD = Method(
    name="mixture",
    assumptions="Each year-class has a bell-shaped spread of lengths, and the animals, or their "
    "hauls, are a random sample. Old classes overlap, so the last is usually several together.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.MACDONALD, references.ROA),
    compute=compute,
    study=TRAWL_SURVEY,
    sheets=(
        LENGTHS,
        replace(SPECIMENS, unused=("clutch",)),
        replace(HAULS, required=False, unused=("depth_m",)),
        STRATA,
    ),
    settings_type=MixtureSettings,
    common_settings=(
        *("components", "lengths_are", "class_width", "sexes"),
        *("l_infinity", "k", "t0"),
    ),
    setting_figures={"components": "lengths", "modes": "lengths", "biomass_t": "biomass"},
    next_steps=(
        NextStep("Project the stock (Cohort biomass)", "cohorts", "cohorts"),
        NextStep("Map the eggs (Egg production)", "eggs"),
        NextStep("Weigh the stock (Swept-area biomass)", "biomass"),
    ),
    constant_fits=weight_fits(tables.LENGTH_WEIGHT.name),
    values=tables.VALUES,
    tables=(tables.COMPONENTS, tables.BY_AGE, tables.FITS, tables.SEXES, tables.LENGTH_WEIGHT),
    figures=figures.TITLES,
    report_figures=("lengths",),
    data_series={"lengths": ("observed",), "length-weight": ("observed",)},
    example=Example("Simulated data", EXAMPLE_FILES, species={"subject": SQUAT_LOBSTER}),
)
