"""From the stomachs to every prey's share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.sheets import EMPTY
from crabwise.core.methods.predation.diet.stomach_inputs import Stomachs
from crabwise.core.methods.predation.inputs import match_names, name_key
from crabwise.core.methods.predation.prey_groups import PreyGroups
from crabwise.core.predation.whole_diet import RankedPrey, list_meals, rank_prey
from crabwise.core.stats.groups import group_sums


@dataclass(frozen=True, eq=False)
class WholeDiet:
    # What the numbers of the prey stand for.
    names: Array
    years: Floats
    size_groups: Sequence[str]
    # Its sets are numbered year × size groups + size group.
    by_year_and_size: RankedPrey
    by_year: RankedPrey
    overall: RankedPrey
    # Shape (years, size groups).
    stomachs: Floats
    hauls: int
    # Those of `names` that are the user's groups, in the order in which they were typed.
    groups: Sequence[str]


def analyse_whole_diet(
    stomachs: Stomachs, groups: PreyGroups, settings: DietSettings
) -> Steps[WholeDiet]:
    contents, totals, cells = stomachs.contents, stomachs.hauls.totals, stomachs.tally.cells
    names, prey = _name_prey(stomachs, groups)
    is_food = ~match_names(stomachs.names, (*EMPTY, ""))[stomachs.kind] | (contents.weight > 0)
    stomach, trials = contents.stomach[is_food], totals.stomachs
    if settings.occurrence_base == "food":
        # A prey that was too light to weigh is food all the same.
        fed = cells[np.unique(stomach)]
        trials = group_sums(fed[fed >= 0], None, trials.size).reshape(trials.shape)
    meals = list_meals(stomach, prey[is_food], contents.weight[is_food], cells, trials)
    years, year = np.unique(stomachs.hauls.year, return_inverse=True)
    sizes = settings.group_names
    sets = year[:, None] * len(sizes) + np.arange(len(sizes))
    spelt = {name_key(name): name for name in names} if groups else {}
    by_size, by_year, overall = yield from map_steps(
        lambda each: rank_prey(meals, each), (sets, sets // len(sizes), sets * 0)
    )
    return WholeDiet(
        names,
        years,
        sizes,
        by_size,
        by_year,
        overall,
        group_sums(sets.ravel(), totals.stomachs.ravel()).reshape(len(years), -1),
        len(year),
        [spelt[key] for key in map(name_key, groups.words) if key in spelt],
    )


def _name_prey(stomachs: Stomachs, groups: PreyGroups) -> tuple[Array, Ints]:
    """The names of the prey or their groups, in order, and each row's place among them.

    Legs alone are food but no kill, so they stand apart from the prey that they came from.
    """
    labels, codes = groups.label(stomachs.names.tolist()), stomachs.kind
    if stomachs.contents.legs_only.any():
        codes = codes + len(labels) * stomachs.contents.legs_only
        labels += [f"{label}, legs only" for label in labels]
    names, which = np.unique(np.array(labels, object), return_inverse=True)
    return names, which[codes]
