"""The declaration of `fitness`."""

from dataclasses import replace
from functools import partial

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.methods.settlement.fitness import figures, notes, prose, tables, wording
from crabwise.core.methods.settlement.fitness.inputs import prospects_from
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings
from crabwise.core.methods.settlement.sheets import PATCHES
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import PORCELAIN_CRAB
from crabwise.core.settlement.fitness import best_density


def compute(inputs: Inputs[FitnessSettings]) -> Result:
    settings = inputs.settings
    prospects, patches = prospects_from(settings), inputs.sheets["patches"]
    best, row = best_density(prospects), tables.curve_columns(prospects, np.array(settings.adults))
    curve = tables.curve_table(prospects, settings.most_adults)
    sensitivity = tables.sensitivity_table(prospects)
    unused = {"eggs_per_gram": not settings.mass_constant, "beta_ratio": settings.allee == "no"}
    return Result(
        wording.answer(prospects, best, settings.adults),
        {"best_density": best} | {name: float(value) for name, value in row.items()},
        [curve, sensitivity, tables.parameters_table(settings)],
        figures.figures(prospects, best, patches, curve, sensitivity, settings),
        list(notes.notes(prospects, best, settings)),
        tables.key_estimates(prospects, best, settings.adults),
        unused_settings=[name for name, is_unused in unused.items() if is_unused],
        main_table="sensitivity",
        procedure=partial(prose.describe_procedure, patches, settings),
    )


METHOD = Method(
    name="fitness",
    assumptions="The patch stays as it was at settlement, and fitness is survival to first "
    "breeding times the eggs then. This is a model with no sampling error; its sensitivity "
    "stands in for intervals.",
    aim=prose.AIM,
    references=(references.DONAHUE,),
    compute=compute,
    study=SETTLEMENT_STUDY,
    sheets=(replace(PATCHES, when={"patches_from": ("own",)}),),
    settings_type=FitnessSettings,
    common_settings=(
        *("settlers", "adults", "allee", "predators", "rho"),
        *("kappa", "gamma", "delta", "l0", "a_settler", "a_adult", "beta_ratio", "beta_length"),
        *("days", "settler_weight", "quality_sd"),
    ),
    setting_figures=dict.fromkeys(("patches_from", "rho", "patches"), "surface")
    | {"compared_settlers": "cases", "compared_rhos": "surfaces"},
    next_steps=(NextStep("Simulate the settlers' choice (Habitat choice)", "habitat-choice"),),
    values=(tables.BEST_DENSITY, *tables.AT_A_DENSITY),
    tables=(tables.CURVE, tables.SENSITIVITY, tables.PARAMETERS),
    figures=figures.TITLES,
    report_figures=("curve",),
    example=Example("The paper's parameters", {}, species={"subject": PORCELAIN_CRAB}),
)
