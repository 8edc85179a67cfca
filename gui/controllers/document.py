"""The open project: its undo stack, and which of its analyses or galleries is on screen."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any

from msgspec import structs
from PySide6.QtCore import QObject, Signal

from crabwise.core.analysis.method import Method
from crabwise.core.methods.registry import method_named, tab_of, tabs
from crabwise.core.project.analyses import open_method
from crabwise.core.project.edits import CompoundEdit, Edit, apply
from crabwise.core.project.history import History, Place, Step
from crabwise.core.project.model import Analysis, Project, View, ViewState, WindowState
from crabwise.core.project.runner import is_long
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.sheet import ParseOptions

REPORT_TAB = "Report"


class Document(QObject):
    """A new analysis is a draft until its first edit, so looking about leaves no empty sheets.

    While a gallery is on screen there is no `analysis`, nor anything that follows from one.
    The Report tab counts as a gallery.
    """

    changed = Signal()
    # The same, and sent first, but only while an analysis is on screen.
    analysis_changed = Signal()
    # Only how the analysis is shown has changed.
    view_changed = Signal()
    # The project as it was, and the edit that was applied to it.
    edited = Signal(object, object)
    revealed = Signal(object)
    # An analysis or a project is about to be shown.
    opening = Signal()
    # Another project is about to be shown.
    replaced = Signal()

    def __init__(self, locale: Callable[[], ParseOptions], tab: str, project: Project) -> None:
        super().__init__()
        self._locale, self._method = locale, ""
        # Entered while everything on screen turns to another analysis or view.
        self.switching: Callable[[], AbstractContextManager[None]] = nullcontext
        # The tab whose gallery is on screen, or the id of the analysis that is. The other is blank.
        self.gallery, self.shown = tab if tab in tabs() else tabs()[0], ""
        self.reset(project)

    def reset(self, project: Project, modified: bool = False) -> None:
        self.history = History(structs.replace(project, window=WindowState()))
        self._saved_state = None if modified else self.history.state
        self._views = dict(project.window.views)
        # The ids of the analyses that have been on screen, the latest last.
        self._visited: dict[str, None] = {}
        self.opening.emit()
        self.replaced.emit()
        ids = [analysis.id for analysis in project.analyses]
        if ids:
            self.show_analysis(project.window.shown if project.window.shown in ids else ids[0])
        else:
            self.show_gallery(self.method_tab)

    def with_window(self, project: Project) -> Project:
        """The project as it is saved: with how its analyses are shown."""
        views = {key: view for key, view in self._views.items() if project.has_analysis(key)}
        shown = "" if self.is_draft else self.shown
        return structs.replace(project, window=WindowState(shown, views))

    @property
    def analysis(self) -> Analysis:
        return self.project.analysis(self.shown)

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
    def tab(self) -> str:
        return self.gallery or tab_of(self._method)

    @property
    def is_report(self) -> bool:
        return self.gallery == REPORT_TAB

    @property
    def method_tab(self) -> str:
        """The tab on screen or, from the report, the last one that an analysis was shown in."""
        if not self.is_report:
            return self.tab
        return tab_of(self._method) if self._method else tabs()[0]

    @property
    def has_sheet(self) -> bool:
        return not self.gallery and bool(self.method.shown_sheets(self.settings))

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

    @property
    def view_state(self) -> ViewState:
        is_bare = not self.gallery and self.method.opens_on_results
        return self._views.get(self.shown, ViewState("results" if is_bare else "both"))

    @property
    def view(self) -> View:
        return self.view_state.view if self.has_sheet else "results"

    @property
    def shows_results(self) -> bool:
        return not self.gallery and self.view != "enter"

    def remember_view(self, **changes: Any) -> None:
        """For what is on screen already."""
        self._views[self.shown] = structs.replace(self.view_state, **changes)

    def change_view(self, **changes: Any) -> None:
        self.remember_view(**changes)
        with self.switching():
            self.view_changed.emit()

    def show_gallery(self, tab: str) -> None:
        self.project, self.gallery, self.shown = self.history.project, tab, ""
        self._draft: Edit | None = None
        self.changed.emit()

    def show_report(self) -> None:
        self.show_gallery(REPORT_TAB)

    def show_tab(self, tab: str) -> None:
        """The analysis that was last on screen there, or its gallery if it has none."""
        if found := self._find_latest(lambda each: tab_of(each.method) == tab):
            self._show(found)
        else:
            self.show_gallery(tab)

    def show_method(self, name: str) -> None:
        """Its latest analysis, or a new one if it has none."""
        self._method = name
        self._show(self._find_latest(lambda each: each.method == name))

    def start_analysis(self, method: str) -> None:
        self._method = method
        self._show("")

    def show_analysis(self, analysis_id: str) -> None:
        self._show(analysis_id)

    def refresh(self) -> None:
        if self.gallery:
            self.show_gallery(self.gallery)
        else:
            self._show(self.shown)

    def _find_latest(self, is_wanted: Callable[[Analysis], bool]) -> str:
        wanted = [each.id for each in self.history.project.analyses if is_wanted(each)]
        return next(
            (each for each in reversed(self._visited) if each in wanted), "".join(wanted[:1])
        )

    def _show(self, analysis_id: str) -> None:
        """An id that is not in the project stands for a new draft of the current method."""
        self.opening.emit()
        self.project, self.gallery, self._draft = self.history.project, "", None
        if self.project.has_analysis(analysis_id):
            analysis = self.project.analysis(analysis_id)
        else:
            analysis, self._draft = open_method(self.project, self.method, self.locale)
            self.project = apply(self.project, self._draft)[0]
            if analysis_id in self._views:
                self._views[analysis.id] = ViewState(self._views[analysis_id].view)
        is_another = analysis.id != self.shown
        self._method, self.shown = analysis.method, analysis.id
        self._visited.pop(analysis.id, None)
        self._visited[analysis.id] = None
        with self.switching() if is_another else nullcontext():
            self.analysis_changed.emit()
        self.changed.emit()

    def complete(self, edit: Edit) -> Edit:
        """The edit as it must be applied to the real project: after the draft, if there is one."""
        return CompoundEdit((self._draft, edit)) if self._draft else edit

    def do(
        self, label: str, edit: Edit, place: Place | None = None, gesture: Hashable = None
    ) -> None:
        """Edit the analysis on screen. If the place names another analysis, that one is shown."""
        place = place or Place()
        if self.is_report:
            place = replace(place, report_item=place.report_item or "")
        place = replace(place, analysis=place.analysis or self.shown, fallback=self.shown)
        self._record(label, self.complete(edit), place, gesture)
        self._show_place(place)

    def do_aside(self, label: str, edit: Edit) -> None:
        """An edit of the real project that takes the user nowhere, and keeps no draft."""
        place = Place(fallback=self.shown)
        self._record(label, edit, place, None)
        self._show_place(place)

    def _record(self, label: str, edit: Edit, place: Place, gesture: Hashable) -> None:
        before = self.history.project
        self.history.do(label, edit, place, gesture)
        self.edited.emit(before, edit)

    def _show_place(self, place: Place) -> None:
        project = self.history.project
        if place.report_item is not None:
            self.show_report()
        elif project.has_analysis(place.analysis):
            self._show(place.analysis)
        elif self.gallery or self.is_draft or project.has_analysis(self.shown):
            self.refresh()
        else:
            self.show_tab(self.tab)

    def undo(self) -> None:
        if self.history.done:
            self._move_in_history(self.history.undo, is_undoing=True)

    def redo(self) -> None:
        if self.history.undone:
            self._move_in_history(self.history.redo, is_undoing=False)

    def _move_in_history(self, move: Callable[[], Step], is_undoing: bool) -> None:
        before = self.history.project
        step = move()
        place, project = step.place, self.history.project
        self.edited.emit(before, step.edit)
        is_gone = before.has_analysis(place.analysis) and not project.has_analysis(place.analysis)
        if is_undoing and is_gone:
            # Back to where it was made from, or to the draft that it was.
            self._method = before.analysis(place.analysis).method
            self._show(place.fallback)
            return
        self._show_place(place)
        if self.shown == place.analysis:
            self.revealed.emit(place)
