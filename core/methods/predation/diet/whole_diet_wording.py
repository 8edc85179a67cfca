"""What `diet` says of the whole diet: its notes, and the answer while no prey is chosen."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.arrays import Ints
from crabwise.core.common.text import count_of, join_words, quote, truncate
from crabwise.core.methods.predation.diet.whole_diet import WholeDiet
from crabwise.core.methods.predation.diet.wording import BY_WEIGHT, list_shares
from crabwise.core.methods.predation.prey_groups import UNNAMED
from crabwise.core.predation.shares import ENOUGH_HAULS, FEWEST_HAULS

_IN_HEADLINE = 3
_MAIN_SHARE = replace(BY_WEIGHT, label="A main prey's share of the food by weight")
_LARGEST = "Among {kinds} of prey in {stomachs}, the largest shares by weight were {shares}."
_ONLY = "In {stomachs}, the share of the food by weight was {shares}."
TOO_FEW_HAULS = NoteKind(
    "too-few-hauls",
    "blocking",
    "There is too little to estimate the diet from: {stomachs} from {hauls}. Stomachs of one haul "
    f"are alike, so it takes a prey that is in at least {FEWEST_HAULS} hauls, and better "
    f"{ENOUGH_HAULS}.",
)
NO_FOOD = NoteKind("no-food", "blocking", "No stomach has any food that was weighed.")
MAIN_PREY_RARE = NoteKind(
    "main-prey-in-few-hauls",
    "caution",
    f"It was in fewer than {ENOUGH_HAULS} hauls. A few heavy meals can make up most of its weight, "
    "so its share and its rank are uncertain.",
)
RARE_PREY = NoteKind(
    "rare-prey",
    "info",
    f"In the whole diet, a prey that was in fewer than {FEWEST_HAULS} hauls has no intervals, and "
    f"one in fewer than {ENOUGH_HAULS} has rough ones.",
)
GROUP_ROWS_UNUSED = NoteKind(
    "prey-group-unused",
    "data",
    "No prey in the sheets is called {names}, so “Prey groups” does nothing with that.",
    ShowCell("See the prey groups", "prey_groups"),
)


def _leaders(diet: WholeDiet) -> Ints:
    return np.flatnonzero(diet.overall.grams > 0)[:_IN_HEADLINE]


def answer(diet: WholeDiet) -> str:
    shares = {each.of: each.estimate for each in key_estimates(diet)}
    return (_LARGEST if len(shares) > 1 else _ONLY).format(
        stomachs=count_of(round(diet.stomachs.sum()), "stomach"),
        kinds=_count_prey(diet),
        shares=list_shares(shares, "{share} for {prey}"),
    )


def _count_prey(diet: WholeDiet) -> str:
    eaten = set(diet.names[diet.overall.prey])
    groups = len(eaten.intersection(diet.groups))
    counts = {"group": groups, "ungrouped kind" if groups else "kind": len(eaten) - groups}
    return join_words(count_of(count, noun) for noun, count in counts.items() if count)


def key_estimates(diet: WholeDiet) -> list[KeyEstimate]:
    ranked = diet.overall
    return [
        KeyEstimate(_MAIN_SHARE, ranked.percent_weight.at(row), diet.names[ranked.prey[row]])
        for row in _leaders(diet).tolist()
    ]


def offer_prey(diet: WholeDiet) -> list[Offer]:
    """Crabs first, and then the heaviest prey."""
    names = [n for n in diet.names[diet.overall.prey] if n != UNNAMED and "legs only" not in n]
    names.sort(key=lambda name: "crab" not in name.lower())
    return [Offer(f"Follow {truncate(name, 70)}", {"prey": (name,)}) for name in names[:2]]


def support_notes(diet: WholeDiet) -> Iterator[Note]:
    """On the shares that the headline gives."""
    leaders, found_in = _leaders(diet), diet.overall.hauls_with_prey
    if not len(leaders):
        yield NO_FOOD()
    elif found_in.max() < FEWEST_HAULS:
        stomachs = count_of(round(diet.stomachs.sum()), "stomach")
        yield TOO_FEW_HAULS(stomachs=stomachs, hauls=count_of(diet.hauls, "haul"))
    elif len(rare := leaders[found_in[leaders] < ENOUGH_HAULS]):
        yield MAIN_PREY_RARE(diet.names[diet.overall.prey[rare]])


def table_notes(diet: WholeDiet, unused_rows: list[str]) -> Iterator[Note]:
    if (diet.by_year_and_size.hauls_with_prey < FEWEST_HAULS).any():
        yield RARE_PREY()
    if unused_rows:
        yield GROUP_ROWS_UNUSED(names=join_words(map(quote, unused_rows), 3, "or"))
