"""Tables that stand one under another in one file, each with a header of its own."""

from dataclasses import replace

import numpy as np

from crabwise.core.common.text import truncate, unique_name
from crabwise.core.importers.grid import PREAMBLE_ROWS, Grid, ReadOptions, find_part
from crabwise.core.sheets.conventions import is_number_or_date
from crabwise.core.sheets.sheet import MISSING_CODES

_MAX_CANDIDATES, _ROWS_TO_SAMPLE = 300, 10


def select_table(grid: Grid, options: ReadOptions) -> Grid:
    """The table chosen by name or by the row of its header, or else the first."""
    starts = _find_header_rows(grid) if not grid.groups[0] else []
    if len(starts) < 2:
        return grid
    names: list[str] = []
    for number, start in enumerate(starts, 1):
        names.append(unique_name(_find_table_name(grid, start) or f"Table {number}", names))
    edges = [0, *(start - _has_title(grid, start) for start in starts[1:]), len(grid)]
    wanted = options.table or ("" if grid.worksheets else options.worksheet)
    at = names.index(find_part(grid.name, "table", names, wanted)) if wanted else 0
    if options.header_row:
        at = int(np.searchsorted(grid.lines[edges[1:-1]], options.header_row, side="right"))
    return replace(grid.slice_rows(edges[at], edges[at + 1]), table=names[at], tables=tuple(names))


def _find_header_rows(grid: Grid) -> list[int]:
    filled = grid.filled_counts
    wide = np.flatnonzero(filled[:PREAMBLE_ROWS] > 1).tolist()
    if (first := next((at for at in wide if _is_header_over_values(grid, at, 1)), None)) is None:
        return []
    lead = grid.columns[0]
    after_gap = np.append(False, filled[:-1] < 2)
    stands_out = (lead.codes == lead.codes[first]) & bool(lead[first].strip())
    stands_out |= after_gap | (np.diff(grid.widths, prepend=0) != 0)
    starts = [first]
    for at in np.flatnonzero(stands_out & (filled > 1))[:_MAX_CANDIDATES].tolist():
        if at > starts[-1] + 1 and _is_another_header(grid, at, starts[-1]):
            # Lines of notes above a table can look like a small one.
            is_table = grid.row(at)[0] == grid.row(starts[-1])[0] or (
                filled[starts[-1]] > 2 and _is_header_over_values(grid, starts[-1], 2)
            )
            starts[len(starts) - (not is_table) :] = [at]
    return starts


def _is_header_over_values(grid: Grid, position: int, min_rows: int) -> bool:
    """Whether a row is all names, with one of them over nothing but numbers or dates."""
    row = grid.row(position)
    names = list(filter(None, row))
    if row[0].startswith("#") or any(
        is_number_or_date(n) or n.lower() in MISSING_CODES for n in names
    ):
        return False
    below = []
    for at in range(position + 1, min(position + 1 + _ROWS_TO_SAMPLE, len(grid))):
        if grid.filled_counts[at] < 2 or not any(map(is_number_or_date, texts := grid.row(at))):
            break
        below.append(texts)
    return len(below) >= min_rows and any(
        name and all(is_number_or_date(texts[at]) for texts in below) for at, name in enumerate(row)
    )


def _is_another_header(grid: Grid, position: int, earlier: int) -> bool:
    """Whether a row starts a new table, and is not a repeated header or a row of labels."""
    names, before = (list(filter(None, grid.row(at))) for at in (position, earlier))
    if (
        names == before
        or len(set(names)) < len(names)
        or not _is_header_over_values(grid, position, 1)
    ):
        return False
    is_whole = len(names) >= grid.filled_counts[position + 1]
    is_apart = grid.filled_counts[position - 1] < 2 and (
        len(names) > len(before)
        or _has_title(grid, position)
        or _has_other_value_columns(grid, position, earlier)
    )
    return is_whole and (not set(names).isdisjoint(before) or is_apart)


def _has_other_value_columns(grid: Grid, position: int, earlier: int) -> bool:
    """Whether the rows under the two have their numbers in other columns."""
    first, second = (
        [is_number_or_date(text) for text in grid.row(at + 1)] for at in (earlier, position)
    )
    return first != second


def _has_title(grid: Grid, position: int) -> bool:
    return position > 0 and bool(grid.filled_counts[position - 1] == 1)


def _find_table_name(grid: Grid, start: int) -> str:
    """The table's title, or the record type that starts each of its rows."""
    if _has_title(grid, start):
        return truncate("".join(grid.row(start - 1)), 40)
    lead = grid.columns[0]
    return lead[start + 1].strip() if "type" in lead[start].lower() else ""
