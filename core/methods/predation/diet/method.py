"""The declaration of `diet`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.predation.diet import (
    comparison_tables,
    figures,
    notes,
    prose,
    tables,
    wording,
)
from crabwise.core.methods.predation.diet.inputs import analyse_diet
from crabwise.core.methods.predation.diet.prey_names import ask_for_prey, check_prey_names
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.sheets import SHEETS
from crabwise.core.methods.predation.diet.stomach_inputs import read_hauls
from crabwise.core.methods.predation.study import STOMACH_SURVEY
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import PACIFIC_COD


def compute(inputs: Inputs[DietSettings]) -> Steps[Result]:
    sheets, settings = inputs.sheets, inputs.settings
    if not settings.prey:
        return ask_for_prey(sheets["stomachs"])
    hauls, tally, reading_notes = read_hauls(sheets["stomachs"], settings)
    name_notes = check_prey_names(sheets["stomachs"], sheets["prey_sizes"], settings.prey)
    findings = yield from analyse_diet(hauls, sheets, settings)
    diet, groups = tables.diet_tables(findings, settings)
    temperatures = comparison_tables.temperatures_table(findings)
    tests = [
        *comparison_tables.occurrence_tables(findings.occurrence),
        *comparison_tables.prey_tables(findings),
        temperatures,
    ]
    has_catches = len(sheets["predator_catches"]) > 0
    # The power also splits a survey's biomass between the size groups.
    unused = [] if tally.has_unweighed else ["predator_a", *["predator_b"] * (not has_catches)]
    return Result(
        wording.answer(findings, settings),
        {field.name: int(diet.columns[field.name].sum()) for field in tables.VALUES},
        [
            diet,
            tables.overall_table(findings, settings),
            groups,
            tables.sampling_table(findings, settings),
            *tests,
        ],
        figures.figures(hauls, findings, diet, temperatures, settings),
        [
            *notes.support_notes(findings),
            *reading_notes,
            *name_notes,
            *notes.averaging_notes(hauls, findings, settings),
            *notes.group_notes(findings, settings, has_catches),
            *notes.occurrence_notes(findings.occurrence),
        ],
        wording.key_estimates(findings),
        unused_settings=unused,
        unused_sheets=() if has_catches else ("predator_sizes",),
        main_figure="years",
        main_table="overall",
        procedure=partial(prose.describe_procedure, findings, tally, tests, settings),
    )


METHOD = Method(
    name="diet",
    assumptions="The hauls are a fair sample of the predators, and each kind of prey is digested "
    "and recognised about as readily as the rest. Hard shells linger, which can overstate crabs.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.LIVINGSTON, references.CLOPPER),
    compute=compute,
    has_subject_species=False,
    study=STOMACH_SURVEY,
    sheets=SHEETS,
    settings_type=DietSettings,
    common_settings=("prey", "size_breaks", "averaging"),
    setting_figures={"size_breaks": "years", "area": "map", "overlay": "map"},
    next_steps=(NextStep("Work out how many are eaten (consumption)", "consumption", "groups"),),
    values=tables.VALUES,
    tables=(tables.DIET, tables.OVERALL, tables.GROUPS, tables.SAMPLING, *comparison_tables.TABLES),
    figures=figures.TITLES,
    report_figures=("years", "map"),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Simulated data",
        {sheet.name: f"simulated-{sheet.name.replace('_', '-')}.csv" for sheet in SHEETS},
        {"prey": ("Tanner crab",)},
        species={"predator": PACIFIC_COD},
    ),
)
