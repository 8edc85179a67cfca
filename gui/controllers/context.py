"""What every controller works with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.project.model import Analysis
from crabwise.core.storage.atomic import is_among, require_no_input
from crabwise.gui.controllers.document import Document
from crabwise.gui.controllers.preferences import Preferences
from crabwise.gui.controllers.runs import Runs, Waiter
from crabwise.gui.controllers.worker import Worker
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.main_window import MainWindow


@dataclass(frozen=True)
class Context:
    window: MainWindow
    document: Document
    runs: Runs
    worker: Worker
    # A thread of its own for writing files, so that saving never waits for computing.
    writer: Worker
    preferences: Preferences

    def bind(self, commands: Mapping[str, Callable[[], object]]) -> None:
        """Every command first keeps what is being typed, and tells the user of a refusal."""
        for name, act in commands.items():
            self.window.commands[name].triggered.connect(self._slot(act))

    def offer(
        self, menu: QMenu, text: str, act: Callable[..., object], *arguments: object
    ) -> QAction:
        """Add a command to a menu that a controller fills."""
        action = menu.addAction(text)
        action.triggered.connect(self._slot(partial(act, *arguments)))
        return action

    def _slot(self, act: Callable[[], object]) -> Callable[[], None]:
        return lambda: self.attempt(act)

    def attempt(self, act: Callable[[], object]) -> None:
        self.window.commit()
        try:
            act()
        except InputError as error:
            self.refuse(error)

    def refuse(self, error: InputError) -> None:
        prompts.show_warning(self.window, str(error))

    def with_result(
        self, analysis: Analysis, then: Callable[[Result], object], without: str = ""
    ) -> None:
        """Act on a current result, now or when it comes; or say `without` and the reason."""

        def act(result: Result) -> None:
            try:
                then(result)
            except InputError as error:
                self.refuse(error)

        def refused(reason: str) -> None:
            prompts.show_warning(self.window, f"{without} {reason}".strip())

        self.runs.when_current(analysis, Waiter(act, refused))

    def ask_where(
        self, title: str, name: str, kinds: dict[str, str], parent: QWidget | None = None
    ) -> Path | None:
        suggestion, inputs = self.preferences.last_folder / name, self.preferences.inputs
        if is_among(suggestion, inputs):
            suggestion = suggestion.with_stem(f"{suggestion.stem}-export")
        path = prompts.ask_save_path(parent or self.window, title, suggestion, kinds)
        if path:
            self.preferences.remember_folder(path)
            try:
                require_no_input(path, inputs)
            except InputError as error:
                prompts.show_warning(parent or self.window, str(error))
                return self.ask_where(title, name, kinds, parent)
        return path

    def write(
        self,
        path: Path,
        write: Callable[[], object],
        done: Callable[[], object],
        elsewhere: Callable[[], object],
    ) -> None:
        """Write a file in the background. If that fails, say why and offer another try."""

        def failed(error: InputError) -> None:
            parent = QApplication.activeModalWidget() or self.window
            answers = ("Try again", "Choose another place…", prompts.CANCEL)
            kept = f"The {path.name} that was there is unchanged." if path.is_file() else ""
            answer = prompts.ask(parent, str(error), kept, *answers)
            if answer == answers[0]:
                self.write(path, write, done, elsewhere)
            elif answer == answers[1]:
                elsewhere()

        self.writer.submit(object(), write, lambda _: done(), failed)
