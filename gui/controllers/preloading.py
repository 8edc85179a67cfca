"""Importing the methods' slow libraries in the background, while the user is not working."""

import gc
import sys
import time
from contextlib import suppress
from functools import partial
from importlib import import_module

from PySide6.QtCore import QObject, QTimer

from crabwise.core.methods.registry import METHODS
from crabwise.gui.controllers.worker import Worker

_POLL_MS = 100
_QUIET_SECONDS = 2.0


class Preloader(QObject):
    """One module at a time, so that a key or an analysis never waits for more than one.

    They load on the compute thread, since two threads that import one library can each get it
    half made.
    """

    def __init__(self, worker: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self._worker, self._loaded_at = worker, -float("inf")
        names = (name for entry in METHODS.values() for name in entry.preload)
        self.waiting = [name for name in names if name not in sys.modules]
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._load_next)
        self._timer.start()

    def _load_next(self) -> None:
        idle = self._worker.seconds_idle
        # Its own last job is no sign that the user is back.
        is_undisturbed = idle + 0.01 > time.monotonic() - self._loaded_at
        if not self.waiting:
            self._timer.stop()
        elif not self._worker.busy and (idle > _QUIET_SECONDS or is_undisturbed):
            self._worker.submit("preload", partial(_load, self.waiting.pop(0)), self._on_loaded)

    def _on_loaded(self, _: None) -> None:
        # Frozen, its objects are skipped by garbage collection, which would stall the window.
        gc.freeze()
        self._loaded_at = time.monotonic()


def _load(name: str) -> None:
    # If one is missing, the method that needs it says so when it is run.
    with suppress(ImportError):
        import_module(name)
