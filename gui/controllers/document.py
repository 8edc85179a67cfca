"""The open project: its undo stack, and which of its analyses is on screen."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from crabwise.core.analysis.method import Method
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.analyses import open_method
from crabwise.core.project.edits import CompoundEdit, Edit, apply
from crabwise.core.project.history import History, Place, Step
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import is_long
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.sheet import ParseOptions


class Document(QObject):
    """A method that has no analysis yet is shown with a draft, which its first edit makes real.

    So looking round the methods neither changes the project nor leaves empty sheets in it.
    """

    changed = Signal()
    # The project as it was, and the edit that was applied to it.
    edited = Signal(object, object)
    revealed = Signal(object)

    def __init__(self, locale: Callable[[], ParseOptions], method: str) -> None:
        super().__init__()
        self._locale = locale
        self._method = method if method in METHODS else next(iter(METHODS))
        self.reset(Project())

    def reset(self, project: Project, modified: bool = False) -> None:
        self.history = History(project)
        self._saved_state = None if modified else self.history.state
        self._last_shown: dict[str, str] = {}
        methods = [analysis.method for analysis in project.analyses]
        self.show_method(methods[0] if methods and self._method not in methods else self._method)

    @property
    def analysis(self) -> Analysis:
        return self.project.analysis(self._shown)

    @property
    def settings(self) -> dict[str, Any]:
        return settings_of(self.project, self.analysis)

    @property
    def is_long(self) -> bool:
        return is_long(self.project, self.analysis)

    @property
    def method(self) -> Method[Any]:
        return method_named(self._method)

    @property
    def locale(self) -> ParseOptions:
        return self._locale()

    @property
    def is_draft(self) -> bool:
        return self._draft is not None

    @property
    def modified(self) -> bool:
        return self.history.state is not self._saved_state

    def mark_saved(self, state: object) -> None:
        self._saved_state = state

    def show_method(self, name: str) -> None:
        self._method = name
        self.show_analysis(self._last_shown.get(name, ""))

    def show_analysis(self, analysis_id: str) -> None:
        """Show this analysis or, if it is gone, another of the current method."""
        self.project = self.history.project
        self._draft: Edit | None = None
        if self.project.has_analysis(analysis_id):
            analysis = self.project.analysis(analysis_id)
        elif alike := [a for a in self.project.analyses if a.method == self._method]:
            analysis = alike[0]
        else:
            analysis, self._draft = open_method(self.project, self.method, self.locale)
            self.project = apply(self.project, self._draft)[0]
        self._method, self._shown = analysis.method, analysis.id
        self._last_shown[analysis.method] = analysis.id
        self.changed.emit()

    def complete(self, edit: Edit) -> Edit:
        """The edit as it must be applied to the real project: after the draft, if there is one."""
        return CompoundEdit((self._draft, edit)) if self._draft else edit

    def do(
        self, label: str, edit: Edit, place: Place | None = None, gesture: Hashable = None
    ) -> None:
        """Make an edit. If its place names another analysis, that one is shown."""
        place = place or Place()
        place = replace(place, analysis=place.analysis or self._shown)
        before, edit = self.history.project, self.complete(edit)
        self.history.do(label, edit, place, gesture)
        self.edited.emit(before, edit)
        self.show_analysis(place.analysis)

    def undo(self) -> None:
        if self.history.done:
            self._move_in_history(self.history.undo)

    def redo(self) -> None:
        if self.history.undone:
            self._move_in_history(self.history.redo)

    def _move_in_history(self, move: Callable[[], Step]) -> None:
        before = self.history.project
        step = move()
        self.edited.emit(before, step.edit)
        if before.has_analysis(step.place.analysis):
            self._method = before.analysis(step.place.analysis).method
        self.show_analysis(step.place.analysis)
        if self._shown == step.place.analysis:
            self.revealed.emit(step.place)
