"""Writing on a computer that holds files, limits their paths, and is switched off."""

import errno
import os
import time
from pathlib import Path

import pytest

from crabwise.core.storage.atomic import WriteError, atomic_writer, describe_failure, write_file


@pytest.fixture
def hold(monkeypatch):
    """Refuses so many renames as Windows does while another program has the file open."""
    replace, waits = Path.replace, []
    monkeypatch.setattr(time, "sleep", waits.append)

    def held_for(tries):
        def held(source, target):
            if len(waits) < tries:
                raise PermissionError(errno.EACCES, "The process cannot access the file")
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", held)
        return waits

    return held_for


def test_a_file_that_is_held_for_a_moment_is_written(tmp_path, hold):
    write_file(path := tmp_path / "a.csv", b"old")
    waits = hold(5)
    write_file(path, b"new")
    assert (path.read_bytes(), len(waits), list(tmp_path.iterdir())) == (b"new", 5, [path])


def test_a_file_that_stays_held_is_left_whole_after_two_seconds(tmp_path, hold):
    write_file(path := tmp_path / "a.csv", b"old")
    waits = hold(1000)
    with pytest.raises(WriteError, match="open in another program"):
        write_file(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])
    assert sum(waits) == pytest.approx(2)


@pytest.mark.parametrize("length", [150, 200, 241, 242, 247])
def test_the_temporary_name_fits_wherever_windows_can_make_a_folder(tmp_path, length):
    (folder := tmp_path / ("f" * (length - len(str(tmp_path)) - 1))).mkdir()
    with atomic_writer(folder / ("n" * (258 - length))):
        (partial,) = folder.iterdir()
    assert len(str(partial)) <= 259


def test_a_path_that_is_too_long_is_not_blamed_on_a_missing_drive(tmp_path):
    with pytest.raises(WriteError, match="too long"):
        write_file(tmp_path / ("n" * 300), b"")
    missing = FileNotFoundError(errno.ENOENT, "The system cannot find the path specified")
    assert "too long" in describe_failure(missing, Path("n" * 260))
    assert "drive may have been removed" in describe_failure(missing, Path("n" * 259))


def test_what_a_killed_program_left_is_cleared_and_nothing_else(tmp_path):
    ours = [".0a1b2c3d.partial", ".0a.partial", ".pond.crabwise.0a1b2c3d.partial"]
    others = [".notes.partial", "film.0a1b2c3d.partial", ".profile.0a1b2c3d.partial"]
    for name in ours + others:
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (time.time() - 3600,) * 2)
    with atomic_writer(tmp_path / "slow.csv"):
        write_file(tmp_path / "quick.csv", b"")
    assert {path.name for path in tmp_path.iterdir()} == {*others, "slow.csv", "quick.csv"}
