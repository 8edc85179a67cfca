"""The one style in which to export every figure."""

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QWidget

from crabwise.core.analysis.figure_edits import PRESETS
from crabwise.gui.widgets.controls import Picker, column, dialog_buttons, label
from crabwise.gui.widgets.dialogs.figure_export import FORMATS


class AllFiguresDialog(QDialog):
    def __init__(self, parent: QWidget, file_format: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export all figures")
        self.scope = Picker("Of").offer({False: "This analysis", True: "The whole project"})
        self.preset = Picker("Size", letters=28).offer(
            {n: n for n in PRESETS}, "Report page (160 mm)"
        )
        self.formats = Picker("Format").offer(FORMATS, file_format)
        self.dpi = Picker("Resolution").offer({n: f"{n} dpi" for n in (150, 300, 600)}, 300)
        self.greyscale = QCheckBox("&Greyscale")
        form = QFormLayout()
        for picker in (self.scope, self.preset, self.formats, self.dpi):
            form.addRow(picker.accessibleName(), picker)
        form.addRow("", self.greyscale)
        about = (
            "They go in a new folder, with their captions. Each keeps the labels and ranges that "
            "you gave it."
        )
        buttons = dialog_buttons(self, "Choose where…")[0]
        self.setLayout(column(form, label(about, wrap=True, muted=True), buttons, margin=12))
