"""A result's verdict and notes: the caveats in full, and the rest folded away."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from crabwise.core.analysis.notes import VERDICT_LABELS, Note, NoteLevel, Verdict
from crabwise.core.common.text import count_of
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    STRETCH,
    Notice,
    escape_mnemonics,
    format_tooltip,
    make_bold,
    make_button,
    make_hbox,
    make_tool_button,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.qt_errors import report_exceptions

_VERDICT_TONES: dict[Verdict, str] = {"ok": "good", "caution": "query", "unsupported": "bad"}
# So that the grades differ by more than their colours.
_VERDICT_SIGNS: dict[Verdict, str] = {"ok": "✓", "caution": "!", "unsupported": "✕"}
_NOTE_TONES: dict[NoteLevel, str] = {"caution": "query", "data": "info", "info": "unfinished"}


@report_exceptions
class VerdictBadge(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Verdict")
        self.setFont(make_bold(self.font()))
        self.setContentsMargins(8, 3, 8, 3)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.verdict: Verdict = "ok"
        self._tone = "good"

    def show_verdict(self, verdict: Verdict, is_waiting: bool) -> None:
        """A method that is waiting for a setting has found no fault with the data."""
        self.verdict, self._tone = verdict, "info" if is_waiting else _VERDICT_TONES[verdict]
        graded = f"{_VERDICT_SIGNS[verdict]}  {VERDICT_LABELS[verdict]}"
        self.setText("No answer yet" if is_waiting else graded)

    def paintEvent(self, event: QPaintEvent) -> None:
        strong, tint = map(QColor, theme.current().tones[self._tone])
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint)
            painter.drawRoundedRect(self.rect(), 4, 4)
            painter.setPen(strong)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.text())


class _NoteRow(Notice):
    def __init__(self, on_remedy: Callable[[], object]) -> None:
        self.button = make_button("", on_remedy)
        super().__init__("query", self.button)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def show_note(self, note: Note) -> None:
        self.tone = _NOTE_TONES[note.level]
        self.button.setText(escape_mnemonics(note.remedy.label) if note.remedy else "")
        self.button.setVisible(note.remedy is not None)
        self.setToolTip(format_tooltip(*note.details[:25]))
        self.show_message(note.text)
        self.update()


class NoteList(QWidget):
    """Blocking notes are not listed, since they stand in the answer's place."""

    remedy_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._notes: tuple[Sequence[Note], Sequence[Note]] = (), ()
        self.fold_button = make_tool_button("", self._toggle)
        self.fold_button.setCheckable(True)
        self.fold_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold_button.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self._fold_bar = wrap_layout(make_hbox(self.fold_button, STRETCH))
        self._caveats, self._others = make_vbox(), make_vbox()
        self._rows: dict[QVBoxLayout, list[_NoteRow]] = {self._caveats: [], self._others: []}
        self._shown: dict[QVBoxLayout, Sequence[Note]] = {}
        self._others.setSpacing(3)
        self.setLayout(make_vbox(self._caveats, self._fold_bar, self._others))

    @property
    def texts(self) -> list[str]:
        return [note.text for part in self._notes for note in part]

    def show_notes(self, caveats: Sequence[Note], others: Sequence[Note]) -> None:
        self._notes = caveats, others
        is_open = self.fold_button.isChecked()
        self._fill(self._caveats, caveats)
        self._fill(self._others, others if is_open else [])
        count, on_data = count_of(len(others), "note"), sum(n.level == "data" for n in others)
        if on_data == len(others):
            self.fold_button.setText(f"{count} on the data")
        else:
            self.fold_button.setText(f"{count}, {on_data} on the data" if on_data else count)
        self.fold_button.setArrowType(
            Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow
        )
        self._fold_bar.setVisible(bool(others))
        self.setVisible(bool(caveats or others))

    def _toggle(self) -> None:
        self.show_notes(*self._notes)

    def _fill(self, layout: QVBoxLayout, notes: Sequence[Note]) -> None:
        """Rows are kept for reuse, since a result arrives with every key that is typed."""
        rows, self._shown[layout] = self._rows[layout], notes
        while len(rows) < len(notes):
            rows.append(_NoteRow(partial(self._choose, layout, len(rows))))
            layout.addWidget(rows[-1])
        for row, note in zip(rows, notes, strict=False):
            row.show_note(note)
        for row in rows[len(notes) :]:
            row.hide()

    def _choose(self, layout: QVBoxLayout, at: int) -> None:
        self.remedy_chosen.emit(self._shown[layout][at].remedy)
