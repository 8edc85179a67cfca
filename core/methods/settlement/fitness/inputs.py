"""From the settings of `fitness` to a settler's prospects, and the patches to show them on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings
from crabwise.core.methods.settlement.inputs import habitat_from, life_from
from crabwise.core.settlement.fitness import SettlerProspects
from crabwise.core.settlement.habitat import HabitatDraws, Patches, draw_habitat

_MOST_SIDE_BY_SIDE = 4


def prospects_from(settings: FitnessSettings) -> SettlerProspects:
    life = life_from(settings.life)
    if settings.allee == "no":
        life = replace(life, beta_ratio=0.0)
    eggs_per_mm3 = settings.mass_constant and settings.mass_constant * settings.eggs_per_gram
    return SettlerProspects(life, settings.settlers, settings.predators, eggs_per_mm3)


def cases_from(settings: FitnessSettings) -> dict[tuple[bool, int], SettlerProspects]:
    """By whether there is an Allee effect, and the number of settlers."""
    numbers = _side_by_side(settings.compared_settlers, FitnessSettings.compared_settlers.label)
    return {
        (allee == "yes", settlers): prospects_from(settings.replace(allee=allee, settlers=settlers))
        for allee in ("no", "yes")
        for settlers in map(int, numbers)
    }


def patches_from(sheet: SheetData, settings: FitnessSettings) -> Patches:
    return _draw_patches(sheet, settings).patches(settings.rho)


def patches_by_rho(sheet: SheetData, settings: FitnessSettings) -> dict[float, Patches]:
    """Empty if the user gave every patch's quality, so that ρ plays no part."""
    rhos = _side_by_side(settings.compared_rhos, FitnessSettings.compared_rhos.label)
    if len(sheet) and not np.isnan(sheet["kappa"]).any():
        return {}
    draws = _draw_patches(sheet, settings)
    return {rho: draws.patches(rho) for rho in rhos}


def _draw_patches(sheet: SheetData, settings: FitnessSettings) -> HabitatDraws:
    """Those of the first replicate of `habitat-choice`."""
    habitat = habitat_from(sheet, settings.habitat, settings.life)
    return draw_habitat(habitat, [np.random.default_rng([settings.seed, 0])])


def _side_by_side(values: Sequence[float], label: str) -> list[float]:
    if len(distinct := sorted(set(values))) > _MOST_SIDE_BY_SIDE:
        raise InputError(
            f"{quote(label)} has {len(distinct)} values, and a figure has room for "
            f"{_MOST_SIDE_BY_SIDE}."
        )
    return distinct
