"""How many moulting seasons an animal was at liberty for."""

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.dates import day_in_years, year_of
from crabwise.core.tagging.growth.pairs import SizePairs

_CANDIDATES = [f"{month:02}-{day:02}" for month in range(1, 13) for day in (1, 8, 15, 22)]


def seasons_crossed(pairs: SizePairs, season: str) -> Floats:
    """How often the day `season`, such as 03-15, came after release and no later than recapture.

    A pair without dates has its years, whole or not.
    """
    if not (is_dated := pairs.is_dated).any():
        return pairs.years
    days = np.where(is_dated, [pairs.released, pairs.recaptured], pairs.released[is_dated][0])
    first, last = year_of(np.array([days.min(), days.max()]))
    start, end = day_in_years(np.arange(first, last + 1), season).searchsorted(days, "right")
    return np.where(is_dated, end - start, pairs.years)


def unexplained_share(pairs: SizePairs, moults: Ints, seasons: Floats) -> float:
    """Of the recaptures that moulted, the share with more moults than seasons."""
    return pairs.select(moults > 0).share((moults > np.ceil(seasons))[moults > 0])


def find_season(pairs: SizePairs, moults: Ints) -> str:
    """The day of the year, to a week, that best parts those that moulted from the rest.

    It maximises Σ ln Binomial(moults; seasons crossed, P) for one P, where a pair with more moults
    than seasons has a chance of 1 in 1,000. Of days that tie, the middle one is taken.
    """
    if not pairs.is_dated.any():
        return _CANDIDATES[0]
    scores = np.zeros(len(_CANDIDATES))
    for at, season in enumerate(_CANDIDATES):
        seasons = np.ceil(seasons_crossed(pairs, season))
        possible = moults <= seasons
        hits = float(pairs.count[possible] @ moults[possible])
        misses = float(pairs.count[possible] @ (seasons - moults)[possible])
        p = (hits + 0.5) / (hits + misses + 1)
        scores[at] = hits * np.log(p) + misses * np.log1p(-p)
        scores[at] += pairs.count[~possible].sum() * np.log(1e-3)
    is_best = scores > scores.max() - 1e-9
    # Counted from a day that is not among them, since a winter's run passes the year's end.
    order = np.roll(np.arange(len(scores)), -int(np.argmin(is_best)))
    tied = order[is_best[order]]
    return _CANDIDATES[int(tied[len(tied) // 2])]
