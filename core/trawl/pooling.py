"""Signs that hauls which are taken for one survey come from several."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.stats.groups import cumulative_count, factorize_columns

SEASON_DAYS, _YEAR_DAYS = 90, 365
# Fewer repeats than this are slips of the pen, unless they come one after another.
_REPEATED_SHARE, _REPEATED_RUN = 0.2, 3


def find_renumbering(numbers: Array, labels: Sequence[Array]) -> Ints:
    """The hauls that repeat an earlier one's number and labels, if they are too many for slips."""
    is_repeat = cumulative_count(factorize_columns([numbers, *labels], len(numbers))) > 0
    rows = np.flatnonzero(is_repeat & (numbers != ""))
    step = _REPEATED_RUN - 1
    has_run = (rows[step:] - rows[:-step] == step).any()
    is_common = len(rows) > 1 and len(rows) >= _REPEATED_SHARE * len(numbers)
    return rows if has_run or is_common else rows[:0]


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
