"""A new sheet that is long where the old one was wide, or wide where it was long."""

import re
from collections.abc import Sequence
from functools import partial, reduce

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import count_of, name_items, quote, unique_name
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import convert_notation, infer_conventions, infer_kind
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds, Sheet
from crabwise.core.sheets.transforms.derived import build_cells, format_cell_number, format_rows
from crabwise.core.sheets.values import AS_NUMBER, describe_cell_error, has_value, read_column
from crabwise.core.stats.groups import (
    cumulative_count,
    factorize,
    factorize_columns,
    group_means,
    group_sums,
)

REPEATS = {"rows": "Keep each on a row of its own", "sum": "Add them up", "mean": "Average them"}
ABSENT = {"": "Leave it blank", "0": "Write 0"}
_MAX_COLUMNS, _MOST_CELLS = 200, 20_000_000


def suggest_columns_to_stack(sheet: Sheet) -> list[str]:
    """The ids of columns whose headers are years or the like, and so are data themselves."""
    return [c.heading.id for c in sheet.columns if re.match(r"X?[0-9]", c.heading.header)]


def suggest_long_headers(columns: Sequence[Column]) -> tuple[str, str]:
    """Headers for the two new columns: the one of old headers, and the one of their cells."""
    years = all(re.fullmatch(r"(19|20)[0-9]{2}", column.heading.header) for column in columns)
    counts = all(
        word.strip().isdecimal() for c in columns for word in c.cells.distinct() if word.strip()
    )
    return "Year" if years else "Group", "Count" if counts else "Value"


def pivot_longer(
    sheet: Sheet, gathered: Sequence[str], names: str, values: str
) -> tuple[Sheet, list[str]]:
    """A row for each filled cell of the gathered columns, with their headers as a column."""
    columns = [column for column in sheet.columns if column.heading.id in gathered]
    kept = [column for column in sheet.columns if column.heading.id not in gathered]
    if len(columns) < 2:
        raise InputError("Tick two or more columns that hold the same kind of value.")
    likely = suggest_long_headers(columns)
    names, values = names.strip() or likely[0], values.strip() or likely[1]
    for header in (names, values):
        if [*(c.heading.header for c in kept), names, values].count(header) > 1:
            raise InputError(f"There would be two columns {quote(header)}. Type another name.")
    first = columns[0].heading
    parse_options = replace(
        first.parse_options,
        decimal=next(filter(None, (c.heading.parse_options.decimal for c in columns)), ""),
        dates=next(filter(None, (c.heading.parse_options.dates for c in columns)), ""),
    )
    stacked = reduce(
        Cells.concat, (_convert_cells(column, parse_options, first) for column in columns)
    )
    filled = np.flatnonzero(stacked.filled())
    which, rows = np.divmod(filled, len(sheet) or 1)
    headers = Cells.of(column.heading.header for column in columns)
    kind = infer_kind(headers)
    names_heading = Heading(
        new_id(),
        names,
        infer_conventions([(headers, kind)], ParseOptions(""))[0].parse_options(ParseOptions()),
        kind,
    )
    long_columns = (
        *(_copy_column(column, rows) for column in kept),
        Column(names_heading, headers.take(which)),
        Column(Heading(new_id(), values, parse_options, first.kind), stacked.take(filled)),
    )
    old_ids, ids = sheet.rows.array[rows], RowIds.fresh(len(rows))
    noted = np.flatnonzero(np.isin(old_ids, list(sheet.notes)))
    long = Sheet(
        new_id(),
        f"{sheet.name}, long",
        ids,
        long_columns,
        frozenset(ids.array[np.isin(old_ids, list(sheet.excluded))].tolist()),
        {ids[at]: sheet.notes[int(old_ids[at])] for at in noted.tolist()},
        sheet.origin,
    )
    blanks = int(sheet.filled().sum()) * len(columns) - len(rows)
    return long, [f"No row is made for {count_of(blanks, 'blank cell')}."] * bool(blanks)


def _convert_cells(column: Column, parse_options: ParseOptions, like: Heading) -> Cells:
    old, spec = column.heading.parse_options, ColumnSpec("", "", like.kind)
    if old.unit != parse_options.unit:
        first, second = quote(like.header), quote(column.heading.header)
        raise InputError(
            f"{first} and {second} are in different units, so they cannot share a column."
        )
    return column.cells.map_texts(partial(convert_notation, spec=spec, old=old, new=parse_options))


def _copy_column(column: Column, rows: Ints) -> Column:
    return Column(replace(column.heading, id=new_id()), column.cells.take(rows).compact())


def _strip_texts(column: Column, rows: Ints) -> Array:
    return column.cells.take(rows).read(
        "stripped", lambda w: (np.array([*map(str.strip, w)], object),)
    )[0]


def pivot_wider(
    sheet: Sheet, names: str, values: str, keys: Sequence[str], repeats: str, absent: str
) -> tuple[Sheet, list[str]]:
    """A column for each label of `names`, and a row for each combination of the `keys`."""
    numbers = np.arange(1, len(sheet) + 1)
    return pivot_wider_with_rows(sheet, numbers, names, values, keys, repeats, absent)[:2]


def pivot_wider_with_rows(
    sheet: Sheet,
    numbers: Ints,
    names: str,
    values: str,
    keys: Sequence[str],
    repeats: str,
    absent: str,
) -> tuple[Sheet, list[str], Ints]:
    """As `pivot_wider`, with the position of each new row's first source row.

    `numbers` are the row numbers that the notes quote.
    """
    if names == values:
        raise InputError("The new columns' names and their values must come from two columns.")
    source, excluded = sheet.column(values), sheet.rows.among(sheet.excluded)
    rows = np.flatnonzero(sheet.filled() & ~excluded)
    if not len(rows):
        raise InputError("The sheet has no rows to pivot.")
    kept = [sheet.column(key) for key in sheet.column_ids if key in set(keys) - {names, values}]
    labels = _strip_texts(sheet.column(names), rows)
    label = factorize(labels)
    wide_row = factorize_columns([_strip_texts(c, rows) for c in kept], len(rows))
    if (width := int(label.max()) + 1) > _MAX_COLUMNS or width * len(rows) > _MOST_CELLS:
        header = quote(sheet.column(names).heading.header)
        raise InputError(f"{header} has {width} labels, which is too many for a column each.")
    notes = [f"It leaves out the excluded {format_rows(excluded)}."] * bool(excluded.any())
    cell, cells = wide_row * width + label, source.cells.take(rows)
    if (occurrence := cumulative_count(cell)).any():
        alike = name_items("row", numbers[rows[cell == cell[occurrence.argmax()]]], 3)
        crowded = count_of(int((occurrence == 1).sum()), "cell")
        sentences = [f"More than one value belongs in {crowded}, as from {alike}."]
        if repeats == "rows":
            sentences.append("They are paired in the order of the sheet.")
        notes.append(" ".join([*sentences, "Check that this is no slip."]))
        if repeats == "rows":
            wide_row = factorize_columns([wide_row, occurrence], len(rows))
        else:
            cells = _pool_values(source, rows, cell, repeats)
    place = np.full((wide_row.max() + 1, width), len(rows))
    place[wide_row, label] = np.arange(len(rows))
    if gaps := int((place == len(rows)).sum()):
        empty = count_of(gaps, "cell")
        notes.append(
            f"It writes 0 in {empty} with no value."
            if absent
            else f"There is no value for {empty}, and nothing is written there."
        )
    firsts = rows[place.min(axis=1)]
    wide_columns = [_copy_column(column, firsts) for column in kept]
    cells = cells.concat(Cells.of([absent]))
    for at, name in enumerate(dict.fromkeys(labels)):
        header = unique_name(name or "(blank)", (column.heading.header for column in wide_columns))
        heading = replace(source.heading, id=new_id(), header=header, entry="type")
        wide_columns.append(Column(heading, cells.take(place[:, at]).compact()))
    ids, row_notes = RowIds.fresh(len(place)), dict[int, str]()
    for at in np.flatnonzero(sheet.rows.among(sheet.notes)[rows]).tolist():
        row, note = ids[int(wide_row[at])], sheet.notes[sheet.rows[int(rows[at])]]
        row_notes[row] = f"{row_notes[row]}; {note}" if row in row_notes else note
    name = f"{sheet.name}, wide"
    return (
        Sheet(new_id(), name, ids, (*wide_columns,), notes=row_notes, origin=sheet.origin),
        notes,
        firsts,
    )


def _pool_values(source: Column, rows: Ints, cell: Ints, how: str) -> Cells:
    """For each row, the sum or mean of all that share its cell. A blank among them is skipped."""
    numbers, unreadable = (part[rows] for part in read_column(source, AS_NUMBER))
    if unreadable.any():
        row = int(rows[unreadable.argmax()])
        reason = describe_cell_error(source.cells[row], AS_NUMBER, source.heading.parse_options)
        raise InputError(f"Row {row + 1} of {quote(source.heading.header)}: {reason}")
    known, size = has_value(numbers), int(cell.max()) + 1
    mean = group_means(cell[known], numbers[known], size)
    pooled = mean if how == "mean" else group_sums(cell[known], numbers[known], size) + 0 * mean
    parse_options = source.heading.parse_options
    return build_cells(
        pooled[cell],
        lambda v: convert_notation(
            format_cell_number(v, "."),
            AS_NUMBER,
            replace(parse_options, decimal="."),
            parse_options,
        ),
    )
