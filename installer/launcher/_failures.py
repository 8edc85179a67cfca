"""Logging a failure, and showing one when there is no window.

Any library may be what is broken, so this needs only Python's own.
"""

import ctypes
import faulthandler
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path

from crabwise import __version__

LOG_NAME = "errors.log"
_MOST_LOG_BYTES = 1_000_000
_TITLE = "Crabwise"
_MB_ICONERROR, _MB_SETFOREGROUND = 0x10, 0x10000
# Programs that show a message, which each takes as its last argument.
_DIALOGS = (
    (
        "osascript",
        *("-e", "on run words"),
        *("-e", f'display alert "{_TITLE}" message (item 1 of words) as critical'),
        *("-e", "end run"),
    ),
    ("zenity", "--error", "--no-markup", "--title", _TITLE, "--text"),
    ("kdialog", "--title", _TITLE, "--error"),
    ("xmessage", "-center"),
)


def home_folder() -> Path:
    """Where the preferences, the journals and the log are kept."""
    if chosen := os.environ.get("CRABWISE_HOME"):
        return Path(chosen)
    try:
        import platformdirs
    except ImportError:
        return Path(tempfile.gettempdir()) / "Crabwise"
    return Path(platformdirs.user_data_dir("Crabwise", appauthor=False))


def log_failure(log: Path, text: str) -> str:
    """Returns the entry, whether or not it could be written."""
    about = f"{datetime.now():%Y-%m-%d %H:%M:%S}, Crabwise {__version__}, {platform.platform()}"
    entry = f"{about}\n{text}"
    with suppress(OSError):
        if log.stat().st_size > _MOST_LOG_BYTES:
            log.replace(log.with_suffix(".old.log"))
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8", errors="replace") as file:
            file.write(entry + "\n")
    return entry


@contextmanager
def logging_crashes() -> Iterator[None]:
    """A library that crashes as it loads raises nothing, but the log can still say which it was."""
    with ExitStack() as stack:
        with suppress(OSError):
            (folder := home_folder()).mkdir(parents=True, exist_ok=True)
            faulthandler.enable(stack.enter_context((folder / LOG_NAME).open("a")))
            stack.callback(faulthandler.disable)
        yield


def report_failed_start(cause: str, details: str) -> None:
    log_failure(log := home_folder() / LOG_NAME, details)
    show_message(
        f"Crabwise could not start. Your projects are unchanged.\n\n{cause.strip()}\n\n"
        f"Installing it again may help. The details are in {log}"
    )


def show_message(text: str) -> None:
    """In the terminal; and in the system's own box too if it was started from an icon."""
    if sys.stderr:
        print(text, file=sys.stderr, flush=True)
        if sys.stderr.isatty():
            return
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, _MB_ICONERROR | _MB_SETFOREGROUND)
    elif command := next((each for each in _DIALOGS if shutil.which(each[0])), None):
        with suppress(OSError):
            subprocess.run([*command, text], check=False, stderr=subprocess.DEVNULL)
