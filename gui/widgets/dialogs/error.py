"""What the user sees after an unexpected error."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QWidget

from crabwise.gui.widgets.controls import make_button, make_label
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget, details: str, log: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Crabwise")
        advice = (
            "This is a fault in the program, not in your data. Everything that you have entered is "
            "still there, and you can save it and carry on.\n\n"
            f"If you report the fault, please send the details. They are also in {log}."
        )
        self.copy_button = make_button(
            "Copy details", lambda: QGuiApplication.clipboard().setText(details)
        )
        self.continue_button = make_button("Carry on", self.accept)
        self.continue_button.setDefault(True)
        heading = make_label("Crabwise could not finish that.", bold=True)
        self.setLayout(
            make_vbox(
                heading,
                make_label(advice, wrap=True),
                make_hbox(self.copy_button, STRETCH, self.continue_button),
                margin=16,
            )
        )
        self.setMinimumWidth(440)
        self.continue_button.setFocus()
