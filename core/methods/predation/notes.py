"""The remedy that the tab's notes share."""

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Mask


def show_first_cell(
    sheet: str, data: SheetData, rows: Mask, column: str, label: str = "Go to the cell"
) -> ShowCell:
    return ShowCell(label, sheet, column, int(data.row_ids[rows][0]))
