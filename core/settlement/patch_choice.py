"""Settlers that arrive one by one and choose a patch, in all replicates together."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.settlement.habitat import Patches
from crabwise.core.settlement.life import Life

# The best patch; any within so many percent of it; or the best of a random so many percent.
ChoiceRule = Literal["best", "within-10", "within-25", "sample-10", "sample-25"]
# From log fitness (replicates, patches) and a uniform draw (replicates,) to the patches chosen.
_Chooser = Callable[[Floats, Floats], Ints]
_GOLDEN_RATIO = (1 + 5**0.5) / 2


def _make_chooser(rule: ChoiceRule, patches: int) -> _Chooser:
    kind, _, percent = rule.partition("-")
    share = float(percent or 0) / 100

    def choose_best(fitness: Floats, _draws: Floats) -> Ints:
        return np.asarray(fitness.argmax(axis=1))

    def choose_within(fitness: Floats, draws: Floats) -> Ints:
        is_good = fitness >= fitness.max(axis=1, keepdims=True) + np.log1p(-share)
        counts, places = np.count_nonzero(is_good, axis=1), np.flatnonzero(is_good)
        picks = counts.cumsum() - counts + (draws * counts).astype(np.int64)
        return np.asarray(places[picks] % patches)

    # The best of m random patches is worse than the r best with chance C(n − r, m)/C(n, m).
    m, r = max(round(share * patches), 1), np.arange(1, patches + 1)
    rank_cdf = 1 - np.cumprod(np.maximum(1 - m / (patches + 1 - r), 0))

    def choose_from_sample(fitness: Floats, draws: Floats) -> Ints:
        rank = rank_cdf.searchsorted(draws, "right")
        chosen = np.sort(fitness, axis=1)[np.arange(len(fitness)), -1 - rank]
        return np.asarray((fitness == chosen[:, None]).argmax(axis=1))

    return {"best": choose_best, "within": choose_within, "sample": choose_from_sample}[kind]


def settle(
    life: Life, patches: Patches, rule: ChoiceRule, draws: Floats, counts: Floats
) -> Iterator[None]:
    """Add the settlers to `counts` (replicates, patches), which starts at zero. Yields after each.

    `draws` are uniform, of shape (replicates, settlers). Only the fitness of the patch just chosen
    is worked out again.
    """
    replicates, size = patches.adults.shape
    adults, kappa, predators = map(np.ravel, (patches.adults, patches.kappa, patches.predators))
    # Identical patches must differ a little, or the first of them would always be taken.
    jitter = 1e-11 * ((draws[:, :1] + np.arange(size) * _GOLDEN_RATIO) % 1).ravel()
    settlers, fitness = counts.reshape(-1), life.log_fitness(adults, 1, kappa, predators) + jitter
    choose, offsets = _make_chooser(rule, size), size * np.arange(replicates)
    for draw in np.ascontiguousarray(draws.T):
        at = offsets + choose(fitness.reshape(replicates, size), draw)
        settlers[at] = held = settlers[at] + 1
        fitness[at] = life.log_fitness(adults[at], held + 1, kappa[at], predators[at]) + jitter[at]
        yield
