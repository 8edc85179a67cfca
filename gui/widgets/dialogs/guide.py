"""The dialog that finds a method by asking how the study was done."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QWidget

from crabwise.core.analysis.guide import GuideQuestion
from crabwise.gui.widgets.controls import make_button, make_label
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout


class GuideDialog(QDialog):
    chosen = Signal(str)

    def __init__(
        self, parent: QWidget, guide: GuideQuestion, get_title: Callable[[str], str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which method do I need?")
        self._path, self._get_title = [guide], get_title
        self.question, self._answers = make_label(bold=True, wrap=True), QWidget()
        self._back = make_button("Back", self._go_back)
        buttons = make_hbox(self._back, STRETCH, make_button("Cancel", self.reject))
        self._layout = make_vbox(self.question, self._answers, STRETCH, buttons, margin=16)
        self.setLayout(self._layout)
        self.setMinimumSize(540, 310)
        self._show_question()

    def _show_question(self) -> None:
        node, buttons = self._path[-1], []
        for answer, outcome in node.answers.items():
            text = (
                f"{answer}  →  {self._get_title(outcome)}" if isinstance(outcome, str) else answer
            )
            buttons.append(choice := make_button(text, partial(self._on_answer, outcome)))
            choice.setStyleSheet("text-align: left; padding: 8px 12px;")
            choice.setAutoDefault(True)
        old, self._answers = self._answers, wrap_layout(make_vbox(*buttons))
        self._layout.replaceWidget(old, self._answers)
        self._answers.show()
        old.hide()
        old.deleteLater()
        self.question.setText(node.question)
        self._back.setEnabled(len(self._path) > 1)
        self.resize(self.size().expandedTo(self._layout.totalSizeHint()))
        buttons[0].setFocus()

    def _on_answer(self, outcome: GuideQuestion | str) -> None:
        if isinstance(outcome, str):
            self.accept()
            self.chosen.emit(outcome)
        else:
            self._path.append(outcome)
            self._show_question()

    def _go_back(self) -> None:
        self._path.pop()
        self._show_question()
