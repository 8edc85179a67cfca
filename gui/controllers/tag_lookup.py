"""Looking up a tag in all of a project's capture logs, from anywhere in the window."""

from functools import partial

from crabwise.core.common.text import join_words, quote
from crabwise.core.project.history import Place
from crabwise.core.project.tag_search import TagSearch, search_tag
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs.tag_lookup import TagLookupDialog


class TagLookupController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, self._document = context, sheets, context.document
        self._found = TagSearch()
        context.bind({"look_up": self._open})

    def _open(self) -> None:
        dialog = TagLookupDialog(self._context.window)
        dialog.tag_typed.connect(partial(self._search, dialog))
        dialog.animal.rows_requested.connect(dialog.accept)
        dialog.accepted.connect(self._show_rows)
        dialog.finished.connect(lambda: self._context.worker.cancel("look up"))
        open_dialog(dialog)

    def _search(self, dialog: TagLookupDialog, tag: str) -> None:
        def show(found: TagSearch) -> None:
            self._found, names = found, [quote(each.sheet) for each in found.animals]
            source = f"From the sheet {names[0]}." if names else ""
            if names[1:]:
                source += f" The tag is also in {join_words(names[1:])}."
            missing = f"No dated capture has the tag {quote(tag)}." if tag.strip() else ""
            dialog.show_found(
                found.animals[0].card if names else None, missing, source, found.similar
            )

        work = partial(search_tag, self._document.project, tag, self._document.shown)
        self._context.worker.submit("look up", work, show)

    def _show_rows(self) -> None:
        found = self._found.animals[0]
        self._document.show_analysis(found.analysis)
        self._document.revealed.emit(Place(found.analysis, found.input))
        self._sheets.show_only(found.card.tag, found.card.rows)
