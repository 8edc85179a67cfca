"""Unsaved work on disk: a snapshot of the project, and then each edit as it is made."""

import os
import queue
import struct
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import msgspec

from crabwise.core.common.errors import InputError
from crabwise.core.common.records import Record
from crabwise.core.project.edits import Edit
from crabwise.core.project.model import Project
from crabwise.core.storage.atomic import WriteError, describe_failure, retry_while_held, write_file
from crabwise.core.storage.migrations import FORMAT
from crabwise.core.storage.replay import replay, to_plain
from crabwise.core.storage.validation import NewerVersionError, recognise_newer, validate_project

# Each record's length and checksum, by which one that a power cut tore is known.
_FRAME = struct.Struct("<QI")


class DamagedJournalError(InputError):
    pass


class Snapshot(Record, frozen=True, tag=True):
    project: Project
    # The project's own file, if it has one, and that file's time and size when it was last read.
    path: str
    stamp: tuple[int, int] | None
    # Whether the snapshot itself holds work that is not in that file.
    unsaved: bool
    # Of this and the edits after it, as in a project file.
    format: int = FORMAT


class _Made(Record, frozen=True, tag=True):
    edit: Edit


class _Pending(Record, frozen=True, tag=True):
    """The cell that is being typed. It only counts if nothing came after it."""

    edit: Edit | None


_Entry = Snapshot | _Made | _Pending


class Journal:
    """Writes on a thread of its own, which waits for nothing but the disk."""

    def __init__(self, path: Path, failed: Callable[[str], object]) -> None:
        """`failed` is told why, on the journal's thread."""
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
            except (OSError, WriteError) as error:
                # Edits after a gap would not fit, so the next one starts again from a snapshot.
                self._close_file()
                self.is_open = False
                cause = error.__cause__ if isinstance(error, WriteError) else error
                assert isinstance(cause, OSError)
                self._failed(describe_failure(cause, self.path))
            finally:
                self._queue.task_done()

    def _write(self, entry: _Entry | str) -> None:
        if isinstance(entry, str | Snapshot):
            self._close_file()
        if entry == "clear":
            remove_journal(self.path)
        elif isinstance(entry, Snapshot):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_file(self.path, _frame(entry))
            self._file = retry_while_held(lambda: self.path.open("ab"))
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


def remove_journal(path: Path) -> None:
    retry_while_held(lambda: path.unlink(missing_ok=True))


def recover(path: Path) -> Snapshot | None:
    """The project with every whole edit in the journal made, or None if none of it is unsaved."""
    try:
        with recognise_newer():
            return _replay_records(retry_while_held(path.read_bytes))
    except OSError as error:
        raise InputError(f"It cannot be opened just now: {error.strerror}.") from error
    except NewerVersionError as error:
        raise InputError("It was left by a newer version of Crabwise.") from error
    except (ValueError, LookupError, TypeError, AttributeError, msgspec.DecodeError) as error:
        raise DamagedJournalError("It is damaged.") from error


def _replay_records(content: bytes) -> Snapshot | None:
    head, *entries = map(msgspec.msgpack.decode, _records(content))
    # A journal that names no format is told by whether its project has studies.
    version = head.get("format", 2 if "studies" in head["project"] else 1)
    if version > FORMAT:
        raise NewerVersionError(f"its format is {version}")
    edits = [entry["edit"] for entry in entries if entry["type"] == "_Made"]
    edits += [last["edit"] for last in entries[-1:] if last["type"] == "_Pending" and last["edit"]]
    if not (edits or head["unsaved"]):
        return None
    project = validate_project(replay(head["project"], edits, version))
    return Snapshot(project, head["path"], head["stamp"] and (*head["stamp"],), True)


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
    record = msgspec.msgpack.encode(entry, enc_hook=to_plain)
    return _FRAME.pack(len(record), zlib.crc32(record)) + record
