"""The settings of `eggs`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Labels, Number
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.life_history.size_weight import PowerCurve
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.settings import PAPER, SurveyMapSettings, SurveySettings
from crabwise.core.trawl.egg_production import FecundityLength


def _clutch_codes(label: str, help: str) -> Labels:
    return Labels(
        label=label,
        default=(),
        sheets=("specimens",),
        column="clutch",
        help=help,
        source="Agencies differ, so none is assumed",
    )


def _fecundity_coefficient(label: str, constant: str, high: float) -> Number:
    return Number(
        label=label,
        constant=constant,
        default=SQUAT_LOBSTER.value(constant),
        low=1e-12,
        high=high,
        help="For the eggs of one female, from her length in millimetres.",
        source="Palma and Arana 1990, for the squat lobster",
    )


class EggSettings(Settings):
    berried = _clutch_codes(
        "Codes that mean berried", "The clutch codes of females that carry eggs."
    )
    mature = _clutch_codes(
        "Other codes that mean mature",
        "Females that have bred but carry no eggs now. Berried ones count as mature anyway.",
    )
    eggs_a = _fecundity_coefficient("a, in eggs = a·lengthᵇ", "eggs_a", 1e9)
    eggs_b = _fecundity_coefficient("b, in eggs = a·lengthᵇ", "eggs_b", 8)
    fecundity_at = Choice[FecundityLength](
        label="Work eggs out",
        default="each",
        options={"each": "For each female", "mean": "At each haul's mean length"},
        help="The mean length gives a few per cent too few, since eggs curve upward with size.",
        source=f"{PAPER} use the mean length",
    )
    maturity_error = Choice[Literal["females", "hauls"]](
        label="Error of size at maturity",
        default="females",
        options={"females": "Among females", "hauls": "Among hauls"},
        help="If females in one haul mature alike, only the error among hauls is wide enough.",
        source="Ordinary logistic regression",
    )
    survey = Include(SurveySettings)
    maps = Include(SurveyMapSettings)

    @property
    def fecundity(self) -> PowerCurve:
        return PowerCurve(self.eggs_a, self.eggs_b)
