"""From the settings of `fitness` to a settler's prospects, and the patches to show them on."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings
from crabwise.core.methods.settlement.inputs import habitat_from, life_from
from crabwise.core.settlement.fitness import SettlerProspects
from crabwise.core.settlement.habitat import Patches, draw_habitat


def prospects_from(settings: FitnessSettings) -> SettlerProspects:
    life = life_from(settings.life)
    if settings.allee == "no":
        life = replace(life, beta_ratio=0.0)
    eggs_per_mm3 = settings.mass_constant and settings.mass_constant * settings.eggs_per_gram
    return SettlerProspects(life, settings.settlers, settings.predators, eggs_per_mm3)


def patches_from(sheet: SheetData, settings: FitnessSettings) -> Patches:
    """Those of the first replicate of `habitat-choice`."""
    habitat = habitat_from(sheet, settings.habitat, settings.life)
    return draw_habitat(habitat, [np.random.default_rng([settings.seed, 0])]).patches(settings.rho)
