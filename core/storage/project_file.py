"""The .crabwise file: a zip of a JSON manifest and one CSV for each sheet."""

import csv
import io
import shutil
import zipfile
import zlib
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO, Any

import msgspec
import numpy as np
from msgspec.structs import replace

from crabwise import __version__
from crabwise.core.analysis.figure_edits import GroupStyle
from crabwise.core.analysis.figure_style import HouseStyle
from crabwise.core.analysis.species import Species
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import ROW_ID_LIMIT, Record, derived_id
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import file_stem
from crabwise.core.project.merging.lineage import describes, record_changes
from crabwise.core.project.model import Analysis, Lineage, Project, Study, WindowState
from crabwise.core.project.report import PlateSpec, Report
from crabwise.core.sheets.cells import CellsBuilder
from crabwise.core.sheets.sheet import Column, Heading, ResultSource, RowIds, Sheet
from crabwise.core.sheets.tabular import unescape_cells, write_csv
from crabwise.core.storage.atomic import WriteError, atomic_writer
from crabwise.core.storage.migrations import FORMAT, migrate
from crabwise.core.storage.validation import (
    NewerVersionError,
    recognise_newer,
    require,
    validate_project,
)

SUFFIX = ".crabwise"
_MANIFEST = "manifest.json"
_LINEAGE = "lineage.json"
_MOST_UNPACKED_BYTES = 2_000_000_000
_MOST_MANIFEST_BYTES = 200_000_000
_ROWS_AT_ONCE = 5000


class DamagedProjectError(InputError):
    pass


class _SheetEntry(Record, frozen=True):
    id: str
    name: str
    file: str
    # The rows' ids in order, as runs of (first id, length).
    rows: tuple[tuple[int, int], ...]
    columns: tuple[Heading, ...]
    excluded: tuple[int, ...]
    notes: dict[int, str]
    origin: str
    source: ResultSource | None


class _Manifest(Record, frozen=True):
    format: int
    program: str
    sheets: tuple[_SheetEntry, ...]
    studies: tuple[Study, ...]
    analyses: tuple[Analysis, ...]
    species: tuple[Species, ...] = ()
    window: WindowState = WindowState()
    reports: tuple[Report, ...] = ()
    plates: tuple[PlateSpec, ...] = ()
    house_style: HouseStyle = HouseStyle()
    group_styles: dict[str, GroupStyle] = {}  # noqa: RUF012  (msgspec gives each record its own)


class _Version(msgspec.Struct):
    format: int


def backup_of(path: Path) -> Path:
    return path.with_name(path.name + ".bak")


def save_project(project: Project, path: Path) -> Lineage:
    """Save atomically, keeping the previous save beside the file as its backup.

    A project that goes on being edited should go on with the lineage that is returned.
    """
    lineage = record_changes(project).lineage
    entries = tuple(_entry(number, sheet) for number, sheet in enumerate(project.sheets, 1))
    parts: dict[str, Any] = msgspec.structs.asdict(project) | {"sheets": entries}
    del parts["lineage"]
    manifest = _Manifest(FORMAT, f"Crabwise {__version__}", **parts)
    with atomic_writer(path) as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(_MANIFEST, msgspec.json.format(msgspec.json.encode(manifest)))
            for entry, sheet in zip(entries, project.sheets, strict=True):
                with archive.open(entry.file, "w") as member:
                    cells = [column.cells for column in sheet.columns]
                    write_csv(member, sheet.headers, cells)
            archive.writestr(_LINEAGE, msgspec.json.encode(replace(lineage, base=None)))
        _keep_backup(path)
    return lineage


def _keep_backup(path: Path) -> None:
    # A damaged file must not replace a good backup, and no trouble here may stop the save.
    with suppress(WriteError, *_UNREADABLE):
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() is not None:
                return
        with path.open("rb") as previous, atomic_writer(backup_of(path)) as backup:
            shutil.copyfileobj(previous, backup)


def _entry(number: int, sheet: Sheet) -> _SheetEntry:
    ids = sheet.rows.array
    starts = np.flatnonzero(np.diff(ids, prepend=ids[:1]) != 1)
    runs = zip(ids[starts].tolist(), np.diff(starts, append=len(ids)).tolist(), strict=True)
    return _SheetEntry(
        sheet.id,
        sheet.name,
        f"sheets/{number}-{file_stem(sheet.name)}.csv",
        tuple(runs),
        tuple(column.heading for column in sheet.columns),
        tuple(sorted(sheet.excluded)),
        sheet.notes,
        sheet.origin,
        sheet.source,
    )


# What zipfile, csv and msgspec raise for bytes that are not what they should be.
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    csv.Error,
    msgspec.DecodeError,
    EOFError,
    KeyError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


def open_project(path: Path) -> Steps[Project]:
    try:
        file = path.open("rb")
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            manifest = _manifest(archive)
            sheets = []
            for entry in manifest.sheets:
                with archive.open(entry.file) as member:
                    sheets.append((yield from _sheet(entry, member)))
            names = {*Project.__struct_fields__} - {"sheets", "lineage"}
            saved = Project(tuple(sheets), **{name: getattr(manifest, name) for name in names})
            return _with_lineage(validate_project(saved), saved, archive)
    except NewerVersionError as reason:
        raise InputError(
            f"{path.name} was saved by a newer version of Crabwise ({reason}). "
            "Update Crabwise to open it. The file has not been changed."
        ) from None
    except _UNREADABLE as error:
        backup = (
            f" {backup_of(path).name} holds the save before it." if backup_of(path).exists() else ""
        )
        raise DamagedProjectError(
            f"{path.name} is damaged, or is not a Crabwise project.{backup}"
        ) from error


def _with_lineage(project: Project, saved: Project, archive: zipfile.ZipFile) -> Project:
    """A file with no lineage that fits it starts one, the same on any computer that opens it."""
    with suppress(*_UNREADABLE):
        require(archive.getinfo(_LINEAGE).file_size <= _MOST_MANIFEST_BYTES)
        lineage = msgspec.json.decode(archive.read(_LINEAGE), type=Lineage)
        require(describes(lineage, saved))
        return replace(project, lineage=replace(lineage, base=saved))
    contents = [(member.filename, member.file_size, member.CRC) for member in archive.infolist()]
    return record_changes(project, revision=int(derived_id(repr(contents)), 16) + 1)


def _manifest(archive: zipfile.ZipFile) -> _Manifest:
    members = archive.infolist()
    require(all(m.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members))
    require(sum(member.file_size for member in members) <= _MOST_UNPACKED_BYTES)
    require(archive.getinfo(_MANIFEST).file_size <= _MOST_MANIFEST_BYTES)
    text = archive.read(_MANIFEST)
    version = msgspec.json.decode(text, type=_Version).format
    if version > FORMAT:
        raise NewerVersionError(f"its format is {version}, and this version reads up to {FORMAT}")
    require(version >= 1)
    if version < FORMAT:
        try:
            text = msgspec.json.encode(migrate(msgspec.json.decode(text)))
        except (AttributeError, TypeError) as error:
            raise ValueError("the manifest does not have the shape of its format") from error
    with recognise_newer():
        return msgspec.json.decode(text, type=_Manifest)


def _sheet(entry: _SheetEntry, member: IO[bytes]) -> Steps[Sheet]:
    reader = csv.reader(io.TextIOWrapper(member, encoding="utf-8-sig", newline=""), strict=True)
    require(len(next(reader, ())) == len(entry.columns) > 0)
    builders = [CellsBuilder() for _ in entry.columns]
    expected, count = sum(length for _, length in entry.rows), 0
    while rows := list(islice(reader, _ROWS_AT_ONCE)):
        for builder, texts in zip(builders, zip(*rows, strict=True), strict=True):
            builder.extend(texts)
        count += len(rows)
        require(count <= expected)
        yield Progress(count / expected)
    require(
        count == expected
        and all(0 < first < ROW_ID_LIMIT and length > 0 for first, length in entry.rows)
    )
    runs = [np.arange(first, first + length) for first, length in entry.rows]
    ids = RowIds(np.concatenate([np.zeros(0, np.int64), *runs]))
    require(len(np.unique(ids.array)) == len(ids))
    ids.positions(RowIds([*entry.excluded, *entry.notes]))
    columns = (
        Column(h, unescape_cells(b.cells())) for h, b in zip(entry.columns, builders, strict=True)
    )
    excluded = frozenset(entry.excluded)
    return Sheet(
        entry.id, entry.name, ids, tuple(columns), excluded, entry.notes, entry.origin, entry.source
    )
