"""Merging another project's file into the open one."""

from collections import Counter
from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path

from crabwise.core.common.text import count_of, join_words
from crabwise.core.project.edits import ReplaceProject
from crabwise.core.project.merging.projects import MergeResult, merge_projects
from crabwise.core.project.model import Project
from crabwise.core.sheets.transforms.differences import Choice
from crabwise.core.storage.project_file import open_project
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.progress import wait_for
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs.merge_preview import MergeDialog


class ProjectMerge:
    """Reads the file, previews the merge, and makes it again with the user's choices."""

    def __init__(self, context: Context, path: Path) -> None:
        self._context, self._name = context, path.name
        self._history, self._theirs = context.document.history, Project()
        self._choices: dict[Hashable, Choice] = {}
        wait_for(context, f"Reading {path.name}…", partial(open_project, path), self._on_read)

    def _on_read(self, theirs: Project) -> None:
        self._theirs = theirs
        self._compute(self._preview)

    def _compute(self, then: Callable[[MergeResult], None]) -> None:
        mine = self._history.project

        def done(result: MergeResult) -> None:
            self._context.window.commit()
            if self._context.document.history is not self._history:
                return
            if self._history.project is mine:
                then(result)
            else:
                # The user went on typing, and that must be neither lost nor merged unseen.
                self._compute(self._preview)

        work = partial(merge_projects, mine, self._theirs, dict(self._choices))
        wait_for(self._context, "Comparing the projects…", work, done)

    def _preview(self, result: MergeResult) -> None:
        if not result.differences:
            self._apply(result)
            return
        dialog = MergeDialog(self._context.window, self._name, self._choices)
        dialog.show_differences(result.differences)
        dialog.outdated.connect(lambda: self._refresh(dialog))
        dialog.finished.connect(lambda: self._context.worker.cancel(self))
        dialog.accepted.connect(lambda: self._compute(self._apply))
        open_dialog(dialog)

    def _refresh(self, dialog: MergeDialog) -> None:
        self._context.worker.submit(
            self,
            partial(merge_projects, self._history.project, self._theirs, dict(self._choices)),
            lambda result: dialog.show_differences(result.differences),
            self._context.refuse,
        )

    def _apply(self, result: MergeResult) -> None:
        window = self._context.window
        if result.unsettled:
            self._preview(result)
        elif not result.differences and result.project == self._history.project:
            window.show_message(f"{self._name} has nothing new for this project.")
        else:
            self._context.document.do_aside("merge", ReplaceProject(result.project))
            window.show_message(f"Merged {self._name}{self._tally(result)}.")

    def _tally(self, result: MergeResult) -> str:
        taken = (
            d for d in result.differences if self._choices.get(d.key) != "mine" or not d.default
        )
        counts = Counter(each.kind for each in taken)
        words = {
            "added": f"{count_of(counts['added'], 'row')} added",
            "changed": f"{count_of(counts['changed'], 'cell')} changed",
            "deleted": f"{count_of(counts['deleted'], 'deletion')}",
            "conflict": f"{count_of(counts['conflict'], 'conflict')} settled",
        }
        said = [text for kind, text in words.items() if kind in counts]
        return f": {join_words(said)}" if said else ""
