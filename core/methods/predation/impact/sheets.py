"""The sheet of `impact`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec, UniqueKey
from crabwise.core.analysis.table import Table
from crabwise.core.methods.predation.sheets import PREY_NAME, YEAR, amount_column

_COLUMNS = (
    replace(YEAR, need="cells", entry="type"),
    amount_column(
        "eaten",
        "Eaten",
        "",
        "In the unit of the stock, such as millions or tonnes.",
        aliases=("number eaten",),
        unless=("consumed_t",),
    ),
    amount_column("stock", "Stock", "", "In the same unit.", unless=("survivors",), positive=True),
    amount_column(
        "survivors",
        "Survivors",
        "",
        "Such as the age-3 crabs surveyed two years later.",
        need="offered",
    ),
    amount_column("eaten_se", "SE of eaten", "", "For an interval.", need="optional"),
    amount_column(
        "stock_se",
        "SE of stock",
        "",
        "Or of the survivors. Blank takes them as exact.",
        need="optional",
    ),
    amount_column(
        "consumed_t",
        "Tonnes eaten",
        "",
        "Beside the number, for a stock in tonnes.",
        need="optional",
    ),
    amount_column("consumed_se_t", "SE of tonnes", "", "For an interval.", need="optional"),
    replace(PREY_NAME, need="optional"),
    ColumnSpec("age", "Age", "label", "Each age is worked out by itself.", need="optional"),
)
_KEY = UniqueKey(("year", "prey", "age"), given=("year",))


def _suggest_unit(table: Table, _settings: Mapping[str, Any]) -> dict[str, str]:
    """If the table has both numbers and tonnes, only the user knows which the stock will be in."""
    if "consumed_t" not in table.columns:
        return {"unit": "numbers"}
    return {} if (table.columns["eaten"] > 0).any() else {"unit": "tonnes"}


SHEET = SheetSpec(
    "years",
    "Years",
    "Enter the amount eaten in each year, and in the same unit either the stock or, for young "
    "crabs that a survey misses, their survivors. Or bring “By year” or “By age” from "
    "consumption with Use in.",
    (Layout("years", "Years", _COLUMNS, keys=(_KEY,)),),
    accepts=("consumption.years", "consumption.ages"),
    suggest=_suggest_unit,
    completed=("stock", "survivors"),
)
