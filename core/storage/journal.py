"""Unsaved work on disk: a snapshot of the project, and then each edit as it is made."""

import os
import queue
import struct
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import msgspec
import numpy as np

from crabwise.core.common.errors import InputError
from crabwise.core.common.records import Record
from crabwise.core.project.edits import Edit, apply
from crabwise.core.project.model import Project
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import RowIds
from crabwise.core.storage.atomic import WriteError, write_file
from crabwise.core.storage.validation import validate_project

# Each record's length and checksum, by which one that a power cut tore is known.
_FRAME = struct.Struct("<QI")


class Snapshot(Record, frozen=True, tag=True):
    project: Project
    # The project's own file, if it has one, and that file's time and size when it was last read.
    path: str
    stamp: tuple[int, int] | None
    # Whether the snapshot itself holds work that is not in that file.
    unsaved: bool


class _Made(Record, frozen=True, tag=True):
    edit: Edit


class _Pending(Record, frozen=True, tag=True):
    """The cell that is being typed. It only counts if nothing came after it."""

    edit: Edit | None


_Entry = Snapshot | _Made | _Pending


class Journal:
    """Writes on a thread of its own, which waits for nothing but the disk."""

    def __init__(self, path: Path, failed: Callable[[], object]) -> None:
        self.path = path
        # Whether there is a snapshot for edits to follow.
        self.is_open = False
        self._failed = failed
        self._file: BinaryIO | None = None
        self._queue: queue.Queue[_Entry | str] = queue.Queue()
        self._thread = threading.Thread(target=self._write_all, name="journal", daemon=True)
        self._thread.start()

    def begin(self, snapshot: Snapshot) -> None:
        self.is_open = True
        self._queue.put(snapshot)

    def record(self, edit: Edit) -> None:
        self._queue.put(_Made(edit))

    def record_pending(self, edit: Edit | None) -> None:
        self._queue.put(_Pending(edit))

    def clear(self) -> None:
        """There is nothing to recover: the work was saved, or given up."""
        self.is_open = False
        self._queue.put("clear")

    def flush(self) -> None:
        self._queue.join()

    def close(self) -> None:
        if self._thread.is_alive():
            self._queue.put("close")
            self._thread.join()

    def _write_all(self) -> None:
        entry = None
        while entry != "close":
            entry = self._queue.get()
            try:
                self._write(entry)
            except (OSError, WriteError):
                # Edits after a gap would not fit, so the next one starts again from a snapshot.
                self._close_file()
                self.is_open = False
                self._failed()
            finally:
                self._queue.task_done()

    def _write(self, entry: _Entry | str) -> None:
        if isinstance(entry, str | Snapshot):
            self._close_file()
        if entry == "clear":
            self.path.unlink(missing_ok=True)
        elif isinstance(entry, Snapshot):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_file(self.path, _frame(entry))
            self._file = self.path.open("ab")
        elif self._file and not isinstance(entry, str):
            self._file.write(_frame(entry))
            self._file.flush()
            if self._queue.empty():
                os.fsync(self._file.fileno())

    def _close_file(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError):
                file.close()


def recover(path: Path) -> Snapshot | None:
    """The project with every whole edit in the journal made, or None if none of it is unsaved."""
    decoder = msgspec.msgpack.Decoder(_Entry, dec_hook=_from_plain)
    try:
        head, *entries = map(decoder.decode, _records(path.read_bytes()))
        if not isinstance(head, Snapshot):
            raise ValueError("the journal does not start with a snapshot")
        edits = [entry.edit for entry in entries if isinstance(entry, _Made)]
        edits += [last.edit for last in entries[-1:] if isinstance(last, _Pending) and last.edit]
        project = head.project
        for edit in edits:
            project = apply(project, edit)[0]
        return (
            Snapshot(validate_project(project), head.path, head.stamp, True)
            if edits or head.unsaved
            else None
        )
    except (OSError, ValueError, LookupError, msgspec.DecodeError) as error:
        raise InputError(
            f"Some unsaved work was found, but cannot be read. It is in {path}."
        ) from error


def _records(content: bytes) -> Iterator[bytes]:
    at = 0
    while at + _FRAME.size <= len(content):
        length, checksum = _FRAME.unpack_from(content, at)
        record = content[at + _FRAME.size : at + _FRAME.size + length]
        if not length or len(record) < length or zlib.crc32(record) != checksum:
            return
        yield record
        at += _FRAME.size + length


def _frame(entry: _Entry) -> bytes:
    record = msgspec.msgpack.encode(entry, enc_hook=_to_plain)
    return _FRAME.pack(len(record), zlib.crc32(record)) + record


def _to_plain(value: Cells | RowIds) -> Any:
    if isinstance(value, Cells):
        return value.codes.astype("<i4").tobytes(), value.words.tolist()
    return value.array.astype("<i8").tobytes()


def _from_plain(kind: type, plain: Any) -> Cells | RowIds:
    if kind is Cells:
        return Cells(np.frombuffer(plain[0], "<i4"), np.array(plain[1], dtype=object))
    return RowIds(np.frombuffer(plain, "<i8"))
