"""From the sheet of `impact` to the share removed from each stock."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.methods.predation.impact.settings import StockUnit
from crabwise.core.predation.removal import StockRemoval, estimate_removal
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.regression import StraightLine


@dataclass(frozen=True)
class StockYears:
    """Every row of the sheet."""

    # Of each row's stock.
    names: Array
    removal: StockRemoval
    unit: StockUnit
    # The columns that the amount eaten and its standard error were read from.
    eaten_column: str
    se_column: str


@dataclass(frozen=True)
class PreyStock:
    """The years of one prey and age."""

    name: str
    # Its places among the sheet's usable rows.
    rows: Ints
    removal: StockRemoval
    trend: StraightLine | None

    @property
    def is_possible(self) -> bool:
        return not self.removal.impossible.any()


def read_years(data: SheetData, unit: StockUnit) -> StockYears:
    has_tonnes, has_other = (not np.isnan(data[name]).all() for name in ("consumed_t", "eaten"))
    column, se_column = "eaten", "eaten_se"
    if has_tonnes and (unit == "tonnes" or (unit == "same" and not has_other)):
        column, unit = "consumed_t", "tonnes"
        # With no other amount in the sheet, "SE of eaten" can only be of the tonnes.
        if "eaten" in data.headers or "eaten_se" not in data.headers:
            se_column = "consumed_se_t"
    are_survivors = np.isnan(data["stock"])
    eaten = Estimate(data[column], data[se_column])
    surveyed = Estimate(np.where(are_survivors, data["survivors"], data["stock"]), data["stock_se"])
    names = np.array(list(map(_stock_name, data["prey"], data["age"])), object)
    removal = estimate_removal(data["year"], eaten, surveyed, are_survivors)
    return StockYears(names, removal, unit, column, se_column)


def _stock_name(prey: str, age: str) -> str:
    if not age:
        return prey
    return f"{prey}, age {age}" if prey else f"age {age}"


def split_by_stock(years: StockYears) -> list[PreyStock]:
    """Without the years that have no share."""
    known, stocks = np.flatnonzero(~np.isnan(years.removal.percent.value)), []
    for (name,), rows in group_rows([years.names[known]], len(known)).items():
        removal = years.removal.select(known[rows])
        stocks.append(PreyStock(name, known[rows], removal, removal.fit_trend()))
    return stocks
