"""Changing the chosen part of the report through its form."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.project.edits import Edit, PutPlate, PutReport, update_analysis
from crabwise.core.project.figures import StyledFigure, draw_styled, edits_of
from crabwise.core.project.history import Place
from crabwise.core.project.report import (
    FigureItem,
    FigureRef,
    PlateItem,
    PlateSpec,
    ReportItem,
    TableItem,
)
from crabwise.core.report.outline_edits import Outline
from crabwise.core.report.placement import analyses_of
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.report.menus import add_submenu, empty_menu, offer_figures
from crabwise.gui.controllers.report.views import describe_item, describe_title

if TYPE_CHECKING:
    from crabwise.gui.controllers.analysis_screen import AnalysisScreen


class ItemForm:
    def __init__(
        self, context: Context, name: Callable[[], str], screen: Callable[[], "AnalysisScreen"]
    ) -> None:
        self._context, self._document = context, context.document
        self._name, self._screen, editor = name, screen, context.window.report.editor
        self._editor, self._key = editor, ""
        # The figure whose usual caption was last asked for, with its result; and that caption.
        self._captioned: object = None
        self._usual_caption: str | None = None
        editor.changed.connect(self._change)
        editor.pressed.connect(lambda name: context.attempt(partial(self._press, name)))
        editor.parts_menu.aboutToShow.connect(self._list_figures)
        editor.parts.reordered.connect(self._set_parts)
        editor.parts.removal_requested.connect(self._remove_part)
        editor.fields.reordered.connect(self._order_fields)
        editor.fields.ticked.connect(self._tick_field)

    def show(self, outline: Outline, key: str) -> None:
        """`key` is the part's id, or blank for the title."""
        self._outline, self._key, item = outline, key, outline.find(key)
        if isinstance(item, FigureItem):
            self._fetch_caption(item.figure)
        self._editor.show_item(
            describe_item(outline, item, self._usual_caption)
            if item
            else describe_title(outline, self._name())
        )

    @property
    def _item(self) -> ReportItem | None:
        return self._outline.find(self._key)

    @property
    def _plate(self) -> PlateSpec:
        assert isinstance(self._item, PlateItem)
        return self._outline.project.plate(self._item.plate)

    def _fetch_caption(self, ref: FigureRef) -> None:
        def keep(styled: StyledFigure) -> None:
            self._usual_caption = styled.plain.caption
            if self._document.is_report:
                self.show(self._outline, self._key)

        result = self._outline.results.get(ref.analysis)
        if (ref, result) != self._captioned:
            self._captioned, self._usual_caption = (ref, result), None
            self._context.worker.cancel("caption")
            if result:
                # If it cannot be drawn, the preview says why.
                work = partial(draw_styled, self._outline.project, ref, result)
                self._context.worker.submit("caption", work, keep, lambda _: None)

    def _do(self, edit: Edit, gesture: Hashable = None) -> None:
        self._context.worker.give_way_to_typing()
        self._document.do("change to the report", edit, Place(report_item=self._key), gesture)

    def _change(self, field: str, value: Any) -> None:
        """All that is typed in one box is one step to undo."""
        is_typed = field in self._editor.boxes and value is not None
        self._do(self._make_edit(field, value), (self._key, field) if is_typed else None)

    def _make_edit(self, field: str, value: Any) -> Edit:
        outline = self._outline
        match item := self._item:
            case None:
                return PutReport(replace(outline.report, **{field: value}))
            case PlateItem() if field == "caption":
                return PutPlate(replace(self._plate, caption=value or None))
            case PlateItem():
                # A size that was chosen for other figures, or another layout, would squash them.
                style = self._plate.style if field == "name" else None
                return PutPlate(replace(self._plate, style=style, **{field: value}))
            case FigureItem(figure=ref) if field == "caption":
                analysis = outline.project.analysis(ref.analysis)
                edits = replace(edits_of(analysis, ref.figure), caption=value)
                return update_analysis(analysis, figures=analysis.figures | {ref.figure: edits})
            case FigureItem():
                return outline.update(replace(item, figure=replace(item.figure, subject=value)))
        return outline.update(replace(item, **{"text" if field == "heading" else field: value}))

    def _press(self, name: str) -> None:
        item, outline = self._item, self._outline
        assert item
        if name == "usual_caption":
            self._change("caption", None)
        elif name == "open":
            self._document.show_analysis(analyses_of(outline.project, item)[0])
        elif name == "style":
            self._style(item.figure if isinstance(item, FigureItem) else self._editor.parts.key)
        elif not outline.results.keys() >= set(
            filter(outline.project.has_analysis, analyses_of(outline.project, item))
        ):
            raise InputError("Its results are still being worked out. Try again in a moment.")
        else:
            target = item.figure if isinstance(item, FigureItem) else self._plate.id
            self._screen().figure_export.open(target, outline.results)

    def _style(self, ref: FigureRef) -> None:
        document = self._document
        document.show_analysis(ref.analysis)
        if ref.subject:
            document.remember_view(
                subjects=document.view_state.subjects | {ref.figure: ref.subject}
            )
        self._screen().styling.open(ref.figure, then=document.show_report)

    def _list_figures(self) -> None:
        menu, analyses = self._editor.parts_menu, self._outline.project.analyses
        empty_menu(menu)
        for analysis in analyses:
            submenu = add_submenu(menu, analysis.name) if analyses[1:] else menu
            offer_figures(self._context, submenu, self._outline, analysis, self._add_part)
        if menu.isEmpty():
            menu.addAction("No analysis has a figure yet").setEnabled(False)

    def _add_part(self, ref: FigureRef) -> None:
        parts = [row.key for row in self._editor.parts.rows]
        if ref in parts:
            raise InputError("That figure is in the plate already.")
        if len(parts) == len(ascii_uppercase):
            raise InputError("A plate has no letter for any more figures.")
        self._set_parts([*parts, ref])
        self._editor.parts.show_rows(self._editor.parts.rows, ref)

    def _remove_part(self, ref: FigureRef) -> None:
        self._set_parts([part for part in self._plate.parts if part != ref])

    def _set_parts(self, parts: Sequence[Hashable]) -> None:
        self._change("parts", tuple(parts))

    def _order_fields(self, names: Sequence[Hashable]) -> None:
        shown = {row.key for row in self._editor.fields.rows if row.ticked}
        self._set_fields([name for name in names if name in shown])

    def _tick_field(self, name: str, is_shown: bool) -> None:
        rows = self._editor.fields.rows
        self._set_fields([row.key for row in rows if (is_shown if row.key == name else row.ticked)])

    def _set_fields(self, names: Sequence[Hashable]) -> None:
        if names and isinstance(self._item, TableItem):
            self._change("columns", tuple(names))
        else:
            self._context.window.show_message("A table needs at least one column.")
            self.show(self._outline, self._key)
