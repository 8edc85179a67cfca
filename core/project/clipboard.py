"""Copying from a sheet and pasting into one."""

from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.common.records import Record, new_id
from crabwise.core.importers.grid import ReadOptions, build_grid, require_size
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.registry import method_named
from crabwise.core.project.incoming_rows import (
    IncomingRows,
    Merge,
    carry_remarks,
    match_incoming_columns,
    merge_rows,
)
from crabwise.core.project.input_sheets import replace_sheet
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import infer_conventions, infer_kind
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.numbers import parse_by_mark
from crabwise.core.sheets.roles import match_by_headers
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds, Sheet
from crabwise.core.sheets.tabular import parse_clipboard_text


class CellBlock(Record, frozen=True):
    """Copied cells. Those from Crabwise itself say how they are read, so nothing is guessed."""

    rows: list[list[str]]
    readings: tuple[ParseOptions, ...] = ()
    has_header: bool | None = None

    def encoded(self) -> bytes:
        return msgspec.json.encode(self)

    def spread_over(self, rows: int, columns: int) -> "CellBlock":
        """One cell fills a whole selection, as in a spreadsheet."""
        if [len(row) for row in self.rows] != [1] or self.has_header:
            return self
        return CellBlock([self.rows[0] * columns] * max(rows, 1), self.readings * columns, False)


def parse_clipboard(text: str, own: bytes = b"") -> CellBlock:
    """The clipboard's cells, from Crabwise's own format if that is there and understood."""
    try:
        return msgspec.json.decode(own, type=CellBlock)
    except msgspec.DecodeError:
        first_line = text[: max(text.find("\n"), 0) or None]
        require_size("The pasted text", len(text), text.count("\n"), first_line.count("\t"))
        return CellBlock(parse_clipboard_text(text, _separator(text)))


def _separator(text: str) -> str:
    """A tab, unless the text is plainly the lines of a CSV file and no column of decimal commas."""
    lines = text[:20_000].strip().splitlines()[:20]
    if "\t" in text or len(lines) < 2 or any(map(parse_by_mark, lines)):
        return "\t"
    for mark, least in ((";", 2), (",", 3)):
        rows = [line.split(mark) for line in lines]
        is_regular = {len(row) for row in rows} == {max(len(rows[0]), least)}
        if is_regular and all(any(map(parse_by_mark, row)) for row in rows[1:]):
            return mark
    return "\t"


def copy_cells(sheet: Sheet, rows: RowIds, column_ids: Sequence[str], headers: bool) -> CellBlock:
    positions, columns = sheet.rows.positions(rows), [sheet.column(c) for c in column_ids]
    texts = zip(*(column.cells.take(positions).texts() for column in columns), strict=True)
    head = [[column.heading.header for column in columns]] if headers else []
    return CellBlock(
        [*head, *map(list, texts)], tuple(c.heading.parse_options for c in columns), headers
    )


def paste_cells(
    project: Project,
    analysis: Analysis,
    name: str,
    block: CellBlock,
    over: RowIds,
    first_column: int,
    locale: ParseOptions,
) -> Merge:
    """Paste down the rows `over`: by header if there is one, and otherwise in place."""
    bound, spec = bound_sheet(project, analysis, name), method_named(analysis.method).sheet(name)
    if not block.rows:
        raise InputError("There is nothing to paste.")
    has_header = block.has_header
    if has_header is None:
        matched = match_by_headers(block.rows[0], spec).roles
        has_header = len(block.rows) > 1 and _is_header(block.rows[0], bound, len(matched))
    if not has_header:
        return merge_rows(
            project, analysis, name, _in_place(bound, block, first_column, locale), over
        )

    grid = build_grid(bound.sheet.name, block.rows)
    found = import_grid(grid, spec, ReadOptions(header_row=1), locale).bound
    if (
        bound.sheet.is_blank()
        and found.layout.name != bound.layout.name
        and not found.layout.missing_columns(found.roles)
    ):
        found = _with_clipboard_options(found, block, locale)
        edit = replace_sheet(project, analysis, name, found)
        return Merge(edit, found.sheet.rows, tuple(found.sheet.column_ids), ())
    # A header that the sheet already has keeps the meaning that it has there.
    known = {
        role: bound.sheet.column(column_id).heading.header
        for role, column_id in bound.roles.items()
    }
    known = {role: header for role, header in known.items() if header in block.rows[0]}
    options = ReadOptions(header_row=1, layout=bound.layout.name, columns=known)
    found = _with_clipboard_options(import_grid(grid, spec, options, locale).bound, block, locale)
    if not len(found.sheet):
        raise InputError("There is nothing to paste under the header.")
    merge = merge_rows(project, analysis, name, match_incoming_columns(bound, found), over)
    return carry_remarks(merge, bound.sheet, found.sheet)


def _is_header(row: list[str], bound: BoundSheet, recognised: int) -> bool:
    texts = [text for text in row if text.strip()]
    own = sum(find_header(bound.sheet.headers, text) is not None for text in texts)
    return not any(map(parse_by_mark, texts)) and max(own, recognised) >= min(2, max(len(texts), 1))


def _with_clipboard_options(
    found: BoundSheet, block: CellBlock, locale: ParseOptions
) -> BoundSheet:
    """Give each column the reading that it was copied with or, if that is open, the user's."""
    copied = dict(zip(block.rows[0], block.readings, strict=False))
    columns = []
    for column in found.sheet.columns:
        heading = column.heading
        parse_options = copied.get(heading.header) or _with_locale_defaults(
            heading.parse_options, locale
        )
        columns.append(replace(column, heading=replace(heading, parse_options=parse_options)))
    return BoundSheet(replace(found.sheet, columns=tuple(columns)), found.layout, found.roles)


def _with_locale_defaults(parse_options: ParseOptions, locale: ParseOptions) -> ParseOptions:
    # The clipboard comes from this computer, so its settings settle what the text leaves open.
    return replace(
        parse_options,
        decimal=parse_options.decimal or locale.decimal,
        dates=parse_options.dates or locale.dates,
    )


def _in_place(
    bound: BoundSheet, block: CellBlock, first_column: int, locale: ParseOptions
) -> list[IncomingRows]:
    cells = [Cells.of(texts) for texts in zip(*block.rows, strict=True)]
    targets = bound.sheet.columns[first_column : first_column + len(cells)]
    kinds = [
        *(bound.spec(target).kind for target in targets),
        *map(infer_kind, cells[len(targets) :]),
    ]
    conventions = infer_conventions(list(zip(cells, kinds, strict=True)), ParseOptions(decimal=""))
    incoming = []
    for at, (column, settled) in enumerate(zip(cells, conventions, strict=True)):
        own = targets[at].heading.parse_options if at < len(targets) else locale
        parse_options = _with_locale_defaults(settled.parse_options(own), locale)
        if block.readings:
            parse_options = block.readings[at]
            # Cells dropped in place take the unit of where they land, as if they were typed there.
            parse_options = (
                replace(parse_options, unit=own.unit) if at < len(targets) else parse_options
            )
        heading = Heading(
            new_id(), f"Column {first_column + at + 1}", parse_options, infer_kind(column)
        )
        incoming.append(
            IncomingRows(
                Column(heading, column), targets[at].heading.id if at < len(targets) else ""
            )
        )
    return incoming
