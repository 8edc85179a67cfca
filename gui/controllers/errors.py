"""An unexpected error: logged, and shown calmly. Edits are atomic, so the project is whole."""

import platform
import sys
import threading
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from crabwise import __version__
from crabwise.gui.widgets.dialogs.error import ErrorDialog

_MOST_LOG_BYTES = 1_000_000


class ErrorReporter(QObject):
    _raised = Signal(str)

    def __init__(self, window: QWidget, folder: Path) -> None:
        super().__init__(window)
        self._window, self.log = window, folder / "errors.log"
        self._dialog: ErrorDialog | None = None
        # Queued, since an error may come from any thread, or from the middle of painting.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda args: self.report(
            args.exc_type, args.exc_value, args.exc_traceback
        )

    def report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        about = f"{datetime.now():%Y-%m-%d %H:%M:%S}, Crabwise {__version__}, {platform.platform()}"
        details = f"{about}\n{''.join(traceback.format_exception(kind, error, trace))}"
        with suppress(OSError):
            if self.log.exists() and self.log.stat().st_size > _MOST_LOG_BYTES:
                self.log.replace(self.log.with_suffix(".old.log"))
            with self.log.open("a", encoding="utf-8", errors="replace") as file:
                file.write(details + "\n")
        self._raised.emit(details)

    def _show(self, details: str) -> None:
        # One at a time, or an error that repeats would bury the window.
        if self._dialog is None or not self._dialog.isVisible():
            self._dialog = ErrorDialog(self._window, details, self.log)
            self._dialog.show()
