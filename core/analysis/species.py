"""A species, with the constants that methods take from it."""

from typing import Any, Literal

from crabwise.core.common.records import Record

# The part that a species plays in an analysis. The subject is the one that the answer is about.
SpeciesRole = Literal["subject", "predator", "prey"]


class Constant(Record, frozen=True):
    """A value with its source: typed, unless it names a preset or an analysis."""

    value: Any
    preset: str = ""
    # The id of the analysis that estimated it, and that analysis's fingerprint at the time.
    analysis: str = ""
    fingerprint: str = ""


class Species(Record, frozen=True):
    id: str
    name: str
    latin: str = ""
    # What is measured, such as "carapace width".
    measure: str = ""
    legal_size_mm: float | None = None
    # By the names that settings give as `Setting.constant`.
    constants: dict[str, Constant] = {}  # noqa: RUF012  (msgspec gives each record its own)

    def value(self, constant: str) -> Any:
        return self.constants[constant].value

    def is_same_as(self, other: "Species") -> bool:
        """By the Latin names if both have one, since common names vary."""
        names = (self.latin, other.latin) if self.latin and other.latin else (self.name, other.name)
        return names[0].casefold().split() == names[1].casefold().split()
