"""From the tab's shared sheets and settings to the science library's arguments."""

from dataclasses import fields

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Mask
from crabwise.core.methods.settlement.settings import HabitatSettings, LifeSettings
from crabwise.core.settlement.habitat import HabitatModel, Patches
from crabwise.core.settlement.life import Life


def is_control(counts: SheetData) -> Mask:
    is_open: Mask = counts["control"] == "yes"
    return is_open


def life_from(settings: LifeSettings) -> Life:
    """With the Allee effect. Each field of `Life` has a setting of the same name."""
    values = {setting.name: settings.value_of(setting) for setting in settings.declared}
    return Life(**{field.name: values[field.name] for field in fields(Life)})


def habitat_from(patches: SheetData, habitat: HabitatSettings, life: LifeSettings) -> HabitatModel:
    surveyed = Patches(patches["adults"], patches["kappa"], patches["predators"])
    return HabitatModel(
        patch_count=len(patches) or habitat.patches,
        adults_shape=habitat.adults_shape,
        adults_scale=habitat.adults_scale,
        mean_kappa=life.kappa,
        quality_cv=life.quality_sd / 100,
        surveyed=surveyed if len(patches) else None,
    )
