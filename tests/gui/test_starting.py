"""The real command, on a computer where something is amiss."""

import ctypes
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from crabwise import _failures

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="stands in for Linux's own dialog")


@pytest.fixture
def start(tmp_path):
    """Starts the window with no terminal. Returns what was shown in a box, and what was logged."""
    (tools := tmp_path / "tools").mkdir()
    (tools / "zenity").write_text(f'#!/bin/sh\nprintf %s "$*" >"{tmp_path}/shown"\n')
    (tools / "zenity").chmod(0o755)

    def started(broken="", source="", **variables):
        if broken:
            (tools / f"{broken}.py").write_text(source)
        path = os.pathsep.join([str(tools), *filter(None, [os.environ.get("PYTHONPATH")])])
        environment = os.environ | {"PATH": str(tools), "PYTHONPATH": path} | variables
        command = [sys.executable, "-m", "crabwise"]
        ended = subprocess.run(command, env=environment, cwd=tools, capture_output=True, timeout=60)
        assert ended.returncode != 0
        files = (tmp_path / "shown", tmp_path / "home" / "errors.log")
        return [file.read_text() if file.exists() else "" for file in files]

    return started


@on_linux
@pytest.mark.parametrize("library", ["PySide6", "numpy"])
def test_a_library_that_cannot_load_is_shown_and_logged(start, library):
    shown, logged = start(library, "raise ImportError('DLL load failed')")
    assert "Crabwise could not start" in shown
    assert "DLL load failed" in shown
    assert shown.endswith("errors.log")
    assert f"{library}.py" in logged


@on_linux
def test_qts_own_last_words_are_shown_and_logged(start):
    shown, logged = start(QT_QPA_PLATFORM="missing")
    assert "no Qt platform plugin could be initialized" in shown
    assert 'plugin "missing"' in logged


@on_linux
def test_a_library_that_the_processor_cannot_run_is_named_in_the_log(start):
    no_core_dump = "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    _, logged = start("numpy", f"import resource, signal; {no_core_dump}; signal.raise_signal(4)")
    assert "Illegal instruction" in logged
    assert "numpy.py" in logged


def test_windows_shows_its_own_box_where_there_is_nowhere_to_print(monkeypatch):
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, _title, _flags: shown.append(text))
    with monkeypatch.context() as windows:
        windows.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
        windows.setattr(sys, "platform", "win32")
        windows.setattr(sys, "stderr", None)
        _failures.show_message("No start")
    assert shown == ["No start"]


def test_redirected_output_is_utf_8_under_any_code_page(tmp_path):
    (path := tmp_path / "χ.csv").write_text("marked,caught,recaptured\n100,80,χ\n", "utf-8")
    command = [sys.executable, "-m", "crabwise"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    answered = subprocess.run(
        [*command, "run", "cjs", "--example"], env=environment, capture_output=True
    )
    refused = subprocess.run(
        [*command, "run", "petersen", path], env=environment, capture_output=True
    )
    assert "χ" in answered.stdout.decode("utf-8")
    assert "“χ”" in refused.stderr.decode("utf-8")
