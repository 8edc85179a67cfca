"""The remedy and the words that the tab's notes share."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.text import format_significant
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.counting import find_poorly_counted
from crabwise.core.stats.groups import factorize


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

    def when(row: np.intp) -> str:
        return f" in {year}" if (year := format_year(years[row])) else ""

    predators = f" from predators of {sizes[worst]} cm" if sizes[worst] else ""
    gap = f"Of the records of food{predators}, {percent[worst]:.0f} % have no count{when(worst)}"
    mean = (
        f"The mean prey item, of all kinds, is of the others: {format_significant(grams[worst])} g"
    )
    if not percent[best] < percent[worst]:
        return f"{gap}. {mean}."
    return (
        f"{gap}, against {percent[best]:.0f} %{when(best)}. "
        f"{mean}, against {format_significant(grams[best])} g."
    )
