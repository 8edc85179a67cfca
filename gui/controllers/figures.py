"""Choosing and showing a figure, and turning a dragged handle into a setting."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from crabwise.core.analysis.figure import Figure, Handle
from crabwise.core.analysis.figure_edits import FigureEdits, apply_figure_edits
from crabwise.core.analysis.outline_edits import insert_corner, remove_corner
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.setting_kinds import NumericSetting, Outline
from crabwise.core.analysis.settings import replace_nested
from crabwise.core.common.text import quote
from crabwise.core.project.split_figures import figure_titles
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.settings import SettingsController
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets import theme

# A longer list is slow to fill and useless to scroll. The cursor in the sheet reaches every row.
_MOST_SUBJECTS = 600


class FiguresController(QObject):
    shown = Signal()

    def __init__(
        self, context: Context, sheets: SheetController, settings: SettingsController
    ) -> None:
        super().__init__()
        self._context, self._document, self._settings = context, context.document, settings
        self._pane = context.window.figure
        # The figure as its method drew it, before the user's edits.
        self.figure: Figure | None = None
        self.name = ""
        self._chosen: dict[str, str] = {}
        self._subject, self._row = 0, -1
        self._wanted: tuple[LazyFigure, int] | None = None
        self._drawn: tuple[LazyFigure, int] | None = None
        self._owner: tuple[str, str] = ("", "")
        self._painted: object = None
        self._pane.figure_chosen.connect(self._choose)
        self._pane.subject_chosen.connect(self._choose_subject)
        self._pane.plot.dragged.connect(self._dragged)
        self._pane.plot.reshaped.connect(self._toggle_corner)
        self._document.changed.connect(self._show)
        self._document.revealed.connect(
            lambda place: self._choose(place.figure) if place.figure else None
        )
        context.runs.updated.connect(self._show)
        sheets.row_chosen.connect(self._follow_row)
        context.bind({"fit": lambda: self._pane.plot.canvas.fit()})
        self._show()

    @property
    def edits(self) -> FigureEdits:
        return self._document.analysis.figures.get(self.name, FigureEdits())

    @property
    def is_current(self) -> bool:
        """Whether the figure is that of the inputs as they are now."""
        runs = self._context.runs
        drawn = self.figure is not None and self._drawn == self._wanted
        return drawn and runs.shown.is_current and not runs.why_stale(self._document.analysis)

    def _choose(self, name: str) -> None:
        self._chosen[self._document.method.name] = name
        self._show()

    def _choose_subject(self, subject: int) -> None:
        self._subject, self._row = subject, -1
        self._show()

    def _follow_row(self, row: int | None) -> None:
        if row is not None and row != self._row:
            self._row = row
            if self._wanted and self._wanted[0].row_ids:
                self._show()

    def _show(self) -> None:
        method, result, pane = self._document.method, self._context.runs.shown.result, self._pane
        titles = {
            name: title
            for name, title in figure_titles(method, bool(self._document.analysis.split)).items()
            if not result or name in result.figures
        }
        pane.figures.set_options(titles, self._chosen.get(method.name))
        self.name = pane.figures.key or ""
        drawing = result.figures.get(self.name) if result else None
        pane.export.setEnabled(drawing is not None)
        pane.subjects.setVisible(drawing is not None and len(drawing.subjects) > 0)
        owner = (self._document.analysis.id, self.name)
        if drawing is None or owner[0] != self._owner[0]:
            self._context.worker.cancel("figure")
            self.figure = self._wanted = self._drawn = None
        if drawing and (wanted := (drawing, self._subject_index(drawing))) != self._wanted:
            self._wanted = wanted

            def drawn(figure: Figure) -> None:
                self.figure, self._drawn, self._owner = figure, wanted, owner
                self._paint()

            self._context.worker.submit("figure", lambda: drawing.draw(wanted[1]), drawn)
        self._owner = (owner[0], self._owner[1])
        if self.figure is None or owner == self._owner:
            self._paint()

    def _subject_index(self, drawing: LazyFigure) -> int:
        if not drawing.subjects:
            return 0
        if self._row in drawing.row_ids:
            self._subject = drawing.row_ids.index(self._row)
        count = len(drawing.subjects)
        subject = min(self._subject, count - 1)
        listed = sorted({subject, *range(max(count - _MOST_SUBJECTS, 0), count)})
        self._pane.subjects.set_options({at: drawing.subjects[at] for at in listed}, subject)
        return subject

    def _paint(self) -> None:
        if (state := (self.figure, self.edits, theme.current())) != self._painted:
            self._painted = state
            self._pane.plot.show_figure(
                self.figure and apply_figure_edits(self.figure, self.edits), self._owner
            )
            self._pane.show_caption(self.figure.caption if self.figure else "")
            handles = (
                [h for panel in self.figure.panels for h in panel.handles[:1]]
                if self.figure
                else []
            )
            self._pane.show_hint(self._hint(handles[0]) if handles else "")
        self.shown.emit()

    def _dragged(self, handle: Handle, value: Any, finished: bool) -> None:
        setting = self._document.method.setting(handle.setting)
        if isinstance(setting, NumericSetting):
            value = min(max(round(value) if setting.whole else value, setting.low), setting.high)
        self._settings.drag(
            {setting.name: replace_nested(self._dragged_value(handle), handle.path, value)},
            finished,
        )
        if finished:
            # The handle goes back to where the setting is, if it was dragged beyond its limits.
            self._painted = None
            self._paint()

    def _hint(self, handle: Handle) -> str:
        if isinstance(setting := self._document.method.setting(handle.setting), Outline):
            return "Point at the outline and drag a corner. Right-click adds or removes one."
        return f"Drag the red lines to change {quote(setting.label)}."

    def _dragged_value(self, handle: Handle) -> Any:
        return handle.whole or self._document.settings[handle.setting]

    def _toggle_corner(self, handle: Handle, corner: Any) -> None:
        if self.figure and isinstance(self._document.method.setting(handle.setting), Outline):
            outline, aspect = self._dragged_value(handle), self.figure.panels[0].aspect or 1
            outline = (
                insert_corner(outline, tuple(corner), aspect)
                if corner
                else remove_corner(outline, handle.path)
            )
            self._settings.set({handle.setting: outline})
