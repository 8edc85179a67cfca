"""A species, with the constants that methods take from it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from crabwise.core.common.records import Record

# The part that a species plays in an analysis. The subject is the one that the answer is about.
SpeciesRole = Literal["subject", "predator", "prey"]
ROLE_LABELS: dict[SpeciesRole, str] = {"subject": "Species", "predator": "Predator", "prey": "Prey"}


class Constant(Record, frozen=True):
    """A value with its source: typed, unless it names a preset or an analysis."""

    value: Any
    preset: str = ""
    # The id of the analysis that estimated it, and that analysis's fingerprint at the time.
    analysis: str = ""
    fingerprint: str = ""
    # That analysis's most serious caveat, if its verdict was `caution`.
    caveat: str = ""


class Species(Record, frozen=True):
    id: str
    name: str
    latin: str = ""
    # What is measured, such as "carapace width".
    measure: str = ""
    # By their names in `species_constants`, which settings give as `Setting.constant`.
    constants: dict[str, Constant] = {}  # noqa: RUF012  (msgspec gives each record its own)

    @property
    def legal_size_mm(self) -> float | None:
        return self.value("legal_size") if "legal_size" in self.constants else None

    def value(self, constant: str) -> Any:
        return self.constants[constant].value

    def is_same_as(self, other: "Species") -> bool:
        """By the Latin names if both have one, since one common name can cover several."""
        if not (self.latin and other.latin):
            return self.is_called(other.name) or other.is_called(self.name)
        own, theirs = _words(self.latin)[:2], _words(other.latin)[:2]
        # A species keeps its epithet when it is moved to another genus.
        return own == theirs or (self.is_called(other.name) and own[1:] == theirs[1:])

    def is_called(self, name: str) -> bool:
        return bool(words := _words(name)) and words in (_words(self.name), _words(self.latin))

    def is_named_in(self, label: str) -> bool:
        """Whether a label in the data is its name, or holds its Latin one: "Cod (Gadus morhua)"."""
        words, latin = (" ".join(re.findall(r"[^\W_]+", t.casefold())) for t in (label, self.latin))
        return self.is_called(label) or (bool(latin) and f" {latin} " in f" {words} ")


def _words(name: str) -> list[str]:
    return name.casefold().split()


class Source(NamedTuple):
    """Where a value comes from, in words."""

    text: str
    # It is another species', or out of date.
    is_doubtful: bool = False
    # The name of the species whose constant it overrides.
    overridden: str = ""


class ResultCell(NamedTuple):
    """One of a result's values or, if a table is named, a field of the row with this key."""

    field: str
    table: str = ""
    row: str = ""
    # The others can be taken without it, as an estimate can without its error.
    optional: bool = False


@dataclass(frozen=True)
class ConstantFit:
    """Constants of one group that a method estimates, which a species can take from its result."""

    label: str
    # By the constants' names.
    cells: Mapping[str, ResultCell]
    # From a result's values: whether it is the one to keep unasked, of those for its group.
    is_preferred: Callable[[Mapping[str, Any]], bool] = lambda _values: True
    # The settings that may come from a species. It is out of date once they change.
    rests_on: tuple[str, ...] = ()


def weight_fits(table: str) -> tuple[ConstantFit, ...]:
    """For a table with the fields a and b, and a row each for male, female and all."""

    def curve(constant: str, sex: str) -> dict[str, ResultCell]:
        return {f"{constant}_{field}": ResultCell(field, table, sex) for field in ("a", "b")}

    return (
        ConstantFit("Each sex", curve("weight", "male") | curve("female_weight", "female")),
        ConstantFit("Both sexes together", curve("weight", "all")),
    )
