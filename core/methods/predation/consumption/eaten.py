"""Tonnes eaten: ration × days × predator biomass × the prey's share, with simulated errors.

Arrays have the estimate in row 0 and a draw in each further row, and a column for each group.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.methods.predation.prey import name_key
from crabwise.core.predation.ration import daily_ration
from crabwise.core.stats.groups import factorize

DRAWS = 4000
_SEASON_DAYS, _MOULT_DAYS = 153, 30


def rations(data: SheetData, settings: Mapping[str, Any]) -> Floats:
    """As a percentage of body weight a day: typed, or else from the stomachs."""
    content, temperature = data["content_g"], data["temperature"]
    if settings["ration"] == "ursin":
        constants = {name: settings[f"ration_{name}"] for name in ("rate", "warming", "prey_size")}
        grams = daily_ration(content, data["prey_weight_g"], temperature, **constants)
    else:
        hourly = settings["evacuation_rate"] * np.exp(settings["evacuation_warming"] * temperature)
        grams = 24 * hourly * content
    worked_out = 100 * grams / data["predator_weight_g"]
    return np.where(np.isnan(data["ration_percent"]), worked_out, data["ration_percent"])


def days(data: SheetData, settings: Mapping[str, Any]) -> Floats:
    is_king = [bool({"king", "paralithodes"} & name_key(name)) for name in data["prey"]]
    usual = (
        np.where(is_king, _MOULT_DAYS, _SEASON_DAYS)
        if settings["days"] is None
        else settings["days"]
    )
    return np.where(np.isnan(data["days"]), usual, data["days"])


def scatter(cv: Floats | float, normal: Floats) -> Floats:
    """Log-normal factors with a mean of 1."""
    variance = np.log1p(np.square(cv))
    factors: Floats = np.exp(np.sqrt(variance) * normal - variance / 2)
    factors[0] = 1
    return factors


def error_factors(
    data: SheetData, settings: Mapping[str, Any], random: np.random.Generator
) -> dict[str, Floats]:
    """By source, what each draw multiplies the tonnes by."""

    def normal(columns: int = len(data)) -> Floats:
        return random.standard_normal((DRAWS + 1, columns))

    def cv(value: str, se: str, otherwise: float) -> Floats:
        return np.where(
            np.isnan(data[se]), otherwise / 100, np.nan_to_num(safe_divide(data[se], data[value]))
        )

    # One survey gives the biomass of all a year's groups, and one model every ration.
    year = factorize(np.nan_to_num(data["year"], nan=-1))
    biomass = scatter(cv("biomass_t", "biomass_se_t", settings["biomass_cv"]), normal()[:, year])
    diet = scatter(cv("percent_weight", "percent_weight_se", settings["diet_cv"]), normal())
    power = settings["ration_prey_size"] * (settings["ration"] == "ursin")
    stomachs = np.hypot(
        cv("content_g", "content_se_g", 0), power * cv("prey_weight_g", "prey_weight_se_g", 0)
    )
    ration = scatter(stomachs * np.isnan(data["ration_percent"]), normal())
    return {
        "The prey's share of the diet": np.minimum(
            diet, 100 / np.maximum(data["percent_weight"], 1e-9)
        ),
        "The daily ration": ration * scatter(settings["ration_cv"] / 100, normal(1)),
        "Predator biomass": biomass,
    }
