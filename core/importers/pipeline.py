"""Importing a grid as a method's sheet, with notes on what was decided and questions to ask."""

import dataclasses
from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec, Entry, SheetSpec
from crabwise.core.common.arrays import Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import format_exact, is_year, join_words, quote
from crabwise.core.importers.cell_questions import ask_about_cells
from crabwise.core.importers.column_choice import ask_about_columns, choose_columns
from crabwise.core.importers.count_questions import ask_about_counts
from crabwise.core.importers.count_tables import stack_counts
from crabwise.core.importers.date_columns import (
    add_joined_dates,
    convert_serial_dates,
    find_stated_order,
)
from crabwise.core.importers.grid import Grid, ReadOptions
from crabwise.core.importers.ocean.record import read_ocean_record
from crabwise.core.importers.questions import Question
from crabwise.core.importers.raw_table import RawTable, build_raw_table
from crabwise.core.importers.remarks import restore_remarks
from crabwise.core.importers.reshape import reshape_table, suggest_label
from crabwise.core.importers.size_classes import convert_size_classes
from crabwise.core.importers.stated_units import apply_unit_columns, convert_percentages, find_units
from crabwise.core.importers.structure import find_structure
from crabwise.core.importers.unread_columns import describe_unread_columns
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import Conventions, infer_conventions, infer_kind
from crabwise.core.sheets.dates import ORDERS
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.numbers import read_number
from crabwise.core.sheets.roles import LayoutMatch
from crabwise.core.sheets.sheet import (
    MISSING_CODES,
    Column,
    Heading,
    ParseOptions,
    RowIds,
    Sheet,
    own_kind,
)

_MIN_DOUBLED_ROWS = 5


@dataclasses.dataclass(frozen=True, eq=False)
class ImportedTable:
    bound: BoundSheet
    grid: Grid
    header_line: int
    # Each row's line in the file.
    lines: Ints
    # What was decided or left out, for the user to know.
    notes: list[str]
    questions: list[Question]
    # A message for each excluded row whose cells may not line up with the headers.
    misaligned: list[str]
    # The file does not name its quantity, so it was assumed to be the sheet's.
    is_quantity_assumed: bool = False

    @property
    def fits(self) -> bool:
        return not self.bound.layout.missing_columns(self.bound.roles)

    @property
    def is_settled(self) -> bool:
        return all(question.optional for question in self.questions)


def import_grid(
    grid: Grid,
    spec: SheetSpec | None,
    options: ReadOptions,
    locale: ParseOptions | None = None,
    remembered: Mapping[str, str] | None = None,
) -> ImportedTable:
    """`remembered` maps headers to the column names that the user gave them before."""
    if (
        spec
        and spec.instrument_quantity
        and (record := read_ocean_record(grid, spec.instrument_quantity, options))
    ):
        table, options = record.table, record.options
        header_line, is_quantity_assumed = record.header_line, record.is_quantity_assumed
    else:
        structure = find_structure(grid, spec, options.header_row)
        table = build_raw_table(grid, structure, spec, options)
        header_line, is_quantity_assumed = structure.header_line, False
    table, match = _arrange_and_match(
        reshape_table(table, grid, spec, options), spec, options, remembered or {}, grid.title
    )
    layout = match.layout
    specs = {at: layout.column(name) for name, at in match.roles.items()}
    symbols = next((each.symbols for each in specs.values() if each.kind == "history"), "")
    if refusal := dict(grid.refusals).get(symbols):
        raise InputError(refusal)
    if grid.is_workbook:
        table = convert_percentages(
            table, [at for at, column_spec in specs.items() if column_spec.kind == "count"]
        )
    columns, ambiguous_dates, read_notes = _build_columns(table, grid, specs, options, locale)
    columns, specs, unit_notes = apply_unit_columns(columns, specs)

    rows = RowIds.fresh(len(table))
    notes = {rows[at]: note for at, note in table.excluded.items()}
    sheet = Sheet(new_id(), grid.title, rows, tuple(columns), frozenset(notes), notes)
    roles = {column_spec.name: columns[at].heading.id for at, column_spec in specs.items()}
    bound = BoundSheet(restore_remarks(sheet, set(roles.values())), layout, roles)
    messages = [
        *table.notes,
        *_describe_parts_read(grid, options),
        *_describe_guessed_columns(table, match),
        *read_notes,
        *unit_notes,
        *describe_unread_columns(bound),
        *_describe_doubled_rows(table),
    ]
    about_counts = list(ask_about_counts(table, match, options))
    if about_counts and layout.counts:
        match.candidates.pop(layout.counts.column, None)
    questions = [
        *(() if symbols == "pairs" else _ask_about_format(grid, options)),
        *ask_about_columns(table, match, options),
        *about_counts,
        *ask_about_cells(bound, table.lines, ambiguous_dates, options),
        *table.questions,
    ]
    misaligned = list(table.misaligned)
    return ImportedTable(
        bound, grid, header_line, table.lines, messages, questions, misaligned, is_quantity_assumed
    )


def _arrange_and_match(
    table: RawTable,
    spec: SheetSpec | None,
    options: ReadOptions,
    remembered: Mapping[str, str],
    title: str,
) -> tuple[RawTable, LayoutMatch]:
    """Put dates and counts in the shape that the method reads, and match the columns."""
    named = filter(None, map(options.columns.get, _list_required_dates(spec)))
    positions = (find_header(table.headers, header) for header in named)
    table = convert_serial_dates(table, [at for at in positions if at is not None])
    match = choose_columns(table, spec, options, remembered, finished=False)
    needs_date = any(each.kind == "date" for each in match.layout.missing_columns(match.roles))
    if needs_date or (_list_required_dates(spec) and not match.layout.suits(match.roles)):
        year = suggest_label(title)
        dated = add_joined_dates(table, year if is_year(year) else "")
        other = choose_columns(dated, spec, options, remembered, finished=False)
        if any(other.layout.column(n).kind == "date" and n not in match.roles for n in other.roles):
            table, match = dated, other
    table, roles = stack_counts(table, match, options)
    if roles or any(options.columns.values()):
        options = dataclasses.replace(options, columns=roles | options.columns)
        match = choose_columns(table, spec, options, remembered)
    return convert_size_classes(table, match), match


def _list_required_dates(spec: SheetSpec | None) -> set[str]:
    layouts = spec.layouts if spec else ()
    return {c.name for layout in layouts for c in layout.columns if c.kind == "date" and c.required}


def _build_columns(
    table: RawTable,
    grid: Grid,
    specs: Mapping[int, ColumnSpec],
    options: ReadOptions,
    locale: ParseOptions | None,
) -> tuple[list[Column], dict[str, str], list[str]]:
    """The columns; by column id, a date of undecided order; and notes on what was inferred."""
    cells = [column.cells for column in table.columns]
    kinds = [specs[at].kind if at in specs else infer_kind(texts) for at, texts in enumerate(cells)]
    stated = ParseOptions(options.decimal or grid.decimal, options.dates)
    conventions = infer_conventions(
        list(zip(cells, kinds, strict=True)), stated, grid.point_is_decimal
    )
    units = find_units(table, specs, options.units)
    by_name = {s.name: at for at, s in specs.items()}
    missing_in = {
        by_name[key]
        if key in by_name and key not in table.headers
        else table.find_column(key): codes
        for key, codes in options.missing_in.items()
    }
    columns, ambiguous_dates, notes = [], dict[str, str](), []
    for at, (raw, inferred) in enumerate(zip(table.columns, conventions, strict=True)):
        extra_codes = (code.lower() for code in (*options.missing, *missing_in.get(at, ())))
        parse_options = inferred.parse_options(
            replace(locale or ParseOptions(), missing=(*MISSING_CODES, *extra_codes))
        )
        codes = options.codes.get(specs[at].name, {}) if at in specs else {}
        parse_options = replace(parse_options, unit=units[at], codes=tuple(codes.items()))
        kind, column_id = own_kind(kinds[at]), new_id()
        if kind == "date" and inferred.ambiguous_word and not parse_options.dates:
            parse_options = replace(parse_options, dates=find_stated_order(raw))
            ambiguous_dates |= {} if parse_options.dates else {column_id: inferred.ambiguous_word}
        # For typing on below the file's rows. Its numbering may be its own, so none is guessed.
        entry: Entry = "carry" if at in specs and specs[at].entry == "carry" else "type"
        heading = Heading(column_id, raw.header, parse_options, kind, entry)
        columns.append(Column(heading, raw.cells))
        if inferred.basis and at in specs:
            notes.append(_describe_inference(columns[-1].heading, inferred))
    return columns, ambiguous_dates, notes


def _describe_inference(heading: Heading, conventions: Conventions) -> str:
    header, cell = quote(heading.header), quote(conventions.ambiguous_word)
    if heading.kind == "date":
        meaning = ORDERS[heading.parse_options.dates]
    else:
        meaning = format_exact(
            read_number(conventions.ambiguous_word, heading.parse_options.decimal)
        )
    if conventions.basis == "whole_counts":
        return f"In {header}, {cell} was read as {meaning}, because a count is a whole number."
    return f"In {header}, {cell} was read as {meaning}, because the other columns are written so."


def _describe_parts_read(grid: Grid, options: ReadOptions) -> Iterator[str]:
    if len(grid.worksheets) > 1 and not options.worksheet:
        count, name = len(grid.worksheets), quote(grid.worksheet)
        if grid.is_workbook:
            yield f"Of its {count} worksheets, {name} was read."
        else:
            yield f"Of its {count} files, {name} was read."
    if grid.tables and not options.table and (grid.worksheets or not options.worksheet):
        yield f"Of its tables {join_words(map(quote, grid.tables))}, {quote(grid.table)} was read."


def _describe_guessed_columns(table: RawTable, match: LayoutMatch) -> Iterator[str]:
    for name in match.guessed:
        header = table.headers[match.roles[name]]
        yield f"The column {quote(header)} was read as {quote(match.layout.column(name).label)}."
    if (series := match.layout.series) and series.binary and (members := series.among(match.roles)):
        first, last = (quote(table.headers[match.roles[n]]) for n in (members[0], members[-1]))
        yield f"The {len(members)} columns from {first} to {last} were read as occasions."


def _describe_doubled_rows(table: RawTable) -> Iterator[str]:
    """A note if the second half repeats the first, as when rows were pasted under themselves."""
    half = len(table) // 2
    if half < _MIN_DOUBLED_ROWS or len(table) % 2:
        return
    cells = [column.cells for column in table.columns]
    if all(
        column_cells.take(slice(half)) == column_cells.take(slice(half, None))
        for column_cells in cells
    ):
        rows = set(
            zip(
                *(column_cells.take(slice(min(half, 200))).texts() for column_cells in cells),
                strict=True,
            )
        )
        if len(rows) >= _MIN_DOUBLED_ROWS:
            yield f"Every row stands twice: they start again at row {table.lines[half]}."


def _ask_about_format(grid: Grid, options: ReadOptions) -> Iterator[Question]:
    if grid.format_warning and not options.live:
        answers = {"They are live recaptures": {"live": True}}
        yield Question(
            grid.format_warning, "--read histories=live if that is what they are", answers
        )
