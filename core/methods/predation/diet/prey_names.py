"""Which prey `diet` follows, and what it says when a chosen name is not in the sheets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.inputs import (
    KINDS_JOINT,
    frequencies,
    list_names,
    match_measured_prey,
    match_names,
    name_key,
)
from crabwise.core.methods.predation.prey_groups import PreyGroups

_SHOW_PREY = ShowSetting("Choose the prey", "prey")
NO_PREY_CHOSEN = NoteKind(
    "no-prey-chosen",
    "info",
    "Choose the “Prey” in the settings to map it, test it and work out how much of it is eaten.",
    _SHOW_PREY,
)
PREY_NOT_MEASURED = NoteKind("prey-not-measured", "data", remedy=_SHOW_PREY)
_NOT_MEASURED = {
    True: "None of the measured prey has this name. If it is spelt otherwise there, tick that too.",
    False: "None of the measured prey has this name. If it is spelt otherwise there, give both "
    "spellings one group in “Prey groups”, and tick that.",
}
SIZES_UNNAMED = NoteKind(
    "measured-prey-unnamed",
    "data",
    "Several prey are followed, so animals in {sheet} that name no prey are left out.",
)
KINDS_MERGED = NoteKind(
    "prey-merged",
    "info",
    "{kinds} count as one prey.",
    Offer("Follow each separately", {"separate": True}),
)


@dataclass(frozen=True)
class FollowedPrey:
    # The kinds in the stomachs, or the user's groups, that count as this prey.
    kinds: Sequence[str]
    # All that it is called in any sheet.
    spellings: Sequence[str]
    # No other prey is followed, so a measured animal that has no name is of this one.
    is_alone: bool

    @property
    def name(self) -> str:
        return KINDS_JOINT.join(self.kinds)

    def among_eaten(self, sizes: SheetData) -> Mask:
        return match_measured_prey(sizes, self.spellings, self.is_alone)

    def among_surveyed(self, sizes: SheetData) -> Mask:
        """A survey that never names the only prey is of that prey, by another name."""
        if self.is_alone and not match_names(sizes["prey"], self.spellings).any():
            return frequencies(sizes) > 0
        return self.among_eaten(sizes)


def choose_prey(sheets: Mapping[str, SheetData], settings: DietSettings) -> list[FollowedPrey]:
    """Refuses a prey that neither the stomachs nor the measured prey have."""
    if not (ticked := settings.prey):
        return []
    groups = PreyGroups(sheets["prey_groups"])
    eaten, measured, surveyed = (
        list_names(sheets[name].every_row["prey"])[0]
        for name in ("stomachs", "prey_sizes", "survey_sizes")
    )
    distinct = [name for at, name in enumerate(ticked) if not _is_among([name], ticked[:at])]
    choices = [[name] for name in distinct] if settings.separate else [list(ticked)]
    found = []
    for names in choices:
        spellings = groups.expand(names, [*eaten, *measured, *surveyed])
        if not _is_among(spellings, [*eaten, *measured]):
            raise _refuse(names, eaten)
        # Not a tick that only spells another differently, or that is only among the measured prey.
        kinds = [n for n in names if n in distinct and _is_among(groups.expand([n], eaten), eaten)]
        found.append(FollowedPrey(kinds or names[:1], spellings, len(choices) == 1))
    return found


def _is_among(names: Sequence[str], known: Sequence[str]) -> bool:
    return bool(match_names(np.array(known, object), names).any())


def _refuse(names: Sequence[str], known: Sequence[str]) -> InputError:
    wanted, known = join_words(map(quote, names), joint="or"), sorted(known)
    longer = [name for name in known if name_key(names[0]) <= name_key(name)]
    close = (longer or get_close_matches(names[0], known))[:3]
    if guesses := join_words((f"“{name}”" for name in close), joint="or"):
        return InputError(f"No prey is called {wanted}. Did you mean {guesses}?")
    return InputError(f"No prey is called {wanted}.")


def name_notes(prey: Sequence[FollowedPrey], sheets: Mapping[str, SheetData]) -> Iterator[Note]:
    sizes = sheets["prey_sizes"]
    for each in prey:
        if len(sizes) and not each.among_eaten(sizes).any():
            places = [] if each.is_alone else [each.name]
            yield PREY_NOT_MEASURED.worded(_NOT_MEASURED[each.is_alone], places)
        if len(each.kinds) > 1:
            yield KINDS_MERGED(kinds=join_words(map(quote, each.kinds), 3))
    for name, label in (("prey_sizes", "Prey sizes"), ("survey_sizes", "Prey surveyed")):
        if len(prey) > 1 and (sheets[name]["prey"] == "").any():
            yield SIZES_UNNAMED(remedy=ShowCell("Name the prey", name, "prey"), sheet=quote(label))
