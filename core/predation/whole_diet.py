"""Every prey's share of the food and of the stomachs, with errors from a jackknife of the hauls.

A bootstrap costs each of hundreds of prey thousands of sums. Leaving out one haul at a time has a
closed form that only visits the hauls where a prey was found.
"""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.predation.shares import FEWEST_HAULS, beta_percent
from crabwise.core.predation.stomachs import StomachTotals
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums


@dataclass(frozen=True, eq=False)
class Meals:
    """A row for each prey in each stomach that has it."""

    # The stomach's place in the flattened `trials`.
    cell: Ints
    # Numbered from 0.
    prey: Ints
    grams: Floats
    # The stomachs that occurrence is out of. Shape (hauls, size groups).
    trials: Floats


@dataclass(frozen=True, eq=False)
class RankedPrey:
    """A row for each prey that each set of predators ate: by set, and then the heaviest first."""

    predators: Ints
    prey: Ints
    # From 1. Equal weights share one.
    rank: Ints
    grams: Floats
    with_prey: Floats
    hauls_with_prey: Floats
    percent_weight: Estimate[Floats]
    percent_occurrence: Estimate[Floats]


def list_meals(stomach: Ints, prey: Ints, grams: Floats, cells: Ints, trials: Floats) -> Meals:
    """From rows in which a stomach may have a prey twice. `cells` is as in `StomachTally`."""
    used, kinds = cells[stomach] >= 0, int(prey.max(initial=0)) + 1
    pairs, pair = np.unique(stomach[used] * kinds + prey[used], return_inverse=True)
    return Meals(cells[pairs // kinds], pairs % kinds, group_sums(pair, grams[used]), trials)


def rank_prey(meals: Meals, predators: Ints) -> RankedPrey:
    """`predators` numbers the set, such as a year, of each haul's size groups, from 0.

    Each share is Σy/Σx over a set's stomachs. A prey that was in fewer than `FEWEST_HAULS` of its
    hauls has no errors.
    """
    hauls, kinds = len(meals.trials), int(meals.prey.max(initial=0)) + 1
    # A unit is one haul's part of one set.
    keys = predators * hauls + np.arange(hauls)[:, None]
    units, unit_of_cell = np.unique(keys.ravel(), return_inverse=True)
    unit_set, meal_unit = units // hauls, unit_of_cell[meals.cell]
    finds, find = np.unique(meal_unit * kinds + meals.prey, return_inverse=True)
    unit = finds // kinds
    rows, row = np.unique(unit_set[unit] * kinds + finds % kinds, return_inverse=True)
    row_set, found_in = rows // kinds, group_sums(row)

    def jackknife(y: Floats, x: Floats) -> tuple[Floats, Floats, Floats]:
        """R, its SE and the set's n hauls, from y for each find and x for each unit.

        Without haul h, R moves by R·a − b, for a = xₕ/(Σx − xₕ) and b = yₕ/(Σx − xₕ). SE² is
        (n − 1)/n times the sum of the squares of those moves.
        """
        total, n = group_sums(unit_set, x), group_sums(unit_set, x > 0)[row_set]
        rest, ratio = total[unit_set] - x, safe_divide(group_sums(row, y), total[row_set])
        a, b = safe_divide(x, rest), safe_divide(y, rest[unit])
        everywhere = ratio**2 * group_sums(unit_set, a**2)[row_set]
        squares = everywhere + group_sums(row, b * (b - 2 * ratio[row] * a[unit]))
        # What is left of two equal sums is only their rounding.
        is_known = (squares > 1e-12 * everywhere) & (found_in >= FEWEST_HAULS)
        squares = np.where(is_known, squares, np.nan)
        return ratio, np.sqrt(squares * safe_divide(n - 1, n)), n

    grams, stomachs = group_sums(find, meals.grams), group_sums(find)
    share, se, _ = jackknife(grams, group_sums(unit, grams, len(units)))
    weight = beta_percent(share, se, found_in - 1)
    share, se, n = jackknife(stomachs, group_sums(unit_of_cell, meals.trials.ravel()))
    total_grams, with_prey = group_sums(row, grams), group_sums(row, stomachs)
    order = np.lexsort((-with_prey, -total_grams, row_set))
    return RankedPrey(
        row_set[order],
        rows[order] % kinds,
        _ranks(row_set[order], total_grams[order]),
        total_grams[order],
        with_prey[order],
        found_in[order],
        weight[order],
        beta_percent(share, se, n - 1)[order],
    )


def pool_share(totals: StomachTotals) -> Estimate[float]:
    """The studied prey's percent of all the food, as `rank_prey` gives it. It must have been eaten.

    `totals` have the shape (hauls, size groups).
    """
    prey_g, eaten = totals.prey_g.ravel(), np.flatnonzero(totals.with_prey)
    cell = np.concatenate([np.arange(len(prey_g)), eaten])
    is_prey = np.repeat([0, 1], [len(prey_g), len(eaten)])
    grams = np.concatenate([totals.content_g.ravel() - prey_g, prey_g[eaten]])
    everyone = np.zeros(totals.stomachs.shape, np.int64)
    ranked = rank_prey(Meals(cell, is_prey, grams, totals.stomachs), everyone)
    return ranked.percent_weight.at(int(ranked.prey.argmax()))


def _ranks(sets: Ints, grams: Floats) -> Ints:
    """Of rows that are in order."""
    is_new = (np.diff(sets, prepend=-1) != 0) | (np.diff(grams, prepend=-1) != 0)
    first_equal = np.maximum.accumulate(np.arange(len(sets)) * is_new)
    return np.asarray(first_equal - sets.searchsorted(sets) + 1)
