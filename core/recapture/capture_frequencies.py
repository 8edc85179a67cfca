"""What the number of times that animals were caught says of a closed population."""

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.models.encounters import UNKNOWN, Encounters


def capture_frequencies(data: Encounters) -> Floats:
    """fⱼ: how many animals were caught j = 1…k times, on the k occasions that were sampled."""
    times, count = data.caught.sum(axis=1), int(data.sampled.sum())
    return np.bincount(times, data.count, count + 1)[1:].astype(float)


def chao_bound(frequencies: Floats) -> float:
    """n + ((k − 1)/k)·f₁²/2f₂, a lower bound however the animals differ. NaN if f₂ = 0."""
    count = len(frequencies)
    if count < 2 or not frequencies[1]:
        return np.nan
    return float(
        frequencies.sum() + (count - 1) / count * frequencies[0] ** 2 / (2 * frequencies[1])
    )


def closure_z(data: Encounters) -> float:
    """Otis and others' (1978) test. It is negative if animals came late or left early.

    Of those caught j times in k, the span from first to last capture has mean
    (j − 1)(k + 1)/(j + 1) and variance 2(k − j)(j − 1)(k + 1)/[(j + 2)(j + 1)²].
    """
    seen = data.seen[:, data.sampled[:, 0]]
    # A history that was cut short has had less room.
    is_whole = (data.frequency > 0) & (seen != UNKNOWN).all(axis=1)
    caught, count, k = seen[is_whole] > 0, data.count[is_whole], seen.shape[1]
    times, spans = (
        caught.sum(axis=1),
        k - 1 - caught[:, ::-1].argmax(axis=1) - caught.argmax(axis=1),
    )
    animals, total = (np.bincount(times, own, k + 1) for own in (count, count * spans))
    if not len(j := np.flatnonzero(animals[2:k]) + 2):
        return np.nan
    excess = total[j] / animals[j] - (j - 1) * (k + 1) / (j + 1)
    variance = 2 * (k - j) * (j - 1) * (k + 1) / ((j + 2) * (j + 1) ** 2 * animals[j])
    return float(excess.sum() / np.sqrt(variance.sum()))
