"""Enter, Both and Results, and what the bar above an analysis says of it."""

from functools import partial
from typing import get_args

from crabwise.core.project.model import View
from crabwise.core.project.species import is_example
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController


class ViewsController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._document, self._window = context.document, context.window
        context.bind({f"view_{view}": partial(self._choose, view) for view in get_args(View)})
        self._document.switching = self._window.holding_layouts
        # And again when another sheet is in place, since the room is shared out by its columns.
        for signal in (self._document.analysis_changed, self._document.view_changed, sheets.shown):
            signal.connect(self._show)

    def _choose(self, view: View) -> None:
        self._document.change_view(view=view)
        self._window.focus_work()

    def _show(self) -> None:
        workspace, document, analysis = (
            self._window.workspace,
            self._document,
            self._document.analysis,
        )
        example = is_example(document.project, analysis)
        workspace.bar.show_analysis(analysis.name, document.view, document.has_sheet, example)
        workspace.show_view(analysis.id, document.view)
