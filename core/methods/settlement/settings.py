"""The settings that the tab's methods share."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Integer, Number
from crabwise.core.analysis.settings import Settings
from crabwise.core.settlement.life import Life

PAPER = "Donahue 2006"
ASSUMED = "Assumed: the paper does not say"
ALLEE = Choice[Literal["yes", "no"]](
    label="Adults shelter settlers (Allee effect)",
    default="yes",
    options={"yes": "Yes", "no": "No"},
    help="Fewer settlers are eaten where each has more adults to hide under.",
    source=PAPER,
)
RHO = Number(
    label="Adults as a cue to quality, ρ",
    default=0.9,
    low=-1,
    high=1,
    slider=(0, 1, 0.05),
    help="The correlation between a patch's adults and its quality.",
    source=f"{PAPER} tries 0, 0.45 and 0.9",
)


def _parameter(
    default: float,
    label: str,
    help: str,
    slider: tuple[float, float, float],
    unit: str = "",
    *,
    low: float = 0,
    high: float | None = None,
    source: str = f"{PAPER}, for the porcelain crab",
    section: str = "",
    constant: str = "",
) -> Number:
    return Number(
        label=label,
        default=default,
        help=help,
        slider=slider,
        unit=unit,
        low=low,
        high=high or 20 * slider[1],
        source=source,
        section=section,
        constant=constant,
    )


def _gamma_parameter(label: str, default: float) -> Number:
    help = "The mean number of adults on a patch is shape × scale."
    return Number(label=label, default=default, low=0.05, high=1000, help=help, source=PAPER)


class LifeSettings(Settings):
    kappa = _parameter(
        Life.kappa,
        "Habitat quality κ",
        "The greatest growth rate.",
        (0.002, 0.03, 0.0001),
        unit="mm a day",
        section="Growth",
        constant="settler_kappa",
    )
    gamma = _parameter(
        Life.gamma,
        "Competition γ",
        "Growth lost to each other crab.",
        (0, 0.0005, 0.000001),
        unit="mm a day",
        constant="settler_gamma",
    )
    delta = _parameter(
        Life.delta,
        "Slowing of growth δ",
        "Growth lost for each mm of size.",
        (0.0001, 0.003, 0.000002),
        unit="per day",
        low=1e-7,
        constant="settler_delta",
    )
    l0 = _parameter(
        Life.l0,
        "Size at settlement",
        "Carapace width.",
        (0.5, 5, 0.1),
        unit="mm",
        low=0.01,
        constant="settler_size",
    )
    a_settler = _parameter(
        Life.a_settler,
        "Risk to settlers",
        "The extra attack rate on the smallest.",
        (0, 1, 0.001),
        unit="per day",
        section="Predation",
        constant="settler_risk",
    )
    a_adult = _parameter(
        Life.a_adult,
        "Risk to adults",
        "The attack rate at any size.",
        (0, 0.01, 0.0001),
        unit="per day",
        constant="adult_risk",
    )
    beta_ratio = _parameter(
        Life.beta_ratio,
        "Shelter by adults βR",
        "How fast the risk falls with adults per settler.",
        (0, 3, 0.005),
        constant="settler_shelter",
    )
    beta_length = _parameter(
        Life.beta_length,
        "Outgrowing of risk βL",
        "How fast the risk falls with size.",
        (0, 2, 0.001),
        unit="per mm",
        high=10,
        constant="settler_outgrowing",
    )
    days = _parameter(
        Life.days,
        "Days to breeding",
        "365 gives about the paper's 5.5 mm at first breeding.",
        (30, 1000, 1),
        low=1,
        source=ASSUMED,
        section="Assumed",
    )
    settler_weight = _parameter(
        Life.settler_weight,
        "A settler competes as",
        "As so many adults.",
        (0, 2, 0.01),
        unit="adults",
        source=ASSUMED,
    )
    quality_sd = Number(
        label="SD of quality",
        unit="% of mean",
        default=20.0,
        low=0,
        high=100,
        slider=(0, 50, 1),
        help="How much κ, or in the variant the predators, differ among patches.",
        source=ASSUMED,
    )


class HabitatSettings(Settings):
    patches = Integer(
        label="Patches",
        default=100,
        low=5,
        high=2000,
        help="How many are simulated, unless you enter your own.",
        source=PAPER,
        section="Simulated patches",
    )
    adults_shape = _gamma_parameter("Adults: gamma shape", 2.0)
    adults_scale = _gamma_parameter("Adults: gamma scale", 10.0)
