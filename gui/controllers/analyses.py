"""Moving between tabs, methods and analyses, and making and removing analyses."""

from crabwise.core.common.text import quote, unique_name
from crabwise.core.methods.registry import (
    GUIDES,
    METHODS,
    guide_to,
    methods_in,
    tab_of,
    tabs,
)
from crabwise.core.project.analyses import delete_analysis, new_scenario, open_method
from crabwise.core.project.edits import update_analysis
from crabwise.core.project.history import Place
from crabwise.gui.controllers.context import Context
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.dialogs.guide import GuideDialog

_NEED_A_SHEET = (
    "import",
    "export_sheet",
    "cut",
    "copy_with_headers",
    "paste",
    "fill_down",
    "find",
    "find_next",
    "split",
    "clear_split",
)


class AnalysesController:
    def __init__(self, context: Context) -> None:
        self._context, self._document, self._window = context, context.document, context.window
        window, document = self._window, self._document
        self._last_in_tab: dict[str, str] = {}
        for tab in tabs():
            window.tabs.addTab(tab)
        window.tabs.currentChanged.connect(
            lambda index: context.attempt(lambda: self._show_tab(tabs()[index]))
        )
        window.methods.chosen.connect(
            lambda name: context.attempt(lambda: document.show_method(name))
        )
        window.methods.itemClicked.connect(lambda: window.sheet.view.setFocus())
        window.methods.itemActivated.connect(lambda: window.sheet.view.setFocus())
        window.analysis_chosen.connect(
            lambda analysis: context.attempt(lambda: document.show_analysis(analysis))
        )
        context.bind(
            {
                "undo": document.undo,
                "redo": document.redo,
                "guide": self._guide,
                "example": self._load_example,
                "new_analysis": self._new,
                "scenario": self._new_scenario,
                "rename_analysis": self._rename,
                "delete_analysis": self._delete,
            }
        )
        document.changed.connect(self._show)
        self._show()

    def _show_tab(self, tab: str) -> None:
        self._document.show_method(self._last_in_tab.get(tab) or methods_in(tab)[0].name)

    def _show(self) -> None:
        window, document, method = self._window, self._document, self._document.method
        tab = tab_of(method.name)
        self._last_in_tab[tab] = method.name
        window.tabs.blockSignals(True)
        window.tabs.setCurrentIndex(tabs().index(tab))
        window.tabs.blockSignals(False)
        window.methods.show_methods(methods_in(tab), method.name)
        alike = {a.id: a.name for a in document.project.analyses if a.method == method.name}
        window.analyses.set_options(alike, document.analysis.id)
        commands = window.commands
        # Undo stays enabled, since a cell that is still being typed is something to undo.
        for name, steps in (("undo", document.history.done), ("redo", document.history.undone)):
            commands[name].setText(
                f"&{name.capitalize()} {steps[-1].label if steps else ''}".strip()
            )
        commands["redo"].setEnabled(bool(document.history.undone))
        commands["guide"].setEnabled(tab in GUIDES)
        window.guide.setVisible(tab in GUIDES)
        window.menus["for_others"].menuAction().setEnabled(bool(method.exports))
        commands["example"].setEnabled(method.example is not None)
        commands["delete_analysis"].setEnabled(not document.is_draft)
        for action in (
            *window.menus["sheet"].actions(),
            *window.menus["data"].actions(),
            window.menus["field_sheet"].menuAction(),
            *map(commands.__getitem__, _NEED_A_SHEET),
        ):
            action.setEnabled(bool(method.shown_sheets(document.settings)))

    def _guide(self) -> None:
        guide = guide_to(tab_of(self._document.method.name))
        dialog = GuideDialog(self._window, guide, lambda name: METHODS[name].title)
        dialog.chosen.connect(self._document.show_method)
        open_dialog(dialog)

    def _load_example(self) -> None:
        from crabwise.core.project.examples import load_example

        document, method = self._document, self._document.method
        assert method.example
        analysis, edit = load_example(document.project, document.analysis, document.locale)
        document.do("example", edit, Place(analysis.id))
        filled = [at for at, spec in enumerate(method.sheets) if spec.name in method.example.files]
        if filled:
            self._window.sheet.input_chosen.emit(filled[0])
        self._window.sheet.view.setFocus()

    def _new(self) -> None:
        document = self._document
        if not document.is_draft:
            analysis, edit = open_method(document.project, document.method, document.locale)
            document.do("new analysis", edit, Place(analysis.id))
        self._window.sheet.view.setFocus()

    def _new_scenario(self) -> None:
        scenario, edit = new_scenario(self._document.project, self._document.analysis)
        self._document.do("new scenario", edit, Place(scenario.id))

    def _rename(self) -> None:
        analysis = self._document.analysis
        if name := prompts.ask_text(self._window, "Rename analysis", "Name:", analysis.name):
            others = (
                other.name for other in self._document.project.analyses if other is not analysis
            )
            self._document.do("renaming", update_analysis(analysis, name=unique_name(name, others)))

    def _delete(self) -> None:
        analysis = self._document.analysis
        self._document.do("deletion of analysis", delete_analysis(self._document.project, analysis))
        self._window.show_message(f"Deleted {quote(analysis.name)}. Undo brings it back.")
