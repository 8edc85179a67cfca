"""The style editor, which stands beside the enlarged figure."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from crabwise.core.analysis.figure_edits import FigureEdits, GroupStyle
from crabwise.core.analysis.series import find_group_slots
from crabwise.core.analysis.styling import FREE_LABEL
from crabwise.core.common.errors import InputError
from crabwise.core.project.analyses import split_copy
from crabwise.core.project.edits import Edit, SetStyles, combine, update_analysis
from crabwise.core.project.figures import edits_of
from crabwise.core.project.group_colours import find_group_keys
from crabwise.core.project.history import Place
from crabwise.core.project.report import FigureRef
from crabwise.core.sheets.split_keys import SplitKey
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.figures import FiguresController
from crabwise.gui.controllers.row_choices import RowChoices
from crabwise.gui.controllers.style_edits import describe_style, save_edits

if TYPE_CHECKING:
    from crabwise.core.analysis.figure import Figure
    from crabwise.gui.widgets.style.editor import StyleEditor


class StylingController:
    def __init__(self, context: Context, figures: FiguresController, rows: RowChoices) -> None:
        self._context, self._document, self._figures = context, context.document, figures
        self._rows, self._is_open = rows, False
        self._then: Callable[[], object] | None = None
        # The figure in the editor, before its edits. It serves until the next has been drawn.
        self._plain: tuple[FigureRef, Figure] | None = None
        # The series to choose once the figure is drawn.
        self._wanted: str | None = None
        figures.shown.connect(self._show)
        figures.requested.connect(
            lambda *request: context.attempt(partial(self._on_request, *request))
        )
        context.bind({"style": self._toggle})

    @cached_property
    def _editor(self) -> "StyleEditor":
        editor = self._context.window.workspace.style_editor
        editor.edited.connect(self._save)
        editor.reset_requested.connect(self._reset)
        editor.series.group_edited.connect(self._style_group)
        editor.series.group_renamed.connect(self._rename_group)
        editor.panels.split_requested.connect(partial(self._rows.ask_for_split, self._split_copy))
        return editor

    def _on_request(self, name: str, ref: FigureRef, value: Any) -> None:
        if name == "style":
            self.open(ref.figure, value or "")
        elif name == "move_label":
            self._move_label(ref, *value)

    def _toggle(self) -> None:
        if self._is_open:
            self._figures.shrink()
            (self._then or self._context.window.focus_work)()
        else:
            refusal = "There is no figure to style."
            self._context.with_result(self._document.analysis, lambda _: self.open(), refusal)

    def open(
        self, name: str = "", series: str = "", then: Callable[[], object] | None = None
    ) -> None:
        """By default, with the main figure. `then` takes the user back to where they came from."""
        if self._document.gallery:
            return
        if not (name := name or self._figures.main):
            raise InputError("There is no figure to style.")
        self._figures.enlarge(name)
        self._then = then or (self._then if self._is_open else None)
        self._is_open, self._wanted = True, series
        # Until it shows this figure, its controls would change another.
        self._editor.setEnabled(False)
        self._context.window.workspace.show_style_editor(True)
        self._show()

    def _show(self) -> None:
        if not self._is_open:
            return
        figures = self._figures
        if not figures.is_enlarged:
            self._is_open, self._plain = False, None
            self._context.window.workspace.show_style_editor(False)
            return
        ref, result = figures.refer_to(figures.main), self._context.runs.shown.result
        if styled := figures.find(ref.figure):
            self._plain = ref, styled.plain
        is_ready = bool(self._plain and self._plain[0].figure == ref.figure)
        self._editor.setEnabled(is_ready)
        if is_ready and self._plain and result:
            self._editor.show_state(describe_style(self._document, ref, result, self._plain[1]))
            self._choose_wanted()

    def _choose_wanted(self) -> None:
        series, self._wanted, editor = self._wanted, None, self._editor
        if series is None:
            return
        if series and series not in (row.key for row in editor.series.list.rows):
            editor.unfold(editor.overlays)
        elif series:
            editor.unfold(editor.series)
            editor.series.choose(series)
        (editor.series.list if editor.series.isVisible() else editor.done).setFocus()

    @property
    def _ref(self) -> FigureRef:
        assert self._plain
        return self._plain[0]

    def _save(self, edits: FigureEdits, gesture: Any) -> None:
        save_edits(self._document, self._ref, edits, gesture)

    def _find_group_keys(self) -> dict[str, str]:
        assert self._plain
        return find_group_keys(find_group_slots(self._plain[1].panels))

    def _style_group(self, group: str, style: GroupStyle) -> None:
        project = self._document.project
        styles = project.group_styles | {self._find_group_keys()[group]: style}
        edit = SetStyles(project.house_style, styles)
        self._document.do("group's style", edit, Place(figure=self._ref.figure))

    def _rename_group(self, group: str, name: str, edits: FigureEdits) -> None:
        styles, key = self._document.project.group_styles, self._find_group_keys()[group]
        style = replace(styles.get(key, GroupStyle()), name=name or None)
        self._save_with_groups("group's name", edits, styles | {key: style}, (self._ref, key))

    def _reset(self) -> None:
        """Its size for export stays. Its groups lose their colours and names in every figure."""
        document, keys = self._document, self._find_group_keys().values()
        plain = FigureEdits(style=edits_of(document.analysis, self._ref.figure).style)
        styles = {k: s for k, s in document.project.group_styles.items() if k not in keys}
        self._save_with_groups("reset of style", plain, styles)

    def _save_with_groups(
        self, label: str, edits: FigureEdits, styles: dict[str, GroupStyle], gesture: Any = None
    ) -> None:
        """The figure's edits and the project's groups, as one step to undo."""
        document, name = self._document, self._ref.figure
        both: list[Edit] = [
            update_analysis(document.analysis, figures=document.analysis.figures | {name: edits}),
            SetStyles(document.project.house_style, styles),
        ]
        document.do(label, combine(both), Place(figure=name), gesture)

    def _move_label(self, ref: FigureRef, series: str, across: float, up: float) -> None:
        edits = edits_of(self._document.analysis, ref.figure)
        place = {n: round(min(max(v, 0), 1), 3) for n, v in (("across", across), ("up", up))}
        labels = tuple(
            replace(label, **place) if series == f"{FREE_LABEL}/{at}" else label
            for at, label in enumerate(edits.labels)
        )
        save_edits(self._document, ref, replace(edits, labels=labels))

    def _split_copy(self, split: tuple[SplitKey, ...]) -> None:
        if not split:
            raise InputError("Choose what each panel is to be drawn for.")
        document, name = self._document, self._ref.figure
        copy, edit = split_copy(document.project, document.analysis, split)
        self._figures.shrink()
        document.do("split copy", edit, Place(copy.id))
        document.change_view(view="results", figure=name)
        self.open(name)
