"""Marking a sheet's cells with what its check found, and leading the user to them."""

from crabwise.core.project.entry import rewriting
from crabwise.core.sheets.findings import Checked, Problem, Repair, RowState
from crabwise.core.words import counted
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController

_MOST_LISTED = 100
_LEFT_OUT = {
    RowState.BAD: "with errors",
    RowState.UNFINISHED: "unfinished",
    RowState.CUT_OFF: "after those",
    RowState.EXCLUDED: "excluded",
    RowState.FILTERED: "filtered out",
}


def summary_of(checked: Checked) -> str:
    used = f"{counted(checked.count(RowState.USED), 'row')} used"
    left_out = [
        f"{count} {why}" for state, why in _LEFT_OUT.items() if (count := checked.count(state))
    ]
    if queries := checked.problem_count(("query",)):
        left_out.append(f"{queries} to look at again")
    more = (
        f" The first {_MOST_LISTED} problems are listed."
        if checked.problem_count() > _MOST_LISTED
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
        self._checked: Checked | None = None
        self._problems: list[Problem] = []
        context.runs.checked.connect(self._show)
        sheets.shown.connect(self._show)
        sheets.pane.problems.chosen.connect(self._go_to)
        sheets.pane.problems.repair_wanted.connect(
            lambda repair: context.attempt(lambda: self._repair(repair))
        )
        context.bind({"next_problem": self._next})
        self._show()

    def _show(self) -> None:
        view = self._sheets.view
        checked = (
            self._context.runs.shown.checked.get(self._sheets.spec.name)
            if self._sheets.has_sheet
            else None
        )
        checked = checked if checked and checked.sheet.id == view.cells.sheet.id else None
        view.cells.mark(checked)
        if checked and self._checked and checked.looks_like(self._checked):
            return
        self._checked, self._problems = checked, checked.problems(_MOST_LISTED) if checked else []
        has_rows = checked is not None and checked.count(RowState.BLANK) < len(checked.sheet)
        summary = (
            summary_of(checked)
            if checked and has_rows
            else "Anything wrong in the sheet is listed here."
        )
        self._sheets.pane.problems.show_problems(summary, self._problems)
        view.viewport().update()
        if not view.editor:
            self._sheets.show_cursor()

    def _cell_of(self, problem: Problem) -> tuple[int, int]:
        assert self._checked
        cells = self._sheets.view.cells
        row = cells.row_of(self._checked.sheet.rows[problem.position])
        columns = [at for at, each in enumerate(cells.sheet.column_ids) if each in problem.columns]
        return row, next(
            (at for at in columns if cells.finding(row, at)), columns[0] if columns else 0
        )

    def _go_to(self, problem: Problem) -> None:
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
        self._sheets.do(
            "repair",
            rewriting(self._sheets.use.sheet, repair.column, repair.rewrite),
            column=repair.column,
        )
