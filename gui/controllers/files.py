"""The project's file: new, open, save, and never losing work on the way."""

import hashlib
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLockFile

from crabwise.core.common.errors import InputError
from crabwise.core.methods.registry import example_project_named
from crabwise.core.project.model import Lineage, Project
from crabwise.core.storage.journal import Snapshot
from crabwise.core.storage.project_file import (
    SUFFIX,
    DamagedProjectError,
    backup_of,
    open_project,
    save_project,
)
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.recent import RecentProjects
from crabwise.gui.controllers.recovery import Recovery, lock_at
from crabwise.gui.widgets.controls import escape_mnemonics
from crabwise.gui.widgets.dialogs import prompts

Stamp = tuple[int, int] | None


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class FilesController:
    def __init__(self, context: Context) -> None:
        self._context, self._document, self._window = context, context.document, context.window
        self.path: Path | None = None
        # The file's time and size when this window last read or wrote it.
        self._stamp: Stamp = None
        self._lock: QLockFile | None = None
        self.recent, self._saved_at = RecentProjects(context.preferences), ""
        self.recovery = Recovery(
            context,
            lambda project, unsaved: Snapshot(
                self._document.with_window(project), str(self.path or ""), self._stamp, unsaved
            ),
        )
        context.bind(
            {
                "new": self._new,
                "open": self._ask_to_open,
                "save": self._save,
                "save_as": self._save_as,
                "quit": self._window.close,
            }
        )
        self._window.menus["recent"].aboutToShow.connect(self._list_recent)
        self._document.changed.connect(self._show_title)
        self._show_title()

    def begin(self, otherwise: Callable[[], None]) -> None:
        """At the start: offer what a crash left behind, and do this unless it is recovered."""
        self.recovery.offer(self._restore, otherwise)

    def stop(self) -> None:
        self.recovery.stop()
        self._take_lock(None, None)

    @property
    def report_title(self) -> str:
        """For a report that has none of its own."""
        return self.path.stem if self.path else "Crabwise report"

    def _show_title(self) -> None:
        document, name = self._document, self.path.stem if self.path else "Untitled"
        self._window.setWindowTitle(f"{name}[*] – Crabwise")
        self._window.setWindowModified(document.modified)
        sheets = (
            () if document.gallery else map(document.project.sheet, document.analysis.sheet_ids)
        )
        origin = next((f"·  {sheet.origin}" for sheet in sheets if sheet.origin), "")
        saved = f"Saved {self._saved_at}".strip() if self.path else ""
        state = "Unsaved changes" if document.modified else saved
        self._window.show_project(name if self.path else "Untitled project", origin, state)

    def _take_lock(self, path: Path | None, stamp: Stamp) -> None:
        if self._lock:
            self._lock.unlock()
        self.path, self._stamp, self._lock = path, stamp, self._lock_for(path) if path else None

    def _lock_for(self, path: Path) -> QLockFile | None:
        name = hashlib.sha256(bytes(path.resolve())).hexdigest()[:16]
        return lock_at(self._context.preferences.folder / f"open-{name}.lock")

    def _show(
        self, project: Project, path: Path | None, stamp: Stamp, modified: bool = False
    ) -> None:
        self._take_lock(path, stamp)
        self.recovery.journal.clear()
        self._saved_at = ""
        self._document.reset(project, modified)
        self._window.focus_work()

    def _restore(self, snapshot: Snapshot) -> bool:
        # The user may have begun typing while the journal was read.
        if may_leave := self.may_leave():
            path = Path(snapshot.path) if snapshot.path else None
            self._show(snapshot.project, path, snapshot.stamp, modified=True)
        return may_leave

    def may_leave(self) -> bool:
        """Whether the open project can be put away, after saving it if the user wishes."""
        self._window.commit()
        self._wait_for_writing()
        if not self._document.modified:
            return True
        name = self.path.name if self.path else "this project"
        answer = prompts.ask(
            self._window, f"Save the changes to {name}?", "", "Save", "Discard them", prompts.CANCEL
        )
        if answer == "Save":
            self._save()
            self._wait_for_writing()
        return answer == "Discard them" or not self._document.modified

    def _wait_for_writing(self) -> None:
        if self._context.writer.busy:
            loop = QEventLoop()
            self._context.writer.idle.connect(loop.quit)
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def _new(self) -> None:
        if self.may_leave():
            self._show(Project(house_style=self._context.preferences.house_style), None, None)

    def _ask_to_open(self) -> None:
        folder = self._context.preferences.last_folder
        if path := prompts.ask_open_path(
            self._window, "Open a project", folder, f"Crabwise projects (*{SUFFIX})"
        ):
            self.open(path)

    def open(self, path: Path, is_backup: bool = False) -> None:
        path = path.absolute()
        stamp, is_backup = _stamp(path), is_backup or path.suffix == ".bak"

        def opened(project: Project) -> None:
            self._window.progress.show_fraction(None)
            # Asked only now, since the user may have gone on typing while the file was read.
            if not self.may_leave():
                return
            if _stamp(path) != stamp:
                self._document.mark_saved(self._document.history.state)
                self.open(path, is_backup)
            elif is_backup:
                self._show(project, None, None, modified=True)
                self._window.show_message(
                    "This is the backup. Save it under a name of your choice."
                )
            else:
                self.recent.remember(path, len(project.analyses))
                self._show(project, path, stamp)
                if self._lock is None:
                    self._window.show_message(f"{path.name} is also open in another window.")

        self._context.worker.submit(
            "open",
            lambda: open_project(path),
            opened,
            lambda error: self._on_open_failed(path, error),
            lambda step: self._window.progress.show_fraction(step.fraction),
        )

    def open_example(self, name: str) -> None:
        """An example project, in the place of the open one. It has no file until it is saved."""
        from crabwise.core.report.example_projects import build_example_project

        def opened(project: Project) -> None:
            if self.may_leave():
                self._show(project, None, None)

        locale = self._document.locale
        self._context.worker.submit(
            "open", lambda: build_example_project(example_project_named(name), locale), opened
        )

    def _on_open_failed(self, path: Path, error: InputError) -> None:
        self._window.progress.show_fraction(None)
        if not (isinstance(error, DamagedProjectError) and backup_of(path).exists()):
            self._context.refuse(error)
        elif (
            prompts.ask(self._window, str(error), "", "Open the backup", prompts.CANCEL)
            != prompts.CANCEL
        ):
            self.open(backup_of(path), is_backup=True)

    def _save(self) -> None:
        self._wait_for_writing()
        if self.path is None:
            self._save_as()
        else:
            self._save_to(self.path)

    def _save_as(self) -> None:
        name = self.path.name if self.path else f"Untitled{SUFFIX}"
        if path := self._context.ask_where("Save the project", name, {SUFFIX: "Crabwise project"}):
            self._save_to(path.absolute())

    def _overwrite_warning(self, path: Path) -> str:
        """Why saving here could undo someone else's work, or ""."""
        if path == self.path and _stamp(path) not in (self._stamp, None):
            return "has been changed by something else since you opened it"
        if path != self.path or self._lock is None:
            if (lock := self._lock_for(path)) is None:
                return "is open in another Crabwise window"
            lock.unlock()
        return ""

    def _save_to(self, path: Path) -> None:
        if hazard := self._overwrite_warning(path):
            answers = ("Save under another name…", "Overwrite it", prompts.CANCEL)
            answer = prompts.ask(
                self._window,
                f"{path.name} {hazard}.",
                "Saving over it would lose any changes made there.",
                *answers,
            )
            if answer == answers[0]:
                self._save_as()
            if answer != answers[1]:
                return
        history = self._document.history
        project, state = self._document.with_window(history.project), history.state
        written: list[Lineage] = []

        def saved() -> None:
            history.continue_from(project.lineage, written[-1])
            self._take_lock(path, _stamp(path))
            self._document.mark_saved(state)
            if self._document.modified or self._window.sheet.view.editor:
                self.recovery.restart()
            else:
                self.recovery.journal.clear()
            self.recent.remember(path, len(project.analyses))
            self._saved_at = f"{datetime.now():%H:%M}"
            self._show_title()

        self._context.write(
            path, lambda: written.append(save_project(project, path)), saved, self._save_as
        )

    def _list_recent(self) -> None:
        menu = self._window.menus["recent"]
        menu.clear()
        for number, (path, _) in enumerate(self.recent.entries, 1):
            text = escape_mnemonics(f"{path.name}  ({path.parent.name})")
            self._context.offer(menu, f"&{number}  {text}", self.open, path)
        if menu.isEmpty():
            menu.addAction("No projects yet").setEnabled(False)
