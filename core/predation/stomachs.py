"""From rows of prey to stomachs, and from stomachs to totals by haul and size group."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.stats.groups import group_firsts, group_sums


@dataclass(frozen=True, eq=False)
class StomachContents:
    """A row for each kind of prey in each stomach. Weights are in g, and lengths in cm."""

    # Numbered from 0, without gaps.
    stomach: Ints
    haul: Ints
    weight: Floats
    # 0 where it was not counted.
    count: Floats
    # The row is of the prey that is being studied.
    is_prey: Mask
    legs_only: Mask
    regurgitated: Mask
    # One row of a stomach is enough for these. The others may be NaN.
    predator_length: Floats
    predator_weight: Floats


@dataclass(frozen=True, eq=False)
class StomachTotals:
    """Sums over stomachs, all of one shape."""

    # Numbers of stomachs.
    stomachs: Floats
    empty: Floats
    with_prey: Floats
    with_legs: Floats
    # All the food, and the kills of the studied prey.
    content_g: Floats
    prey_g: Floats
    kills: Floats
    # The items of any prey that were counted.
    items: Floats
    items_g: Floats
    predator_g: Floats

    def apply(self, function: Callable[[Floats], Floats]) -> "StomachTotals":
        return StomachTotals(*map(function, vars(self).values()))

    def sum(self, axis: int) -> "StomachTotals":
        return self.apply(lambda values: values.sum(axis=axis))


@dataclass(frozen=True, eq=False)
class StomachHauls:
    names: Array
    # NaN stands for no year.
    year: Floats
    # Days since 1970.
    day: Floats
    # Longitude, running on across 180°, and latitude. Shape (hauls, 2).
    points: Floats
    # At the bottom, in °C.
    temperature: Floats
    # Shape (hauls, size groups).
    totals: StomachTotals

    @property
    def has_position(self) -> Mask:
        return np.asarray(~np.isnan(self.points).any(axis=1))

    @property
    def has_prey(self) -> Mask:
        return np.asarray(self.totals.with_prey.any(axis=1))

    def select(self, rows: Mask) -> "StomachHauls":
        columns = (self.names, self.year, self.day, self.points, self.temperature)
        names, year, day, points, temperature = (column[rows] for column in columns)
        totals = self.totals.apply(lambda values: values[rows])
        return StomachHauls(names, year, day, points, temperature, totals)

    def split_by_year(self) -> list["StomachHauls"]:
        """The earliest first, and those with no year last."""
        years, which = np.unique(self.year, return_inverse=True)
        return [self.select(which == at) for at in range(len(years))]


@dataclass(frozen=True, eq=False)
class StomachTally:
    # The numbers of the hauls that have a usable stomach.
    hauls: Ints
    # Shape (those hauls, size groups).
    totals: StomachTotals
    # Each stomach's place in the flattened totals, or −1 if it was left out.
    cells: Ints
    # How many stomachs were left out, for each reason.
    regurgitated: int
    undersized: int
    # Some predators' weights come from their lengths.
    has_unweighed: bool


def size_group_codes(lengths: Floats, breaks: Sequence[float]) -> Ints:
    """From 0, for groups that start at `breaks`. −1 for one that is too small, or has no length."""
    return np.where(np.isnan(lengths), -1, np.searchsorted(breaks, lengths, "right") - 1)


def tally_stomachs(
    rows: StomachContents, breaks: Sequence[float], weight_a: float, weight_b: float
) -> StomachTally:
    """A predator that was not weighed weighs a·lengthᵇ. Legs alone are food, but no kill."""

    def by_stomach(values: Array) -> Floats:
        return group_sums(rows.stomach, values)

    is_legs, is_kill = rows.is_prey & rows.legs_only, rows.is_prey & ~rows.legs_only
    length = group_firsts(rows.stomach, rows.predator_length)
    weight = group_firsts(rows.stomach, rows.predator_weight)
    stomachs = StomachTotals(
        stomachs=np.ones(len(length)),
        empty=(by_stomach(rows.weight + rows.is_prey) == 0) * 1.0,
        with_prey=(by_stomach(is_kill) > 0) * 1.0,
        with_legs=(by_stomach(is_legs) > 0) * 1.0,
        content_g=by_stomach(rows.weight),
        prey_g=by_stomach(rows.weight * is_kill),
        # A kill that was not counted is at least one.
        kills=by_stomach(np.maximum(rows.count, 1) * is_kill),
        items=by_stomach(rows.count),
        items_g=by_stomach(rows.weight * (rows.count > 0)),
        predator_g=np.where(weight > 0, weight, weight_a * length**weight_b),
    )
    group, regurgitated = size_group_codes(length, breaks), by_stomach(rows.regurgitated) > 0
    used = (group >= 0) & ~regurgitated
    stomach_haul = group_firsts(rows.stomach, rows.haul.astype(float)).astype(np.int64)
    hauls, haul = np.unique(stomach_haul[used], return_inverse=True)
    cell, size = haul * len(breaks) + group[used], len(hauls) * len(breaks)
    cells = np.full(len(used), -1)
    cells[used] = cell
    return StomachTally(
        hauls,
        stomachs.apply(lambda each: group_sums(cell, each[used], size).reshape(-1, len(breaks))),
        cells,
        regurgitated=int(regurgitated.sum()),
        undersized=int((~used & ~regurgitated).sum()),
        has_unweighed=not (weight[used] > 0).all(),
    )
