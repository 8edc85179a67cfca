"""Settlers arriving one by one, in all replicates together."""

from collections.abc import Callable, Iterator

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.settlement.habitat import Patches
from crabwise.core.settlement.life import Life

RULES = {
    "best": "The best patch",
    "within-10": "Any within 10 % of the best",
    "within-25": "Any within 25 % of the best",
    "sample-10": "The best of a random 10 %",
    "sample-25": "The best of a random 25 %",
}
_GOLDEN = (1 + 5**0.5) / 2
# From each patch's log fitness, and a uniform draw for each replicate, to the patches chosen.
Chooser = Callable[[Floats, Floats], Ints]


def _chooser(rule: str, patches: int) -> Chooser:
    kind, _, percent = rule.partition("-")
    share = float(percent or 0) / 100

    def within(worth: Floats, luck: Floats) -> Ints:
        good = worth >= worth.max(axis=1, keepdims=True) + np.log1p(-share)
        counts, places = np.count_nonzero(good, axis=1), np.flatnonzero(good)
        found: Ints = places[counts.cumsum() - counts + (luck * counts).astype(np.int64)] % patches
        return found

    # The best of m random patches is worse than the r best with chance C(n − r, m)/C(n, m).
    seen, better = max(round(share * patches), 1), np.arange(1, patches + 1)
    reached = 1 - np.cumprod(np.maximum(1 - seen / (patches + 1 - better), 0))

    def sampled(worth: Floats, luck: Floats) -> Ints:
        found = np.sort(worth, axis=1)[
            np.arange(len(worth)), -1 - reached.searchsorted(luck, "right")
        ]
        result: Ints = (worth == found[:, None]).argmax(axis=1)
        return result

    return {"within": within, "sample": sampled}.get(kind, lambda worth, _: worth.argmax(axis=1))


def settle(life: Life, patches: Patches, rule: str, luck: Floats, counts: Floats) -> Iterator[None]:
    """Add the settlers to `counts`, which starts at zero, yielding after each.

    `luck` has a uniform draw for each replicate and settler. Only the patch just chosen is worked
    out again.
    """
    replicates, count = patches.adults.shape
    adults, kappa, predators = (
        np.ravel(each) for each in (patches.adults, patches.kappa, patches.predators)
    )
    # Identical patches must differ a little, or the first of them would always be taken.
    nudge = 1e-11 * ((luck[:, :1] + np.arange(count) * _GOLDEN) % 1).ravel()
    settlers, worth = counts.reshape(-1), life.log_fitness(adults, 1, kappa, predators) + nudge
    choose, firsts = _chooser(rule, count), count * np.arange(replicates)
    for draw in np.ascontiguousarray(luck.T):
        at = firsts + choose(worth.reshape(replicates, count), draw)
        settlers[at] = company = settlers[at] + 1
        worth[at] = life.log_fitness(adults[at], company + 1, kappa[at], predators[at]) + nudge[at]
        yield
