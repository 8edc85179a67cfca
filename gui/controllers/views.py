"""Moving between tabs and views, and what the bar above an analysis says."""

from functools import partial
from typing import get_args

from crabwise.core.methods.registry import tabs
from crabwise.core.project.model import View
from crabwise.core.project.species import is_example
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController


class ViewsController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._document, self._window = context, context.document, context.window
        window, document = self._window, self._document
        self._shown: object = None
        for tab in tabs():
            window.tabs.addTab(tab)
        window.tabs.currentChanged.connect(
            lambda index: context.attempt(partial(document.show_tab, tabs()[index]))
        )
        context.bind({f"view_{view}": partial(self._choose, view) for view in get_args(View)})
        context.bind(
            {
                "undo": document.undo,
                "redo": document.redo,
                "next_pane": window.focus_next_pane,
                "next_tab": self._next_tab,
                "gallery": lambda: document.show_gallery(document.tab),
            }
        )
        # After the sheet is in place, since the room is shared out by its columns.
        for signal in (document.changed, document.view_changed, sheets.shown):
            signal.connect(self._show)
        self._show()

    def _next_tab(self) -> None:
        self._document.show_tab(tabs()[(tabs().index(self._document.tab) + 1) % len(tabs())])

    def _choose(self, view: View) -> None:
        self._document.change_view(view=view)
        self._window.focus_work()

    def _show(self) -> None:
        window, document, analysis = self._window, self._document, self._document.analysis
        window.tabs.blockSignals(True)
        window.tabs.setCurrentIndex(tabs().index(document.tab))
        window.tabs.blockSignals(False)
        # Qt would pass the focus from a widget that is hidden to whichever comes next.
        is_navigating = window.tabs.hasFocus() or window.navigator.has_focus
        place = document.gallery or (analysis.id, document.view)
        if not document.gallery:
            example = is_example(document.project, analysis)
            window.workspace.bar.show_analysis(
                analysis.name, document.view, document.has_sheet, example
            )
            window.workspace.show_view(analysis.id, document.view)
        if place != self._shown:
            self._shown = place
            window.show_page(is_gallery=bool(document.gallery))
            window.toast.dismiss()
            if not is_navigating:
                window.focus_work()
