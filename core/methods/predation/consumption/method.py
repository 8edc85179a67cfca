"""The declaration of `consumption`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.predation.consumption import (
    figures,
    notes,
    prey_notes,
    prose,
    tables,
    wording,
)
from crabwise.core.methods.predation.consumption.borrowing import describe_borrowing
from crabwise.core.methods.predation.consumption.inputs import (
    find_borrowing,
    list_prey_names,
    simulate_consumption,
    unused_settings,
)
from crabwise.core.methods.predation.consumption.settings import PRESETS, ConsumptionSettings
from crabwise.core.methods.predation.consumption.shared_cells import fill_shared_cells
from crabwise.core.methods.predation.consumption.sheets import GROUPS
from crabwise.core.methods.predation.prey_groups import PreyGroups
from crabwise.core.methods.predation.sheets import PREY_GROUPS, PREY_SIZES
from crabwise.core.methods.predation.study import STOMACH_SURVEY
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import PACIFIC_COD


def compute(inputs: Inputs[ConsumptionSettings]) -> Steps[Result]:
    sizes, settings = inputs.sheets["prey_sizes"], inputs.settings
    data, took_biomass = fill_shared_cells(inputs.sheets["groups"])
    names = list_prey_names(data, sizes, PreyGroups(inputs.sheets["prey_groups"]), settings)
    groups, totals, eaten = yield from simulate_consumption(data, sizes, names, settings)
    borrows = find_borrowing(groups, eaten)
    borrowing = list(describe_borrowing(data, sizes, names, borrows))
    years, ages = tables.total_tables(data, totals, eaten, borrows)
    every = wording.list_totals(years)
    latest = wording.latest_totals(every)
    return Result(
        wording.answer(every, groups.days, settings.ration_cv),
        {"consumed_t": latest[0].tonnes, "eaten": latest[0].number} if len(latest) == 1 else {},
        [years, tables.groups_table(data, groups, eaten), ages, tables.sources_table(eaten)],
        figures.figures(data, years, ages, eaten),
        [
            *notes.ration_notes(data, eaten),
            *notes.precision_notes(every, eaten),
            *notes.assumption_notes(data, eaten, settings),
            *notes.input_notes(data, took_biomass, settings),
            *prey_notes.sample_notes(data, groups, eaten, borrowing),
            *prey_notes.species_notes(data, names, groups, settings),
        ],
        wording.key_estimates(every),
        unused_settings=set(unused_settings(data, groups)),
        procedure=partial(prose.describe_procedure, groups, data, eaten, borrowing, settings),
    )


METHOD = Method(
    name="consumption",
    assumptions="Diet, ration and predator biomass hold for the whole season and area, and the "
    "measured prey are like those eaten.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.LIVINGSTON,),
    compute=compute,
    has_subject_species=False,
    study=STOMACH_SURVEY,
    sheets=(GROUPS, replace(PREY_SIZES, unused=("sex", "noaa_sex", "haul")), PREY_GROUPS),
    settings_type=ConsumptionSettings,
    common_settings=("days", "ration", "weight_a", "weight_b", "age_widths", "prey"),
    setting_figures={
        "age_widths": "ages",
        **dict.fromkeys(("biomass_cv", "diet_cv", "ration_cv"), "uncertainty"),
    },
    next_steps=(
        NextStep("Set it against the stock (share removed)", "impact", "years", is_prominent=True),
    ),
    values=(*tables.TONNES, *tables.NUMBERS),
    tables=(tables.YEARS, tables.GROUPS, tables.AGES, tables.SOURCES),
    figures=figures.TITLES,
    report_figures=("tonnes", "ages"),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Data from Livingston 1989, with simulated prey sizes",
        {"groups": "published-groups.csv", "prey_sizes": "simulated-crab-sizes.csv"},
        species={"predator": PACIFIC_COD},
    ),
    presets=PRESETS,
)
