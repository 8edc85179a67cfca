"""An unexpected error: logged, and shown calmly. Edits are atomic, so the project is whole."""

import sys
import threading
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from crabwise._failures import LOG_NAME, log_failure
from crabwise.gui.widgets.dialogs.error import ErrorDialog


class ErrorReporter(QObject):
    _raised = Signal(str)

    def __init__(self, window: QWidget, folder: Path) -> None:
        super().__init__(window)
        self._window, self.log = window, folder / LOG_NAME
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
        text = "".join(traceback.format_exception(kind, error, trace))
        self._raised.emit(log_failure(self.log, text))

    def _show(self, details: str) -> None:
        # One at a time, or an error that repeats would bury the window.
        if self._dialog is None or not self._dialog.isVisible():
            self._dialog = ErrorDialog(self._window, details, self.log)
            self._dialog.show()
