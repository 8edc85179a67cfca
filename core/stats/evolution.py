"""Differential evolution (Storn and Price 1997), for a score that is flat in steps.

scipy's cannot be paused, and spends longer on its own bookkeeping than these scores take.
"""

from collections.abc import Callable

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.steps import Progress, Steps

_CROSSOVER, _FIRST_DRAW, _LEADING_SHARE = 0.9, 4, 0.2
_PAUSE = Progress()


def evolve(
    score: Callable[[Floats], Floats],
    bounds: Floats,
    is_cyclic: Mask,
    size: int,
    generations: int,
    random: np.random.Generator,
) -> Steps[tuple[Floats, Floats]]:
    """The last generation, shape (parameters, size), and its scores, the highest first.

    `score` takes such an array, and `bounds` has shape (parameters, 2). Each trial is one of the
    leaders plus the difference of two others. A tie moves, so that plateaus are crossed.
    """
    low, span, count = bounds[:, :1], bounds[:, 1:] - bounds[:, :1], len(bounds)
    points = random.random((count, _FIRST_DRAW * size))
    scores = np.concatenate([score(low + span * own) for own in np.hsplit(points, _FIRST_DRAW)])
    kept = np.argsort(-scores, kind="stable")[:size]
    points, scores, cyclic = points[:, kept], scores[kept], np.flatnonzero(is_cyclic)
    leaders = random.integers(max(round(_LEADING_SHARE * size), 1), size=(generations, size))
    pairs = random.integers(size, size=(generations, 2, size))
    factors = random.uniform(0.3, 1, (generations, size))
    is_crossed = random.random((generations, count, size)) < _CROSSOVER
    for leader, (first, second), factor, crossed in zip(
        leaders, pairs, factors, is_crossed, strict=True
    ):
        step = points[:, first] - points[:, second]
        step[cyclic] -= step[cyclic].round()
        # Stable, since scores tie, and how numpy's own sort breaks ties depends on the processor.
        ranked = np.argsort(-scores, kind="stable")
        trials = np.where(crossed, points[:, ranked[leader]] + factor * step, points)
        trials[cyclic] %= 1
        # One that goes beyond a bound is reflected there.
        trials = 1 - abs(1 - abs(trials))
        found = score(low + span * trials)
        np.copyto(points, trials, where=found >= scores)
        scores = np.maximum(found, scores)
        yield _PAUSE
    order = np.argsort(-scores, kind="stable")
    return low + span * points[:, order], scores[order]
