"""The settings that several of the tab's methods have."""

from dataclasses import dataclass
from typing import Any, ClassVar

from crabwise.core.analysis.setting_kinds import NumberList, OptionalNumber
from crabwise.core.analysis.settings import Settings
from crabwise.core.life_history.growth import GrowthErrors

OWN = "The species' own, if it has one"
CLASS_WIDTH = OptionalNumber(
    name="class_width",
    label="Size classes",
    unit="mm",
    low=0.001,
    high=1000,
    help="Blank keeps the classes that the sizes are in, or takes a round width that gives about "
    "thirty.",
    source="From the data",
)
LEGAL_SIZE = OptionalNumber(
    name="legal_size",
    label="Legal size",
    unit="mm",
    low=0,
    high=1e5,
    help="Smaller animals are put back.",
    source=OWN,
    constant="legal_size",
)
MORTALITY = OptionalNumber(
    name="mortality",
    label="Natural mortality M",
    placeholder="needed",
    unit="per year",
    low=0.001,
    high=20,
    help="An instantaneous rate.",
    source=OWN,
    constant="mortality",
)


@dataclass(frozen=True, kw_only=True)
class RisingPair(NumberList):
    """Two numbers, the smaller first."""

    default: tuple[float, ...] = ()
    may_be_one: bool = False
    is_range: ClassVar[bool] = True

    def checked(self, value: Any) -> tuple[float, ...]:
        numbers = super().checked(value)
        if len(numbers) not in (0, 2 - self.may_be_one, 2) or numbers != tuple(sorted(numbers)):
            raise self._refusal(", ".join(f"{own:g}" for own in numbers))
        return numbers

    def describe(self) -> str:
        count = "one or two numbers" if self.may_be_one else "two numbers"
        return f"{super().describe().replace('a list of numbers', count)}, the smaller first"


def standard_error(label: str, constant: str, unit: str) -> OptionalNumber:
    return OptionalNumber(
        label=f"Standard error of {label}",
        unit=unit,
        low=0,
        high=1e5,
        help="It widens the intervals. Blank takes the value as exact.",
        source=OWN,
        constant=constant,
    )


MORTALITY_SE = standard_error("M", "mortality_se", "per year")


class GrowthSettings(Settings):
    l_infinity = OptionalNumber(
        label="Final size L∞",
        placeholder="needed",
        unit="mm",
        low=0.001,
        high=1e5,
        help="Of the von Bertalanffy curve.",
        source=OWN,
        constant="l_infinity",
    )
    k = OptionalNumber(
        label="Growth rate K",
        placeholder="needed",
        unit="per year",
        low=0.001,
        high=10,
        help="Of the von Bertalanffy curve.",
        source=OWN,
        constant="growth_k",
    )
    l_infinity_se = standard_error("L∞", "l_infinity_se", "mm")
    k_se = standard_error("K", "growth_k_se", "per year")
    growth_correlation = OptionalNumber(
        label="Correlation of L∞ and K",
        low=-1,
        high=1,
        help="It is usually near −0.9, since a slower curve with a higher end fits nearly as well. "
        "Blank is 0.",
        source=OWN,
        constant="growth_correlation",
    )

    @property
    def errors(self) -> GrowthErrors:
        """As shares of the estimates, and never more than those."""
        l_infinity, k = (
            min((se or 0) / (value or 1), 1)
            for se, value in ((self.l_infinity_se, self.l_infinity), (self.k_se, self.k))
        )
        return GrowthErrors(l_infinity, k, self.growth_correlation or 0)
