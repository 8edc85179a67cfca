"""Exporting the figure on screen: its dialog, its file and the clipboard."""

from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtGui import QGuiApplication, QImage

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_edits import FigureEdits, PanelEdits
from crabwise.core.analysis.figure_style import PRESETS, Style, default_style
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import file_stem
from crabwise.core.export.figure_numbers import figure_to_csv
from crabwise.core.project.edits import update_analysis
from crabwise.core.project.history import Place
from crabwise.core.sheets.form_input import parse_limit, validate_range
from crabwise.core.storage.atomic import write_file
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.figures import FiguresController
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog


def _render(figure: Figure, style: Style, file_format: str) -> bytes:
    # matplotlib takes most of a second to load, which the worker can spend unnoticed.
    from crabwise.core.export.figures import render

    return render(figure, style, file_format)


def _preview(figure: Figure, style: Style, pixels: tuple[int, int]) -> bytes:
    from crabwise.core.export.figures import render_preview

    return render_preview(figure, style, pixels)


class FigureExport:
    def __init__(self, context: Context, figures: FiguresController) -> None:
        self._context, self._figures, self._document = context, figures, context.document
        self.dialog: FigureExportDialog | None = None
        self._waiting: Callable[[], object] | None = None
        # The figure that is being exported: its name, its analysis, and as its method drew it.
        self._name = self._analysis_id = ""
        self._drawn: Figure | None = None
        figures.shown.connect(self._figure_shown)
        figures.export_requested.connect(
            lambda name: context.attempt(lambda: self._when_drawn(self._open, name))
        )
        context.bind(
            {
                "export_figure": lambda: self._when_drawn(self._open),
                "copy_figure": lambda: self._when_drawn(self._copy),
            }
        )

    def _when_drawn(self, then: Callable[[], object], name: str = "") -> None:
        """By default the main figure. One that is out of date is waited for or refused."""
        analysis = self._document.analysis

        def wait(result: Result) -> None:
            if analysis.id == self._document.shown:
                self._name, self._analysis_id = name or self._figures.main, analysis.id
                if self._name not in result.figures:
                    raise InputError("There is no figure to export.")
                self._waiting = then
                self._figure_shown()

        self._context.with_result(analysis, wait, "There is no figure to export.")

    def _figure_shown(self) -> None:
        if self._analysis_id != self._document.shown:
            self._waiting = self._drawn = None
        if self._waiting and self._figures.is_current(self._name):
            then, self._waiting, self._drawn = self._waiting, None, self._figures.find(self._name)
            then()
        elif self.dialog:
            self._show()

    @property
    def _edits(self) -> FigureEdits:
        return self._figures.edits(self._name)

    @property
    def _figure(self) -> Figure:
        assert self._drawn
        return apply_figure_edits(self._drawn, self._edits)

    @property
    def _style(self) -> Style:
        return self._edits.style or default_style(self._figure)

    def _open(self) -> None:
        context = self._context
        dialog = self.dialog = FigureExportDialog(
            context.window,
            self._document.locale.decimal,
            context.preferences.get("figure format", "png"),
        )
        commands = {
            "save": self._save,
            "copy": self._copy,
            "numbers": self._save_numbers,
            "reset": self._reset,
        }
        dialog.command_requested.connect(lambda _name: dialog.commit())
        dialog.command_requested.connect(lambda name: commands[name]())
        dialog.style_changed.connect(lambda style: self._edit(replace(self._edits, style=style)))
        dialog.preset_chosen.connect(self._use_preset)
        dialog.labels.typed.connect(self._on_field_edited)
        dialog.resized.connect(self._show)
        dialog.finished.connect(self._closed)
        self._show()
        open_dialog(dialog)

    def _closed(self) -> None:
        self.dialog = None
        self._context.worker.cancel("preview")

    def _show(self, refill: bool = False) -> None:
        dialog, drawn = self.dialog, self._drawn
        if dialog and drawn:
            figure, style, pixels = self._figure, self._style, dialog.preview_pixels()
            dialog.show_style(style)
            dialog.labels.show_figure(drawn, self._edits, self._document.locale.decimal, refill)
            if dialog.isVisible() or dialog.preview.width() > 100:
                self._context.worker.submit(
                    "preview",
                    lambda: _preview(figure, style, pixels),
                    dialog.show_preview,
                    self._refuse,
                )

    def _refuse(self, error: InputError) -> None:
        if self.dialog:
            self.dialog.error_notice.show_message(str(error))
        else:
            self._context.refuse(error)

    def _edit(self, edits: FigureEdits) -> None:
        """All that is changed while the dialog is open is one step to undo."""
        analysis, name = self._document.analysis, self._name
        if self.dialog:
            self.dialog.error_notice.show_message("")
        if edits != self._edits:
            edit = update_analysis(analysis, figures={**analysis.figures, name: edits})
            self._document.do("figure edits", edit, Place(figure=name), self.dialog)

    def _use_preset(self, name: str) -> None:
        if name:
            style = replace(
                default_style(self._figure, *PRESETS[name]),
                dpi=self._style.dpi,
                greyscale=self._style.greyscale,
            )
            self._edit(replace(self._edits, style=style))

    def _reset(self) -> None:
        self._edit(FigureEdits(style=self._edits.style))
        self._show(refill=True)

    def _on_field_edited(self, panel_name: str, box: str, text: str) -> None:
        edits = self._edits
        if not panel_name:
            self._edit(replace(edits, title=text))
            return
        panel = edits.panels.get(panel_name, PanelEdits())
        try:
            panel = (
                replace(panel, title=text)
                if box == "panel_title"
                else self._with_axis(panel_name, panel, box, text)
            )
        except InputError as error:
            self._refuse(error)
        else:
            self._edit(replace(edits, panels={**edits.panels, panel_name: panel}))

    def _with_axis(self, panel_name: str, panel: PanelEdits, box: str, text: str) -> PanelEdits:
        assert self.dialog
        along, part = box.split("_")
        axis = getattr(panel, along)
        if part == "label":
            return replace(panel, **{along: replace(axis, label=text)})
        scale = getattr(next(p for p in self._figure.panels if p.name == panel_name), along).scale
        boxes, locale = self.dialog.labels.boxes, self._document.locale
        low, high = (
            parse_limit(boxes[f"{along}_{end}"].text(), locale, scale == "date")
            for end in ("low", "high")
        )
        if scale == "log" and any(end is not None and end <= 0 for end in (low, high)):
            raise InputError("A logarithmic axis has no place for zero or less.")
        return replace(panel, **{along: replace(axis, range=validate_range((low, high)))})

    def _ask_where(self, title: str, suffix: str, kind: str) -> Path | None:
        name = f"{file_stem(self._document.analysis.name)}-{self._name}{suffix}"
        kinds = {suffix: kind} | ({".tif": kind} if suffix == ".tiff" else {})
        return self._context.ask_where(title, name, kinds, self.dialog)

    def _save(self) -> None:
        assert self.dialog
        file_format, figure, style = self.dialog.formats.key, self._figure, self._style
        self._context.preferences.set("figure format", file_format)
        if path := self._ask_where("Export figure", f".{file_format}", file_format.upper()):
            self._context.worker.submit(
                object(),
                lambda: _render(figure, style, file_format),
                lambda made: self._write(path, made, self._save),
                self._refuse,
            )

    def _save_numbers(self) -> None:
        figure, decimal = self._figure, self._document.locale.decimal
        if path := self._ask_where("Save the plotted numbers", ".csv", "CSV"):
            self._context.worker.submit(
                object(),
                lambda: figure_to_csv(figure, decimal),
                lambda made: self._write(path, made, self._save_numbers),
            )

    def _write(self, path: Path, content: bytes, again: Callable[[], None]) -> None:
        self._context.write(
            path,
            lambda: write_file(path, content),
            lambda: self._show_status(f"Saved {path.name}."),
            lambda: again() if self.dialog else None,
        )

    def _copy(self) -> None:
        figure, style = self._figure, self._style

        def copy(png: bytes) -> None:
            # The image keeps its resolution, so Word pastes it at its true size.
            QGuiApplication.clipboard().setImage(QImage.fromData(png))
            self._show_status("Copied the figure, ready to paste into your report.")

        self._context.worker.submit(
            "copy figure", lambda: _render(figure, style, "png"), copy, self._refuse
        )

    def _show_status(self, news: str) -> None:
        self._context.window.show_message(news)
        if self.dialog:
            self.dialog.status_label.setText(news)
