"""How a family's rates and terms are written, in MARK's notation and in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from crabwise.core.recapture.models.terms import (
    BEHAVIOUR,
    GROUP,
    MIXTURE,
    SESSION,
    STATE,
    TIME,
    TRANSIENT,
    TREND,
)

EFFORT = "effort"
# For the middle of a sentence: "survival by occasion".
TERM_WORDS = {
    TIME: "occasion",
    TREND: "a trend",
    GROUP: "group",
    STATE: "site",
    SESSION: "trip",
    MIXTURE: "hidden class",
    TRANSIENT: "time since tagging",
    BEHAVIOUR: "earlier capture",
    EFFORT: "effort",
}


@dataclass(frozen=True)
class Vocabulary:
    # "Cormack–Jolly–Seber", as it stands before "model".
    title: str
    # Each rate's noun, by its symbol.
    nouns: Mapping[str, str]
    # The sets of rates of which a typed model must have one; it may add those that are `optional`.
    required: tuple[tuple[str, ...], ...]
    example: str
    # By each of the family's outputs: its label, which starts a sentence.
    labels: Mapping[str, str]
    optional: tuple[str, ...] = ()
    # In place of some of TERM_WORDS.
    terms: Mapping[str, str] = field(default_factory=dict)
    # For a flag that is on: "caught on the occasion before".
    flagged: Mapping[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """For a caption: `phi is survival and p capture`."""
        (first, noun), *others = ((rate, self.nouns[rate]) for own in self.required for rate in own)
        return ", ".join([f"{first} is {noun}", *(f"{rate} {own}" for rate, own in others)])
