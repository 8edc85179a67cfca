"""Star-Oddi's loggers, which describe their columns in remarks and write no header."""

import re
from dataclasses import replace

import numpy as np

from crabwise.core.importers.grid import PREAMBLE_ROWS, Grid
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.dates import is_time
from crabwise.core.sheets.sheet import Decimal

# Older versions write numbers for the marks and the orders.
_DECIMAL_MARKS: dict[str, Decimal] = {"0": ",", ",": ",", "1": ".", ".": "."}
_ORDERS = {"0": "dd.mm.yy", "1": "mm.dd.yy"}


def add_star_oddi_header(grid: Grid) -> Grid:
    """Replace a Star-Oddi file's remarks by a header. Any other grid is returned unchanged."""
    if len(grid.columns) < 3 or not len(grid) or not re.fullmatch(r"#\w", grid.row(0)[0]):
        return grid
    rows = [grid.row(at) for at in range(min(len(grid), PREAMBLE_ROWS))]
    first = next((at for at, row in enumerate(rows) if row[0].isdecimal()), 0)
    metadata = {row[1]: row[2] for row in rows[:first]}
    channels = [row[2] for row in rows[:first] if re.fullmatch(r"Channel [0-9]+:", row[1])]
    channels += [row[3] for row in rows[:first] if row[1] == "Series" and row[3:]]
    if not channels or "Date def.:" not in metadata:
        return grid
    date = f"Date ({_ORDERS.get(metadata['Date def.:'], metadata['Date def.:'])})"
    headers = ["Reading", date, *["Time"] * is_time(rows[first][2]), *channels]
    headers += [""] * len(grid.columns)
    grid = grid.slice_rows(first - 1, len(grid))
    columns = tuple(
        cells.map_texts(lambda text: text if text.strip("_ ") else "").replace_at(
            np.zeros(1, np.int64), Cells.of([header])
        )
        for header, cells in zip(headers, grid.columns, strict=False)
    )
    return replace(
        grid,
        columns=columns,
        widths=np.append(grid.widths[1], grid.widths[1:]),
        decimal=_DECIMAL_MARKS.get(metadata.get("Decimal point:", ""), ""),
        notes=(*grid.notes, "Read as the record of a Star-Oddi logger."),
    )
