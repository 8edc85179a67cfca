"""Writing a file so that it is either whole or as it was before."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from crabwise.core.common.errors import InputError


class WriteError(InputError):
    """A file could not be written, for a reason that the user may be able to mend."""


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """Write beside the target and, only when all is on the disk, take its place."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{target.name[:80]}.{uuid4().hex[:8]}.partial")
    try:
        # Renaming would get past a read-only flag, which the user set for a reason.
        if target.is_file() and not target.stat().st_mode & 0o200:
            raise PermissionError(errno.EACCES, "read-only")
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, partial)
        partial.replace(target)
        _sync_folder(target.parent)
    except OSError as error:
        raise WriteError(f"{path.name} could not be written: {_reason(error)}") from error
    finally:
        with suppress(OSError):
            partial.unlink()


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


def _sync_folder(folder: Path) -> None:
    """Make the new name survive a power cut. Windows has no such call and needs none."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _reason(error: OSError) -> str:
    if isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        return "it is open in another program, or it or its folder is read-only."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder is not there. A drive may have been removed."
    if error.errno == errno.ENOSPC:
        return "the disk is full."
    return f"{(error.strerror or str(error)).lower()}."
