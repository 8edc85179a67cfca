"""Choosing a result's figures, and drawing those that are in view."""

from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.records import new_id
from crabwise.core.common.steps import Steps
from crabwise.core.project.figures import (
    StyledFigure,
    can_be_grid,
    draw_unstyled,
    edits_of,
    list_subjects,
    shows_grid,
    style_figure,
)
from crabwise.core.project.history import Place
from crabwise.core.project.model import View
from crabwise.core.project.report import FigureItem, FigureRef
from crabwise.core.project.split_figures import figure_titles
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.figure_drags import FigureDrags
from crabwise.gui.controllers.report_additions import add_to_report
from crabwise.gui.controllers.settings import SettingsController
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.controllers.style_edits import save_edits
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import escape_mnemonics
from crabwise.gui.widgets.results.cards import FigureCard

# A longer list is slow to fill and useless to scroll. The cursor in the sheet reaches every row.
_MOST_SUBJECTS = 600


class _Drawn(NamedTuple):
    # What the drawing rests on, and what its styling does besides.
    choice: object
    styling: object
    unstyled: Figure
    styled: StyledFigure


class _Enlarged(NamedTuple):
    analysis: str
    figure: str
    # The view to go back to.
    view: View


class FiguresController(QObject):
    # Some figure may have been drawn, or have changed.
    shown = Signal()
    # The name of what the user asked of a figure that others see to, the figure, and any value.
    requested = Signal(str, object, object)

    def __init__(
        self, context: Context, sheets: SheetController, settings: SettingsController
    ) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self._page = context.window.results
        self._drags = FigureDrags(context.document, settings)
        # They go when their result does.
        self._drawn: WeakKeyDictionary[LazyFigure, _Drawn] = WeakKeyDictionary()
        self._requested: dict[str, object] = {}
        # The analysis and the row that the cursor is in, and the row that figures follow.
        self._cursor: tuple[str, int | None] = ("", None)
        self._followed: int | None = None
        self._enlarged: _Enlarged | None = None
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
        enlarged = self._enlarged.figure if self.is_enlarged and self._enlarged else ""
        names = (enlarged, document.view_state.figure, result.main_figure, *titles)
        return {name: titles[name] for name in names if name in result.figures}

    @property
    def main(self) -> str:
        return next(iter(self.titles), "")

    @property
    def is_enlarged(self) -> bool:
        document, enlarged = self._document, self._enlarged
        return bool(enlarged and enlarged.analysis == document.shown and document.view == "results")

    def refer_to(self, name: str) -> FigureRef:
        """The figure as it is on screen."""
        analysis, result = self._document.analysis, self._context.runs.shown.result
        if not result or name not in result.figures or shows_grid(analysis, result, name):
            return FigureRef(analysis.id, name)
        subject = self._find_subject(name, result.figures[name])
        return FigureRef(analysis.id, name, list_subjects(analysis, result, name)[subject])

    def find(self, name: str) -> StyledFigure | None:
        """If it is not yet drawn as the project has it, it soon is."""
        project, analysis = self._document.project, self._document.analysis
        result = self._context.runs.shown.result
        if not result or not (drawing := result.figures.get(name)):
            return None
        edits, subject = edits_of(analysis, name), self._find_subject(name, drawing)
        choice = edits.hidden_panels if shows_grid(analysis, result, name) else subject
        # Other sheets bear on its groups' colours. A change to its own brings a new result.
        others = [sheet for sheet in project.sheets if not analysis.reads(sheet.id)]
        styling = edits, project.house_style, project.group_styles, project.latin_names, others
        old = self._drawn.get(drawing)
        if old and (old.choice, old.styling) == (choice, styling):
            return old.styled
        ref = self.refer_to(name)

        def draw() -> Steps[_Drawn]:
            if old and old.choice == choice:
                figure = old.unstyled
            else:
                figure = yield from draw_unstyled(analysis, result, name, subject)
            return _Drawn(choice, styling, figure, style_figure(project, ref, result, figure))

        if self._requested.get(name) != (drawing, choice, styling):
            self._requested[name] = drawing, choice, styling
            self._context.worker.submit(("figure", name), draw, partial(self._keep, name, drawing))
        return None

    def _keep(self, name: str, drawing: LazyFigure, drawn: _Drawn) -> None:
        self._drawn[drawing] = drawn
        self._requested.pop(name, None)
        self._show()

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
        if not self.is_enlarged:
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
        styled = self.find(name) if self._page.is_in_view(card) else None
        if styled is None and card.plot.identity == identity:
            return
        if (state := (identity, styled, theme.current())) != card.painted:
            card.painted, figure = state, styled.figure if styled else None
            card.show_figure(figure, identity, self._drags.describe(figure) if figure else "")
            assert result
            drawing = result.figures[name]
            is_grid = shows_grid(self._document.analysis, result, name)
            count, subject = (
                len(drawing.subjects) * (not is_grid),
                self._find_subject(name, drawing),
            )
            listed = (
                sorted({subject, *range(max(count - _MOST_SUBJECTS, 0), count)}) if count else []
            )
            card.show_subjects({at: drawing.subjects[at] for at in listed}, subject)
            card.offer_grid(can_be_grid(result, name), is_grid)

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
            case "grid":
                edits = edits_of(document.analysis, card.key)
                changed = replace(edits, as_grid=not edits.as_grid)
                save_edits(document, self.refer_to(card.key), changed)
            case "enlarge":
                self._context.attempt(partial(self._toggle_enlarged, card.key))
            case "to_report":
                item = FigureItem(new_id(), self.refer_to(card.key))
                self._context.attempt(partial(add_to_report, self._context, item))
            case "export" | "style" | "move_label":
                self.requested.emit(name, self.refer_to(card.key), value)
            case "reshape" if card.plot.figure:
                self._drags.toggle_corner(card.plot.figure, *value)
            case "drag":
                self._drags.drag(*value)
                if value[-1]:
                    # The handle goes back to the setting, if it was dragged beyond its limits.
                    card.plot.redraw()

    def choose(self, name: str) -> None:
        self._enlarged = self._enlarged and self._enlarged._replace(figure=name)
        self._document.change_view(figure=name)
        self._page.reveal(self._page.main_figure)

    def _reveal(self, place: Place) -> None:
        if self._document.gallery:
            return
        if place.figure and self._enlarged:
            self.enlarge(place.figure)
        elif place.figure:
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

    def enlarge(self, name: str) -> None:
        document = self._document
        back = self._enlarged.view if self._enlarged else document.view
        self._enlarged = _Enlarged(document.shown, name, back)
        document.change_view(view="results")

    def shrink(self) -> None:
        if was := self._enlarged:
            self._enlarged = None
            self._document.change_view(view=was.view)

    def _toggle_enlarged(self, name: str = "") -> None:
        if self._enlarged:
            self.shrink()
        elif self.titles:
            self.enlarge(name or self.main)
