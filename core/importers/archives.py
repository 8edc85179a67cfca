"""A zip of tables, whose files are offered like worksheets."""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePosixPath

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.importers.grid import (
    TABLE_SUFFIXES,
    Grid,
    ReadOptions,
    find_part,
    require_size,
)

# Office files are zips too.
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "content.xml", "xl/workbook.xml"}
_UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError)
GridReader = Callable[[Path, str, ReadOptions], Steps[Grid]]


def is_archive(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _DOCUMENT_PARTS.isdisjoint(archive.namelist())
    except (*_UNPACKING_ERRORS, ValueError):
        return False


def read_archive(path: Path, name: str, options: ReadOptions, read: GridReader) -> Steps[Grid]:
    """Read one table from a zip. A worksheet of a workbook in it is named `book.xlsx: Sheet1`."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                require_size(name, size=sum(member.file_size for member in archive.infolist()))
                if not (members := _list_table_files(archive)):
                    raise InputError(f"{name} is not a table, and has none in it.")
                wanted, _, worksheet = options.worksheet.partition(": ")
                member = find_part(name, "file", members, wanted) if wanted else members[0]
                copy = Path(folder) / "table"
                with archive.open(member) as packed, copy.open("wb") as file:
                    shutil.copyfileobj(packed, file)
        except _UNPACKING_ERRORS as error:
            raise InputError(f"{name} is damaged, or needs a password.") from error
        member_name = PurePosixPath(member).name
        grid = yield from read(copy, member_name, replace(options, worksheet=worksheet))
    inner = [f"{member}: {each}" for each in grid.worksheets] if grid.worksheets[1:] else [member]
    at = members.index(member)
    return replace(
        grid,
        worksheet=f"{member}: {grid.worksheet}" if inner[1:] else member,
        worksheets=(*members[:at], *inner, *members[at + 1 :]),
    )


def _list_table_files(archive: zipfile.ZipFile) -> list[str]:
    """The table files, without the hidden ones that a Mac adds, and with any read-me last."""
    paths = map(PurePosixPath, archive.namelist())
    tables = [p for p in paths if p.suffix.lower() in TABLE_SUFFIXES and p.name[0] not in ".~"]
    return [str(p) for p in sorted(tables, key=lambda p: p.suffix.lower() == ".txt")]
