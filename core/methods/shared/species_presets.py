"""The species whose constants ship with Crabwise. Each setting that takes one names its source."""

from typing import Any

from crabwise.core.analysis.species import Constant, Species
from crabwise.core.larvae import dungeness
from crabwise.core.predation import ration
from crabwise.core.settlement.life import Life

# By each one's title, which is its id.
PRESETS: dict[str, Species] = {}


def _add_preset(name: str, latin: str, measure: str, title: str = "", **values: Any) -> Species:
    title = title or name
    constants = {key: Constant(value, preset=title) for key, value in values.items()}
    PRESETS[title] = Species(title, name, latin, measure, constants=constants)
    return PRESETS[title]


SQUAT_LOBSTER = _add_preset(
    "Squat lobster",
    "Pleuroncodes monodon",
    "carapace length",
    weight_b=3.177,
    l_infinity=59.9,
    growth_k=0.245,
    growth_t0=-0.06,
    mortality=0.63,
    eggs_a=0.015,
    eggs_b=3.844,
)
_DUNGENESS_LARVAE = {
    "survival_to_megalopa": dungeness.ASSUMED_SURVIVAL,
    "stage_ends": dungeness.STAGE_ENDS,
    "settles_at": dungeness.SETTLES_AT,
    "larval_mortality": dungeness.MORTALITY,
    "days_by_temperature": ((10.0, 69.4), (15.0, 38.7), (20.0, 35.0)),
}
DUNGENESS_CRAB, _ = (
    _add_preset(
        "Dungeness crab",
        "Metacarcinus magister",
        "carapace width",
        title,
        days_to_megalopa=days,
        **_DUNGENESS_LARVAE,
    )
    for title, days in (
        ("Dungeness crab", dungeness.FITTED_DAYS),
        ("Dungeness crab, Reed's unaltered data", dungeness.REED_DAYS),
    )
)
PORCELAIN_CRAB = _add_preset(
    "Porcelain crab",
    "Petrolisthes cinctipes",
    "carapace width",
    settler_kappa=Life.kappa,
    settler_gamma=Life.gamma,
    settler_delta=Life.delta,
    settler_size=Life.l0,
    settler_risk=Life.a_settler,
    adult_risk=Life.a_adult,
    settler_shelter=Life.beta_ratio,
    settler_outgrowing=Life.beta_length,
    eggs_per_gram=346.0,
)
SNOW_CRAB = _add_preset(
    "Snow crab",
    "Chionoecetes opilio",
    "carapace width",
    weight_a=0.000267,
    weight_b=3.097253,
    age_widths=(5, 25, 40, 60, 75, 95),
)
TANNER_CRAB = _add_preset(
    "Tanner crab",
    "Chionoecetes bairdi",
    "carapace width",
    weight_a=0.00027,
    weight_b=3.022134,
    age_widths=(9, 35, 50, 70, 85, 105),
)
PACIFIC_COD = _add_preset(
    "Pacific cod",
    "Gadus macrocephalus",
    "fork length",
    fish_weight_a=0.005631,
    fish_weight_b=3.1306,
)
_add_preset(
    "Atlantic cod",
    "Gadus morhua",
    "total length",
    ration_rate=ration.RATE,
    ration_warming=ration.WARMING,
    ration_prey_size=ration.PREY_SIZE,
)
