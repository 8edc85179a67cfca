"""The dialog for the font, sizes and palette that all of a project's figures share."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from crabwise.core.analysis.figure_style import PRESETS, HouseStyle
from crabwise.core.analysis.rendering import PALETTES
from crabwise.gui.widgets.controls import make_button, make_dialog_buttons, make_label
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.text_boxes import make_form

_FONT_SIZES = (6, 7, 8, 9, 10, 11, 12, 14, 16)
_MARK_SCALES = {0.6: "Very fine", 0.8: "Fine", 1: "Usual", 1.25: "Bold", 1.6: "Very bold"}
_WIDTHS: dict[float, str] = {width: name for name, (width, _) in PRESETS.items()}


class HouseStyleDialog(QDialog):
    def __init__(
        self, parent: QWidget, style: HouseStyle, kept: HouseStyle, fonts: Sequence[str]
    ) -> None:
        """`kept` is the one that new projects start with."""
        super().__init__(parent)
        self.setWindowTitle("House style")
        self._fonts = fonts
        self.family, self.font_pt = Picker("Font", min_chars=28), Picker("Font size")
        self.colours, self.marks = Picker("Palette"), Picker("Lines and markers")
        self.width_mm = Picker("Width")
        self.keep = QCheckBox("&Keep it for new projects")
        pickers = self.family, self.font_pt, self.colours, self.marks, self.width_mm
        form = make_form(*((picker.accessibleName(), picker) for picker in pickers))
        explanation = (
            "It serves every figure of this project, and the report takes its font. A figure that "
            "you have given a size or colours of its own keeps them."
        )
        use_kept = make_button("Use the kept style", partial(self._show_style, kept))
        buttons = make_hbox(use_kept, STRETCH, make_dialog_buttons(self, "Apply")[0])
        note = make_label(explanation, wrap=True, muted=True)
        self.setLayout(make_vbox(form, self.keep, note, buttons, margin=12))
        use_kept.setVisible(kept not in (style, HouseStyle()))
        self._show_style(style)

    def _show_style(self, style: HouseStyle) -> None:
        """A value from another computer is offered too, so that it is not changed unasked."""
        fonts = {style.font: f"{style.font} (not on this computer)"} | {f: f for f in self._fonts}
        self.family.set_options({"": ""} | fonts | {"": "Arial, or one like it"}, style.font)
        sizes = sorted({*_FONT_SIZES, *filter(None, [style.font_pt])})
        automatic = {None: "To suit each figure"}
        self.font_pt.set_options(automatic | {pt: f"{pt:g} pt" for pt in sizes}, style.font_pt)
        self.colours.set_options(PALETTES, style.palette)
        scale = style.mark_scale
        self.marks.set_options(
            _MARK_SCALES | {scale: _MARK_SCALES.get(scale, f"× {scale:g}")}, scale
        )
        widths = sorted({*_WIDTHS, *filter(None, [style.width_mm])})
        named = {mm: _WIDTHS.get(mm, f"{mm:g} mm") for mm in widths}
        self.width_mm.set_options(automatic | named, style.width_mm)

    @property
    def chosen(self) -> HouseStyle:
        return HouseStyle(
            self.family.key, self.font_pt.key, self.width_mm.key, self.colours.key, self.marks.key
        )
