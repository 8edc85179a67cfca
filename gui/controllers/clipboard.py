"""Cut, copy and paste."""

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, quote
from crabwise.core.project.incoming_rows import Merge
from crabwise.core.sheets.sheet import RowIds
from crabwise.core.sheets.tabular import to_clipboard_html, to_clipboard_text
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.dialogs import prompts

OWN_FORMAT = "application/x-crabwise-cells"
# Beyond this a formatted copy is too slow to make, and no use in a document.
_MOST_HTML_CELLS = 50_000
# Less than this is pasted at once, so that keys typed straight after it land after it.
_QUICK_CHARACTERS = 20_000


def put_on_clipboard(text: str, html: str = "", own: bytes = b"") -> None:
    data = QMimeData()
    data.setText(text)
    if html:
        data.setHtml(html)
    if own:
        data.setData(OWN_FORMAT, own)
    QGuiApplication.clipboard().setMimeData(data)


def confirm_conversions(context: Context, merge: Merge, accept: str) -> bool:
    """Show how text in another convention would be rewritten, and ask."""
    if not merge.changes:
        return True
    lines = [
        f"{header}: {quote(old)} becomes {quote(new) if new else 'blank'}"
        for header, old, new in merge.changes[:12]
    ]
    about = "These values are written in another way than the sheet's, and will be converted."
    return (
        prompts.ask(context.window, about, "\n".join(lines), accept, prompts.CANCEL)
        != prompts.CANCEL
    )


class ClipboardController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, self._view = context, sheets, sheets.view
        context.bind(
            {
                "cut": self._cut,
                "copy": self._copy,
                "copy_with_headers": lambda: self._copy(True),
                "paste": self._paste,
            }
        )
        self._view.paste_requested.connect(context.window.commands["paste"].trigger)

    def _copy(self, headers: bool = False) -> None:
        from crabwise.core.project.clipboard import copy_cells

        window = self._context.window
        if window.results.focused_table or not self._view.isVisible():
            window.commands["copy_table"].trigger()
            return
        (rows, columns), bound = self._view.selected_ids(), self._sheets.bound
        numeric = [bound.spec(bound.sheet.column(c)).kind in ("count", "number") for c in columns]

        def formats() -> tuple[str, str, bytes]:
            block = copy_cells(bound.sheet, rows, columns, headers)
            small = len(rows) * len(columns) <= _MOST_HTML_CELLS
            html = (
                to_clipboard_html(block.rows[0] if headers else [], block.rows[headers:], numeric)
                if small
                else ""
            )
            return to_clipboard_text(block.rows), html, block.encoded()

        if len(rows) * len(columns) > _MOST_HTML_CELLS / 10:
            self._context.worker.submit("copy", formats, lambda made: put_on_clipboard(*made))
        elif len(rows) or headers:
            put_on_clipboard(*formats())

    def _cut(self) -> None:
        if not self._context.window.results.focused_table:
            self._copy()
            self._view.clear_requested.emit()

    def _paste(self) -> None:
        from crabwise.core.project.clipboard import parse_clipboard, paste_cells

        data, document, view = (
            QGuiApplication.clipboard().mimeData(),
            self._context.document,
            self._view,
        )
        if not data or not (data.hasText() or data.hasFormat(OWN_FORMAT)):
            raise InputError(
                "There is no text on the clipboard. Copy some cells in your spreadsheet first."
            )
        text, own = data.text(), bytes(data.data(OWN_FORMAT).data())
        project, analysis, name, locale = (
            document.project,
            document.analysis,
            self._sheets.spec.name,
            document.locale,
        )
        rows, columns = view.selected_block()
        over = RowIds(view.cells.rows.array[rows.start :])
        selected = (min(len(rows), len(over)), len(columns))

        def work() -> Merge:
            return paste_cells(
                project,
                analysis,
                name,
                parse_clipboard(text, own).spread_over(*selected),
                over,
                columns.start,
                locale,
            )

        def insert(merge: Merge) -> None:
            self._context.window.commit()
            if document.project is not project:
                prompts.show_warning(
                    self._context.window,
                    "The sheet changed while the paste was being read. Paste again.",
                )
            elif confirm_conversions(self._context, merge, "Convert and paste"):
                self._sheets.do("paste", merge.edit, merge.rows[0], merge.columns[0])
                top, ids = view.cells.find_row(merge.rows[0]), view.cells.sheet.column_ids
                places = [ids.index(column) for column in merge.columns]
                view.fit_columns()
                view.select(range(top, top + len(merge.rows)), range(min(places), max(places) + 1))
                view.setFocus()
                self._context.window.show_message(f"Pasted {count_of(len(merge.rows), 'row')}.")

        if len(text) < _QUICK_CHARACTERS:
            insert(work())
        else:
            self._context.worker.submit("paste", work, insert, self._context.refuse)
