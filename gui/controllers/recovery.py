"""Keeping unsaved work on disk, and offering it back after a crash."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Signal

from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import count_of
from crabwise.core.project.edits import Edit
from crabwise.core.project.model import Project
from crabwise.core.storage.atomic import retry_while_held
from crabwise.core.storage.journal import (
    DamagedJournalError,
    Journal,
    Snapshot,
    recover,
    remove_journal,
)
from crabwise.gui.controllers.context import Context
from crabwise.gui.widgets.dialogs import prompts


def lock_at(path: Path) -> QLockFile | None:
    """Take a lock, or return None if a running Crabwise holds it. A dead one's is taken over."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    # Where no lock can be written, nobody else can hold one either.
    if lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError:
        return lock
    # Qt knows a dead holder by what the file says, and a power cut can leave that empty. This asks
    # the system instead, which refuses while the holder runs.
    return lock if lock.removeStaleLockFile() and lock.tryLock(0) else None


class Recovery(QObject):
    _failed = Signal(str)

    def __init__(self, context: Context, snapshot_of: Callable[[Project, bool], Snapshot]) -> None:
        super().__init__()
        self._context, self._snapshot_of = context, snapshot_of
        self._folder = context.preferences.folder
        path = self._folder / f"{new_id()}.journal"
        self._lock = lock_at(path.with_suffix(".lock"))
        self.journal = Journal(path, self._failed.emit)
        self._failed.connect(self._warn)
        context.document.edited.connect(self._record)

    def _warn(self, reason: str) -> None:
        self._context.window.show_message(
            f"Save often. The file of unsaved work in {self._folder} cannot be written: {reason}"
        )

    def _record(self, before: Project, edit: Edit) -> None:
        if not self.journal.is_open:
            self.journal.begin(self._snapshot_of(before, True))
        self.journal.record(edit)

    def record_pending(self, edit: Edit | None) -> None:
        if edit and not self.journal.is_open:
            self.restart()
        if self.journal.is_open:
            self.journal.record_pending(edit)

    def restart(self) -> None:
        """Start again from the project as it is now."""
        document = self._context.document
        self.journal.begin(self._snapshot_of(document.history.project, document.modified))

    def stop(self) -> None:
        self.journal.close()
        if self._lock:
            self._lock.unlock()

    def offer(self, restore: Callable[[Snapshot], bool], otherwise: Callable[[], None]) -> None:
        """Offer the newest work that a window left behind without closing."""
        for path in self._folder.glob("*.*lock"):
            if not path.with_suffix(".journal").exists() and (dead := lock_at(path)):
                dead.unlock()
        left = sorted(self._folder.glob("*.journal"), key=lambda path: path.stat().st_mtime)
        self._offer([path for path in left if path != self.journal.path], restore, otherwise)

    def _offer(
        self, paths: list[Path], restore: Callable[[Snapshot], bool], otherwise: Callable[[], None]
    ) -> None:
        if not paths:
            otherwise()
            return
        *older, path = paths
        lock = lock_at(path.with_suffix(".lock"))
        if lock is None:
            self._offer(older, restore, otherwise)
            return

        def found(snapshot: Snapshot | None) -> None:
            answer = self._ask(path, snapshot) if snapshot else "Discard"
            restored = snapshot is not None and answer == "Recover" and restore(snapshot)
            if restored:
                self.restart()
                self.journal.flush()
            # The old journal goes only once the new one is on the disk.
            if answer == "Discard" or (restored and self.journal.is_open):
                remove_journal(path)
            lock.unlock()
            if answer != "Recover":
                self._offer(older, restore, otherwise)

        def unreadable(error: InputError) -> None:
            # Any other is left where it is, to be offered at the next start.
            kept = path
            if isinstance(error, DamagedJournalError):
                kept = retry_while_held(lambda: path.replace(path.with_suffix(".unreadable")))
            prompts.show_warning(
                self._context.window,
                "Some unsaved work was found, but it cannot be read.",
                f"{error} It is kept in {kept}.",
            )
            lock.unlock()
            self._offer(older, restore, otherwise)

        self._context.worker.submit("recover", lambda: recover(path), found, unreadable)

    def _ask(self, path: Path, snapshot: Snapshot) -> str:
        what = Path(snapshot.path).name if snapshot.path else "A project that was never saved"
        when = datetime.fromtimestamp(path.stat().st_mtime)
        rows = count_of(sum(map(len, snapshot.project.sheets)), "row")
        detail = f"{what}, with {rows}, was last changed on {when.day} {when:%B at %H:%M}."
        return prompts.ask(
            self._context.window,
            "Crabwise was not closed properly, but your work was kept.",
            detail,
            "Recover",
            "Discard",
            "Ask me next time",
        )
