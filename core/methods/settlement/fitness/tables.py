"""The tables of `fitness`."""

from dataclasses import replace
from itertools import starmap
from typing import Any

import numpy as np

from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings
from crabwise.core.methods.settlement.settings import LifeSettings
from crabwise.core.settlement.fitness import SettlerProspects, parameter_effects
from crabwise.core.settlement.life import Life
from crabwise.core.stats.estimate import Estimate

# Shorter than the settings' labels, to fit under a figure's bars.
_PARAMETERS = {
    "kappa": "Quality κ",
    "delta": "Slowing δ",
    "gamma": "Competition γ",
    "l0": "Size at settlement",
    "a_adult": "Risk to adults",
    "a_settler": "Risk to settlers",
    "beta_ratio": "Shelter βR",
    "beta_length": "Outgrowing βL",
}
BEST_DENSITY = Field("best_density", "Best density", "animals", "adults")
AT_A_DENSITY = (
    Field("survival", "Survival"),
    Field("size_mm", "Size", "score", "mm"),
    Field("fitness", "Fitness"),
)
CURVE = TableSpec(
    "curve",
    "By number of adults",
    (Field("adults", "Adults", "exact"), *AT_A_DENSITY),
    key=("adults",),
    caption="Modelled survival to first breeding, size then and fitness of a settler, for each "
    "number of adults on its patch.",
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
    caption="Sensitivity of the model of a settler's fitness: its result with each parameter 20 % "
    "lower and 20 % higher, and the change from the result as set.",
    report_fields=("parameter", "lower", "lower_percent", "higher", "higher_percent"),
)
PARAMETERS = TableSpec(
    "parameters",
    "Parameters",
    (
        Field("symbol", "Symbol", "text"),
        Field("parameter", "Parameter", "text"),
        Field("value", "Value"),
        Field("unit", "Unit", "text"),
        Field("paper", "Paper's value"),
        Field("paper_limits", "Paper's limits", "text"),
    ),
    key=("parameter",),
    caption="Parameters of the model of a settler's fitness, beside the published values for the "
    "porcelain crab.",
    report_fields=("symbol", "parameter", "value", "unit", "paper", "paper_limits"),
)
# From each setting to its symbol and, where the paper's Table 3 has them, its limits.
_PUBLISHED = {
    "kappa": ("κ", "0.0124–0.0149"),
    "delta": ("δ", "0.000567–0.000629"),
    "gamma": ("γ", "0.0000517–0.000242"),
    "l0": ("L₀", None),
    "a_adult": ("a₀", None),
    "a_settler": ("a₁", "0.229–0.399"),
    "beta_ratio": ("βR", None),
    "beta_length": ("βL", "0.818–0.918"),
}
_ASSUMED = {"days": "t", "settler_weight": "w"}


def parameters_table(settings: FitnessSettings) -> Table:
    def row(name: str, symbol: str) -> dict[str, Any]:
        setting = getattr(LifeSettings, name)
        label = setting.label.removesuffix(f" {symbol}")
        value = settings.life.value_of(setting)
        return {"symbol": symbol, "parameter": label, "value": value, "unit": setting.unit}

    published = [
        row(name, symbol) | {"paper": getattr(Life, name), "paper_limits": limits}
        for name, (symbol, limits) in _PUBLISHED.items()
    ]
    note = "The paper gives neither t nor w, which are assumed."
    if settings.allee == "no":
        note += " Without the Allee effect, βR plays no part."
    return PARAMETERS.from_rows([*published, *starmap(row, _ASSUMED.items())], note)


def curve_columns(prospects: SettlerProspects, adults: Floats) -> dict[str, Floats]:
    return {
        "adults": adults,
        "survival": prospects.survival(adults),
        "size_mm": prospects.size(adults),
        "fitness": prospects.fitness(adults),
    }


def key_estimates(prospects: SettlerProspects, best: float, adults: float) -> list[KeyEstimate]:
    numbers = {
        replace(BEST_DENSITY, form="significant"): best,
        Field("survival", "Survival to breeding", "share"): float(prospects.survival(adults)),
        Field("size_mm", "Size at breeding", unit="mm"): float(prospects.size(adults)),
    }
    return [KeyEstimate(field, Estimate(x)) for field, x in numbers.items() if np.isfinite(x)]


def curve_table(prospects: SettlerProspects, most_adults: int) -> Table:
    adults = np.unique(np.linspace(0, most_adults, 101).round())
    in_eggs = prospects.eggs_per_mm3
    note = "Fitness (eggs)." if in_eggs else "Relative fitness. That is survival × size³."
    return CURVE.from_columns(curve_columns(prospects, adults), note=note)


def sensitivity_table(prospects: SettlerProspects) -> Table:
    rows = [
        {
            "parameter": _PARAMETERS[effect.parameter],
            "lower": effect.lower,
            "lower_percent": 100 * (effect.lower / effect.baseline - 1),
            "higher": effect.higher,
            "higher_percent": 100 * (effect.higher / effect.baseline - 1),
        }
        for effect in parameter_effects(prospects)
    ]
    if prospects.life.beta_ratio:
        return SENSITIVITY.from_rows(rows, "The result is the best density of adults.")
    note = "The result is the percentage of fitness that the first adult takes away."
    return SENSITIVITY.from_rows(rows, note)
