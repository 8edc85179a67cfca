"""The import dialog's questions about a file, and its notes on how the file was read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QWidget

from crabwise.gui.widgets.controls import Notice, escape_mnemonics, make_button
from crabwise.gui.widgets.layouts import make_vbox, wrap_layout
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions

# With more answers than this, or more letters in them, they go in a list.
_MAX_BUTTONS, _MAX_BUTTON_CHARS = 3, 56
_MAX_HEIGHT = 235


@dataclass(frozen=True)
class QuestionPrompt:
    text: str
    answers: Mapping[str, Callable[[], object]]
    # The file cannot be imported until it is answered.
    is_required: bool


@report_exceptions
class QuestionList(QScrollArea):
    """Grows with its content, up to a height that leaves room for the preview."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Questions and notes")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.notices: list[Notice] = []
        self.show_questions((), ())

    @property
    def text(self) -> str:
        return "\n".join(notice.text for notice in self.notices)

    def show_questions(self, questions: Sequence[QuestionPrompt], notes: Sequence[str]) -> None:
        self.notices = [
            Notice("bad" if question.is_required else "query", *_make_answer_widgets(question))
            for question in questions
        ]
        self.notes = Notice("info")
        # The button that was pressed may still be handling its click.
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(wrap_layout(layout := make_vbox(*self.notices, self.notes)))
        layout.setSpacing(3)
        for notice, question in zip(self.notices, questions, strict=True):
            notice.show_message(question.text)
        self.notes.show_message("\n".join(notes))
        self.setVisible(bool(questions or notes))
        self.updateGeometry()

    def focus_first(self) -> bool:
        """Put the focus on the first answer, if there is one."""
        answers = (child for notice in self.notices for child in notice.findChildren(QWidget))
        first = next((a for a in answers if a.focusPolicy() & Qt.FocusPolicy.TabFocus), None)
        if first:
            first.setFocus()
        return first is not None

    def sizeHint(self) -> QSize:
        content = self.widget()
        height = content.heightForWidth(self.width()) if content else 0
        return QSize(100, min(max(height, 0), _MAX_HEIGHT))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.updateGeometry()


def _make_answer_widgets(question: QuestionPrompt) -> list[QWidget]:
    answers = question.answers
    if len(answers) <= _MAX_BUTTONS and sum(map(len, answers)) <= _MAX_BUTTON_CHARS:
        return [make_button(escape_mnemonics(text), callback) for text, callback in answers.items()]
    picker = Picker(question.text, lambda text: text and answers[text](), 22)
    return [picker.set_options({"": "Choose…"} | {text: text for text in answers})]
