"""The declaration of `consumption`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.predation.consumption import figures, tables, wording
from crabwise.core.methods.predation.consumption.inputs import simulate_consumption
from crabwise.core.methods.predation.consumption.settings import PRESETS, ConsumptionSettings
from crabwise.core.methods.predation.consumption.sheets import GROUPS
from crabwise.core.methods.predation.sheets import PREY_SIZES
from crabwise.core.methods.predation.study import STOMACH_SURVEY
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[ConsumptionSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["groups"], inputs.settings
    groups, totals, eaten = yield from simulate_consumption(
        data, inputs.sheets["prey_sizes"], settings
    )
    years, ages = tables.total_tables(data, totals, eaten)
    latest = tables.latest_totals(years)
    return Result(
        wording.answer(latest, eaten),
        latest[0] if len(latest) == 1 else {},
        [years, tables.groups_table(data, groups, eaten), ages, tables.sources_table(eaten)],
        figures.figures(years, ages, eaten),
        list(wording.warnings(data, eaten, settings)),
    )


METHOD = Method(
    name="consumption",
    assumptions="Diet, ration and predator biomass hold for the whole season and area, and the "
    "measured prey are like those eaten. The digestion constants are cod's.",
    procedure="Consumption was estimated as daily ration × days × predator biomass × the prey's "
    "share of the diet by weight (Livingston 1989). The 95 % intervals are from Monte Carlo "
    "draws with log-normal errors.",
    references=(references.LIVINGSTON,),
    compute=compute,
    has_subject_species=False,
    study=STOMACH_SURVEY,
    sheets=(GROUPS, PREY_SIZES),
    settings_type=ConsumptionSettings,
    values=(*tables.TONNES, *tables.NUMBERS),
    tables=(tables.YEARS, tables.GROUPS, tables.AGES, tables.SOURCES),
    figures=figures.TITLES,
    example=Example(
        "Data from Livingston 1989, with simulated prey sizes",
        {"groups": "published-groups.csv", "prey_sizes": "simulated-crab-sizes.csv"},
    ),
    presets=PRESETS,
)
