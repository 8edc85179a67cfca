"""The settings of `habitat-choice`."""

from dataclasses import replace
from typing import Literal

from crabwise.core.analysis.setting_kinds import SEED, Choice, Integer, Switch
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.settlement.settings import (
    ALLEE,
    PAPER,
    RHO,
    HabitatSettings,
    LifeSettings,
)
from crabwise.core.settlement.patch_choice import ChoiceRule

RULES: dict[ChoiceRule, str] = {
    "best": "The best patch",
    "within-10": "Any within 10 % of the best",
    "within-25": "Any within 25 % of the best",
    "sample-10": "The best of a random 10 %",
    "sample-25": "The best of a random 25 %",
}


class HabitatChoiceSettings(Settings):
    scenarios = Choice[Literal["one", "grid", "all"]](
        label="Run",
        default="grid",
        options={
            "one": "Only this scenario",
            "grid": "Also the grid: Allee effect × ρ",
            "all": "Also every rule and variant",
        },
        help="The grid has 6 scenarios, and with every rule and the predator variant 36.",
        source=PAPER,
    )
    replicates = Integer(
        label="Replicates",
        default=200,
        low=1,
        high=100_000,
        help="Each has new patches.",
        source="The paper ran one",
    )
    compare = Switch(
        label="Compare with the field counts",
        default=True,
        help="Ranks the scenarios by how well they fit your counts, if you have entered any.",
        source="Your choice",
    )
    use_plots = Switch(
        label="Use the counted plots as patches",
        default=False,
        help="The patches then have the adults of your field counts.",
        source="Your choice",
    )
    allee = replace(ALLEE, section="This scenario")
    rho = RHO
    rule = Choice[ChoiceRule](
        label="Each settler takes",
        default="best",
        options=RULES,
        help="It may not tell good from best, or have time to see every patch.",
        source=PAPER,
    )
    varies = Choice[Literal["quality", "predators"]](
        label="Patches differ in",
        default="quality",
        options={"quality": "Growth, κ", "predators": "Predators"},
        help="In the variant κ is the same everywhere, and predators are fewer where adults "
        "are many.",
        source=PAPER,
    )
    settlers = Integer(
        label="Settlers",
        default=1000,
        low=1,
        high=100_000,
        help="In one pulse.",
        source=PAPER,
    )
    habitat = Include(HabitatSettings)
    seed = SEED
    life = Include(LifeSettings)
