"""What the tables of growth and of movement do where no sex is on record."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Table
from crabwise.core.methods.shared.capture_log.sheets import SEXES


def records_sex(data: SheetData) -> bool:
    """In any row of the sheet, so that the groups of a split have the same columns."""
    return bool(np.isin(data.every_row.get("sex", data["sex"]), SEXES).any())


def hide_sex(table: Table) -> Table:
    """Scripts keep the column."""
    fields = tuple(replace(f, hidden=True) if f.name == "sex" else f for f in table.fields)
    return replace(table, fields=fields)
