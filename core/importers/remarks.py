"""Exclusions and notes as columns, so that they survive a trip through a spreadsheet."""

import numpy as np
from msgspec.structs import replace

from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import Sheet

_EXCLUDED, _NOTE = "Excluded row", "Row note"


def build_remark_columns(sheet: Sheet) -> dict[str, Cells]:
    ids = sheet.rows.array.tolist() if sheet.excluded or sheet.notes else []
    columns = {
        _EXCLUDED: Cells.of("yes" if row in sheet.excluded else "" for row in ids),
        _NOTE: Cells.of(sheet.notes.get(row, "") for row in ids),
    }
    return {header: cells for header, cells in columns.items() if cells.filled().any()}


def restore_remarks(sheet: Sheet, role_ids: set[str]) -> Sheet:
    """Turn such columns back into exclusions and notes, unless their ids are in `role_ids`."""
    for column in sheet.columns:
        header, cells = column.heading.header, column.cells
        if (
            header in (_EXCLUDED, _NOTE)
            and column.heading.id not in role_ids
            and len(sheet.columns) > 1
        ):
            texts = {sheet.rows[at]: cells[at] for at in np.flatnonzero(cells.filled()).tolist()}
            if header == _NOTE:
                sheet = replace(sheet, notes=sheet.notes | texts)
            elif {text.lower() for text in texts.values()} <= {"yes", "no"}:
                excluded = {row for row, text in texts.items() if text.lower() == "yes"}
                sheet = replace(sheet, excluded=sheet.excluded | excluded)
            else:
                continue
            sheet = replace(sheet, columns=tuple(c for c in sheet.columns if c is not column))
    return sheet
