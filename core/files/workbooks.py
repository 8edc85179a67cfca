"""Reading xlsx, xls and ods."""

import re
import zipfile
import zlib
from datetime import date, datetime, time
from itertools import islice
from pathlib import Path

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from crabwise.core.errors import InputError
from crabwise.core.files.grid import Grid, GridBuilder, ReadOptions, require_size
from crabwise.core.sheets.dates import iso
from crabwise.core.steps import Progress, Steps
from crabwise.core.words import listed, quoted

_ROWS_AT_ONCE = 2000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,7})([0-9]{1,10})"[^>]*(?<!/)>')


def read_workbook(path: Path, name: str, options: ReadOptions) -> Steps[Grid]:
    try:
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
        sheet = _chosen(workbook, names, name, options.worksheet)
    except (InputError, OSError, GeneratorExit, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        raise InputError(
            f"{name} is not a workbook that can be read. It may be damaged, or need a password."
        ) from error
    require_size(name, rows=sheet.height, columns=sheet.width)
    builder, rows, first = GridBuilder(name), sheet.iter_rows() if sheet.height else iter(()), 1
    while piece := [list(map(_text, row)) for row in islice(rows, _ROWS_AT_ONCE)]:
        builder.add(piece, np.arange(first, first + len(piece)))
        first += len(piece)
        yield Progress(min(first / sheet.height, 1))
    return builder.grid(worksheet=sheet.name, worksheets=tuple(names))


def _chosen(workbook: CalamineWorkbook, names: list[str], name: str, wanted: str) -> CalamineSheet:
    """The worksheet asked for, by name or number, or else the first with anything in it."""
    if not wanted:
        sheets = map(workbook.get_sheet_by_name, names)
        return next((s for s in sheets if s.height), None) or workbook.get_sheet_by_name(names[0])
    known = {str(n): title for n, title in enumerate(names, 1)} | {t.casefold(): t for t in names}
    if wanted.casefold() not in known:
        offer = listed(map(quoted, names), most=20)
        raise InputError(f"{name} has no worksheet {quoted(wanted)}. It has {offer}.")
    return workbook.get_sheet_by_name(known[wanted.casefold()])


def _require_unpacked_size(path: Path, name: str) -> Steps[None]:
    """The reader fills the whole rectangle round the cells, so look for far-off ones first."""
    try:
        with zipfile.ZipFile(path) as archive:
            require_size(name, size=sum(member.file_size for member in archive.infolist()))
            for member in archive.namelist():
                if "worksheets/" in member and member.endswith(".xml"):
                    with archive.open(member) as part:
                        rows = columns = 0
                        tail = b""
                        while block := part.read(1 << 19):
                            for letters, row in dict(_FILLED_CELL.findall(tail + block)).items():
                                rows, columns = (
                                    max(rows, int(row)),
                                    max(columns, _column_number(letters)),
                                )
                            require_size(name, rows=rows, columns=columns)
                            tail = block[-200:]
                            yield Progress()
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{name} is damaged and cannot be unpacked.") from error


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(value: object) -> str:
    match value:
        case bool():
            return str(value).upper()
        case float():
            # Fifteen digits are what the spreadsheet itself shows; the rest is binary noise.
            return f"{value:.0f}" if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"
        case datetime():
            return iso(value.replace(microsecond=0))
        case date() | time():
            return value.isoformat()
    return str(value)
