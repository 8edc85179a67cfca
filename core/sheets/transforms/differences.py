"""What a merge of two projects finds, in words, and how each finding can be settled."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Literal

Choice = Literal["mine", "theirs", "both"]
Kind = Literal["conflict", "identical", "added", "changed", "deleted", "other"]
Choices = Mapping[Hashable, Choice]

EITHER: tuple[Choice, ...] = ("mine", "theirs")
BLANK, DELETED = "(blank)", "(deleted)"


@dataclass(frozen=True, slots=True)
class Difference:
    kind: Kind
    # The same each time that the same two projects are merged.
    key: Hashable
    # The sheet, analysis or report; then the row as a person knows it, and the column or setting.
    place: str
    row: str = ""
    what: str = ""
    mine: str = ""
    theirs: str = ""
    # What keeping both would mean, where that is an option.
    both: str = ""
    options: tuple[Choice, ...] = ()
    # What is done unless the user says otherwise. A conflict has none.
    default: Choice | None = None
    # Differences of one group are all kept as "both", or none is.
    group: Hashable = None
    # How it is settled decides what other differences there are.
    is_decisive: bool = False


@dataclass
class Findings:
    choices: Choices
    differences: list[Difference] = field(default_factory=list)

    def settle(self, difference: Difference) -> Choice:
        """List it, and say what to do."""
        self.differences.append(difference)
        return self.choice_for(difference)

    def choice_for(self, difference: Difference) -> Choice:
        """A conflict that is not settled yet stays as it is here."""
        return self.choices.get(difference.key) or difference.default or "mine"


def choose_all(differences: list[Difference], choice: Choice) -> dict[Hashable, Choice]:
    """One choice for them all. Where there cannot be both, they stay as they are."""
    return {each.key: choice for each in differences if choice in each.options}
