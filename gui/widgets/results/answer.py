"""The answer and its verdict: in full at the top of the results, and as one line while typing."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from crabwise.core.analysis.emphasis import mark_estimates, split_lead
from crabwise.core.analysis.notes import VERDICT_LABELS, Verdict
from crabwise.core.analysis.remedies import Offer, Remedy
from crabwise.core.analysis.result import Result
from crabwise.core.common.italics import runs_to_html, split_italics
from crabwise.core.common.text import truncate
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.badge import Badge
from crabwise.gui.widgets.button_row import ButtonRow
from crabwise.gui.widgets.controls import (
    Notice,
    keep_together,
    make_button,
    make_tool_button,
    show_words,
)
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox
from crabwise.gui.widgets.progress_bar import ProgressBar
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.results.notes import NoteList

# Each tone has an icon of the same name, so that the grades differ by more than their colours.
VERDICT_TONES: dict[Verdict, str] = {"ok": "good", "caution": "query", "unsupported": "bad"}
# A first sentence that would take more lines than this is set a size smaller.
_MOST_HEADLINE_LINES = 3
# Only a label of absurd length goes beyond this, and must not crowd out the sheet.
_LONGEST_STRIP = 600


@dataclass(frozen=True)
class Answer:
    """What there is to say of an analysis just now."""

    result: Result | None
    # Why there is no result, and whether that is a fault to mend or only a wait.
    reason: str
    is_error: bool
    assumptions: str
    latin_names: Collection[str]

    @property
    def text(self) -> str:
        return self.result.answer if self.result else self.reason


class VerdictBadge(Badge):
    def __init__(self) -> None:
        super().__init__("Verdict")
        self.verdict: Verdict | None = None

    def show_answer(self, answer: Answer, is_stale: bool) -> None:
        """A method that is waiting for a setting has found no fault with the data."""
        result = answer.result
        self.verdict = result.verdict if result and not result.refused else None
        if is_stale:
            tone, text = "unfinished", "Out of date"
        elif self.verdict:
            tone, text = VERDICT_TONES[self.verdict], VERDICT_LABELS[self.verdict]
        else:
            tone, text = "bad" if answer.is_error else "unfinished", "No answer yet"
        self.show_state(text, tone, tone)


class AnswerLabel(QLabel):
    """Estimates are bold and their intervals muted. The user's own words are escaped."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setAccessibleName("Answer")
        self.setMinimumWidth(1)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.plain = ""

    def show_answer_text(self, text: str, latin_names: Collection[str], is_muted: bool) -> None:
        self.plain, colours = text, theme.current()
        self.setAccessibleDescription(text)
        styles = {"": "", "estimate": "font-weight:600", "interval": f"color:{colours.muted}"}
        parts = (
            (styles[how], split_italics(part, latin_names)) for part, how in mark_estimates(text)
        )
        spans = (f'<span style="{style}">{runs_to_html(runs)}</span>' for style, runs in parts)
        ink = colours.muted if is_muted else colours.text
        self.setText(keep_together(f'<span style="color:{ink}">{"".join(spans)}</span>'))
        self.setVisible(bool(text))


class RunBar(QWidget):
    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()
        self.run = make_button("Run", partial(command, "run"), "F5", icon="run", primary=True)
        self.cancel = make_tool_button("Cancel", partial(command, "cancel"))
        self.progress = ProgressBar()
        self.setLayout(make_hbox(self.progress, self.cancel, self.run))
        self.hide()

    def show_run(self, can_run: bool, fraction: float | None) -> None:
        """`fraction` is None while nothing is running."""
        self.setVisible(can_run or fraction is not None)
        self.run.setVisible(fraction is None)
        self.cancel.setVisible(fraction is not None)
        self.progress.show_fraction(fraction)


@report_exceptions
class AnswerCard(QFrame):
    remedy_chosen = Signal(object)
    next_chosen = Signal(object)

    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.badge, self.run_bar = VerdictBadge(), RunBar(command)
        self.refresh = make_tool_button("Refresh", partial(command, "refresh"))
        self.stale = Notice("query", self.refresh)
        self.lead, self.rest, self.notes = AnswerLabel(), AnswerLabel(), NoteList()
        self.notes.remedy_chosen.connect(self.remedy_chosen)
        self.offers = ButtonRow(self.remedy_chosen.emit)
        self.next = ButtonRow(self.next_chosen.emit, "Next:")
        self._copy = make_tool_button(
            "Copy answer",
            partial(command, "copy_answer"),
            "With its caveats",
            icon="copy",
            look="flat",
        )
        top = make_hbox(self.badge, STRETCH, self.run_bar, self._copy)
        parts = top, self.stale, self.lead, self.rest, self.offers, self.next, self.notes
        self.setLayout(make_vbox(*parts, margin=(12, 8, 12, 4), gap=5))

    @property
    def text(self) -> str:
        return f"{self.lead.plain} {self.rest.plain}".strip()

    def show_answer(self, answer: Answer, is_stale: bool) -> None:
        result = answer.result
        lead, rest = split_lead(answer.text)
        is_waiting = not result and not answer.is_error
        self.badge.show_answer(answer, is_stale)
        for label, text in ((self.lead, lead), (self.rest, rest)):
            label.show_answer_text(text, answer.latin_names, is_stale or is_waiting)
        self._copy.setVisible(result is not None)
        caveats, others = (result.caveats, result.minor_notes) if result else ([], [])
        self.notes.show_notes(caveats, others, answer.assumptions)
        offers = _list_offers(result) if result else []
        self.offers.show_buttons(
            {offer.label: None if offer == Offer(offer.label) else offer for offer in offers}
        )
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        # About half an em to a letter.
        lines = len(self.lead.plain) * theme.TEXT_SIZES["headline"] / 2 / max(self.width() - 24, 1)
        self.lead.setFont(theme.font("headline" if lines <= _MOST_HEADLINE_LINES else "heading"))
        is_wide = self.width() > 520
        show_words(self._copy, is_wide)


def _list_offers(result: Result) -> Sequence[Remedy]:
    """What mends a blocking note, and what changes this analysis. Other methods are under Next."""
    remedies = [note.remedy for note in result.notes if note.level == "blocking" and note.remedy]
    return [*remedies, *(offer for offer in result.offers if not offer.method)]


class AnswerStrip(QFrame):
    """The answer so far, under the sheet."""

    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.badge, self.run_bar, self.lead = VerdictBadge(), RunBar(command), AnswerLabel()
        see = make_tool_button("See results", partial(command, "view_results"), icon="next")
        parts = self.badge, self.lead, self.run_bar, see
        self.setLayout(make_hbox(*parts, margin=(8, 5, 8, 5), grow=self.lead))

    def show_answer(self, answer: Answer, is_stale: bool) -> None:
        self.badge.show_answer(answer, is_stale)
        is_muted = is_stale or not (answer.result or answer.is_error)
        # What is wrong is told in full; an answer's further sentences are among the results.
        is_answered = answer.result and answer.result.verdict != "unsupported"
        text = split_lead(answer.text)[0] if is_answered else answer.text
        self.lead.show_answer_text(
            truncate(text, _LONGEST_STRIP) or " ", answer.latin_names, is_muted
        )
