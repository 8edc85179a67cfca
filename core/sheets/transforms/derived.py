"""A new column that is worked out from others."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common import text
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.text import quote
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import Column, OwnKind
from crabwise.core.sheets.values import describe_cell_error, read_column


@dataclass(frozen=True)
class DerivedColumn:
    cells: Cells
    kind: OwnKind
    # The columns that it comes from, and what the user should know.
    sources: tuple[Column, ...]
    notes: tuple[str, ...]


def format_rows(rows: Mask) -> str:
    return text.name_rows(np.flatnonzero(rows) + 1)


def read_source_numbers(column: Column, notes: list[str]) -> Floats:
    """Numbers, or days for a column of dates. What cannot be read is missing, with a note."""
    spec = ColumnSpec("", "", "date" if column.heading.kind == "date" else "number")
    values, unreadable = read_column(column, spec)
    if unreadable.any():
        reason = describe_cell_error(
            column.cells[int(unreadable.argmax())], spec, column.heading.parse_options
        )
        notes.append(
            f"{quote(column.heading.header)} cannot be read in {format_rows(unreadable)}, where "
            f"the new column stays blank. {reason}"
        )
    return values


def format_cell_number(number: float, decimal: str) -> str:
    """To 12 figures: more than is ever measured, yet without the noise of 0.1 + 0.2."""
    return f"{number:z.12g}".replace(".", decimal or ".")


def build_cells(values: Floats, text: Callable[[float], str]) -> Cells:
    distinct, which = np.unique(values, return_inverse=True)
    texts = [text(value) if np.isfinite(value) else "" for value in distinct.tolist()]
    return Cells(which.astype(np.int32), np.array(texts or [""], object))
