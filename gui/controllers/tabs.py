"""Moving between tabs, and between a gallery and an analysis."""

from functools import partial

from crabwise.core.methods.registry import tabs
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.document import REPORT_TAB


class TabsController:
    def __init__(self, context: Context) -> None:
        window, document = self._window, self._document = context.window, context.document
        self._shown: object = None
        self._tabs = [*tabs(), REPORT_TAB]
        for tab in self._tabs:
            window.tabs.addTab(tab)
        window.tabs.currentChanged.connect(
            lambda index: context.attempt(partial(document.show_tab, self._tabs[index]))
        )
        context.bind(
            {
                "undo": document.undo,
                "redo": document.redo,
                "next_pane": window.focus_next_pane,
                "next_tab": self._next_tab,
                "gallery": self._show_gallery,
            }
        )
        document.changed.connect(self._show)
        self._show()

    def _show_gallery(self) -> None:
        self._document.show_gallery(self._document.method_tab)
        self._window.gallery.search.clear()
        self._window.focus_work()

    def _next_tab(self) -> None:
        self._document.show_tab(
            self._tabs[(self._tabs.index(self._document.tab) + 1) % len(self._tabs)]
        )

    def _show(self) -> None:
        window, document = self._window, self._document
        if (place := document.gallery or document.shown) == self._shown:
            return
        self._shown = place
        window.tabs.blockSignals(True)
        window.tabs.setCurrentIndex(self._tabs.index(document.tab))
        window.tabs.blockSignals(False)
        is_navigating = window.tabs.hasFocus() or window.navigator.has_focus
        window.show_page(
            "report" if document.is_report else "gallery" if document.gallery else "analysis"
        )
        window.toast.dismiss()
        if not is_navigating:
            window.focus_work()
