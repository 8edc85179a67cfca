"""The window's start-up."""

import gc
import sys
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from crabwise import __version__
from crabwise.gui.controllers.errors import ErrorReporter
from crabwise.gui.controllers.workbench import Workbench


def start(path: Path | None = None) -> Workbench:
    """Show the window, and defer opening `path` and the slow imports until it is up."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    app.setApplicationName("Crabwise")
    app.setApplicationVersion(__version__)
    if sys.platform == "win32":
        import ctypes

        # Or the taskbar would show the window under Python's icon.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("Crabwise")
    # Otherwise a busy worker holds the GIL for 5 ms at every call that the window makes.
    sys.setswitchinterval(0.001)
    workbench = Workbench()
    workbench.window.show()
    QTimer.singleShot(0, workbench.window, lambda: workbench.files.begin(path))
    QTimer.singleShot(200, workbench.window, lambda: _warm_up(workbench))
    return workbench


def _warm_up(workbench: Workbench) -> None:
    """Import what the first result needs, then freeze it so that garbage collection skips it."""
    # Not in the worker: Qt's types can only be created safely on the GUI thread.
    import_module("crabwise.gui.widgets.plot.canvas")
    workbench.worker.submit(
        "warm up", lambda: import_module("scipy.special"), lambda _: gc.freeze()
    )


def open_window(path: Path | None) -> int:
    workbench = start(path)
    ErrorReporter(workbench.window, workbench.preferences.folder).install()
    try:
        return QApplication.exec()
    finally:
        workbench.stop()
