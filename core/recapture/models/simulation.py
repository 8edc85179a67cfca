"""Studies simulated from a model of any family, through its own likelihood."""

from dataclasses import replace

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.recapture.models.encounters import UNKNOWN, Encounters, Records
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.recursion import log_chances
from crabwise.core.stats.design import Factor


def simulate(
    likelihood: Likelihood,
    point: Floats,
    entrants: Records,
    kept_share: float,
    random: np.random.Generator,
) -> Steps[Encounters]:
    """`entrants` are the animals at the start of their chains, in order, with whole counts.

    On each occasion, those with one past are shared among the records that could come next, by the
    chances of the longer histories. `kept_share` of the captures are not released.
    """
    family, rows = likelihood.family, entrants.blanked(UNKNOWN)
    sampled, is_kept = rows.sampled, np.zeros(len(rows), bool)
    symbols = np.arange(sampled.shape[1] + 1, dtype=np.int8)
    for at in np.flatnonzero(sampled.any(axis=1)):
        is_at_large = ~is_kept & (rows.first + family.starts_at_release <= at)
        tried = rows.take(np.arange(len(rows)).repeat(len(symbols)))
        tried.seen[at] = np.where(is_at_large[:, None], symbols, UNKNOWN).ravel()
        log_chance = log_chances(likelihood.chain(point, tried), tried.first)
        chances = scipy.special.softmax(log_chance.reshape(len(rows), -1), axis=1)
        chances[~is_at_large] = symbols == 0
        counts = random.multinomial(rows.count.astype(np.int64), chances)
        kept = random.binomial(counts, kept_share * (symbols > 0))
        counts = np.stack([counts - kept, kept], axis=2).reshape(-1, 2)
        row, fate = np.nonzero(counts)
        rows = replace(tried.take(row), count=counts[row, fate] * 1.0)
        is_kept = is_kept[row // len(symbols)] | (fate == 1)
        yield Progress()
    return _as_encounters(likelihood, rows, np.where(is_kept, -rows.count, rows.count))


def _as_encounters(likelihood: Likelihood, rows: Records, frequency: Floats) -> Encounters:
    family, seen = likelihood.family, rows.seen.clip(0)
    if family.starts_at_release:
        seen[rows.first, np.arange(len(rows))] = rows.state + 1
    unseen = family.unseen(rows)
    # An animal that the model would not have heard of by then is none of the study's.
    is_known = ((seen > 0) & (True if unseen is None else unseen.seen == 0)).any(axis=0)
    seen[~rows.sampled.any(axis=1) & ~seen.any(axis=1)] = UNKNOWN
    traits = {
        name: replace(own, codes=values) if isinstance(own, Factor) else replace(own, values=values)
        for name, every in rows.traits.items()
        for own, values in [(family.encounters.traits[name], every[is_known])]
    }
    return replace(
        family.encounters, seen=seen.T[is_known], frequency=frequency[is_known], traits=traits
    )
