"""Keeping the animal's card and the day's tally in step with a capture log that is being typed."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import QTimer

from crabwise.core.analysis.cards import AnimalCard
from crabwise.core.common.dates import as_date
from crabwise.core.methods.shared.capture_log.card import card_in_hand, warn_of_other_logs
from crabwise.core.methods.shared.capture_log.lookup import index_tags
from crabwise.core.methods.shared.capture_log.tally import LogReview, review_log
from crabwise.core.project.edits import Edit
from crabwise.core.project.log_entry import begin_next_trap, record_empty_trap
from crabwise.core.project.sheet_reuse import find_like_sheets
from crabwise.core.sheets.checks import BoundSheet
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController


class CaptureLogController:
    """The card is made on this thread, from one animal's rows: the worker may be busy for long."""

    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, self._view = context, sheets, sheets.view
        self._workspace = context.window.workspace
        self._panel, self._strip = self._workspace.log_panel, sheets.pane.log_strip
        self._bound: BoundSheet | None = None
        self._other_logs: list[BoundSheet] = []
        self._review: LogReview | None = None
        self._card: AnimalCard | None = None
        # A reader's keys all arrive before this fires, so only the whole tag is looked up.
        self._soon = QTimer(self._panel, singleShot=True, interval=0)
        self._soon.timeout.connect(self._show)
        sheets.shown.connect(self._follow_sheet)
        for signal in (self._view.cursor_moved, self._view.editor_text_changed):
            signal.connect(lambda *_: self._bound and self._soon.start())
        self._panel.animal.rows_requested.connect(lambda: context.attempt(self._show_rows))
        context.bind(
            {
                "next_trap": partial(self._change_trap, "next trap", begin_next_trap),
                "empty_trap": partial(self._change_trap, "empty trap", record_empty_trap),
            }
        )
        self._panel.show_card(None)
        self._strip.show_card(None)

    def _follow_sheet(self) -> None:
        old, bound = self._bound, self._sheets.bound
        self._bound = bound if bound.layout.is_log else None
        self._workspace.show_log_aids(self._bound is not None)
        if self._bound is None:
            self._context.worker.cancel("review")
            return
        if old is None or old.sheet.id != bound.sheet.id:
            self._review = None
        others = self._other_logs = find_like_sheets(self._context.document.project, bound)

        def review() -> LogReview | None:
            # So that no card need wait for that.
            for each in (bound, *others):
                index_tags(each)
            return review_log(bound)

        if old is None or old.sheet is not bound.sheet or old.roles != bound.roles:
            self._context.worker.submit("review", review, self._take_review, long=True)
        self._soon.start()

    def _take_review(self, review: LogReview | None) -> None:
        self._review = review
        if review:
            self._view.cells.show_recaptures(review.sheet.rows, review.recaptured)
            self._view.viewport().update()
        self._show()

    def _show(self) -> None:
        bound, cells, row = self._bound, self._view.cells, self._view.cursor_cell[0]
        if bound is None or bound.sheet is not cells.sheet:
            return
        texts = self._read_row(row)
        card = card_in_hand(bound, cells.position(row), texts)
        if card is None and row == len(cells.rows) > 0:
            # Enter has left the last animal's row, but it may still be in the hand.
            card = card_in_hand(bound, cells.position(row - 1), self._read_row(row - 1))
        card = card and warn_of_other_logs(card, self._other_logs)
        if card != self._card:
            self._card = card
            self._panel.show_card(card)
            self._strip.show_card(card)
        review, entered = self._review, self._read_row(row, is_typed=False)
        tally = review.tally_at(bound, entered) if review else None
        self._panel.day.show_tally(tally, tally is not None and as_date(tally.day) == date.today())
        self._strip.show_tally(tally)

    def _read_row(self, row: int, is_typed: bool = True) -> dict[str, str]:
        """Its texts by column id, with what is being typed in it."""
        cells, (at_row, at_column) = self._view.cells, self._view.cursor_cell
        texts = {key: cells.text(row, at) for at, key in enumerate(cells.sheet.column_ids)}
        if is_typed and self._view.editor and row == at_row:
            texts[cells.column_id(at_column)] = self._view.editor.text()
        return texts

    def _show_rows(self) -> None:
        self._show()
        if self._card and self._card.rows:
            self._sheets.show_only(self._card.tag, self._card.rows)

    def _change_trap(self, label: str, make: Callable[[BoundSheet], tuple[int, Edit]]) -> None:
        document = self._context.document
        (name, *_) = (
            spec.name
            for spec in document.method.sheets
            if spec.layout(document.analysis.inputs[spec.name].layout).is_log
        )
        self._sheets.bring_into_view(name)
        bound = self._sheets.bound
        row, edit = make(bound)
        self._sheets.do(label, edit, row, bound.roles["trap"])
        if make is begin_next_trap:
            self._view.begin_row(self._sheets.reveal_row(row))
        else:
            self._view.go_to_new_row()
        self._view.setFocus()
