"""Exporting a figure or a plate: its dialog, its file and the clipboard."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from msgspec.structs import replace
from PySide6.QtGui import QGuiApplication, QImage

from crabwise.core.analysis.figure import Figure, Plate
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.analysis.figure_style import PRESETS, Style, default_style
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import file_stem
from crabwise.core.export.figure_numbers import figure_to_csv
from crabwise.core.project.edits import PutPlate
from crabwise.core.project.figures import draw_plate, draw_styled, edits_of, house_size
from crabwise.core.project.model import Project
from crabwise.core.project.report import FigureRef
from crabwise.core.storage.atomic import write_file
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.figures import FiguresController
from crabwise.gui.controllers.style_edits import describe_style, save_edits
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs.figure_export import FORMATS, FigureExportDialog

T = TypeVar("T")
# A figure, or a plate's id.
Target = FigureRef | str
_NO_FIGURE = "There is no figure to export."


class _Picture(NamedTuple):
    drawing: Figure | Plate
    style: Style
    # A figure before its edits. A plate has none.
    plain: Figure | None


def _draw(project: Project, target: Target, results: Mapping[str, Result]) -> _Picture:
    house = project.house_style
    if isinstance(target, str):
        plate = draw_plate(project, spec := project.plate(target), results)
        return _Picture(plate, spec.style or house_size(plate, house), None)
    plain, figure = draw_styled(project, target, results[target.analysis])
    own = edits_of(project.analysis(target.analysis), target.figure).style
    return _Picture(figure, own or house_size(figure, house), plain)


def _render(picture: _Picture, file_format: str) -> bytes:
    # matplotlib takes most of a second to load, which the worker can spend unnoticed.
    from crabwise.core.export.figures import render

    return render(picture.drawing, picture.style, file_format)


def _preview(picture: _Picture, pixels: tuple[int, int]) -> tuple[_Picture, bytes]:
    from crabwise.core.export.figures import render_preview

    return picture, render_preview(picture.drawing, picture.style, pixels)


class FigureExport:
    """Each piece of work draws the figure afresh, so that none can miss the latest edit."""

    def __init__(self, context: Context, figures: FiguresController) -> None:
        self._context, self._figures, self._document = context, figures, context.document
        self.dialog: FigureExportDialog | None = None
        self._target: Target = ""
        self._results: Mapping[str, Result] = {}
        # As it was last drawn for the dialog.
        self._picture: _Picture | None = None
        figures.requested.connect(self._on_request)
        context.bind(
            {
                "export_figure": lambda: self._with_figure(self._open),
                "copy_figure": lambda: self._with_figure(self._copy),
            }
        )

    def _on_request(self, name: str, ref: FigureRef, _value: object) -> None:
        if name == "export":
            self._context.attempt(partial(self._with_figure, self._open, ref.figure))

    def _with_figure(self, then: Callable[[], object], name: str = "") -> None:
        """By default the main figure. One that is out of date is waited for or refused."""
        analysis = self._document.analysis

        def ready(result: Result) -> None:
            if analysis.id == self._document.shown:
                if (figure := name or self._figures.main) not in result.figures:
                    raise InputError(_NO_FIGURE)
                self._target, self._results = self._figures.refer_to(figure), {analysis.id: result}
                then()

        self._context.with_result(analysis, ready, _NO_FIGURE)

    def open(self, target: Target, results: Mapping[str, Result]) -> None:
        self._target, self._results = target, results
        self._open()

    def _submit(
        self, key: object, work: Callable[[_Picture], T], done: Callable[[T], object]
    ) -> None:
        draw = partial(_draw, self._document.project, self._target, self._results)
        self._context.worker.submit(key, lambda: work(draw()), done, self._refuse)

    def _open(self) -> None:
        project = self._document.project

        def show(picture: _Picture) -> None:
            # Or the user has gone on to something else in the meantime.
            if project is self._document.project and not self.dialog:
                self._open_dialog(picture)

        self._submit("preview", lambda picture: picture, show)

    def _open_dialog(self, picture: _Picture) -> None:
        context, self._picture = self._context, picture
        dialog = self.dialog = FigureExportDialog(
            context.window,
            self._document.locale.decimal,
            context.preferences.get("figure format", "png"),
            picture.plain is not None,
        )
        commands = {
            "save": self._save,
            "copy": self._copy,
            "numbers": self._save_numbers,
            "reset": self._reset_labels,
        }
        dialog.command_requested.connect(lambda _name: dialog.commit())
        dialog.command_requested.connect(lambda name: commands[name]())
        dialog.style_changed.connect(self._set_style)
        dialog.preset_chosen.connect(self._use_preset)
        dialog.labels.edited.connect(lambda edits, _gesture: self._edit(edits))
        dialog.resized.connect(self._show)
        dialog.finished.connect(self._closed)
        self._show()
        open_dialog(dialog)

    def _closed(self) -> None:
        self.dialog, self._picture, self._results = None, None, {}
        self._context.worker.cancel("preview")

    def _show(self) -> None:
        dialog, picture, target = self.dialog, self._picture, self._target
        if not (dialog and picture):
            return
        dialog.show_style(picture.style)
        if isinstance(target, FigureRef) and picture.plain:
            result = self._results[target.analysis]
            dialog.labels.show_state(describe_style(self._document, target, result, picture.plain))
        if dialog.isVisible() or dialog.preview.width() > 100:
            work = partial(_preview, pixels=dialog.preview_pixels())
            self._submit("preview", work, lambda made: self._show_preview(*made))

    def _show_preview(self, picture: _Picture, png: bytes) -> None:
        if self.dialog and self._picture:
            # A new title or range can change the height that suits it.
            if picture.style != self._picture.style:
                self.dialog.show_style(picture.style)
            self._picture = picture
            self.dialog.show_preview(png)

    def _refuse(self, error: InputError) -> None:
        if self.dialog:
            self.dialog.error_notice.show_message(str(error))
        else:
            self._context.refuse(error)

    @property
    def _edits(self) -> FigureEdits:
        ref = self._target
        assert isinstance(ref, FigureRef)
        return edits_of(self._document.project.analysis(ref.analysis), ref.figure)

    def _edit(self, edits: FigureEdits) -> None:
        """All that is changed while the dialog is open is one step to undo."""
        assert isinstance(self._target, FigureRef)
        save_edits(self._document, self._target, edits, self.dialog)
        self._show()

    def _set_style(self, style: Style) -> None:
        assert self.dialog
        assert self._picture
        self.dialog.error_notice.show_message("")
        self._picture = self._picture._replace(style=style)
        if isinstance(self._target, FigureRef):
            self._edit(replace(self._edits, style=style))
        else:
            plate = replace(self._document.project.plate(self._target), style=style)
            self._document.do("plate's size", PutPlate(plate), gesture=self.dialog)
            self._show()

    def _use_preset(self, name: str) -> None:
        if name and (picture := self._picture):
            sized, old = default_style(picture.drawing, *PRESETS[name]), picture.style
            self._set_style(replace(sized, dpi=old.dpi, greyscale=old.greyscale))

    def _reset_labels(self) -> None:
        self._edit(replace(self._edits, title=None, panels={}))

    def _ask_where(self, title: str, suffix: str, kinds: dict[str, str]) -> Path | None:
        project, target = self._document.project, self._target
        if isinstance(target, str):
            stem = file_stem(project.plate(target).name)
        else:
            stem = f"{file_stem(project.analysis(target.analysis).name)}-{target.figure}"
        return self._context.ask_where(title, stem + suffix, kinds, self.dialog)

    def _save(self) -> None:
        """A suffix that is typed outweighs the format that was chosen."""
        assert self.dialog
        kinds = {f".{kind}": kind.upper() for kind in FORMATS} | {".tif": "TIFF"}
        if path := self._ask_where("Export figure", f".{self.dialog.formats.key}", kinds):
            kind = kinds[path.suffix.lower()].lower()
            self._context.preferences.set("figure format", kind)
            self.dialog.formats.set_options(FORMATS, kind)
            work = partial(_render, file_format=kind)
            self._submit(object(), work, lambda made: self._write(path, made, self._save))

    def _save_numbers(self) -> None:
        decimal = self._document.locale.decimal
        if path := self._ask_where("Save the plotted numbers", ".csv", {".csv": "CSV"}):
            self._submit(
                object(),
                lambda picture: figure_to_csv(picture.drawing, decimal),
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
        def copy(png: bytes) -> None:
            # The image keeps its resolution, so Word pastes it at its true size.
            QGuiApplication.clipboard().setImage(QImage.fromData(png))
            self._show_status("Copied the figure, ready to paste into your report.")

        self._submit("copy figure", partial(_render, file_format="png"), copy)

    def _show_status(self, news: str) -> None:
        self._context.window.show_message(news)
        if self.dialog:
            self.dialog.status_label.setText(news)
