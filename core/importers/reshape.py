"""Changes of shape that the user asks of a file as it comes in: a label, a join or a pivot."""

import re
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.grid import Grid, ReadOptions
from crabwise.core.importers.raw_table import RawColumn, RawTable, build_raw_table
from crabwise.core.importers.structure import find_structure
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.roles import match_by_headers
from crabwise.core.sheets.sheet import Column, Heading, RowIds, Sheet
from crabwise.core.sheets.transforms.join import find_shared_headers, join_by_keys, suggest_keys
from crabwise.core.sheets.transforms.pivot import pivot_wider_with_rows


def reshape_table(
    table: RawTable, grid: Grid, spec: SheetSpec | None, options: ReadOptions
) -> RawTable:
    if options.label:
        table = _add_label_column(
            table, options.label[0], options.label[1] or suggest_label(grid.title)
        )
    for other in options.joins:
        structure = find_structure(other, None, None)
        table = _join_table(
            table, build_raw_table(other, structure, None, ReadOptions()), spec, options
        )
        options = replace(options, unmatched=False)
    return _pivot_table(table, *options.pivot) if options.pivot else table


def suggest_label(title: str) -> str:
    """The year in the name of a file or a worksheet, or else that name."""
    years = re.findall(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])", title)
    return years[0] if len(years) == 1 else title


def _add_label_column(table: RawTable, header: str, text: str) -> RawTable:
    if (at := find_header(table.headers, header)) is not None:
        raise InputError(
            f"{table.name} already has a column {quote(table.headers[at])}. Give the label's "
            "column another name."
        )
    label = RawColumn(header, Cells.blank(len(table)).relabel({"": text}))
    return table.replace_columns([label, *table.columns]).add_notes(
        f"Its rows were labelled {quote(text)} in {quote(header)}."
    )


def _join_table(
    table: RawTable, other: RawTable, spec: SheetSpec | None, options: ReadOptions
) -> RawTable:
    if other.misaligned:
        raise InputError(f"{other.name}: {other.misaligned[0]}")
    shared = find_shared_headers(table.headers, other.headers)
    chosen = [table.headers[table.find_column(key)] for key in options.keys]
    keys = [key for key in chosen if key in shared] if chosen else suggest_keys(list(shared))
    if not keys:
        raise InputError(
            f"{table.name} and {other.name} share no column to match their rows by. The first has "
            f"{join_words(table.headers, 30)}, and the second {join_words(other.headers, 30)}."
        )
    their_keys = [other.headers.index(shared[key]) for key in keys]
    wanted = [at for at in range(len(other.columns)) if at not in their_keys]
    try:
        cells, notes, other_only = join_by_keys(
            [table.columns[table.headers.index(key)].cells for key in keys],
            [other.included_cells(at) for at in their_keys],
            [other.included_cells(at) for at in wanted],
            other.name,
            options.unmatched,
        )
    except InputError as error:
        raise InputError(f"{table.name}, by {join_words(keys)}: {error}") from error
    taken = [
        replace(
            other.columns[at], cells=matched_cells.concat(other.included_cells(at).take(other_only))
        )
        for at, matched_cells in zip(wanted, cells, strict=True)
    ]
    match = match_by_headers(table.original_headers, spec) if spec else None
    fills = {at: match.layout.column(n).nothing for n, at in match.roles.items()} if match else {}
    more = [Cells.of([fills.get(at, "")] * len(other_only)) for at in range(len(table.columns))]
    for key, at in zip(keys, their_keys, strict=True):
        more[table.headers.index(key)] = other.included_cells(at).take(other_only)
    own_columns = (
        replace(c, cells=c.cells.concat(m)) for c, m in zip(table.columns, more, strict=True)
    )
    lines = np.append(table.lines, table.lines.max(initial=0) + 1 + np.arange(len(other_only)))
    note = f"The columns of {other.name} were added, by {join_words(map(quote, keys))}."
    return (
        replace(table, lines=lines).replace_columns([*own_columns, *taken]).add_notes(note, *notes)
    )


def _pivot_table(table: RawTable, names: str, values: str) -> RawTable:
    names, values = (table.headers[table.find_column(header)] for header in (names, values))
    columns = tuple(Column(Heading(c.header, c.header), c.cells) for c in table.columns)
    sheet = Sheet("", "", RowIds(np.arange(len(table))), columns, frozenset(table.excluded))
    wide, notes, rows = pivot_wider_with_rows(
        sheet, table.lines, names, values, table.headers, "rows", ""
    )
    old = {column.header: column for column in table.columns}
    wide_columns = (
        replace(old.get(header, old[values]), header=header, original_header="", cells=column.cells)
        for header, column in zip(wide.headers, wide.columns, strict=True)
    )
    note = f"It was pivoted to a column for each {quote(names)}, filled from {quote(values)}."
    return table.take(rows).replace_columns(wide_columns).add_notes(note, *notes)
