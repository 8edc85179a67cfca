"""Making a method's sheet of a grid, and saying what the file leaves open."""

import dataclasses
from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec, SheetSpec
from crabwise.core.common.arrays import Ints
from crabwise.core.common.records import new_id
from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.importers.cell_questions import cell_questions
from crabwise.core.importers.column_choice import chosen_columns, column_questions
from crabwise.core.importers.count_questions import count_questions
from crabwise.core.importers.count_tables import with_counts_stacked
from crabwise.core.importers.date_columns import stated_order, with_joined_dates, with_serial_dates
from crabwise.core.importers.grid import Grid, ReadOptions
from crabwise.core.importers.ocean.record import tidied_sea_record
from crabwise.core.importers.questions import Question
from crabwise.core.importers.raw_table import RawTable, raw_table
from crabwise.core.importers.remarks import with_remarks_read
from crabwise.core.importers.reshape import reshaped
from crabwise.core.importers.size_classes import with_size_classes
from crabwise.core.importers.stated_units import units_of, with_percentages, with_unit_columns
from crabwise.core.importers.structure import find_structure
from crabwise.core.importers.unread_columns import unread_notes
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import Conventions, infer_conventions, infer_kind
from crabwise.core.sheets.dates import ORDERS
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.numbers import read_number
from crabwise.core.sheets.roles import Match
from crabwise.core.sheets.sheet import (
    MISSING_CODES,
    Column,
    Heading,
    ParseOptions,
    RowIds,
    Sheet,
    own_kind,
)

_LEAST_DOUBLED = 5


@dataclasses.dataclass(frozen=True, eq=False)
class ImportedTable:
    use: BoundSheet
    grid: Grid
    header_line: int
    # Each row's line in the file.
    lines: Ints
    # What was decided or left out, for the user to know.
    notes: list[str]
    questions: list[Question]
    # Why some rows, which are excluded and carry a note, may have been cut wrongly.
    slipped: list[str]
    # The file does not say what its values are, so they were taken for what was wanted.
    is_nameless: bool = False

    @property
    def fits(self) -> bool:
        return not self.use.layout.missing_columns(self.use.roles)

    @property
    def is_settled(self) -> bool:
        return all(question.optional for question in self.questions)


def import_grid(
    grid: Grid,
    spec: SheetSpec | None,
    options: ReadOptions,
    typist: ParseOptions | None = None,
    remembered: Mapping[str, str] | None = None,
) -> ImportedTable:
    """`remembered` maps headers to the column names that the user gave them before."""
    if (
        spec
        and spec.instrument_quantity
        and (tidy := tidied_sea_record(grid, spec.instrument_quantity, options))
    ):
        table, options = tidy.table, tidy.options
        header_line, is_nameless = tidy.header_line, tidy.is_nameless
    else:
        shape = find_structure(grid, spec, options.header_row)
        table = raw_table(grid, shape, spec, options)
        header_line, is_nameless = shape.header_line, False
    table, match = _matched(reshaped(table, grid, spec, options), spec, options, remembered or {})
    layout = match.layout
    specs = {at: layout.column(name) for name, at in match.roles.items()}
    if grid.is_workbook:
        table = with_percentages(table, [at for at, own in specs.items() if own.kind == "count"])
    columns, open_dates, read_notes = _columns(table, grid, specs, options, typist)
    columns, specs, unit_notes = with_unit_columns(columns, specs)

    notes = {at + 1: note for at, note in table.excluded.items()}
    rows = RowIds().fresh(len(table))
    sheet = Sheet(new_id(), grid.title, rows, tuple(columns), frozenset(notes), notes)
    roles = {own.name: columns[at].heading.id for at, own in specs.items()}
    use = BoundSheet(with_remarks_read(sheet, set(roles.values())), layout, roles)
    said = [
        *table.notes,
        *_parts_read(grid, options),
        *_columns_taken(table, match),
        *read_notes,
        *unit_notes,
        *unread_notes(use),
        *_doubled(table),
    ]
    of_counts = list(count_questions(table, match, options))
    if of_counts and layout.counts:
        match.candidates.pop(layout.counts.column, None)
    questions = [
        *_format_questions(grid, options),
        *column_questions(table, match, options),
        *of_counts,
        *cell_questions(use, table.lines, open_dates, options),
        *table.questions,
    ]
    slipped = list(table.slipped)
    return ImportedTable(use, grid, header_line, table.lines, said, questions, slipped, is_nameless)


def _matched(
    table: RawTable, spec: SheetSpec | None, options: ReadOptions, remembered: Mapping[str, str]
) -> tuple[RawTable, Match]:
    """The table in the shape that the method reads, and which column is which."""
    named = filter(None, map(options.columns.get, _date_names(spec)))
    told = (find_header(table.headers, header) for header in named)
    table = with_serial_dates(table, [at for at in told if at is not None])
    match = chosen_columns(table, spec, options, remembered, finished=False)
    needs_date = any(each.kind == "date" for each in match.layout.missing_columns(match.roles))
    if needs_date or (_date_names(spec) and not match.layout.suits(match.roles)):
        dated = with_joined_dates(table)
        other = chosen_columns(dated, spec, options, remembered, finished=False)
        if any(other.layout.column(n).kind == "date" and n not in match.roles for n in other.roles):
            table, match = dated, other
    table, roles = with_counts_stacked(table, match, options)
    if roles or any(options.columns.values()):
        options = dataclasses.replace(options, columns=roles | options.columns)
        match = chosen_columns(table, spec, options, remembered)
    return with_size_classes(table, match), match


def _date_names(spec: SheetSpec | None) -> set[str]:
    layouts = spec.layouts if spec else ()
    return {c.name for layout in layouts for c in layout.columns if c.kind == "date" and c.required}


def _columns(
    table: RawTable,
    grid: Grid,
    specs: Mapping[int, ColumnSpec],
    options: ReadOptions,
    typist: ParseOptions | None,
) -> tuple[list[Column], dict[str, str], list[str]]:
    """Also, by column id, a date whose order is open; and how doubts were settled."""
    cells = [column.cells for column in table.columns]
    kinds = [specs[at].kind if at in specs else infer_kind(own) for at, own in enumerate(cells)]
    told = ParseOptions(options.decimal or grid.decimal, options.dates)
    conventions = infer_conventions(list(zip(cells, kinds, strict=True)), told, grid.native_point)
    units, by_name = units_of(table, specs, options.units), {s.name: at for at, s in specs.items()}
    missing_in = {
        by_name[key] if key in by_name and key not in table.headers else table.position(key): codes
        for key, codes in options.missing_in.items()
    }
    columns, open_dates, notes = [], dict[str, str](), []
    for at, (raw, settled) in enumerate(zip(table.columns, conventions, strict=True)):
        own = (code.lower() for code in (*options.missing, *missing_in.get(at, ())))
        reading = settled.reading(replace(typist or ParseOptions(), missing=(*MISSING_CODES, *own)))
        codes = options.codes.get(specs[at].name, {}) if at in specs else {}
        reading = replace(reading, unit=units[at], codes=tuple(codes.items()))
        kind, column_id = own_kind(kinds[at]), new_id()
        if kind == "date" and settled.open_word and not reading.dates:
            reading = replace(reading, dates=stated_order(raw))
            open_dates |= {} if reading.dates else {column_id: settled.open_word}
        columns.append(Column(Heading(column_id, raw.header, reading, kind), raw.cells))
        if settled.because and at in specs:
            notes.append(_describe_inference(columns[-1].heading, settled))
    return columns, open_dates, notes


def _describe_inference(heading: Heading, conventions: Conventions) -> str:
    header, cell = quote(heading.header), quote(conventions.open_word)
    if heading.kind == "date":
        meaning = ORDERS[heading.reading.dates]
    else:
        meaning = format_exact(read_number(conventions.open_word, heading.reading.decimal))
    if conventions.because == "whole_counts":
        return f"In {header}, {cell} was read as {meaning}, because a count is a whole number."
    return f"In {header}, {cell} was read as {meaning}, because the other columns are written so."


def _parts_read(grid: Grid, options: ReadOptions) -> Iterator[str]:
    if len(grid.worksheets) > 1 and not options.worksheet:
        count, name = len(grid.worksheets), quote(grid.worksheet)
        if grid.is_workbook:
            yield f"Of its {count} worksheets, {name} was read."
        else:
            yield f"Of its {count} files, {name} was read."
    if grid.tables and not options.table and (grid.worksheets or not options.worksheet):
        yield f"Of its tables {join_words(map(quote, grid.tables))}, {quote(grid.table)} was read."


def _columns_taken(table: RawTable, match: Match) -> Iterator[str]:
    for name in match.guessed:
        header = table.headers[match.roles[name]]
        yield f"The column {quote(header)} was read as {quote(match.layout.column(name).label)}."
    if (series := match.layout.series) and series.binary and (members := series.among(match.roles)):
        first, last = (quote(table.headers[match.roles[n]]) for n in (members[0], members[-1]))
        yield f"The {len(members)} columns from {first} to {last} were read as occasions."


def _doubled(table: RawTable) -> Iterator[str]:
    """As when rows were pasted under themselves."""
    half = len(table) // 2
    if half < _LEAST_DOUBLED or len(table) % 2:
        return
    cells = [column.cells for column in table.columns]
    if all(own.take(slice(half)) == own.take(slice(half, None)) for own in cells):
        rows = set(zip(*(own.take(slice(min(half, 200))).texts() for own in cells), strict=True))
        if len(rows) >= _LEAST_DOUBLED:
            yield f"Every row stands twice: they start again at row {table.lines[half]}."


def _format_questions(grid: Grid, options: ReadOptions) -> Iterator[Question]:
    if grid.format_doubt and not options.live:
        answers = {"They are live recaptures": {"live": True}}
        yield Question(grid.format_doubt, "--read histories=live if that is what they are", answers)
