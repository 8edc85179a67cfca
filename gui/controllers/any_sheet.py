"""What can be done with any sheet: summarising it, passing it on, tidying it and checking it."""

from functools import partial

from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.registry import METHODS, quick_look
from crabwise.core.project.history import Place
from crabwise.core.project.imports import add_rows_of
from crabwise.core.project.incoming_rows import Merge
from crabwise.core.project.second_entry import (
    finish_second_entry,
    first_entry,
    resolve_conflicts,
    start_second_entry,
)
from crabwise.core.project.sheet_reuse import find_like_sheets, inputs_accepting_sheet
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.transforms.disagreement import Disagreement
from crabwise.core.sheets.transforms.second_entry import find_disagreements
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import escape_mnemonics, open_dialog
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.dialogs.disagreements import DisagreementsDialog

_TRANSFORMS = ("merge_labels", "bin", "calculate", "join", "lengthen", "widen", "reuse_layout")


class AnySheetController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, self._document = context, sheets, context.document
        context.bind({name: partial(self._transform, name) for name in _TRANSFORMS})
        context.bind({"summarise": self._summarise, "second_entry": self._second_entry})
        context.window.menus["analyse"].aboutToShow.connect(self._list_accepting_methods)
        context.window.menus["add_rows"].aboutToShow.connect(self._list_like_sheets)
        sheets.shown.connect(self._show)

    def _show(self) -> None:
        first = first_entry(self._document.project, self._sheets.bound.sheet)
        notice = (
            f"Type {quote(first.name)} again from the paper, and then compare." if first else ""
        )
        self._sheets.pane.second_entry_notice.show_message(notice)
        self._sheets.pane.summarise.setVisible(not self._document.method.quick_look)

    def _transform(self, command: str) -> None:
        from crabwise.gui.controllers.transforms import TransformCommands

        getattr(TransformCommands(self._context, self._sheets), command)()

    def _summarise(self) -> None:
        header = self._sheets.bound.sheet.headers[self._sheets.view.cursor_cell[1]]
        method, setting = quick_look()
        self._sheets.open_in_method(method, setting.sheet, {setting.name: (header,)})

    def _list_accepting_methods(self) -> None:
        menu = self._context.window.menus["analyse"]
        menu.clear()
        for method, spec in inputs_accepting_sheet(self._sheets.bound.sheet):
            if (method.name, spec.name) != (self._document.method.name, self._sheets.spec.name):
                entry = METHODS[method.name]
                title = f"{entry.title}: {spec.label}" if len(method.sheets) > 1 else entry.title
                text = escape_mnemonics(f"{entry.question} ({title})")
                self._context.offer(menu, text, self._sheets.open_in_method, method, spec.name, {})

    def _list_like_sheets(self) -> None:
        menu, bound = self._context.window.menus["add_rows"], self._sheets.bound
        menu.clear()
        for other in find_like_sheets(self._document.project, bound):
            text = escape_mnemonics(f"{other.sheet.name} ({count_of(len(other.sheet), 'row')})")
            self._context.offer(menu, text, self._add_rows, other)
        if menu.isEmpty():
            menu.addAction("No other sheet is laid out like this one").setEnabled(False)

    def _add_rows(self, other: BoundSheet) -> None:
        document, name = self._document, self._sheets.spec.name
        project, analysis = document.project, document.analysis

        def add(added: Merge) -> None:
            if document.project is project:
                left = len(other.sheet) - len(added.rows)
                self._sheets.do("addition of rows", added.edit)
                self._context.window.show_message(
                    f"Added {count_of(len(added.rows), 'row')} from {quote(other.sheet.name)}."
                    + f" Left out {left:,} that this sheet already has." * bool(left)
                )

        work = partial(add_rows_of, project, analysis, name, other)
        self._context.worker.submit("add rows", work, add, self._context.refuse)

    def _second_entry(self) -> None:
        document, bound, name = self._document, self._sheets.bound, self._sheets.spec.name
        if first := first_entry(document.project, bound.sheet):
            self._context.worker.submit(
                "second entry",
                partial(find_disagreements, first, bound),
                partial(self._show_disagreements, document.project),
                self._context.refuse,
            )
            return
        analysis, edit = start_second_entry(document.project, document.analysis, name)
        if edit:
            document.do("second entry", edit, Place(analysis.id, name))
        else:
            document.show_analysis(analysis.id)
        self._sheets.view.setFocus()

    def _show_disagreements(self, compared: object, found: list[Disagreement]) -> None:
        document, window = self._document, self._context.window
        if document.project is not compared or not self._sheets.has_sheet:
            return
        bound = self._sheets.bound
        if not (first := first_entry(document.project, bound.sheet)):
            return
        headers = dict(zip(first.column_ids, first.headers, strict=True))

        def resolve() -> None:
            document.do("settling", resolve_conflicts(first, bound, dialog.resolutions))
            left = len(found) - len(dialog.resolutions)
            window.show_message(
                f"Settled {count_of(len(dialog.resolutions), 'place')}, leaving {left}."
            )
            if not left:
                self._second_entry()

        if found:
            dialog = DisagreementsDialog(window, found, headers)
            dialog.accepted.connect(resolve)
            open_dialog(dialog)
            return
        unchecked = [quote(h) for key, h in headers.items() if key not in bound.sheet.column_ids]
        agree = f"The two entries agree in all {count_of(int(first.filled().sum()), 'row')}."
        aside = f"{join_words(unchecked)} went unchecked." if unchecked else ""
        answers = ("Remove the second entry", "Keep it")
        if prompts.ask(window, agree, aside, *answers) == answers[0]:
            back, edit = finish_second_entry(document.project, document.analysis, first)
            document.do("removal of second entry", edit)
            document.show_analysis(back)
