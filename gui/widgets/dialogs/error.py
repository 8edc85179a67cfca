"""What the user sees after an unexpected error."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QWidget

from crabwise.gui.widgets.controls import STRETCH, button, column, label, row


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget, details: str, log: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Crabwise")
        advice = (
            "This is a fault in the program, not in your data. Everything that you have entered is "
            "still there, and you can save it and carry on.\n\n"
            f"If you report the fault, please send the details. They are also in {log}."
        )
        self.copy = button("Copy details", lambda: QGuiApplication.clipboard().setText(details))
        self.carry_on = button("Carry on", self.accept)
        self.carry_on.setDefault(True)
        heading = label("Crabwise could not finish that.", bold=True)
        self.setLayout(
            column(
                heading, label(advice, wrap=True), row(self.copy, STRETCH, self.carry_on), margin=16
            )
        )
        self.setMinimumWidth(440)
        self.carry_on.setFocus()
