"""Whether there are recaptures enough for the open models, and on which occasions."""

import numpy as np

from crabwise.core.common.arrays import Mask
from crabwise.core.recapture.histories import Captures

# Fewer recaptures than this, in a study or in one of its groups, support no estimate.
LEAST_RECAPTURES = 10
# Jolly–Seber divides by each occasion's m and r, and runs low where either is below this.
LEAST_ON_OCCASION = 3
# Its intervals need the usual occasion's m and r to reach this.
_ENOUGH_ON_OCCASION = 7
# Cormack–Jolly–Seber intervals need this many recaptures in all, and for each interval.
_ENOUGH_IN_ALL, _ENOUGH_PER_INTERVAL = 30, 3


def count_recaptures(captures: Captures) -> int:
    return int(captures.m_array.sum())


def supported_occasions(captures: Captures) -> Mask:
    """Those with a Jolly–Seber population, which the first and last never have."""
    lesser = np.minimum(captures.recaptured.sum(axis=0), captures.returned.sum(axis=0))
    return np.asarray(
        (lesser >= LEAST_ON_OCCASION) & (count_recaptures(captures) >= LEAST_RECAPTURES)
    )


def is_sparse_for_jolly_seber(captures: Captures) -> bool:
    counts = captures.recaptured.sum(axis=0)[1:-1], captures.returned.sum(axis=0)[1:-1]
    return bool(np.median(np.minimum(*counts)) < _ENOUGH_ON_OCCASION)


def is_sparse_for_cjs(captures: Captures) -> bool:
    enough = max(_ENOUGH_IN_ALL, _ENOUGH_PER_INTERVAL * (captures.occasions - 1))
    return count_recaptures(captures) < enough
