"""The sheet of `impact`."""

from dataclasses import replace

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec, UniqueKey
from crabwise.core.methods.predation.sheets import PREY_NAME, YEAR, amount_column

_COLUMNS = (
    replace(YEAR, need="cells", entry="type"),
    amount_column("eaten", "Number eaten", "", "In any unit, such as millions."),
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
    replace(PREY_NAME, need="optional"),
    ColumnSpec("age", "Age", "label", "Each age is worked out by itself.", need="optional"),
)
_OVER_STOCK = Rule(
    ("eaten", "stock"),
    "More were eaten than there were. Are both in the same unit?",
    lambda rows: rows["eaten"] > rows["stock"],
    "query",
)
_KEY = UniqueKey(("year", "prey", "age"), given=("year",))
SHEET = SheetSpec(
    "years",
    "Years",
    "Enter the number eaten in each year, and in the same unit either the stock or, for young "
    "crabs that a survey misses, their survivors. Or bring “By year” or “By age” from "
    "consumption with Use in.",
    (Layout("years", "Years", _COLUMNS, (_OVER_STOCK,), keys=(_KEY,)),),
    accepts=("consumption.years", "consumption.ages"),
    completed=("stock", "survivors"),
)
