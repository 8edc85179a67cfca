"""From the sheet of `impact` to the share removed from each stock."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array
from crabwise.core.predation.removal import StockRemoval, estimate_removal
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.regression import StraightLine


@dataclass(frozen=True)
class PreyStock:
    """The years of one prey and age."""

    name: str
    removal: StockRemoval
    trend: StraightLine | None


def read_removal(data: SheetData) -> tuple[Array, StockRemoval]:
    """The name of each row's stock, and the share removed from it."""
    are_survivors = np.isnan(data["stock"])
    eaten = Estimate(data["eaten"], data["eaten_se"])
    surveyed = Estimate(np.where(are_survivors, data["survivors"], data["stock"]), data["stock_se"])
    names = np.array(list(map(_stock_name, data["prey"], data["age"])), object)
    return names, estimate_removal(data["year"], eaten, surveyed, are_survivors)


def _stock_name(prey: str, age: str) -> str:
    if not age:
        return prey
    return f"{prey}, age {age}" if prey else f"age {age}"


def split_by_stock(names: Array, removal: StockRemoval) -> list[PreyStock]:
    """Without the years in which there was no stock."""
    known = np.flatnonzero(removal.stock > 0)
    groups = group_rows([names[known]], len(known))
    removals = {name: removal.select(known[rows]) for (name,), rows in groups.items()}
    return [PreyStock(name, years, years.fit_trend()) for name, years in removals.items()]
