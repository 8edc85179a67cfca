"""Files on their way in, whether chosen or dropped."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.text import quote
from crabwise.core.importers.grid import TABLE_SUFFIXES
from crabwise.core.methods.registry import METHODS
from crabwise.core.project.studies import update_settings
from crabwise.core.storage.project_file import SUFFIX
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.files import FilesController
from crabwise.gui.controllers.progress import wait_for
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs import prompts

if TYPE_CHECKING:
    from crabwise.gui.controllers.sheet import SheetController

TABLES = f"Tables (*{' *'.join(TABLE_SUFFIXES)} *.zip)"
_PROJECTS = f"Crabwise projects (*{SUFFIX})"


class ImportsController:
    """The readers are loaded when they are first used, to keep the start quick."""

    def __init__(
        self, context: Context, sheets: Callable[[], "SheetController"], files: FilesController
    ) -> None:
        self._context, self._sheets, self._files = context, sheets, files
        self._import: object = None
        context.bind({"import": self._ask_to_import, "merge": self._ask_to_merge})
        context.window.dropped.connect(lambda paths: context.attempt(lambda: self.take(paths)))

    def _ask_to_import(self) -> None:
        context = self._context
        if paths := prompts.ask_open_paths(
            context.window, "Import data", context.preferences.last_folder, f"{TABLES};;{_PROJECTS}"
        ):
            context.preferences.remember_folder(paths[0])
            self.take(paths)

    def _ask_to_merge(self) -> None:
        context, title = self._context, "Merge another project into this one"
        folder = context.preferences.last_folder
        if path := prompts.ask_open_path(context.window, title, folder, _PROJECTS):
            self._merge(path)

    def _merge(self, path: Path) -> None:
        from crabwise.gui.controllers.merging import ProjectMerge

        self._import = ProjectMerge(self._context, path)

    def _take_project(self, path: Path) -> None:
        project, merge, leave = self._context.document.history.project, "Merge…", "Open it instead"
        answer = leave
        if project.sheets or project.analyses:
            answer = prompts.ask(
                self._context.window,
                f"Merge {path.name} into this project?",
                "You will first see what would change. Opening it closes this project.",
                *(merge, leave, prompts.CANCEL),
            )
        if answer == merge:
            self._merge(path)
        elif answer == leave:
            self._files.open(path)

    def take(self, paths: list[Path]) -> None:
        """Merge or open a project, or import tables one after another."""
        if paths and SUFFIX in (suffix.lower() for suffix in paths[0].suffixes):
            self._take_project(paths[0])
        elif paths and self._context.document.has_sheet:
            from crabwise.gui.controllers.file_import import FileImport

            self._sheets().bring_into_view()
            self._import = FileImport(
                self._context, self._sheets(), paths[0], lambda: self.take(paths[1:])
            )
        elif paths:
            from crabwise.core.importers.suggestions import suggest_inputs

            work = partial(suggest_inputs, paths[0], self._context.document.locale)
            wait_for(self._context, "Reading the file…", work, partial(self._ask_question, paths))

    def _ask_question(self, paths: list[Path], inputs: list[tuple[Method[Any], SheetSpec]]) -> None:
        """A file that comes before any method is offered the questions that it can answer."""
        from crabwise.gui.widgets.dialogs.questions import QuestionsDialog

        def start(at: int) -> None:
            document, (method, spec) = self._context.document, inputs[at]
            document.start_analysis(method.name)
            if spec not in method.shown_sheets(document.settings):
                needed = {name: values[0] for name, values in spec.when.items()}
                document.do("setting", update_settings(document.project, document.analysis, needed))
            self._sheets().bring_into_view(spec.name)
            self.take(paths)

        # Of the methods made for such a file, those of the tab in view come first.
        tab = self._context.document.gallery
        inputs = sorted(inputs, key=lambda i: "*" in i[1].accepts or METHODS[i[0].name].tab != tab)
        offers = [METHODS[method.name] for method, _ in inputs]
        dialog = QuestionsDialog(self._context.window, quote(paths[0].name), offers)
        dialog.chosen.connect(lambda at: self._context.attempt(partial(start, at)))
        open_dialog(dialog)
