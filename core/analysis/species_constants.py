"""The constants that a species can have, in the groups that are published together.

Each is declared as a setting, which checks its value. Its limits are the narrowest of any setting
that takes it, and a blank means that the species does not have it.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

from crabwise.core.analysis.setting_kinds import NumberList, OptionalNumber, SmallTable
from crabwise.core.analysis.settings import Setting
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_exact, quote


@dataclass(frozen=True)
class ConstantGroup:
    """Constants that only make sense together, and so are borrowed or estimated as one."""

    label: str
    help: str
    constants: tuple[Setting[Any], ...]

    @property
    def names(self) -> list[str]:
        return [constant.name for constant in self.constants]


@dataclass(frozen=True, kw_only=True)
class _RearingTable(SmallTable):
    """The conditions of each trial, and last its outcome, which is from `low` to `high`."""

    low: float
    high: float

    def checked(self, value: Any) -> tuple[tuple[float | None, ...], ...]:
        rows: dict[tuple[float, ...], float] = {}
        for number, row in enumerate(map(self._items, self._items(value)), 1):
            if len(row) != len(self.headers):
                raise self._refusal(value)
            cells = zip(row, self.headers, strict=True)
            *conditions, outcome = (self._entry(cell, header, number) for cell, header in cells)
            if not self.low <= outcome <= self.high:
                low, high = format_exact(self.low), format_exact(self.high)
                header = quote(self.headers[-1])
                raise InputError(f"In row {number}, {header} must be from {low} to {high}.")
            if tuple(conditions) in rows:
                raise InputError(f"Row {number} repeats the conditions of an earlier row.")
            rows[tuple(conditions)] = outcome
        return tuple((*conditions, outcome) for conditions, outcome in rows.items())

    def _entry(self, cell: Any, header: str, row: int) -> float:
        try:
            return self._number(cell)
        except InputError:
            raise InputError(f"Row {row} needs a number for {quote(header)}.") from None


@dataclass(frozen=True, kw_only=True)
class _RisingList(NumberList):
    # What the last number must be, if anything.
    last: float | None = None

    def checked(self, value: Any) -> tuple[float, ...]:
        numbers = super().checked(value)
        if any(a >= b for a, b in pairwise((0, *numbers))):
            raise InputError("Each number must be above 0, and above the one before it.")
        if numbers and self.last is not None and numbers[-1] != self.last:
            raise InputError(f"The last number must be {format_exact(self.last)}.")
        return numbers


def _number(name: str, label: str, low: float, high: float, unit: str = "") -> OptionalNumber:
    return OptionalNumber(name=name, label=label, unit=unit, low=low, high=high, help="", source="")


_list = partial(_RisingList, default=(), low=0, help="", source="")
_ALIASES = {
    "°C": ("temperature", "temp", "t"),
    "ppt": ("salinity", "sal", "s", "psu"),
    "Days": ("duration", "days to megalopa", "tau"),
    "Survival": ("p", "survival to megalopa", "share"),
}


def _table(name: str, label: str, low: float, high: float, *headers: str) -> SmallTable:
    return _RearingTable(
        name=name,
        label=label,
        default=(),
        headers=headers,
        aliases=_ALIASES,
        crossed=len(headers) == 3,
        low=low,
        high=high,
        help="",
        source="",
    )


LEGAL_SIZE = _number("legal_size", "Legal size", 0.001, 1e5, "mm")
CONSTANT_GROUPS = (
    ConstantGroup(
        "Size and weight",
        "Grams = a·sizeᵇ, with size in millimetres. The first pair is for every animal, or for "
        "all but the females if they have their own.",
        (
            _number("weight_a", "a", 1e-12, 6),
            _number("weight_b", "b", 0.5, 6),
            _number("female_weight_a", "a for females", 1e-12, 6),
            _number("female_weight_b", "b for females", 0.5, 6),
            _number("weight_b_se", "Standard error of b", 0, 10),
        ),
    ),
    ConstantGroup(
        "Growth",
        "The von Bertalanffy curve: size = L∞·(1 − e^(−k·(age − t₀))).",
        (
            _number("l_infinity", "Final size L∞", 0.001, 1e5, "mm"),
            _number("growth_k", "Growth rate k", 0.001, 10, "per year"),
            _number("growth_t0", "Age at size 0, t₀", -20, 20, "years"),
            _number("l_infinity_se", "Standard error of L∞", 0, 1e5, "mm"),
            _number("growth_k_se", "Standard error of k", 0, 100, "per year"),
            _number("growth_correlation", "Correlation of the two", -1, 1),
        ),
    ),
    ConstantGroup(
        "Maturity",
        "The sizes at which half of the females are mature, and nearly all.",
        (
            _number("maturity_l50", "Size at 50 % maturity", 0.001, 1e5, "mm"),
            _number("maturity_l50_se", "Its standard error", 0, 1e5, "mm"),
            _number("maturity_l95", "Size at 95 % maturity", 0.001, 1e5, "mm"),
        ),
    ),
    ConstantGroup(
        "Fecundity",
        "Eggs of one female = a·sizeᵇ, with size in millimetres.",
        (_number("eggs_a", "a", 1e-12, 1e9), _number("eggs_b", "b", 0.1, 8)),
    ),
    ConstantGroup(
        "Natural mortality",
        "The instantaneous rate of death from all causes but fishing.",
        (
            _number("mortality", "M", 0.001, 10, "per year"),
            _number("mortality_se", "Standard error of M", 0, 100, "per year"),
        ),
    ),
    ConstantGroup(
        "Fishing",
        "Today's fishing mortality, and the sizes at which the gear holds half and nearly all.",
        (
            _number("fishing_mortality", "F", 0, 20, "per year"),
            _number("total_mortality_se", "Standard error of Z = F + M", 0, 100, "per year"),
            _number("selection_l50", "Size at 50 % selection", 0.001, 1e5, "mm"),
            _number("selection_l95", "Size at 95 % selection", 0.001, 1e5, "mm"),
        ),
    ),
    ConstantGroup(
        "Ages from sizes",
        "The sizes at which ages 1, 2, 3… begin, for ageing prey in stomachs.",
        (_list(name="age_widths", label="Ages begin at", unit="mm"),),
    ),
    ConstantGroup(
        "Larval life",
        "Each zoeal stage ends at a share of the zoeal period, so the last is 1. Larvae settle at "
        "a multiple of that period.",
        (
            _list(name="stage_ends", label="Zoeal stages end at", high=1, last=1),
            _number("settles_at", "Settles at", 1, 10),
            _number("larval_mortality", "Mortality", 0, 1, "per day"),
        ),
    ),
    ConstantGroup(
        "Rearing by temperature and salinity",
        "From hatching to megalopa, with a row for each condition in which larvae were reared.",
        (
            _table("days_to_megalopa", "Days to megalopa", 1, 2000, "°C", "ppt", "Days"),
            _table("survival_to_megalopa", "Survival to megalopa", 0, 1, "°C", "ppt", "Survival"),
        ),
    ),
    ConstantGroup(
        "Rearing by temperature alone",
        "From hatching to megalopa, with a row for each temperature at which larvae were reared.",
        (_table("days_by_temperature", "Days to megalopa", 1, 2000, "°C", "Days"),),
    ),
    ConstantGroup(
        "Growth of settlers",
        "The greatest growth rate, less what is lost to each other crab and to each mm of size.",
        (
            _number("settler_kappa", "Quality κ", 0, 0.6, "mm a day"),
            _number("settler_gamma", "Competition γ", 0, 0.01, "mm a day"),
            _number("settler_delta", "Slowing δ", 1e-7, 0.06, "per day"),
            _number("settler_size", "Size at settlement", 0.01, 100, "mm"),
        ),
    ),
    ConstantGroup(
        "Predation on settlers",
        "Attack rates, and how fast the risk falls with adults per settler and with size.",
        (
            _number("settler_risk", "Risk to settlers", 0, 20, "per day"),
            _number("adult_risk", "Risk to adults", 0, 0.2, "per day"),
            _number("settler_shelter", "Shelter βR", 0, 60),
            _number("settler_outgrowing", "Outgrowing βL", 0, 10, "per mm"),
        ),
    ),
    ConstantGroup(
        "Eggs by weight",
        "For a settler's fitness: eggs for each gram of the crab.",
        (_number("eggs_per_gram", "Eggs per gram", 1e-6, 1e9),),
    ),
    ConstantGroup(
        "Length and weight of a fish",
        "Grams = a·lengthᵇ, with length in centimetres.",
        (_number("fish_weight_a", "a", 1e-9, 6), _number("fish_weight_b", "b", 0.5, 6)),
    ),
    ConstantGroup(
        "Digestion",
        "Daily ration = rate · e^(warming·T) · prey weight^power · stomach content.",
        (
            _number("ration_rate", "Rate", 1e-6, 100, "per day"),
            _number("ration_warming", "Warming", -2, 2, "per °C"),
            _number("ration_prey_size", "Power of prey weight", -2, 2),
        ),
    ),
)
CONSTANTS: dict[str, Setting[Any]] = {
    each.name: each for each in (LEGAL_SIZE, *(c for g in CONSTANT_GROUPS for c in g.constants))
}
# The a of a power curve means nothing without the b that it was fitted with.
_EXPONENTS = {
    f"{curve}_a": f"{curve}_b" for curve in ("weight", "female_weight", "fish_weight", "eggs")
}


def is_blank(value: Any) -> bool:
    return value is None or value == ()


def missing_exponents(names: Collection[str]) -> Iterator[str]:
    return (b for a, b in _EXPONENTS.items() if a in names and b not in names)
