"""Leading the user from how a study was done to its method."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QWidget

from crabwise.core.analysis.guide import GuideQuestion
from crabwise.gui.widgets.controls import STRETCH, button, column, label, row, wrap_layout


class GuideDialog(QDialog):
    chosen = Signal(str)

    def __init__(
        self, parent: QWidget, guide: GuideQuestion, title_of: Callable[[str], str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which method do I need?")
        self._path, self._title_of = [guide], title_of
        self.question, self._answers = label(bold=True, wrap=True), QWidget()
        self._back = button("Back", self._go_back)
        buttons = row(self._back, STRETCH, button("Cancel", self.reject))
        self._layout = column(self.question, self._answers, STRETCH, buttons, margin=16)
        self.setLayout(self._layout)
        self.setMinimumSize(540, 310)
        self._ask()

    def _ask(self) -> None:
        fork, buttons = self._path[-1], []
        for answer, outcome in fork.answers.items():
            text = f"{answer}  →  {self._title_of(outcome)}" if isinstance(outcome, str) else answer
            buttons.append(choice := button(text, partial(self._answer, outcome)))
            choice.setStyleSheet("text-align: left; padding: 8px 12px;")
            choice.setAutoDefault(True)
        old, self._answers = self._answers, wrap_layout(column(*buttons))
        self._layout.replaceWidget(old, self._answers)
        self._answers.show()
        old.hide()
        old.deleteLater()
        self.question.setText(fork.question)
        self._back.setEnabled(len(self._path) > 1)
        buttons[0].setFocus()

    def _answer(self, outcome: GuideQuestion | str) -> None:
        if isinstance(outcome, str):
            self.accept()
            self.chosen.emit(outcome)
        else:
            self._path.append(outcome)
            self._ask()

    def _go_back(self) -> None:
        self._path.pop()
        self._ask()
