"""The declaration of `fitness`, and its result."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import SEED, Choice, Integer, Number, OptionalNumber
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field, TableSpec
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, format_significant
from crabwise.core.methods.settlement.fitness import figures, peak
from crabwise.core.methods.settlement.habitat import Habitat
from crabwise.core.methods.settlement.inputs import (
    ALLEE,
    HABITAT,
    LIFE,
    PAPER,
    PATCHES,
    RHO,
    four_assumptions,
    life_in,
)
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.shared import references

_AT_A_DENSITY = (
    Field("survival", "Survival"),
    Field("size_mm", "Size", "score", "mm"),
    Field("fitness", "Fitness"),
)
CURVE = TableSpec(
    "curve",
    "By number of adults",
    (Field("adults", "Adults", "exact"), *_AT_A_DENSITY),
    key=("adults",),
)
SENSITIVITY = TableSpec(
    "sensitivity",
    "Sensitivity",
    (
        Field("parameter", "Parameter", "text"),
        Field("lower", "If 20 % lower"),
        Field("lower_percent", "Change", "animals", "%"),
        Field("higher", "If 20 % higher"),
        Field("higher_percent", "Change", "animals", "%"),
    ),
    key=("parameter",),
)


def compute(inputs: Inputs[Any]) -> Result:
    settings = inputs.settings
    life, settlers, predators = (
        life_in(settings, settings["allee"] == "yes"),
        settings["settlers"],
        settings["predators"],
    )
    eggs = settings["mass_constant"] and settings["mass_constant"] * settings["eggs_per_gram"]
    label = "Fitness (eggs)" if eggs else "Relative fitness"

    def fitness(adults: Floats, quality: Floats | float) -> Floats:
        found: Floats = (eggs or 1) * np.exp(
            life.log_fitness(adults, settlers, life.kappa * quality, predators)
        )
        return found

    def at(adults: Floats) -> dict[str, Floats]:
        survival = np.exp(life.log_survival(adults, settlers, predators=predators))
        return {
            "adults": adults,
            "survival": survival,
            "size_mm": life.size(adults, settlers),
            "fitness": fitness(adults, 1),
        }

    best, most = peak.best_density(life, settlers, predators), settings["most_adults"]
    values = {name: each[0] for name, each in at(np.array([settings["adults"]])).items()} | {
        "best_density": best
    }
    what = "best density" if life.beta_ratio else "rate of decline"
    curve = CURVE.from_columns(
        at(np.unique(np.linspace(0, most, 101).round())),
        note=f"{label}." + " That is survival × size³." * (not eggs),
    )
    sensitivity = SENSITIVITY.from_rows(
        list(peak.sensitivity(life, settlers, predators)),
        "The best density of adults."
        if life.beta_ratio
        else "The percentage of fitness that the first adult takes away.",
    )
    patches = Habitat(
        [np.random.default_rng([settings["seed"], 0])], inputs.sheets["patches"], settings
    ).patches(settings["rho"])
    adults = most * np.linspace(0, 1, 301) ** 1.5
    drawings = {
        "curve": LazyFigure.of(
            figures.curve,
            fitness,
            adults,
            best if best <= most else np.nan,
            settings["adults"],
            label,
        ),
        "parts": LazyFigure.of(figures.parts, curve),
        "surface": LazyFigure.of(figures.surface, fitness, most, life.kappa, patches, label),
    }
    if len(sensitivity):
        drawings["sensitivity"] = LazyFigure.of(figures.sensitivity, sensitivity, what)
    warnings = [four_assumptions(settings)]
    if np.isnan(best):
        warnings.insert(
            0,
            f"With {count_of(settlers, 'settler')} there is no best density: fitness has no peak "
            "before crowding stops all growth.",
        )
    elif best and peak.is_outdone(life, best, settlers, predators):
        warnings.insert(
            0,
            "This peak is only a local one. The model gives more fitness still among so many "
            "adults that a settler never grows, because it lets one of any size breed.",
        )
    return Result(_answer(values, settings), values, [curve, sensitivity], drawings, warnings)


def _answer(values: Mapping[str, Any], settings: Mapping[str, Any]) -> str:
    best, company = values["best_density"], count_of(settings["settlers"], "settler")
    start = (
        f"With {company}, fitness has no peak."
        if np.isnan(best)
        else f"With {company}, the best patch has {f'{best:.1f}' if best else 'no'} adults."
    )
    return (
        f"{start} Among {settings['adults']:g} adults, {format_significant(100 * values['survival'])} % "
        f"survive to breed, at {values['size_mm']:.2f} mm."
    )


METHOD = Method(
    name="fitness",
    question="What is a patch worth?",
    title="A settler's fitness",
    assumptions="The patch stays as it was at settlement, and fitness is survival to first "
    "breeding times the eggs then. This is a model with no sampling error; its sensitivity "
    "stands in for intervals.",
    procedure="A settler's fitness was calculated from the model of Donahue (2006), as survival "
    "to first breeding times fecundity, where adults both slow growth and shelter settlers from "
    "predators.",
    references=(references.DONAHUE,),
    compute=compute,
    study=SETTLEMENT_STUDY,
    sheets=(replace(PATCHES, when={"patches_from": ("own",)}),),
    settings_type=untyped(
        (
            Integer(
                name="settlers",
                label="Settlers on the patch",
                default=1,
                low=1,
                high=100_000,
                slider=(1, 30, 1),
                help="The newcomer included.",
                source=f"{PAPER} shows 1 and 10",
            ),
            Number(
                name="adults",
                label="Read off at",
                unit="adults",
                default=5.0,
                low=0,
                high=100_000,
                help="Where survival, size and fitness are given.",
                source="Near the peak",
            ),
            ALLEE,
            Number(
                name="predators",
                label="Predators",
                default=1.0,
                low=0,
                high=1000,
                slider=(0, 3, 0.05),
                help="Multiplies the attack rate.",
                source=PAPER,
            ),
            *LIFE,
            OptionalNumber(
                name="mass_constant",
                label="Grams per mm³ of size",
                low=1e-12,
                high=1,
                help="Mass is taken to be this times size³. Blank leaves fitness relative.",
                source="Assumed: the paper does not say",
            ),
            Number(
                name="eggs_per_gram",
                label="Eggs per gram",
                default=346.0,
                low=1e-6,
                high=1e9,
                help="Of the crab's mass.",
                source=PAPER,
            ),
            Integer(
                name="most_adults",
                label="Draw up to",
                unit="adults",
                default=80,
                low=1,
                high=100_000,
                help="The end of the figures and the table.",
                source="About the most on one rock",
                section="Figures",
            ),
            Choice(
                name="patches_from",
                label="Patches on the surface",
                default="simulated",
                options={"simulated": "Simulated, unless entered", "own": "Enter my own"},
                help="Your own are those of the simulation of habitat choice too.",
                source="Your choice",
            ),
            RHO,
            *HABITAT,
            SEED,
        )
    ),
    values=(Field("best_density", "Best density", "animals", "adults"), *_AT_A_DENSITY),
    tables=(CURVE, SENSITIVITY),
    figures={
        "curve": "Fitness against adults",
        "parts": "Survival and size",
        "surface": "Adults × quality",
        "sensitivity": "Sensitivity",
    },
    example=Example("The paper's parameters", {}),
)
