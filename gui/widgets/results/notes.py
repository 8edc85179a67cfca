"""A result's notes: the caveats in full, and the rest folded away."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from crabwise.core.analysis.notes import Note, NoteLevel
from crabwise.core.analysis.remedies import Remedy
from crabwise.core.common.text import count_of
from crabwise.gui.widgets.controls import (
    FoldButton,
    Notice,
    escape_mnemonics,
    format_tooltip,
    make_label,
    make_tool_button,
    show_text,
)
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox

_NOTE_TONES: dict[NoteLevel, str] = {"caution": "query", "data": "info", "info": "unfinished"}


class _NoteRow(Notice):
    def __init__(self, on_remedy: Callable[[Remedy | None], object]) -> None:
        self._remedy: Remedy | None = None
        self.button = make_tool_button("", lambda: on_remedy(self._remedy), icon="next", wraps=True)
        super().__init__("query", self.button)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def show_note(self, note: Note, remedy: Remedy | None) -> None:
        self.tone, self._remedy = _NOTE_TONES[note.level], remedy
        self.button.setText(escape_mnemonics(remedy.label) if remedy else "")
        self.button.setVisible(remedy is not None)
        self.setToolTip(format_tooltip(*note.details[:25]))
        self.show_message(note.text)
        self.update()


class _NoteRows(QWidget):
    """Rows are kept for reuse, since a result arrives with every key that is typed."""

    def __init__(self, on_remedy: Callable[[Remedy | None], object]) -> None:
        super().__init__()
        self._rows, self._on_remedy, self._layout = list[_NoteRow](), on_remedy, make_vbox(gap=4)
        self.setLayout(self._layout)

    def show_notes(self, notes: Sequence[Note]) -> None:
        while len(self._rows) < len(notes):
            self._rows.append(_NoteRow(self._on_remedy))
            self._layout.addWidget(self._rows[-1])
        for at, (row, note) in enumerate(zip(self._rows, notes, strict=False)):
            # Neighbours with one remedy share its button.
            is_repeated = any(after.remedy == note.remedy for after in notes[at + 1 : at + 2])
            row.show_note(note, None if is_repeated else note.remedy)
        for row in self._rows[len(notes) :]:
            row.hide()
        self.setVisible(bool(notes))


class NoteList(QWidget):
    """Blocking notes are not listed, since they stand in the answer's place."""

    remedy_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Sequence[Note], Sequence[Note], str] = (), (), ""
        self.fold_button = FoldButton()
        self.fold_button.turned.connect(lambda: self.show_notes(*self._shown))
        self._caveats, self._others = (_NoteRows(self.remedy_chosen.emit) for _ in range(2))
        self.assumptions = make_label(wrap=True, muted=True)
        fold = make_hbox(self.fold_button, STRETCH)
        self.setLayout(make_vbox(self._caveats, fold, self._others, self.assumptions, gap=2))

    @property
    def texts(self) -> list[str]:
        return [note.text for part in self._shown[:2] for note in part]

    def show_notes(self, caveats: Sequence[Note], others: Sequence[Note], assumptions: str) -> None:
        self._shown, is_open = (caveats, others, assumptions), self.fold_button.is_open
        self._caveats.show_notes(caveats)
        self._others.show_notes(others if is_open else [])
        show_text(self.assumptions, f"Assumes: {assumptions}" if is_open else "")
        count, on_data = count_of(len(others), "note"), sum(n.level == "data" for n in others)
        if not others:
            text = "What it assumes"
        elif not on_data:
            text = f"{count}, and what it assumes"
        elif on_data == len(others):
            text = f"{count} on the data, and what it assumes"
        else:
            text = f"{count}, {on_data} on the data, and what it assumes"
        self.fold_button.setText(text)
