"""The settings of `fitness`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import (
    SEED,
    Choice,
    Integer,
    Number,
    NumberList,
    OptionalNumber,
)
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.settlement.settings import (
    ALLEE,
    ASSUMED,
    PAPER,
    RHO,
    HabitatSettings,
    LifeSettings,
)
from crabwise.core.methods.shared.species_presets import PORCELAIN_CRAB
from crabwise.core.settlement.simulation import PUBLISHED_RHOS


class FitnessSettings(Settings):
    settlers = Integer(
        label="Settlers on the patch",
        default=1,
        low=1,
        high=100_000,
        slider=(1, 30, 1),
        help="The newcomer included.",
        source=f"{PAPER} shows 1 and 10",
    )
    adults = Number(
        label="Read off at",
        unit="adults",
        default=5.0,
        low=0,
        high=100_000,
        help="Where survival, size and fitness are given.",
        source="Near the peak",
    )
    allee = ALLEE
    predators = Number(
        label="Predators",
        default=1.0,
        low=0,
        high=1000,
        slider=(0, 3, 0.05),
        help="Multiplies the attack rate.",
        source=PAPER,
    )
    life = Include(LifeSettings)
    mass_constant = OptionalNumber(
        label="Grams per mm³ of size",
        low=1e-12,
        high=1,
        help="Mass is taken to be this times size³. Blank leaves fitness relative.",
        source=ASSUMED,
    )
    eggs_per_gram = Number(
        constant="eggs_per_gram",
        label="Eggs per gram",
        default=PORCELAIN_CRAB.value("eggs_per_gram"),
        low=1e-6,
        high=1e9,
        help="Of the crab's mass.",
        source=PAPER,
    )
    most_adults = Integer(
        label="Draw up to",
        unit="adults",
        default=80,
        low=1,
        high=100_000,
        help="The end of the figures and the table.",
        source="About the most on one rock",
        section="Figures",
    )
    compared_settlers = NumberList(
        label="Settlers side by side",
        default=(1.0, 10.0),
        low=1,
        high=100_000,
        whole=True,
        help="Up to four numbers of settlers, each drawn with and without the Allee effect.",
        source=f"{PAPER}, Figure 2",
    )
    compared_rhos = NumberList(
        label="Values of ρ side by side",
        default=PUBLISHED_RHOS,
        low=-1,
        high=1,
        help="Up to four correlations of adults with quality, each with its own patches.",
        source=RHO.source,
    )
    patches_from = Choice[Literal["simulated", "own"]](
        label="Patches on the surface",
        default="simulated",
        options={"simulated": "Simulated, unless entered", "own": "Enter my own"},
        help="Your own are those of the simulation of habitat choice too.",
        source="Your choice",
    )
    rho = RHO
    habitat = Include(HabitatSettings)
    seed = SEED
