"""Choosing a result's figures, and drawing those that are in view."""

from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.project.history import Place
from crabwise.core.project.model import View
from crabwise.core.project.split_figures import figure_titles
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.figure_drags import FigureDrags
from crabwise.gui.controllers.settings import SettingsController
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import escape_mnemonics
from crabwise.gui.widgets.results.cards import FigureCard

# A longer list is slow to fill and useless to scroll. The cursor in the sheet reaches every row.
_MOST_SUBJECTS = 600


class FiguresController(QObject):
    # Some figure may have been drawn, or have changed.
    shown = Signal()
    # Carries the figure's name.
    export_requested = Signal(str)

    def __init__(
        self, context: Context, sheets: SheetController, settings: SettingsController
    ) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self._page = context.window.results
        self._drags = FigureDrags(context.document, settings)
        # Each with the subject that it is for. They go when their result does.
        self._drawn: WeakKeyDictionary[LazyFigure, tuple[int, Figure]] = WeakKeyDictionary()
        self._requested: dict[str, tuple[LazyFigure, int]] = {}
        # The analysis and the row that the cursor is in, and the row that figures follow.
        self._cursor: tuple[str, int | None] = ("", None)
        self._followed: int | None = None
        # While the main figure is enlarged: its analysis, and the view to go back to.
        self._enlarged: tuple[str, View] | None = None
        self._page.figure_requested.connect(self._on_request)
        self._page.figure_menu.aboutToShow.connect(self._list_figures)
        document, runs = self._document, context.runs
        for signal in (
            document.analysis_changed,
            document.view_changed,
            runs.updated,
            self._page.exposed,
        ):
            signal.connect(self._show)
        document.revealed.connect(self._reveal)
        document.replaced.connect(self._requested.clear)
        sheets.row_chosen.connect(self._follow_row)
        # The figure is what a slider is dragged for.
        context.window.settings.dragged.connect(lambda: self._page.reveal(self._page.main_figure))
        context.bind({"fit": self._fit, "enlarge": self._toggle_enlarged})

    @property
    def titles(self) -> dict[str, str]:
        """By name: the user's choice first, then the result's main figure, then the rest."""
        document, result = self._document, self._context.runs.shown.result
        if result is None:
            return {}
        titles = figure_titles(document.method, bool(result.groups))
        names = (document.view_state.figure, result.main_figure, *titles)
        return {name: titles[name] for name in names if name in result.figures}

    @property
    def main(self) -> str:
        return next(iter(self.titles), "")

    def edits(self, name: str) -> FigureEdits:
        return self._document.analysis.figures.get(name, FigureEdits())

    def find(self, name: str) -> Figure | None:
        """As its method drew it, before the user's edits. If it is not drawn yet, it soon is."""
        result = self._context.runs.shown.result
        if not (drawing := result.figures.get(name) if result else None):
            return None
        subject = self._find_subject(name, drawing)
        if (drawn := self._drawn.get(drawing)) and drawn[0] == subject:
            return drawn[1]
        if self._requested.get(name) != (drawing, subject):
            self._requested[name] = drawing, subject
            keep = partial(self._keep, name, drawing, subject)
            self._context.worker.submit(("figure", name), partial(drawing.draw, subject), keep)
        return None

    def _keep(self, name: str, drawing: LazyFigure, subject: int, figure: Figure) -> None:
        self._drawn[drawing] = subject, figure
        self._requested.pop(name, None)
        self._show()

    def is_current(self, name: str) -> bool:
        """Whether the figure is drawn, and is that of the inputs as they are now."""
        runs = self._context.runs
        is_fresh = runs.shown.is_current and not runs.why_stale(self._document.analysis)
        return is_fresh and self.find(name) is not None

    def _find_subject(self, name: str, drawing: LazyFigure) -> int:
        subjects = self._document.view_state.subjects
        if self._followed in drawing.row_ids:
            at = drawing.row_ids.index(self._followed)
            self._document.remember_view(subjects=subjects | {name: drawing.subjects[at]})
            return at
        return (
            drawing.subjects.index(subjects[name]) if subjects.get(name) in drawing.subjects else 0
        )

    def _follow_row(self, row: int | None) -> None:
        """Only a move of the cursor counts, and not where it happens to start."""
        old, self._cursor = self._cursor, (self._document.shown, row)
        if old[0] != self._cursor[0]:
            self._followed = None
        elif row is not None and row != old[1]:
            self._followed = row
            self._show()

    def _show(self) -> None:
        document, page = self._document, self._page
        if self._enlarged and (self._enlarged[0] != document.shown or document.view != "results"):
            self._enlarged = None
        if document.shows_results:
            # A split's figures have a panel for each group, and need the whole width.
            is_alone = bool(self._enlarged or document.view == "both" or document.analysis.split)
            page.show_figures(self.titles, document.view_state.unfolded, is_alone)
            page.set_enlarged(self._enlarged is not None)
            for card in (each for each in page.figure_cards if each.is_open):
                self._paint(card)
        self.shown.emit()

    def _paint(self, card: FigureCard) -> None:
        """While a figure is on its way, its card keeps the last one only if that was the same."""
        name, result = card.key, self._context.runs.shown.result
        identity = self._document.shown, name
        figure = self.find(name) if self._page.is_in_view(card) else None
        if figure is None and card.plot.identity == identity:
            return
        if (state := (identity, figure, self.edits(name), theme.current())) != card.painted:
            card.painted = state
            shown = figure and apply_figure_edits(figure, self.edits(name))
            card.show_figure(shown, identity, self._drags.describe(figure) if figure else "")
            assert result
            drawing = result.figures[name]
            count, subject = len(drawing.subjects), self._find_subject(name, drawing)
            listed = (
                sorted({subject, *range(max(count - _MOST_SUBJECTS, 0), count)}) if count else []
            )
            card.show_subjects({at: drawing.subjects[at] for at in listed}, subject)

    def _on_request(self, card: FigureCard, name: str, value: Any) -> None:
        document, state = self._document, self._document.view_state
        match name:
            case "unfold":
                document.change_view(unfolded=state.unfolded ^ {card.key})
            case "choose":
                self.choose(card.key)
            case "subject":
                self._followed = None
                document.change_view(
                    subjects=state.subjects | {card.key: card.subjects.currentText()}
                )
            case "export":
                self.export_requested.emit(card.key)
            case "enlarge":
                document.remember_view(figure=card.key)
                self._context.window.ask("enlarge")
            case "reshape" if card.plot.figure:
                self._drags.toggle_corner(card.plot.figure, *value)
            case "drag":
                self._drags.drag(*value)
                if value[-1]:
                    # The handle goes back to the setting, if it was dragged beyond its limits.
                    card.plot.redraw()

    def choose(self, name: str) -> None:
        self._document.change_view(figure=name)
        self._page.reveal(self._page.main_figure)

    def _reveal(self, place: Place) -> None:
        if place.figure:
            self._document.change_view(figure=place.figure)

    def _list_figures(self) -> None:
        menu, titles = self._page.figure_menu, self.titles
        menu.clear()
        for name in (n for n in figure_titles(self._document.method, True) if n in titles):
            action = self._context.offer(menu, escape_mnemonics(titles[name]), self.choose, name)
            action.setCheckable(True)
            action.setChecked(name == self.main)

    def _fit(self) -> None:
        for card in self._page.figure_cards:
            if card.is_open and card.plot.figure:
                card.plot.canvas.fit()

    def _toggle_enlarged(self) -> None:
        document, was = self._document, self._enlarged
        if was or self.titles:
            self._enlarged = None if was else (document.shown, document.view)
            document.change_view(view=was[1] if was else "results")
