"""The declaration of `cohorts`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import KeyEstimate, Result
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.cohorts import figures, notes, prose, tables, wording
from crabwise.core.methods.trawl.cohorts.inputs import read_cohorts
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.cohorts.sheets import COHORTS
from crabwise.core.trawl.cohorts import rebuilding_rates


def compute(inputs: Inputs[CohortSettings]) -> Result:
    data, settings = inputs.sheets["cohorts"], inputs.settings
    names, projection = read_cohorts(data, settings)
    rates = rebuilding_rates(
        projection, settings.closure_years, settings.quota_percent / 100, settings.advance_km
    )
    values = tables.rates_row(projection, rates)
    return Result(
        wording.answer(rates, projection.peak_age, settings),
        values,
        [
            tables.trajectory_table(names, projection, settings),
            tables.RATES.from_rows([values]),
            tables.sensitivity_table(projection, settings),
        ],
        figures.figures(names, projection, settings),
        list(notes.notes(data, rates, settings)),
        estimates=[
            KeyEstimate(tables.INCREASE, rates.increase),
            KeyEstimate(tables.QUOTA, rates.quota),
        ],
        main_table="rates",
        procedure=partial(prose.describe_procedure, rates.increase.se > 0, settings),
    )


METHOD = Method(
    name="cohorts",
    assumptions="Nothing was fished, natural mortality is constant, and growth follows von "
    "Bertalanffy's curve. Intervals take k, M and b as exact.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.ROA,),
    compute=compute,
    sheets=(COHORTS,),
    settings_type=CohortSettings,
    common_settings=("closure_years", "survey_year", "quota_percent", "k", "mortality", "b"),
    setting_figures={"vary_percent": "sensitivity"},
    values=tables.VALUES,
    tables=(tables.TRAJECTORY, tables.RATES, tables.SENSITIVITY),
    figures=figures.TITLES,
    report_figures=("trajectory",),
    data_series={"trajectory": ("survey",)},
    example=Example(
        "Data from Roa and Bahamonde 1993",
        {"cohorts": "published-cohorts.csv"},
        {"survey_year": 1991, "advance_km": 60},
        {"subject": SQUAT_LOBSTER},
    ),
)
