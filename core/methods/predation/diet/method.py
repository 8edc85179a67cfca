"""The declaration of `diet`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.predation.diet import comparison_tables, figures, tables, wording
from crabwise.core.methods.predation.diet.inputs import analyse_diet
from crabwise.core.methods.predation.diet.prey_names import ask_for_prey, check_prey_names
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.sheets import SHEETS
from crabwise.core.methods.predation.diet.stomach_inputs import read_hauls
from crabwise.core.methods.predation.study import STOMACH_SURVEY
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[DietSettings]) -> Steps[Result]:
    sheets, settings = inputs.sheets, inputs.settings
    if not settings.prey:
        return ask_for_prey(sheets["stomachs"])
    hauls, warnings = read_hauls(sheets["stomachs"], settings)
    warnings += check_prey_names(sheets["stomachs"], sheets["prey_sizes"], settings.prey)
    findings = yield from analyse_diet(hauls, sheets, settings)
    diet, groups = tables.diet_tables(findings, settings)
    temperatures = comparison_tables.temperatures_table(findings)
    warnings += wording.position_warnings(hauls, settings)
    warnings += wording.group_warnings(diet, groups, len(sheets["predator_catches"]) > 0)
    warnings += wording.occurrence_warnings(findings.occurrence)
    return Result(
        wording.answer(diet, findings.occurrence, settings.prey[0]),
        {field.name: int(diet.columns[field.name].sum()) for field in tables.VALUES},
        [
            diet,
            groups,
            tables.sampling_table(findings, settings),
            *comparison_tables.occurrence_tables(findings.occurrence),
            *comparison_tables.prey_tables(findings),
            temperatures,
        ],
        figures.figures(hauls, findings, diet, temperatures, settings),
        warnings,
    )


METHOD = Method(
    name="diet",
    assumptions="The hauls are a fair sample of the predators, and each kind of prey is digested "
    "and recognised about as readily as the rest. Hard shells linger, which can overstate crabs.",
    procedure="The prey's frequency of occurrence and its share by weight of stomach contents "
    "were calculated by year and size of predator, following Livingston (1989). The 95 % "
    "intervals are percentiles from resampling hauls. Occurrence was compared by stepwise "
    "logistic regression.",
    references=(references.LIVINGSTON,),
    compute=compute,
    has_subject_species=False,
    study=STOMACH_SURVEY,
    sheets=SHEETS,
    settings_type=DietSettings,
    values=tables.VALUES,
    tables=(tables.DIET, tables.GROUPS, tables.SAMPLING, *comparison_tables.TABLES),
    figures=figures.TITLES,
    example=Example(
        "Simulated data",
        {sheet.name: f"simulated-{sheet.name.replace('_', '-')}.csv" for sheet in SHEETS},
        {"prey": ("Tanner crab",)},
    ),
)
