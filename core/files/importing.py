"""Making a method's sheet of a grid, and saying what the file leaves open."""

import dataclasses
from collections.abc import Iterator, Mapping
from pathlib import PurePath

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Series, SheetSpec
from crabwise.core.arrays import Ints
from crabwise.core.errors import InputError
from crabwise.core.files.grid import Grid, Question, ReadOptions
from crabwise.core.files.remarks import with_remarks_read
from crabwise.core.files.sea.tidying import tidied_sea_record
from crabwise.core.files.structure import Structure, find_structure
from crabwise.core.records import new_id
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checking import Use
from crabwise.core.sheets.conventions import likely_kind, settle
from crabwise.core.sheets.dates import ORDERS, month_named
from crabwise.core.sheets.headers import find_header, match_headers, rivals, split_unit, unit_in
from crabwise.core.sheets.numbers import read_number
from crabwise.core.sheets.sheet import (
    MISSING_CODES,
    Column,
    Heading,
    Reading,
    RowIds,
    Sheet,
    own_kind,
)
from crabwise.core.sheets.tabular import unguarded, unguarded_cells
from crabwise.core.sheets.units import unit_named, units_like
from crabwise.core.sheets.values import codes_in, fault, read_column
from crabwise.core.words import exact, listed, quoted, unused

_NO_METHOD = Layout("", "", ())


@dataclasses.dataclass(frozen=True, eq=False)
class Imported:
    use: Use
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
        return not self.use.layout.lacking(self.use.roles)


def interpret(
    grid: Grid,
    spec: SheetSpec | None,
    options: ReadOptions,
    typist: Reading | None = None,
    remembered: Mapping[str, str] | None = None,
) -> Imported:
    """`remembered` maps headers to the column names that the user gave them before."""
    if spec and spec.measured and (tidy := tidied_sea_record(grid, spec.measured, options)):
        imported = _interpret(tidy.grid, tidy.shape, spec, tidy.options, typist, remembered or {})
        questions = [*imported.questions, *tidy.questions]
        return dataclasses.replace(
            imported, grid=grid, questions=questions, is_nameless=tidy.is_nameless
        )
    shape = find_structure(grid, spec, options.header_row)
    return _interpret(grid, shape, spec, options, typist, remembered or {})


def _interpret(
    grid: Grid,
    shape: Structure,
    spec: SheetSpec | None,
    options: ReadOptions,
    typist: Reading | None,
    remembered: Mapping[str, str],
) -> Imported:
    body = [unguarded_cells(cells.take(shape.body)) for cells in grid.columns]
    kept = [at for at, cells in enumerate(body) if shape.headers[at] or cells.filled().any()]
    if not kept:
        raise InputError(f"{grid.name} has nothing under its header.")
    written = [unguarded(shape.headers[at]) for at in kept]
    headers: list[str] = []
    for at, header in zip(kept, written, strict=True):
        headers.append(unused(header or f"Column {at + 1}", headers))
    layout, matched = _match(
        grid.name, written, headers, spec, options, remembered, [body[at] for at in kept]
    )
    specs = {at: layout.column(name) for name, at in matched.items()}
    columns, notes = _columns(grid, [body[at] for at in kept], headers, specs, options, typist)
    columns = _with_units(grid.name, columns, [shape.units[at] for at in kept], specs, options)

    lines = grid.lines[shape.body]
    remarks, slipped, totals = _remarks(grid, shape)
    name = PurePath(grid.name).stem if len(grid.worksheets) < 2 else grid.worksheet
    sheet = Sheet(
        new_id(), name, RowIds().fresh(len(lines)), tuple(columns), frozenset(remarks), remarks
    )
    roles = {name: columns[at].heading.id for name, at in matched.items()}
    use = Use(with_remarks_read(sheet, set(roles.values())), layout, roles)
    if len(grid.worksheets) > 1 and not options.worksheet:
        notes.append(
            f"Of its {len(grid.worksheets)} worksheets, {quoted(grid.worksheet)} was read."
        )
    if layout.series and layout.series.binary and (members := layout.series.among(matched)):
        first, last = (quoted(headers[matched[name]]) for name in (members[0], members[-1]))
        notes.append(f"The {len(members)} columns from {first} to {last} were read as occasions.")
    questions = [*_unmatched(layout, written, headers, matched, options), *_unsettled(use, lines)]
    return Imported(
        use,
        grid,
        shape.header_line,
        lines,
        [*grid.notes, *shape.notes, *totals, *notes],
        questions,
        slipped,
    )


def _remarks(grid: Grid, shape: Structure) -> tuple[dict[int, str], list[str], list[str]]:
    ids = np.cumsum(shape.body)
    remarks = {
        int(ids[at]): f"In {grid.name}, this row {reason}."
        for at, reason in (shape.slipped | shape.totals).items()
    }
    slipped = [
        f"Row {grid.lines[at]} {why}."
        for at, why in shape.slipped.items()
        if at not in shape.totals
    ]
    totals = [
        f"Row {grid.lines[at]} {why}, and was not read as data." for at, why in shape.totals.items()
    ]
    return remarks, slipped, totals


def _match(
    file_name: str,
    written: list[str],
    headers: list[str],
    spec: SheetSpec | None,
    options: ReadOptions,
    remembered: Mapping[str, str],
    cells: list[Cells],
) -> tuple[Layout, dict[str, int]]:
    if spec is None:
        return _NO_METHOD, {}
    told: dict[str, int] = {}
    for name, header in options.columns.items():
        if header and (at := find_header(headers, header)) is not None:
            if at in told.values():
                raise InputError(f"{file_name}: the column {quoted(header)} is given two meanings.")
            told[name] = at
        elif header:
            raise InputError(
                f"{file_name} has no column {quoted(header)}. It has {listed(headers, 30)}."
            )
    fits = []
    for layout in (spec.layout(options.layout),) if options.layout else spec.layouts:
        layout = layout.grown(len(headers))
        names = {column.name for column in layout.columns}
        fixed = {name: at for name, at in told.items() if name in names}
        matched = match_headers(written, layout, fixed)
        for at, header in enumerate(written):
            if remembered.get(header) in names - set(matched) and at not in matched.values():
                matched[remembered[header]] = at
        matched = {name: at for name, at in matched.items() if options.columns.get(name) != ""}
        if (series := layout.series) and series.binary and not series.among(options.columns):
            matched = _with_binary_columns(series, headers, cells, matched)
        lacking = len(layout.lacking(matched))
        fits.append(((len(fixed), not lacking, len(matched), -lacking), layout, matched))
    return max(fits, key=lambda fit: fit[0])[1:]


def _with_binary_columns(
    series: Series, headers: list[str], cells: list[Cells], matched: dict[str, int]
) -> dict[str, int]:
    """Columns of 0s and 1s whose headers hold a number or a month: not a sex coded that way."""
    others = {name: at for name, at in matched.items() if not series.number(name)}
    found = []
    for at, header in enumerate(headers):
        texts = [text.strip() for text in cells[at].take(slice(200)).texts() if text.strip()]
        is_binary = 2 * sum(text in ("0", "1", "0.0", "1.0") for text in texts) > len(texts)
        is_dated = any(map(str.isdigit, header)) or bool(month_named(header))
        if at not in others.values() and ((is_binary and is_dated) or at in matched.values()):
            found.append(at)
    return others | {series.member(number).name: at for number, at in enumerate(found, 1)}


def _columns(
    grid: Grid,
    cells: list[Cells],
    headers: list[str],
    specs: Mapping[int, ColumnSpec],
    options: ReadOptions,
    typist: Reading | None,
) -> tuple[list[Column], list[str]]:
    kinds = [
        specs[at].kind if at in specs else likely_kind(column) for at, column in enumerate(cells)
    ]
    told = Reading(options.decimal, options.dates)
    conventions = settle(list(zip(cells, kinds, strict=True)), told, grid.native_point)
    missing = (*MISSING_CODES, *(code.lower() for code in options.missing))
    columns, notes = [], []
    for at, settled in enumerate(conventions):
        reading = settled.reading(replace(typist or Reading(), missing=missing))
        if at in specs:
            reading = replace(reading, codes=tuple(options.codes.get(specs[at].name, {}).items()))
        kind = own_kind(kinds[at])
        columns.append(Column(Heading(new_id(), headers[at], reading, kind), cells[at]))
        if settled.because and at in specs:
            meaning = (
                ORDERS[reading.dates]
                if kind == "date"
                else exact(read_number(settled.open_word, reading.decimal))
            )
            notes.append(
                f"In {quoted(headers[at])}, {quoted(settled.open_word)} was read as {meaning}, "
                f"because {settled.because}."
            )
    return columns, notes


def _with_units(
    file_name: str,
    columns: list[Column],
    unit_row: list[str],
    specs: Mapping[int, ColumnSpec],
    options: ReadOptions,
) -> list[Column]:
    headers = [column.heading.header for column in columns]
    by_name = {spec.name: at for at, spec in specs.items()}
    told = {
        by_name.get(key, find_header(headers, key)): unit for key, unit in options.units.items()
    }
    if None in told:
        raise InputError(
            f"{file_name} has no column for the unit given. It has {listed(headers, 30)}."
        )
    changed = []
    for at, column in enumerate(columns):
        header, spec = headers[at], specs.get(at)
        if at in told:
            unit = unit_named(told[at]) or told[at]
        elif spec:
            unit = unit_in(header, spec) or unit_in(f"x ({unit_row[at]})", spec)
        else:
            unit = unit_named(split_unit(header)[1]) or unit_named(unit_row[at])
        heading = replace(column.heading, reading=replace(column.heading.reading, unit=unit))
        changed.append(replace(column, heading=heading))
    return changed


def _unmatched(
    layout: Layout,
    written: list[str],
    headers: list[str],
    matched: Mapping[str, int],
    options: ReadOptions,
) -> Iterator[Question]:
    lacking = layout.lacking(matched)
    for spec in layout.columns:
        if spec.name not in matched and (spec in lacking or spec.name not in options.columns):
            option = f"--column {spec.name}=HEADER"
            free = [
                quoted(headers[at]) for at in rivals(written, spec) if at not in matched.values()
            ]
            if len(free) > 1:
                yield Question(f"{listed(free)} could each be {quoted(spec.label)}.", option)
            elif spec in lacking:
                yield Question(f"No column is recognised as {quoted(spec.label)}.", option)


def _unsettled(use: Use, lines: Ints) -> Iterator[Question]:
    for name, column_id in use.roles.items():
        spec, column = use.layout.column(name), use.sheet.column(column_id)
        header, reading = quoted(column.heading.header), column.heading.reading
        if reading.unit and reading.unit not in units_like(spec.unit):
            known = listed(units_like(spec.unit), most=20, joint="or") or "no unit"
            text = (
                f"The column {header} is in {quoted(reading.unit)}, but {quoted(spec.label)} "
                f"takes {known}."
            )
            yield Question(text, f"--read unit.{name}=UNIT")
        if spec.coded and (
            unknown := [code for code, value in codes_in(column, spec).items() if not value]
        ):
            choices = listed(spec.choices, joint="or")
            text = (
                f"In {header}, it is not known whether {listed(map(quoted, unknown))} "
                f"means {choices}."
            )
            yield Question(text, f"--read code.{name}.CODE=MEANING")
        open_dates = spec.kind == "date" and not reading.dates
        if open_dates or (spec.kind in ("count", "number") and not reading.decimal):
            unread = column.cells.take(read_column(column, spec)[1]).distinct()
            words = ((word, fault(word, spec, reading)) for word in unread)
            if found := next((pair for pair in words if " could be " in pair[1]), None):
                line = lines[column.cells.texts().index(found[0])]
                yield Question(
                    f"Row {line}, {column.heading.header}: {found[1]} Nothing in the file settles "
                    f"{'the order of its dates' if open_dates else 'its decimal mark'}.",
                    "--read dates=dmy or dates=mdy"
                    if open_dates
                    else "--read decimal=point or decimal=comma",
                )
