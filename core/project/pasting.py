"""Copying from a sheet and pasting into one."""

from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from crabwise.core.errors import InputError
from crabwise.core.files.grid import ReadOptions, grid_of, require_size
from crabwise.core.files.importing import interpret
from crabwise.core.project.analyses import replacing
from crabwise.core.project.merging import Incoming, Merge, by_header, merging, with_remarks
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.running import use_of
from crabwise.core.records import Record, new_id
from crabwise.core.registry import method_named
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checking import Use
from crabwise.core.sheets.conventions import likely_kind, settle
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.numbers import readings
from crabwise.core.sheets.roles import match_by_headers
from crabwise.core.sheets.sheet import Column, Heading, Reading, RowIds, Sheet
from crabwise.core.sheets.tabular import clipboard_rows


class Block(Record, frozen=True):
    """Copied cells. Those from Crabwise itself say how they are read, so nothing is guessed."""

    rows: list[list[str]]
    readings: tuple[Reading, ...] = ()
    has_header: bool | None = None

    def encoded(self) -> bytes:
        return msgspec.json.encode(self)

    def spread_over(self, rows: int, columns: int) -> "Block":
        """One cell fills a whole selection, as in a spreadsheet."""
        if [len(row) for row in self.rows] != [1] or self.has_header:
            return self
        return Block([self.rows[0] * columns] * max(rows, 1), self.readings * columns, False)


def block_from(text: str, own: bytes = b"") -> Block:
    """The clipboard's cells, from Crabwise's own format if that is there and understood."""
    try:
        return msgspec.json.decode(own, type=Block)
    except msgspec.DecodeError:
        first_line = text[: max(text.find("\n"), 0) or None]
        require_size("The pasted text", len(text), text.count("\n"), first_line.count("\t"))
        return Block(clipboard_rows(text, _separator(text)))


def _separator(text: str) -> str:
    """A tab, unless the text is plainly the lines of a CSV file and no column of decimal commas."""
    lines = text[:20_000].strip().splitlines()[:20]
    if "\t" in text or len(lines) < 2 or any(map(readings, lines)):
        return "\t"
    for mark, least in ((";", 2), (",", 3)):
        rows = [line.split(mark) for line in lines]
        is_regular = {len(row) for row in rows} == {max(len(rows[0]), least)}
        if is_regular and all(any(map(readings, row)) for row in rows[1:]):
            return mark
    return "\t"


def copying(sheet: Sheet, rows: RowIds, column_ids: Sequence[str], headers: bool) -> Block:
    positions, columns = sheet.rows.positions(rows), [sheet.column(c) for c in column_ids]
    texts = zip(*(column.cells.take(positions).texts() for column in columns), strict=True)
    head = [[column.heading.header for column in columns]] if headers else []
    return Block([*head, *map(list, texts)], tuple(c.heading.reading for c in columns), headers)


def pasting(
    project: Project,
    analysis: Analysis,
    name: str,
    block: Block,
    over: RowIds,
    first_column: int,
    typist: Reading,
) -> Merge:
    """Paste down the rows `over`: by header if there is one, and otherwise in place."""
    use, spec = use_of(project, analysis, name), method_named(analysis.method).sheet(name)
    if not block.rows:
        raise InputError("There is nothing to paste.")
    has_header = block.has_header
    if has_header is None:
        matched = match_by_headers(block.rows[0], spec).roles
        has_header = len(block.rows) > 1 and _is_header(block.rows[0], use, len(matched))
    if not has_header:
        return merging(project, analysis, name, _in_place(use, block, first_column, typist), over)

    grid = grid_of(use.sheet.name, block.rows)
    found = interpret(grid, spec, ReadOptions(header_row=1), typist).use
    if (
        use.sheet.is_blank()
        and found.layout.name != use.layout.name
        and not found.layout.lacking(found.roles)
    ):
        found = _read_as(found, block, typist)
        edit = replacing(project, analysis, name, found)
        return Merge(edit, found.sheet.rows, tuple(found.sheet.column_ids), ())
    # A header that the sheet already has keeps the meaning that it has there.
    known = {
        role: use.sheet.column(column_id).heading.header for role, column_id in use.roles.items()
    }
    known = {role: header for role, header in known.items() if header in block.rows[0]}
    options = ReadOptions(header_row=1, layout=use.layout.name, columns=known)
    found = _read_as(interpret(grid, spec, options, typist).use, block, typist)
    if not len(found.sheet):
        raise InputError("There is nothing to paste under the header.")
    merge = merging(project, analysis, name, by_header(use, found), over)
    return with_remarks(merge, use.sheet, found.sheet)


def _is_header(row: list[str], use: Use, recognised: int) -> bool:
    texts = [text for text in row if text.strip()]
    own = sum(find_header(use.sheet.headers, text) is not None for text in texts)
    return not any(map(readings, texts)) and max(own, recognised) >= min(2, max(len(texts), 1))


def _read_as(found: Use, block: Block, typist: Reading) -> Use:
    """Give each column the reading that it was copied with or, if that is open, the typist's."""
    copied = dict(zip(block.rows[0], block.readings, strict=False))
    columns = []
    for column in found.sheet.columns:
        heading = column.heading
        reading = copied.get(heading.header) or _or_typists(heading.reading, typist)
        columns.append(replace(column, heading=replace(heading, reading=reading)))
    return Use(replace(found.sheet, columns=tuple(columns)), found.layout, found.roles)


def _or_typists(reading: Reading, typist: Reading) -> Reading:
    # The clipboard comes from this computer, so its settings settle what the text leaves open.
    return replace(
        reading, decimal=reading.decimal or typist.decimal, dates=reading.dates or typist.dates
    )


def _in_place(use: Use, block: Block, first_column: int, typist: Reading) -> list[Incoming]:
    cells = [Cells.of(texts) for texts in zip(*block.rows, strict=True)]
    targets = use.sheet.columns[first_column : first_column + len(cells)]
    kinds = [
        *(use.spec(target).kind for target in targets),
        *map(likely_kind, cells[len(targets) :]),
    ]
    conventions = settle(list(zip(cells, kinds, strict=True)), Reading(decimal=""))
    incoming = []
    for at, (column, settled) in enumerate(zip(cells, conventions, strict=True)):
        own = targets[at].heading.reading if at < len(targets) else typist
        reading = _or_typists(settled.reading(own), typist)
        if block.readings:
            reading = block.readings[at]
            # Cells dropped in place take the unit of where they land, as if they were typed there.
            reading = replace(reading, unit=own.unit) if at < len(targets) else reading
        heading = Heading(new_id(), f"Column {first_column + at + 1}", reading, likely_kind(column))
        incoming.append(
            Incoming(Column(heading, column), targets[at].heading.id if at < len(targets) else "")
        )
    return incoming
