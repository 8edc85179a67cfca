"""The remedy and the words that the tab's notes share."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.text import format_significant
from crabwise.core.methods.predation.wording import describe_years
from crabwise.core.predation.counting import find_poorly_counted
from crabwise.core.stats.groups import factorize

# By whether another row of the size group was counted better.
_COUNTING = {
    False: "Of the records of food{predators}, {percent} % have no count{in_year}. The mean weight "
    "of one prey item, {grams} g, rests on the counted records alone.",
    True: "Of the records of food{predators}, {percent} % have no count{in_year}, against "
    "{best_percent} %{in_best_year}. The mean weight of one prey item rests on the counted records "
    "alone, and is {grams} g{in_year} against {best_grams} g{in_best_year}.",
}


def show_first_cell(
    sheet: str, data: SheetData, rows: Mask, column: str, label: str = "Go to the cell"
) -> ShowCell:
    return ShowCell(label, sheet, column, int(data.row_ids[rows][0]))


def describe_counting(years: Floats, sizes: Array, percent: Floats, grams: Floats) -> str:
    """Of the worst row, and the best of its size group. Blank if the counts will do.

    `percent` is of the food that was not counted, and `grams` the mean item of the rest.
    """
    if not (is_poor := find_poorly_counted(percent, factorize(sizes))).any():
        return ""
    worst = np.nanargmax(np.where(is_poor, percent, np.nan))
    best = np.nanargmin(np.where(sizes == sizes[worst], percent, np.nan))

    has_better = bool(percent[best] < percent[worst])
    return _COUNTING[has_better].format(
        predators=f" from predators of {sizes[worst]} cm" if sizes[worst] else "",
        percent=f"{percent[worst]:.0f}",
        in_year=describe_years(years[[worst]]),
        grams=format_significant(grams[worst]),
        best_percent=f"{percent[best]:.0f}",
        in_best_year=describe_years(years[[best]]),
        best_grams=format_significant(grams[best]),
    )
