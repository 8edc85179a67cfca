"""Opening a table file of any format, which is recognised by its content and not its name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.importers.archives import is_archive, read_archive
from crabwise.core.importers.grid import Grid, ReadOptions, require_size
from crabwise.core.importers.mark_file import is_mark_file, read_mark_file
from crabwise.core.importers.pipeline import ImportedTable, import_grid
from crabwise.core.importers.stacked_tables import select_table
from crabwise.core.importers.star_oddi import add_star_oddi_header
from crabwise.core.importers.text_tables import read_text_table
from crabwise.core.sheets.headers import HeaderMatch, rate_header
from crabwise.core.sheets.sheet import ParseOptions

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def get_display_name(path: Path) -> str:
    """A file's name as text that can always be shown and saved."""
    return path.name.encode(errors="replace").decode()


def read_grid(path: Path, options: ReadOptions) -> Steps[Grid]:
    """A worksheet or a text file, with all the tables that it holds."""
    name = get_display_name(path)
    try:
        if path.is_dir():
            raise InputError(f"{name} is a folder, not a table.")
        require_size(name, size=path.stat().st_size)
        if is_archive(path):
            return (yield from read_archive(path, name, options, _read_file))
        return (yield from _read_file(path, name, options))
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}.") from error


def _read_file(path: Path, name: str, options: ReadOptions) -> Steps[Grid]:
    with path.open("rb") as file:
        start = file.read(20_000)
    if is_mark_file(name, start):
        return (yield from read_mark_file(path, name, options))
    if start[:4] in _WORKBOOK_STARTS:
        from crabwise.core.importers.workbooks.reader import read_workbook

        return (yield from read_workbook(path, name, options))
    return add_star_oddi_header((yield from read_text_table(path, name, options)))


def import_file(
    path: Path,
    spec: SheetSpec | None,
    options: ReadOptions,
    locale: ParseOptions | None = None,
    remembered: Mapping[str, str] | None = None,
) -> Steps[ImportedTable]:
    """Read a file as a method's sheet. Among its worksheets and tables, look for one that fits."""
    tried: list[ImportedTable] = []
    refusals: list[InputError] = []
    waiting, seen = [options.worksheet], set[str]()
    while waiting:
        try:
            grid = yield from read_grid(path, replace(options, worksheet=waiting.pop(0)))
        except InputError as error:
            if not seen:
                raise
            refusals.append(error)
            continue
        if grid.worksheet in seen:
            continue
        seen.add(grid.worksheet)
        if not options.worksheet:
            waiting = (
                [*grid.worksheets[grid.worksheets.index(grid.worksheet) + 1 :]]
                if grid.worksheets
                else []
            )
        for table in _iter_tables(grid, options):
            try:
                tried.append(import_grid(table, spec, options, locale, remembered))
            except InputError as error:
                refusals.append(error)
            if tried and tried[-1].bound.layout.suits(tried[-1].bound.roles):
                return tried[-1]
    if not tried:
        raise refusals[0]
    return max(tried, key=lambda each: (each.fits, len(each.bound.roles)))


def _iter_tables(grid: Grid, options: ReadOptions) -> Iterator[Grid]:
    yield (first := select_table(grid, options))
    if not (options.table or options.header_row or (options.worksheet and not grid.worksheets)):
        yield from (select_table(grid, replace(options, table=name)) for name in first.tables[1:])


def _import_for_sheet(
    imported: ImportedTable,
    spec: SheetSpec,
    options: ReadOptions,
    locale: ParseOptions | None = None,
) -> ImportedTable | None:
    """Import the same grid for another sheet. None if it has no values for that sheet."""
    other = import_grid(imported.grid, spec, options, locale)
    if not other.fits or other.is_quantity_assumed:
        return None
    bound = other.bound
    needed = [
        bound.roles[c.name] for c in bound.layout.columns if c.required and c.name in bound.roles
    ]
    return other if all(bound.sheet.column(c).cells.filled().any() for c in needed) else None


def _list_other_instrument_sheets(method: Method[Any], name: str) -> list[str]:
    """If the named sheet takes instruments' files, the method's other sheets that do."""
    names = [spec.name for spec in method.sheets if spec.instrument_quantity]
    return [other for other in names if other != name] if name in names else []


def import_other_sheets(
    imported: ImportedTable,
    method: Method[Any],
    name: str,
    options: ReadOptions,
    locale: ParseOptions,
) -> dict[str, ImportedTable]:
    """Import the same file for each of the method's other sheets that it has values for."""
    shared = replace(options, columns={}, units={}, layout="", extra_headers=())
    others = {
        other: _import_for_sheet(imported, method.sheet(other), shared, locale)
        for other in _list_other_instrument_sheets(method, name)
    }
    return {other: each for other, each in others.items() if each}


def find_better_sheet(
    imported: ImportedTable, current: SheetSpec, sheets: Sequence[SheetSpec], locale: ParseOptions
) -> tuple[SheetSpec, ImportedTable] | None:
    """The sheet that a file fits best, unless it could well be meant for the current one.

    A file with some of the current sheet's required columns only goes to a sheet that knows twice
    as many of its columns, and not even then if it has them all under their own names. Of a sheet
    and its alternative, the better always wins.
    """
    bound, fitting = imported.bound, []
    required = [spec for spec in bound.layout.columns if spec.required and spec.name in bound.roles]
    ratings = (
        rate_header(bound.sheet.column(bound.roles[spec.name]).heading.header, spec)
        for spec in required
    )
    knows_most = 2 * len(bound.roles) > len(bound.sheet.columns)
    is_sure = imported.fits and (knows_most or all(each >= HeaderMatch.ALIAS for each in ratings))
    for spec in sheets:
        is_alternative = spec.name == current.alternative
        if spec.name == current.name or (is_sure and not is_alternative):
            continue
        least = 2 * len(bound.roles) if required and not is_alternative else len(bound.roles) + 1
        other = import_grid(imported.grid, spec, ReadOptions(), locale)
        if other.fits and len(other.bound.roles) >= least:
            fitting.append((spec, other))
    return max(fitting, key=lambda pair: len(pair[1].bound.roles), default=None)


def share_tables(
    method: Method[Any],
    tables: Mapping[str, Sequence[ImportedTable]],
    options: Mapping[str, ReadOptions],
) -> dict[str, list[ImportedTable]]:
    """Each sheet's tables, with those that were given for another sheet and fill it too."""
    filled = {name: list(sheet_tables) for name, sheet_tables in tables.items()}
    for name, sheet_tables in tables.items():
        for other in _list_other_instrument_sheets(method, name):
            given = {table.grid.name for table in tables.get(other, ())}
            # One file beside another for that sheet is a choice of the other.
            for table in sheet_tables if len(sheet_tables) > 1 or not given else ():
                other_options = options.get(other, ReadOptions())
                if table.grid.name not in given and (
                    more := _import_for_sheet(table, method.sheet(other), other_options)
                ):
                    filled.setdefault(other, []).append(more)
    return filled
