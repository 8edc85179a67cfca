"""Which rows an analysis uses, and how they are split into groups."""

from collections.abc import Callable, Sequence

from crabwise.core.analysis.setting_kinds import NumberList
from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, format_exact, join_words, natural_sort_key
from crabwise.core.project.column_choices import FEW_VALUES, offered_splits
from crabwise.core.project.edits import update_analysis
from crabwise.core.project.history import Place
from crabwise.core.project.runner import bound_sheets
from crabwise.core.project.split_figures import COMPARISON
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.findings import RowState
from crabwise.core.sheets.form_input import build_filter, parse_setting
from crabwise.core.sheets.sheet import Column, own_kind
from crabwise.core.sheets.split_keys import PERIODS, SplitKey, validate_split
from crabwise.core.sheets.values import decode_choices
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs.filters import FilterDialog
from crabwise.gui.widgets.dialogs.split import SplitChoice, SplitColumn, SplitDialog

_BREAKS = NumberList(label="The breaks", default=(), help="", source="")
_MOST_LABELS, _LONGEST_CHIP = 2000, 44
_SIGNS = {"!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥", "=": "="}


class RowChoices:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, self._document = context, sheets, context.document
        context.bind(
            {
                "filter": self._ask_for_filters,
                "clear_filters": lambda: self._set_filters([]),
                "split": lambda: self.ask_for_split(self.set_split),
                "clear_split": lambda: self.set_split([]),
            }
        )
        self._bar = context.window.workspace.bar
        self._bar.split.opening.connect(lambda: self._show_split(is_listing=True))
        self._bar.split_chosen.connect(lambda keys: context.attempt(lambda: self._pick_split(keys)))
        for signal in (self._document.analysis_changed, context.runs.checked, sheets.shown):
            signal.connect(self._show_filter)
        self._document.analysis_changed.connect(self._show_split)

    def _show_filter(self) -> None:
        document, filters = self._document, self._document.analysis.filters
        text = in_full = join_words(map(_describe_filter, filters), most=len(filters))
        if len(text) > _LONGEST_CHIP:
            text = count_of(len(filters), "condition")
        checked = self._context.runs.shown.checked
        if filters and document.has_sheet and (sheet := checked.get(self._sheets.spec.name)):
            rows = len(sheet.sheet) - sheet.count(RowState.BLANK)
            text = f"{text} · {rows - sheet.count(RowState.FILTERED):,} of {count_of(rows, 'row')}"
        self._bar.show_filter(text, in_full, document.view_state.hides_filtered, document.has_sheet)

    def _show_split(self, is_listing: bool = False) -> None:
        """The sheets are only searched for columns to offer when the list opens."""
        project, analysis = self._document.project, self._document.analysis
        offered = [(key,) for key in offered_splits(project, analysis)] if is_listing else []
        options: dict[tuple[SplitKey, ...] | None, str] = {
            keys: _describe_split(keys) for keys in ((), *offered, analysis.split)
        }
        self._bar.split.set_options(options | {None: "Classes, or two columns…"}, analysis.split)

    def _pick_split(self, keys: Sequence[SplitKey] | None) -> None:
        if keys is None:
            self._show_split()
            self.ask_for_split(self.set_split)
        else:
            self.set_split(keys)

    def _ask_for_filters(self) -> None:
        view, bound, locale = self._sheets.view, self._sheets.bound, self._document.locale
        header = bound.sheet.headers[view.cursor_cell[1]]
        suggestion = Filter(header, "=", view.cells.text(*view.cursor_cell).strip())

        def submit(filters: list[Filter]) -> str:
            try:
                filters = [
                    f if f in bound.filters else build_filter(f, bound, locale) for f in filters
                ]
            except InputError as error:
                return str(error)
            self._set_filters(filters)
            return ""

        def list_labels(name: str) -> list[str]:
            column = bound.find(name)
            return _list_labels(column, bound.spec(column))[:_MOST_LABELS] if column else []

        window, headers = self._context.window, bound.sheet.headers
        open_dialog(FilterDialog(window, headers, bound.filters, suggestion, list_labels, submit))

    def _set_filters(self, filters: list[Filter]) -> None:
        if tuple(filters) != self._document.analysis.filters:
            edit = update_analysis(self._document.analysis, filters=tuple(filters))
            self._document.do("filter", edit)

    def ask_for_split(self, take: Callable[[tuple[SplitKey, ...]], object]) -> None:
        document = self._document
        sheets = bound_sheets(document.project, document.analysis).values()
        filled = [bound for bound in sheets if not bound.sheet.is_blank()] or [self._sheets.bound]
        columns: dict[str, SplitColumn] = {}
        for bound in filled:
            for column in bound.sheet.columns:
                columns.setdefault(column.heading.header, self._describe(bound, column))
        initial = [
            SplitChoice(found.heading.header, key.kind, self._format_breaks(key.breaks))
            for key in document.analysis.split
            if (found := next(filter(None, (bound.find(key.column) for bound in filled)), None))
        ]

        def submit(choices: list[SplitChoice]) -> str:
            try:
                take(validate_split(list(map(self._parse_choice, choices))))
            except InputError as error:
                return str(error)
            return ""

        labels_first = dict(sorted(columns.items(), key=lambda item: item[1].kind == "number"))
        open_dialog(SplitDialog(self._context.window, labels_first, initial, submit))

    def _describe(self, bound: BoundSheet, column: Column) -> SplitColumn:
        spec, header = bound.spec(column), column.heading.header
        kind = own_kind(spec.kind)
        if kind == "date":
            return SplitColumn(kind, SplitChoice(header, "month", ""))
        if kind == "label" or (not spec.unit and len(column.cells.distinct()) <= FEW_VALUES):
            return SplitColumn(kind, SplitChoice(header, "label", ""))
        project, species = self._document.project, self._document.analysis.species.get("subject")
        legal = project.species_with(species).legal_size_mm if species else None
        breaks = [legal] if legal and "mm" in (spec.unit, *header.strip(")").split("(")) else []
        return SplitColumn(kind, SplitChoice(header, "classes", self._format_breaks(breaks)))

    def _format_breaks(self, breaks: Sequence[float]) -> str:
        return "; ".join(map(format_exact, breaks)).replace(".", self._document.locale.decimal)

    def _parse_choice(self, choice: SplitChoice) -> SplitKey:
        if choice.kind != "classes":
            return SplitKey(choice.header, choice.kind)
        breaks = parse_setting(_BREAKS, choice.breaks, self._document.locale)
        return SplitKey(choice.header, "classes", tuple(sorted(set(breaks))))

    def set_split(self, keys: Sequence[SplitKey]) -> None:
        """Raises InputError for keys that cannot make a split."""
        analysis, split = self._document.analysis, validate_split(keys)
        if split != analysis.split:
            place = Place(figure=COMPARISON)
            self._document.do("split", update_analysis(analysis, split=split), place)
            self._document.revealed.emit(place)


def _list_labels(column: Column, spec: ColumnSpec) -> list[str]:
    """Codes are listed by what they mean, so that M and male are one."""
    meanings = decode_choices(column, spec) if spec.choices else {}
    words = (word.strip() for word in column.cells.distinct())
    return sorted({meanings.get(word) or word for word in words} - {""}, key=natural_sort_key)


def _describe_filter(condition: Filter) -> str:
    sign = _SIGNS.get(condition.comparison)
    return f"{condition.column} {sign} {condition.value or '(blank)'}" if sign else str(condition)


def _describe_split(keys: Sequence[SplitKey]) -> str:
    names = (f"{k.column} ({k.kind})" if k.kind in PERIODS else str(k) for k in keys)
    return join_words(names) or "Nothing"
