"""Writing a file so that it is either whole or as it was before."""

import errno
import os
import re
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar
from uuid import uuid4

from crabwise.core.common.errors import InputError

T = TypeVar("T")
# Unless it is set up otherwise, Windows takes no longer path.
_LONGEST_PATH = 259
# The waits between tries, which come to two seconds.
_RETRY_SECONDS = (0.01, 0.04, 0.1, 0.2, 0.4, 0.5, 0.75)
# A temporary file that has not been written to for this long belongs to a program that was killed.
_ABANDONED_SECONDS = 600
# The first release began it with the name of the project or journal.
_PARTIAL_NAME = re.compile(r"(\..+\.(crabwise|crabwise\.bak|journal))?\.[0-9a-f]{2,8}\.partial")


class WriteError(InputError):
    """A file could not be written, for a reason that the user may be able to mend."""


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """Write beside the target and, only when all is on the disk, take its place."""
    target, partial = Path(os.path.realpath(path)), None
    try:
        # Renaming would get past a read-only flag, which the user set for a reason.
        if target.is_file() and not target.stat().st_mode & 0o200:
            raise PermissionError(errno.EACCES, "read-only")
        _remove_abandoned(target.parent)
        with _create_partial(target.parent) as file:
            partial = Path(file.name)
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, partial)
        retry_while_held(lambda: Path(file.name).replace(target))
        partial = None
        _sync_folder(target.parent)
    except OSError as error:
        reason = describe_failure(error, target)
        raise WriteError(f"{path.name} could not be written: {reason}") from error
    finally:
        if partial:
            with suppress(OSError):
                partial.unlink()


def retry_while_held(act: Callable[[], T]) -> T:
    """On Windows, a virus scanner or OneDrive holds a file for a moment whenever it changes."""
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            return act()
        time.sleep(seconds)
    return act()


def is_among(path: Path, others: Iterable[Path]) -> bool:
    """Whether it is one of these files, by whatever name or link."""
    for other in others:
        with suppress(OSError):
            if path.samefile(other):
                return True
    return False


def require_no_input(path: Path, inputs: Iterable[Path]) -> None:
    if is_among(path, inputs):
        raise InputError(
            f"{path.name} is a file that was read, and is never written over. Choose another name."
        )


def write_file(path: Path, content: bytes) -> None:
    with atomic_writer(path) as file:
        file.write(content)


def describe_failure(error: OSError, path: Path) -> str:
    if isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        return "it is open in another program, or it or its folder is read-only."
    # Windows says of a path that is too long that it is not there.
    is_missing = isinstance(error, FileNotFoundError | NotADirectoryError)
    if error.errno == errno.ENAMETOOLONG or (is_missing and _length(path) > _LONGEST_PATH):
        return "its name, with those of its folders, is too long. Choose a shorter one."
    if is_missing:
        return "its folder is not there. A drive may have been removed."
    if error.errno == errno.ENOSPC:
        return "the disk is full."
    return f"{(error.strerror or str(error)).lower()}."


def _length(path: Path) -> int:
    """As Windows counts it."""
    return len(str(path).encode("utf-16-le", "surrogatepass")) // 2


def _create_partial(folder: Path) -> BinaryIO:
    """Its shortest name fits in the deepest folder that Windows will make, of 247 characters."""
    digits = min(max(_LONGEST_PATH - _length(folder / "..partial"), 2), 8)
    while True:
        with suppress(FileExistsError):
            return (folder / f".{uuid4().hex[:digits]}.partial").open("xb")


def _remove_abandoned(folder: Path) -> None:
    with suppress(OSError):
        for path in folder.glob(".*.partial"):
            if (
                _PARTIAL_NAME.fullmatch(path.name)
                and time.time() - path.stat().st_mtime > _ABANDONED_SECONDS
            ):
                path.unlink()


def _sync_folder(folder: Path) -> None:
    """Make the new name survive a power cut. Windows has no such call and needs none."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
