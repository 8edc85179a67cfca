"""How far the mean weight of a prey item can be trusted, when not all the food was counted."""

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask, safe_divide
from crabwise.core.predation.stomachs import StomachContents, StomachTally
from crabwise.core.stats.groups import group_sums

# Percent of the rows of food. It is the small and many that go uncounted, so the mean is too high.
MOST_UNCOUNTED, WIDEST_GAP = 30, 20


def percent_uncounted(rows: StomachContents, tally: StomachTally, years: Floats) -> Floats:
    """Of the rows of food, shape (years, size groups). `years` has each haul's.

    NaN where none was counted, since there is then no mean to doubt.
    """
    distinct, year = np.unique(years, return_inverse=True)
    sizes, cell = tally.totals.stomachs.shape[1], tally.cells[rows.stomach]
    is_food = (rows.weight > 0) & (cell >= 0)
    haul, size = np.divmod(cell[is_food], sizes)
    group, count = year[haul] * sizes + size, len(distinct) * sizes
    every, counted = (group_sums(group, w, count) for w in (None, rows.count[is_food] > 0))
    return 100 * safe_divide(every - counted, every * (counted > 0)).reshape(-1, sizes)


def find_poorly_counted(percent: Floats, size_group: Ints) -> Mask:
    """Where much went uncounted, or much more than in that size group's best year."""
    best = np.full(size_group.max(initial=0) + 1, np.nan)
    np.fmin.at(best, size_group, percent)
    return np.asarray((percent > MOST_UNCOUNTED) | (percent - best[size_group] > WIDEST_GAP))
