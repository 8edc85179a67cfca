"""Reading xlsx, xls and ods."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import chain, islice, repeat
from pathlib import Path

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.importers.grid import (
    Grid,
    GridBuilder,
    MergedRange,
    ReadOptions,
    find_part,
    require_size,
)
from crabwise.core.importers.workbooks import ods, xlsx
from crabwise.core.importers.workbooks.cell_formats import WorksheetFormats
from crabwise.core.sheets.dates import format_iso

_ROWS_AT_ONCE = 2000


def read_workbook(path: Path, name: str, options: ReadOptions) -> Steps[Grid]:
    try:
        is_ods = _is_ods(path)
        if zipfile.is_zipfile(path):
            yield from _require_unpacked_size(path, name)
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        names = [
            sheet.name
            for sheet in sorted(
                workbook.sheets_metadata, key=lambda s: s.visible != SheetVisibleEnum.Visible
            )
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
        # Calamine cannot find the merged cells of an ods file, so they come with its formats.
        load = partial(workbook.get_sheet_by_name, load_merged_cells=not is_ods)
        sheet = _select_worksheet(load, names, name, options.worksheet)
        formats = yield from _read_formats(path, sheet, is_ods)
        blocks = (
            formats.merged if is_ods else [MergedRange(*a, *b) for a, b in sheet.merged_cell_ranges]
        )
    except (InputError, OSError, GeneratorExit, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        raise InputError(
            f"{name} is not a workbook that can be read. It may be damaged, or need a password."
        ) from error
    # Calamine leaves out the blank columns on the left, and a cell with an error is blank to it.
    left = min([(sheet.start or (0, 0))[1], *(min(columns) for columns in formats.errors.values())])
    height = max([_count_rows(sheet), *(row + 1 for row in formats.errors)])
    width = max([sheet.width, *(max(columns) + 1 - left for columns in formats.errors.values())])
    require_size(name, rows=height, columns=width)
    builder, rows, first = GridBuilder(name), _iter_rows(sheet, formats, left, height), 1
    while piece := list(islice(rows, _ROWS_AT_ONCE)):
        builder.add(piece, np.arange(first, first + len(piece)))
        first += len(piece)
        yield Progress(min(first / height, 1))
    grid = builder.build(
        worksheet=sheet.name,
        worksheets=tuple(names),
        hidden_lines=frozenset(row + 1 for row in formats.hidden),
    )
    last_row, last_column = height - 1, len(grid.columns) - 1
    merged = (
        MergedRange(b.top, b.left - left, min(b.bottom, last_row), min(b.right - left, last_column))
        for b in blocks
    )
    return replace(
        grid, merged=tuple(b for b in merged if 0 <= b.left <= b.right and b.top <= b.bottom)
    )


def _count_rows(sheet: CalamineSheet) -> int:
    return sheet.end[0] + 1 if sheet.height and sheet.end else 0


def _iter_rows(
    sheet: CalamineSheet, formats: WorksheetFormats, left: int, height: int
) -> Iterator[list[str]]:
    start = (sheet.start or (0, 0))[1]
    rows = chain(sheet.iter_rows() if sheet.height else (), repeat([]))
    for at, values in zip(range(height), rows, strict=False):
        texts = [""] * (start - left) + list(map(_format_value, values))
        for column in formats.percent.get(at, ()):
            share = values[column - start] if 0 <= column - start < len(values) else None
            if isinstance(share, int | float) and not isinstance(share, bool):
                texts[column - left] = f"{100 * share:.13g}%"
        for column, error in formats.errors.get(at, {}).items():
            texts += [""] * (column - left + 1 - len(texts))
            texts[column - left] = error
        yield texts


def _is_ods(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "content.xml" in archive.namelist()
    except zipfile.BadZipFile:
        return False


def _read_formats(path: Path, sheet: CalamineSheet, is_ods: bool) -> Steps[WorksheetFormats]:
    with path.open("rb") as file:
        is_zipped = file.read(2) == b"PK"
    if not is_zipped:
        from crabwise.core.importers.workbooks import xls

        return (yield from xls.read_formats(path, sheet.name))
    with zipfile.ZipFile(path) as archive:
        if is_ods:
            return (yield from ods.read_formats(archive, sheet.name, _count_rows(sheet)))
        if "xl/workbook.bin" in archive.namelist():
            return WorksheetFormats()
        return (yield from xlsx.read_formats(archive, sheet.name))


def _select_worksheet(
    load: Callable[[str], CalamineSheet], names: list[str], name: str, wanted: str
) -> CalamineSheet:
    """The worksheet asked for, by name or number, or else the first with anything in it."""
    if wanted:
        return load(find_part(name, "worksheet", names, wanted))
    return next((s for s in map(load, names) if s.height), None) or load(names[0])


def _require_unpacked_size(path: Path, name: str) -> Steps[None]:
    try:
        with zipfile.ZipFile(path) as archive:
            require_size(name, size=sum(member.file_size for member in archive.infolist()))
            yield from xlsx.require_extent(archive, name)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{name} is damaged and cannot be unpacked.") from error


def _format_value(value: object) -> str:
    match value:
        case bool():
            return str(value).upper()
        case float():
            # Fifteen digits are what the spreadsheet itself shows; the rest is binary noise.
            return f"{value:.0f}" if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"
        case datetime():
            return format_iso(value.replace(microsecond=0))
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case date() | time():
            return value.isoformat()
    return str(value)
