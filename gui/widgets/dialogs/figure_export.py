"""The dialog for exporting a figure, with a preview drawn exactly as the file will be."""

from functools import partial

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from crabwise.core.analysis.figure_style import LIMITS, PRESETS, Style
from crabwise.gui.widgets.controls import Notice, make_button, make_label
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.style.axes import AxesSection

FORMATS = {
    "png": "PNG, for Word",
    "tiff": "TIFF, for journals",
    "svg": "SVG, editable",
    "pdf": "PDF, editable",
}
_SIZES = {
    "width_mm": ("&Width", " mm", 1),
    "height_mm": ("&Height", " mm", 1),
    "dpi": ("&Resolution", " dpi", 0),
    "font_pt": ("F&ont size", " pt", 1),
}


@report_exceptions
class FigureExportDialog(QDialog):
    # Carries the name of a button: save, copy, numbers or reset.
    command_requested = Signal(str)
    style_changed = Signal(object)
    preset_chosen = Signal(str)
    resized = Signal()

    def __init__(self, parent: QWidget, decimal: str, file_format: str, has_labels: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export figure")
        self.presets = Picker("Size", self.preset_chosen.emit, 24)
        self.formats = Picker("Format").set_options(FORMATS, file_format)
        self.greyscale = QCheckBox("&Greyscale")
        self.greyscale.clicked.connect(self._emit_style)
        self.labels, labels_heading = AxesSection(), make_label("Labels", bold=True)
        form = QFormLayout()
        form.addRow("&Size", self.presets)
        self.sizes: dict[str, QDoubleSpinBox] = {}
        for name, (text, suffix, decimals) in _SIZES.items():
            box = self.sizes[name] = QDoubleSpinBox(suffix=suffix, decimals=decimals)
            box.setKeyboardTracking(False)
            box.setLocale(QLocale(QLocale.Language.German) if decimal == "," else QLocale.c())
            box.setRange(*LIMITS[name])
            box.setSingleStep(50 if name == "dpi" else 1)
            box.valueChanged.connect(self._emit_style)
            form.addRow(text, box)
        form.addRow("&Format", self.formats)
        form.addRow("", self.greyscale)

        self.preview = QLabel("Drawing…", alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setAccessibleName("Preview")
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.size_note, self.error_notice = make_label(muted=True), Notice("bad")
        self.size_note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons = {
            name: make_button(text, partial(self.command_requested.emit, name))
            for name, text in (
                ("reset", "Reset labels"),
                ("numbers", "Save numbers…"),
                ("copy", "&Copy"),
                ("save", "&Export…"),
            )
        }
        self.buttons["numbers"].setToolTip("The plotted numbers, as CSV")
        controls = QScrollArea(widgetResizable=True)
        controls.setFrameShape(QFrame.Shape.NoFrame)
        controls.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        fields = wrap_layout(
            make_vbox(
                make_label("Page", bold=True),
                form,
                labels_heading,
                self.labels,
                STRETCH,
            )
        )
        controls.setWidget(fields)
        controls.setFixedWidth(max(fields.minimumSizeHint().width(), 300) + 40)
        preview_layout = make_vbox(self.preview, self.size_note, self.error_notice)
        preview_layout.setStretch(0, 1)
        reset, *exports = self.buttons.values()
        self.status_label = make_label(muted=True)
        buttons = make_hbox(
            reset, STRETCH, self.status_label, *exports, make_button("Close", self.reject)
        )
        self.setLayout(make_vbox(make_hbox(controls, preview_layout), buttons, margin=12))
        self.labels.refused.connect(self.error_notice.show_message)
        for widget in () if has_labels else (labels_heading, self.labels, reset):
            widget.hide()
        self.resize(min(1040, parent.width() - 30), min(600, parent.height() - 30))

    def show_style(self, style: Style) -> None:
        for name, box in self.sizes.items():
            if box.value() != getattr(style, name):
                box.blockSignals(True)
                box.setValue(getattr(style, name))
                box.blockSignals(False)
        self.greyscale.setChecked(style.greyscale)
        preset = next(
            (n for n, sizes in PRESETS.items() if sizes == (style.width_mm, style.font_pt)), ""
        )
        self.presets.set_options(
            {name: name for name in PRESETS} | ({} if preset else {"": "Custom"}), preset
        )
        width, height = style.pixels
        self.size_note.setText(
            f"{style.width_mm:g} × {style.height_mm:g} mm; {width} × {height} pixels as PNG or TIFF"
        )

    def _emit_style(self) -> None:
        width, height, dpi, font = (box.value() for box in self.sizes.values())
        self.style_changed.emit(Style(width, height, round(dpi), font, self.greyscale.isChecked()))

    def commit(self) -> None:
        for box in self.sizes.values():
            box.interpretText()

    def preview_pixels(self) -> tuple[int, int]:
        scale = self.devicePixelRatioF()
        return int((self.preview.width() - 8) * scale), int((self.preview.height() - 8) * scale)

    def show_preview(self, png: bytes) -> None:
        picture = QPixmap()
        picture.loadFromData(png)
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(picture)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resized.emit()
