"""The window's start-up."""

import gc
import os
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, QtMsgType, qInstallMessageHandler, qWarning
from PySide6.QtWidgets import QApplication

from crabwise import __version__
from crabwise._failures import report_failed_start
from crabwise.gui.controllers.errors import ErrorReporter

if TYPE_CHECKING:
    from crabwise.gui.controllers.workbench import Workbench

# The shortcut has it too. By it the taskbar shows and pins the window as Crabwise, not as Python.
WINDOWS_APP_ID = "Crabwise"


def _create_application() -> None:
    """Qt ends the process if it cannot reach the screen, so its last words are reported first."""
    said: list[str] = []

    def listen(kind: QtMsgType, _context: object, text: str) -> None:
        said.append(text)
        if kind == QtMsgType.QtFatalMsg:
            report_failed_start(text.splitlines()[0], "\n".join(said))
            os._exit(1)

    previous = qInstallMessageHandler(listen)
    app = QApplication.instance() or QApplication(sys.argv[:1])
    qInstallMessageHandler(previous)
    for text in said:
        qWarning(text)
    app.setApplicationName("Crabwise")
    app.setApplicationVersion(__version__)
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(WINDOWS_APP_ID)


def start(path: Path | None = None) -> "Workbench":
    """Show the window, and defer opening `path` and the slow imports until it is up."""
    # The workbench collects garbage itself. Until then, collecting would only slow the imports.
    gc.disable()
    from crabwise.gui.controllers.workbench import Workbench

    _create_application()
    # Otherwise a busy worker holds the GIL for 5 ms at every call that the window makes.
    sys.setswitchinterval(0.001)
    workbench = Workbench()
    workbench.window.show()
    QTimer.singleShot(0, workbench.window, lambda: workbench.begin(path))
    QTimer.singleShot(200, workbench.window, lambda: _warm_up(workbench))
    return workbench


def _warm_up(workbench: "Workbench") -> None:
    """Make ready what the first analysis needs, a piece at a time so that keys get through."""

    from crabwise.gui.controllers.preloading import Preloader

    def import_in_worker() -> None:
        # Frozen, it is skipped by garbage collection.
        load = partial(import_module, "scipy.special")
        workbench.worker.submit("warm up", load, lambda _: gc.freeze())
        Preloader(workbench.worker, workbench.window)

    # Not in the worker: Qt's types can only be created safely on the GUI thread.
    pieces: list[Callable[[], object]] = [
        partial(import_module, "crabwise.gui.controllers.analysis_screen"),
        lambda: workbench.window.workspace,
        lambda: workbench.screen,
        partial(import_module, "crabwise.gui.widgets.plot.pointer"),
        import_in_worker,
    ]

    def do_next() -> None:
        pieces.pop(0)()
        if pieces:
            QTimer.singleShot(10, workbench.window, do_next)

    do_next()


def run(workbench: "Workbench") -> int:
    ErrorReporter(workbench.window, workbench.preferences.folder).install()
    try:
        return QApplication.exec()
    finally:
        workbench.stop()
