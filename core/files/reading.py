"""Opening any table file: telling what it is by its content, whatever it is called."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.errors import InputError
from crabwise.core.files.grid import Grid, ReadOptions, require_size
from crabwise.core.files.importing import Imported, interpret
from crabwise.core.files.mark_file import is_mark_file, read_mark_file
from crabwise.core.files.text_tables import read_text_table
from crabwise.core.sheets.sheet import Reading
from crabwise.core.steps import Steps

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def shown_name(path: Path) -> str:
    """A file's name as text that can always be shown and saved."""
    return path.name.encode(errors="replace").decode()


def read_grid(path: Path, options: ReadOptions) -> Steps[Grid]:
    name = shown_name(path)
    try:
        if path.is_dir():
            raise InputError(f"{name} is a folder, not a table.")
        require_size(name, size=path.stat().st_size)
        with path.open("rb") as file:
            start = file.read(20_000)
        if is_mark_file(name, start):
            return (yield from read_mark_file(path, name, options))
        if start[:4] in _WORKBOOK_STARTS:
            from crabwise.core.files.workbooks import read_workbook

            return (yield from read_workbook(path, name, options))
        return (yield from read_text_table(path, name, options))
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}.") from error


def import_file(
    path: Path,
    spec: SheetSpec | None,
    options: ReadOptions,
    typist: Reading | None = None,
    remembered: Mapping[str, str] | None = None,
) -> Steps[Imported]:
    """Read a file as a method's sheet. In a workbook, look for the worksheet that fits."""
    grid = yield from read_grid(path, options)
    first = interpret(grid, spec, options, typist, remembered)
    if options.worksheet or not first.use.layout.lacking(first.use.roles):
        return first
    for worksheet in (
        grid.worksheets[grid.worksheets.index(grid.worksheet) + 1 :] if grid.worksheet else ()
    ):
        with suppress(InputError):
            other = yield from read_grid(path, replace(options, worksheet=worksheet))
            imported = interpret(other, spec, options, typist, remembered)
            if not imported.use.layout.lacking(imported.use.roles):
                return imported
    return first
