"""Marking a sheet's cells with what its check found, and leading the user to them."""

from PySide6.QtWidgets import QApplication

from crabwise.core.common.text import count_of
from crabwise.core.project.entry import apply_repair
from crabwise.core.sheets.findings import CheckedSheet, Problem, Repair, RowState
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController

_MOST_LISTED = 100
_LEFT_OUT = {
    RowState.BAD: "with errors",
    RowState.UNFINISHED: "unfinished",
    RowState.CUT_OFF: "after those",
    RowState.EMPTY: "for empty hauls",
    RowState.EXCLUDED: "excluded",
    RowState.FILTERED: "filtered out",
}


def summary_of(checked: CheckedSheet, listed: bool = True) -> str:
    used = f"{count_of(checked.count(RowState.USED), 'row')} used"
    left_out = [
        f"{count} {why}" for state, why in _LEFT_OUT.items() if (count := checked.count(state))
    ]
    if queries := checked.problem_count(("query",)):
        left_out.append(f"{queries} to look at again")
    more = (
        f" The first {_MOST_LISTED} problems are listed."
        if listed and checked.problem_count() > _MOST_LISTED
        else ""
    )
    return (
        "; ".join([used, *left_out])
        + ("." if checked.findings or left_out else "; nothing looks wrong.")
        + more
    )


class ProblemsController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets = context, sheets
        self._checked: CheckedSheet | None = None
        self._problems: list[Problem] = []
        # Whether it has every column that the method needs.
        self._is_whole = True
        context.runs.checked.connect(self._show)
        sheets.shown.connect(self._show)
        sheets.pane.problems.chosen.connect(self._go_to)
        sheets.pane.problems.repair_requested.connect(
            lambda repair: context.attempt(lambda: self._repair(repair))
        )
        sheets.view.cursor_moved.connect(self._offer_repair)
        # The cells, by their rows' and columns' ids, that no check has seen since they were typed.
        self._unchecked: list[tuple[int, str]] = []
        sheets.entered.connect(lambda row, column: self._unchecked.append((row, column)))
        context.runs.checked.connect(self._beep_at_queries)
        beep = context.window.commands["beep"]
        beep.setCheckable(True)
        beep.setChecked(context.preferences.get("beep", False))
        beep.toggled.connect(lambda is_on: context.preferences.set("beep", is_on))
        context.bind({"next_problem": self._next, "take_suggestion": self._take_suggestion})

    def _show(self) -> None:
        view = self._sheets.view
        checked = (
            self._context.runs.shown.checked.get(self._sheets.spec.name)
            if self._sheets.has_sheet
            else None
        )
        checked = checked if checked and checked.sheet.id == view.cells.sheet.id else None
        view.cells.show_findings(checked)
        bound = self._sheets.bound if checked else None
        was_whole = self._is_whole
        self._is_whole = not (bound and bound.layout.missing_columns(bound.roles))
        is_same = checked and self._checked and checked.has_same_findings(self._checked)
        if is_same and was_whole == self._is_whole:
            return
        if not (checked and self._checked and checked.has_same_marks(self._checked)):
            view.repaint_all()
        self._checked = checked
        self._problems = checked.problems(_MOST_LISTED, typed=self._last_typed()) if checked else []
        has_rows = checked is not None and checked.count(RowState.BLANK) < len(checked.sheet)
        summary = (
            summary_of(checked)
            if checked and has_rows and self._is_whole
            else "Anything wrong in the sheet is pointed out here."
        )
        count = checked.problem_count() if checked else 0
        self._sheets.pane.problems.show_problems(
            summary, self._problems, count, self._choose_first()
        )
        self._offer_repair()
        if not view.editor:
            self._sheets.show_cursor()

    def _beep_at_queries(self) -> None:
        """For one whose eyes are on the crab. It may be any cell since the last check."""
        typed, self._unchecked = self._unchecked, []
        cells, ids = self._sheets.view.cells, self._sheets.view.cells.sheet.column_ids
        found = (
            cells.finding(cells.find_row(row), ids.index(key)) for row, key in typed if key in ids
        )
        if self._context.preferences.get("beep", False) and any(
            finding and finding.level != "unfinished" for finding in found
        ):
            QApplication.beep()

    def _choose_first(self) -> Problem | None:
        """An error or query before an unfinished row, and the latest typed before the others."""
        if self._checked is None:
            return None
        rows, typed = self._checked.sheet.rows, [*self._last_typed()][-1:]
        return min(
            self._problems,
            key=lambda each: (each.level == "unfinished", rows[each.position] not in typed),
            default=None,
        )

    def _last_typed(self) -> dict[int, str]:
        """For each of the rows that were lately typed in, the column that came last."""
        name, steps = self._sheets.spec.name, self._context.document.history.done[-_MOST_LISTED:]
        places = (step.place for step in steps if step.label == "typing")
        return {place.row: place.column for place in places if place.row and place.input == name}

    def _suggestion(self) -> Repair | None:
        """For the cell at the cursor, or else for the one that was just typed."""
        view, done = self._sheets.view, self._context.document.history.done
        cells, places = view.cells, [view.cursor_cell]
        if done and done[-1].label == "typing" and done[-1].place.column in cells.sheet.column_ids:
            place = done[-1].place
            places.append((cells.find_row(place.row), cells.sheet.column_ids.index(place.column)))
        repairs = (cells.repair(*place) for place in places if place[1] < len(cells.specs))
        return next(filter(None, repairs), None)

    def _offer_repair(self) -> None:
        if repair := self._suggestion():
            key = self._context.window.commands["take_suggestion"].shortcut().toString()
            self._sheets.pane.problems.show_repair(repair, key)
        else:
            first = self._sheets.pane.problems.first
            self._sheets.pane.problems.show_repair(first.repair if first else None)

    def _take_suggestion(self) -> None:
        if repair := self._suggestion():
            self._repair(repair)
        else:
            self._context.window.show_message("There is no suggestion for this cell.")

    def _cell_of(self, problem: Problem) -> tuple[int, int]:
        assert self._checked
        cells = self._sheets.view.cells
        row = cells.find_row(self._checked.sheet.rows[problem.position])
        ids = cells.sheet.column_ids
        columns = [ids.index(each) for each in problem.columns if each in ids]
        return row, next(
            (at for at in columns if cells.finding(row, at)), columns[0] if columns else 0
        )

    def _go_to(self, problem: Problem) -> None:
        assert self._checked
        self._sheets.bring_into_view()
        self._sheets.reveal_row(self._checked.sheet.rows[problem.position])
        self._sheets.view.go_to(*self._cell_of(problem))
        self._sheets.view.setFocus()

    def _next(self) -> None:
        ordered = sorted(self._problems, key=self._cell_of)
        later = [
            problem for problem in ordered if self._cell_of(problem) > self._sheets.view.cursor_cell
        ]
        if ordered:
            self._go_to((later or ordered)[0])

    def _repair(self, repair: Repair) -> None:
        sheet = self._sheets.bound.sheet
        if repair.column in sheet.column_ids:
            self._sheets.do("repair", apply_repair(sheet, repair), column=repair.column)
            self._sheets.view.setFocus()
