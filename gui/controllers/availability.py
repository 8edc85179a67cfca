"""Which commands can be used, given what is on screen."""

from crabwise.core.methods.registry import GUIDES
from crabwise.gui.controllers.context import Context

# A gallery has no analysis for any other command to act on.
_ANYWHERE = (
    *(
        "new",
        "open",
        "recent",
        "example_projects",
        "save",
        "save_as",
        "import",
        "merge",
        "quit",
        "undo",
    ),
    *("gallery", "next_pane", "next_tab", "theme", "decimal", "dates", "house_style"),
    *("method_help", "first_study", "window_help", "keys", "self_test", "about"),
)
_NEED_A_SHEET = (
    *("export_sheet", "field_sheet", "find", "find_next", "split", "clear_split"),
    *("view_enter", "view_both", "view_results"),
)
# These change cells at the cursor, which must never happen out of sight.
_NEED_THE_CURSOR = (
    *("cut", "copy_with_headers", "paste", "fill_down", "insert_rows", "delete_rows", "exclude"),
    *("note", "edit_column", "delete_column", "sort_up", "sort_down", "take_suggestion"),
    *("next_sheet", "new_row", "column_left", "column_right"),
)


class AvailabilityController:
    def __init__(self, context: Context) -> None:
        self._window, self._document, self._runs = context.window, context.document, context.runs
        window = self._window
        inner = {n: m for n, m in window.menus.items() if m.parent() is not window.menuBar()}
        submenus = {name: menu.menuAction() for name, menu in inner.items()}
        self._actions = window.commands | submenus
        on_sheets = {*window.menus["sheet"].actions(), *window.menus["data"].actions()}
        self._need_a_sheet = [n for n, action in self._actions.items() if action in on_sheets]
        for signal in (self._document.changed, self._document.view_changed):
            signal.connect(self._show)
        context.runs.updated.connect(self._show_cancel)
        self._show()

    def _show(self) -> None:
        document, history = self._document, self._document.history
        is_analysis, has_sheet = not document.gallery, document.has_sheet
        enabled = dict.fromkeys(self._actions, is_analysis) | dict.fromkeys(_ANYWHERE, True)
        enabled |= dict.fromkeys((*self._need_a_sheet, *_NEED_A_SHEET), has_sheet)
        enabled |= dict.fromkeys(_NEED_THE_CURSOR, has_sheet and document.view != "results")
        is_log = has_sheet and document.view != "results" and self._shows_log()
        enabled |= dict.fromkeys(("next_trap", "empty_trap"), is_log)
        enabled |= {
            "look_up": bool(history.project.sheets),
            "project_report": bool(history.project.analyses or history.project.report),
            "redo": bool(history.undone),
            "guide": document.tab in GUIDES,
            "for_others": is_analysis and bool(document.method.exports),
            "example": is_analysis and document.method.example is not None,
            "species": is_analysis and bool(document.method.species_roles),
        }
        del enabled["cancel"]
        for name, is_enabled in enabled.items():
            self._actions[name].setEnabled(is_enabled)
        self._show_cancel()
        # The command Undo stays enabled, since a cell that is being typed is something to undo.
        for name, steps in (("undo", history.done), ("redo", history.undone)):
            text = f"{name.capitalize()} {steps[-1].label if steps else ''}".strip()
            self._actions[name].setText(f"&{text}")
            self._window.tools[name].setToolTip(text)
            self._window.tools[name].setEnabled(bool(steps))

    def _shows_log(self) -> bool:
        method, inputs = self._document.method, self._document.analysis.inputs
        return any(method.sheet(name).layout(each.layout).is_log for name, each in inputs.items())

    def _show_cancel(self) -> None:
        self._actions["cancel"].setEnabled(not self._document.gallery and self._runs.shown.working)
