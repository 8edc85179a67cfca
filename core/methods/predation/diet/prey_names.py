"""What `diet` says when no prey is chosen, or the chosen name is not in the sheets."""

from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote, truncate
from crabwise.core.methods.predation.diet.sheets import EMPTY
from crabwise.core.methods.predation.inputs import match_measured_prey, match_names, name_key

_SHOW_PREY = ShowSetting("Choose the prey", "prey")
NO_PREY_CHOSEN = NoteKind("no-prey-chosen", "blocking", remedy=_SHOW_PREY)
PREY_NOT_MEASURED = NoteKind(
    "prey-not-measured",
    "data",
    "None of the measured prey has this name. If it is spelt otherwise there, tick that too.",
    _SHOW_PREY,
)


def ask_for_prey(stomachs: SheetData) -> Result:
    """Offers crabs first, and then the commonest prey."""
    counts = Counter(stomachs["prey"][~match_names(stomachs["prey"], (*EMPTY, ""))].tolist())
    names = sorted(counts, key=lambda name: ("crab" not in name.lower(), -counts[name]))
    sentences = ["Choose the “Prey” in the settings."]
    if found := join_words(map(quote, names), most=3):
        sentences.append(f"The stomachs have {found}.")
    offers = [Offer(truncate(name, 80), {"prey": (name,)}) for name in names[:2]]
    return Result(
        "", notes=[NO_PREY_CHOSEN.worded(" ".join(sentences))], offers=offers, refused=True
    )


def check_prey_names(stomachs: SheetData, sizes: SheetData, names: Sequence[str]) -> list[Note]:
    """Refuses names that neither sheet has, and warns if the measured prey lack them."""
    if not any(match_names(data.every_row["prey"], names).any() for data in (stomachs, sizes)):
        known = sorted(set(stomachs["prey"].tolist()))
        wanted = join_words(map(quote, names), joint="or")
        longer = [name for name in known if name_key(names[0]) <= name_key(name)]
        close = (longer or get_close_matches(names[0], known))[:3]
        if guesses := join_words((f"“{name}”" for name in close), joint="or"):
            raise InputError(f"No prey is called {wanted}. Did you mean {guesses}?")
        raise InputError(f"No prey is called {wanted}.")
    if len(sizes) and not match_measured_prey(sizes, names).any():
        return [PREY_NOT_MEASURED()]
    return []
