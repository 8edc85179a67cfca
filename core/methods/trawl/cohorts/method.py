"""The declaration of `cohorts`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import KeyEstimate, Result
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.cohorts import figures, notes, prose, tables, wording
from crabwise.core.methods.trawl.cohorts.inputs import (
    forecast_options,
    measure_left_out,
    read_cohorts,
)
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.cohorts.sheets import COHORTS
from crabwise.core.trawl.cohorts import rebuilding_rates


def compute(inputs: Inputs[CohortSettings]) -> Result:
    data, settings = inputs.sheets["cohorts"], inputs.settings
    names, projection = read_cohorts(data, settings)
    rates = rebuilding_rates(
        projection, settings.closure_years, settings.quota_percent / 100, settings.advance_km
    )
    left_out = measure_left_out(data, settings)
    options = forecast_options(projection, rates.quota.value, settings)
    values = tables.rates_row(projection, rates, left_out)
    estimates = [
        KeyEstimate(tables.INCREASE, rates.increase),
        KeyEstimate(tables.QUOTA, rates.quota),
    ]
    if not (is_closed := settings.closure_years > 0):
        estimates = [KeyEstimate(tables.FORECAST, options.main.at_end)]
    has_interval = rates.increase.se > 0 if is_closed else projection.biomass.se.sum() > 0
    return Result(
        wording.answer(rates, left_out, options, settings),
        values,
        [
            tables.trajectory_table(names, options, settings),
            tables.RATES.from_rows([values]),
            tables.sensitivity_table(projection, settings),
            tables.harvest_table(options, settings),
        ],
        figures.figures(names, options, settings),
        [*notes.notes(data, rates, settings), *notes.harvest_notes(options, settings)],
        estimates=estimates,
        unused_settings=() if is_closed else ("older", "advance_km", "quota_percent"),
        main_table="rates" if is_closed else "harvest",
        main_figure="harvest" if options.is_asked else "",
        further_report_tables=["harvest"] * (options.is_asked and is_closed),
        procedure=partial(prose.describe_procedure, has_interval, settings),
    )


METHOD = Method(
    name="cohorts",
    assumptions="Nothing was fished in any closure, natural mortality is constant, and growth "
    "follows von Bertalanffy's curve. Intervals take k, M and b as exact.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.ROA,),
    compute=compute,
    sheets=(COHORTS,),
    settings_type=CohortSettings,
    common_settings=(
        *("closure_years", "survey_year", "quota_percent", "catch_t", "fishing_mortality"),
        *("fished_from_age", "k", "mortality", "b"),
    ),
    setting_figures={
        "vary_percent": "sensitivity",
        "catch_t": "harvest",
        "fishing_mortality": "harvest",
        "fished_from_age": "harvest",
    },
    values=tables.VALUES,
    tables=(tables.TRAJECTORY, tables.RATES, tables.SENSITIVITY, tables.HARVEST),
    figures=figures.TITLES,
    report_figures=("trajectory",),
    data_series={"trajectory": ("survey",)},
    example=Example(
        "Data from Roa and Bahamonde 1993",
        {"cohorts": "published-cohorts.csv"},
        {"survey_year": 1991, "advance_km": 60, "stock_t": 38_997},
        {"subject": SQUAT_LOBSTER},
    ),
)
