"""How many moulting seasons an animal was at liberty for."""

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.dates import month_number
from crabwise.core.tagging.growth.pairs import SizePairs

# The season is passed on the 15th of its month.
_DAYS_BEFORE = 14


def seasons_crossed(pairs: SizePairs, month: int) -> Floats:
    """For a season in `month`, from 1 to 12. A pair without dates has its years, whole or not."""
    start, end = (
        (month_number(np.nan_to_num(day) - _DAYS_BEFORE) - month + 1) // 12
        for day in (pairs.released, pairs.recaptured)
    )
    return np.where(pairs.is_dated, end - start, pairs.years)


def unexplained_share(pairs: SizePairs, moults: Ints, seasons: Floats) -> float:
    """Of the recaptures that moulted, the share with more moults than seasons."""
    return pairs.select(moults > 0).share((moults > np.ceil(seasons))[moults > 0])


def find_season(pairs: SizePairs, moults: Ints) -> int:
    """The month that best parts the animals that moulted from those that did not.

    It maximises Σ ln Binomial(moults; seasons crossed, P) for one P, where a pair with more moults
    than seasons has a chance of 1 in 1,000. Of months that tie, the middle one is taken.
    """
    scores = np.zeros(12)
    for month in range(12):
        seasons = np.ceil(seasons_crossed(pairs, month + 1))
        possible = moults <= seasons
        hits = float(pairs.count[possible] @ moults[possible])
        misses = float(pairs.count[possible] @ (seasons - moults)[possible])
        p = (hits + 0.5) / (hits + misses + 1)
        scores[month] = hits * np.log(p) + misses * np.log1p(-p)
        scores[month] += pairs.count[~possible].sum() * np.log(1e-3)
    is_best = scores > scores.max() - 1e-9
    # Counted from a month that is not among them, since a winter's run passes the year's end.
    months = np.roll(np.arange(12), -int(np.argmin(is_best)))
    tied = months[is_best[months]]
    return int(tied[(len(tied) - 1) // 2]) + 1
