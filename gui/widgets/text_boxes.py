"""Boxes of plain text that report each change by the user, and none by the program."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLayout, QLineEdit, QPlainTextEdit, QWidget

from crabwise.gui.widgets.controls import make_label


class LineBox(QLineEdit):
    def __init__(self, name: str, on_edit: Callable[[str], object], hint: str = "") -> None:
        # Qt would silently cut what is pasted at 32,767 characters.
        super().__init__(placeholderText=hint, maxLength=2**31 - 1)
        self.setAccessibleName(name)
        self.setMinimumWidth(40)
        self.textEdited.connect(on_edit)

    def show_text(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)


class ParagraphBox(QPlainTextEdit):
    def __init__(
        self, name: str, on_edit: Callable[[str], object], hint: str = "", lines: int | None = 5
    ) -> None:
        """With `lines` None, it fills its room."""
        super().__init__(placeholderText=hint, tabChangesFocus=True)
        self.setAccessibleName(name)
        if lines:
            self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)
        self.textChanged.connect(lambda: on_edit(self.text()))

    def text(self) -> str:
        """`toPlainText` would turn a space that must not break into an ordinary one."""
        return self.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")

    def show_text(self, text: str) -> None:
        if text != self.text():
            self.blockSignals(True)
            self.setPlainText(text)
            self.blockSignals(False)


def make_form(*rows: tuple[str, QWidget | QLayout], stacked: bool = False) -> QFormLayout:
    """Labels beside their fields or, if `stacked`, above them. A blank label takes no room."""
    form = QFormLayout(verticalSpacing=4 if stacked else 6, horizontalSpacing=8)
    form.setContentsMargins(0, 0, 0, 0)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    if stacked:
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
    for text, field in rows:
        if text:
            form.addRow(make_label(text), field)
        else:
            form.addRow(field)
    return form
