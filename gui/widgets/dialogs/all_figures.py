"""The dialog that chooses one style for exporting all figures."""

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QWidget

from crabwise.core.analysis.figure_style import PRESETS
from crabwise.gui.widgets.controls import make_dialog_buttons, make_label
from crabwise.gui.widgets.dialogs.figure_export import FORMATS
from crabwise.gui.widgets.layouts import make_vbox
from crabwise.gui.widgets.pickers import Picker


class AllFiguresDialog(QDialog):
    def __init__(self, parent: QWidget, file_format: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export all figures")
        self.scope = Picker("Of").set_options({False: "This analysis", True: "The whole project"})
        self.preset = Picker("Size", min_chars=28).set_options(
            {n: n for n in PRESETS}, "Report page (160 mm)"
        )
        self.formats = Picker("Format").set_options(FORMATS, file_format)
        self.dpi = Picker("Resolution").set_options({n: f"{n} dpi" for n in (150, 300, 600)}, 300)
        self.greyscale = QCheckBox("&Greyscale")
        form = QFormLayout()
        for picker in (self.scope, self.preset, self.formats, self.dpi):
            form.addRow(picker.accessibleName(), picker)
        form.addRow("", self.greyscale)
        explanation = (
            "They go in a new folder, with their captions. Each keeps the labels and ranges that "
            "you gave it."
        )
        buttons = make_dialog_buttons(self, "Choose where…")[0]
        self.setLayout(
            make_vbox(form, make_label(explanation, wrap=True, muted=True), buttons, margin=12)
        )
