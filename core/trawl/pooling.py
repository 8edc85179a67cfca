"""Signs that hauls which are taken for one survey come from several."""

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.stats.groups import cumulative_count, factorize_columns

SEASON_DAYS, _YEAR_DAYS = 90, 365
# Repeats are slips of the pen, unless they are this many, this share, or this many in a row.
_MANY_REPEATS, _REPEATED_SHARE, _REPEATED_RUN = 5, 0.2, 3


def find_renumbering(numbers: Array, strata: Array) -> Ints:
    """The hauls that repeat an earlier one's number, if they are too many for slips.

    Where every stratum has a haul 1, the numbers run within strata.
    """
    keys = [numbers, strata] if set(strata[numbers == "1"]) == set(strata) else [numbers]
    is_repeat = cumulative_count(factorize_columns(keys, len(numbers))) > 0
    rows = np.flatnonzero(is_repeat & (numbers != ""))
    step = _REPEATED_RUN - 1
    has_run = (rows[step:] - rows[:-step] == step).any()
    is_common = len(rows) > 1 and len(rows) >= min(_MANY_REPEATS, _REPEATED_SHARE * len(numbers))
    return rows if has_run or is_common or (len(rows) > 1 and _restarts(numbers)) else rows[:0]


def _restarts(numbers: Array) -> bool:
    """Whether the numbers rise, fall once to where they began or below, and rise again."""
    if not all(map(str.isdecimal, numbers)):
        return False
    values = np.array(list(map(float, numbers)))
    falls = np.flatnonzero(np.diff(values) <= 0)
    return len(falls) == 1 and bool(values[falls[0] + 1] <= values[0])


def find_break(days: Floats) -> tuple[int, int] | None:
    """The hauls before and after a gap of a season, or the ends of a year or more of hauls.

    One date at either end may be mistyped, so in a survey of five hauls or more it is passed over.
    """
    order = np.argsort(days, kind="stable")[: np.count_nonzero(~np.isnan(days))]
    if len(order) > 4:
        order = order[1:-1]
    gaps = np.diff(days[order])
    if gaps.max(initial=0) >= SEASON_DAYS:
        return int(order[gaps.argmax()]), int(order[gaps.argmax() + 1])
    return (int(order[0]), int(order[-1])) if gaps.sum() >= _YEAR_DAYS else None
