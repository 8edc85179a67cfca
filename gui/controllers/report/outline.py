"""The report's outline: showing it, and adding, moving and removing its parts."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtGui import QIcon

from crabwise.core.common.records import new_id
from crabwise.core.common.text import join_words, quote
from crabwise.core.project.edits import Edit, PutReport
from crabwise.core.project.history import Place
from crabwise.core.project.model import Analysis
from crabwise.core.project.report import (
    HeadingItem,
    ReferencesItem,
    ReportItem,
    SummaryItem,
    TextItem,
)
from crabwise.core.report.outline_edits import Outline
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.report.item_form import ItemForm
from crabwise.gui.controllers.report.menus import add_submenu, empty_menu, offer_results
from crabwise.gui.controllers.report.pages import ReportPages
from crabwise.gui.controllers.report.views import name_item
from crabwise.gui.widgets import icons
from crabwise.gui.widgets.controls import show_text
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.ordered_list import Row
from crabwise.gui.widgets.report.preview import Spot

if TYPE_CHECKING:
    from crabwise.gui.controllers.analysis_screen import AnalysisScreen

_AUTOMATIC = "Each new analysis joins this outline. Drag a part to move it."


class OutlineController:
    def __init__(
        self, context: Context, name: Callable[[], str], screen: Callable[[], "AnalysisScreen"]
    ) -> None:
        """`name` gives the title of a report that has none."""
        self._context, self._document, self._page = context, context.document, context.window.report
        self._list, self.pages = self._page.outline, ReportPages(context, name)
        self._form = ItemForm(context, name, screen)
        self._list.chosen.connect(self._choose)
        self._list.reordered.connect(self._reorder)
        self._list.removal_requested.connect(self._remove)
        export = context.window.commands["project_report"]
        export.enabledChanged.connect(self._page.export.setEnabled)
        self._page.export.setEnabled(export.isEnabled())
        self._page.add_menu.aboutToShow.connect(self._list_additions)
        self._page.preview.clicked.connect(self._choose_at)
        self.pages.computed.connect(self._show)
        self.pages.laid_out.connect(self._on_laid_out)
        self._document.changed.connect(self._show)
        self._document.revealed.connect(self._reveal)
        # Whether the preview should go to the chosen part once that has its place.
        self._follows = False
        # The part that is marked in the preview, and its page.
        self._marked: tuple[str | None, int | None] = None, None
        self._show()

    def _show(self) -> None:
        if not self._document.is_report:
            self.pages.pause()
            return
        self.pages.update()
        project = self._document.with_window(self._document.project)
        outline = self._outline = Outline(project, self.pages.results)
        title = Row("", "Title and authors", icon=self._make_icon("title"), is_fixed=True)
        self._list.show_rows([title, *map(self._describe, outline.items)])
        left_out = join_words((quote(each.name) for each in outline.list_left_out()), 3)
        show_text(self._page.remark, f"Not in the report: {left_out}." if left_out else _AUTOMATIC)
        self._form.show(outline, self._list.key)

    def _make_icon(self, name: str) -> QIcon | None:
        return icons.make_icon(name, "muted", self._page.devicePixelRatioF()) if name else None

    def _describe(self, item: ReportItem) -> Row:
        text, icon = name_item(self._outline, item)
        return Row(item.id, text, icon=self._make_icon(icon), bold=isinstance(item, HeadingItem))

    def _select(self, key: str, *, reveal: bool = True) -> None:
        self._list.show_rows(self._list.rows, key)
        self._form.show(self._outline, self._list.key)
        self._mark(reveal)

    def _choose(self, key: str | None) -> None:
        self._form.show(self._outline, key or "")
        self._mark(True)

    def _find_place(self) -> Spot | None:
        places = {"": (0, 0.07)} | (self.pages.pages.places if self.pages.pages else {})
        return places.get(self._list.key)

    def _mark(self, reveal: bool) -> None:
        place = self._find_place()
        self._marked = self._list.key, place[0] if place else None
        self._page.preview.mark(place, reveal=reveal)

    def _on_laid_out(self) -> None:
        # The chosen part may have had no page yet, or an edit may have pushed it on to another.
        (key, page), place = self._marked, self._find_place()
        has_moved = key == self._list.key and place is not None and place[0] != page
        self._mark(self._follows or has_moved)
        self._follows = False

    def _choose_at(self, spot: Spot) -> None:
        places = self.pages.pages.places if self.pages.pages else {}
        above = [i.id for i in self._outline.items if i.id in places and places[i.id] <= spot]
        self._select(max(reversed(above), key=places.__getitem__, default=""), reveal=False)

    def _reveal(self, place: Place) -> None:
        if self._document.is_report and place.report_item is not None:
            self._select(place.report_item)

    def _do(self, label: str, edit: Edit, chosen: str | None = None) -> None:
        key = self._list.key if chosen is None else chosen
        self._follows = True
        self._document.do(label, edit, Place(report_item=key))
        self._select(key, reveal=False)

    def _reorder(self, ids: list[str]) -> None:
        if ids != [item.id for item in self._outline.items]:
            self._do("move in the report", self._outline.reorder(ids))

    def _remove(self, key: str) -> None:
        outline = self._outline
        if not (item := outline.find(key)):
            return
        edit = outline.remove(item)
        if analysis := outline.find_headed(item):
            whole, heading = "Remove all its parts", "Only this heading"
            question = f"Take {quote(analysis.name)} out of the report?"
            detail = "The analysis stays in its tab."
            answer = prompts.ask(
                self._context.window, question, detail, whole, heading, prompts.CANCEL
            )
            if answer == prompts.CANCEL:
                return
            edit = outline.remove_analysis(analysis) if answer == whole else edit
        self._do("removal from the report", edit)

    def _list_additions(self) -> None:
        context, menu, outline = self._context, self._page.add_menu, self._outline
        empty_menu(menu)
        context.offer(menu, "&Paragraph of your own", self._add, TextItem(new_id(), ""))
        context.offer(menu, "&Heading", self._add, HeadingItem(new_id(), "Heading"))
        context.offer(menu, "P&late of several figures", self._add_plate)
        menu.addSeparator()
        for analysis in outline.project.analyses:
            submenu = add_submenu(menu, analysis.name)
            context.offer(submenu, "Its methods and main results", self._add_analysis, analysis)
            offer_results(context, submenu, outline, analysis, self._add)
        menu.addSeparator()
        for text, item in (
            ("Every answer, in brief", SummaryItem(new_id())),
            ("The works cited", ReferencesItem(new_id())),
        ):
            context.offer(menu, text, self._add, item).setEnabled(not outline.has(item))
        if outline.report.items is not None:
            menu.addSeparator()
            context.offer(menu, "Start again from the automatic outline", self._start_again)

    def _add(self, item: ReportItem) -> None:
        # With the title chosen, only the user's own words would be meant to come first.
        after = self._list.key or ("" if isinstance(item, TextItem | HeadingItem) else None)
        self._do("addition to the report", self._outline.insert(item, after), item.id)
        self._page.editor.focus_first()

    def _add_plate(self) -> None:
        item, edit = self._outline.add_plate(self._list.key or None)
        self._do("new plate", edit, item.id)
        self._page.editor.focus_first()

    def _add_analysis(self, analysis: Analysis) -> None:
        self._do("addition to the report", self._outline.add_analysis(analysis))

    def _start_again(self) -> None:
        edit = PutReport(replace(self._outline.report, items=None, left_out=None))
        self._do("automatic outline", edit, "")
        self._context.window.show_message("Undo brings back your outline and your own text.")
