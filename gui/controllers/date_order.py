"""Saying in which order a typed date was read, until the user has said how they write dates."""

from functools import partial

from msgspec.structs import replace

from crabwise.core.common.dates import format_date
from crabwise.core.common.text import quote
from crabwise.core.project.edits import combine
from crabwise.core.project.entry import set_parse_options
from crabwise.core.sheets import dates
from crabwise.core.sheets.sheet import Column, DateOrder
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController


class DateOrderController:
    """It asks above the sheet, since a dialog would take the keys of someone who types on."""

    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets = context, sheets
        # The column and the text that are asked about, and the columns that have had an answer.
        self._asked: tuple[str, str] | None = None
        self._settled: set[str] = set()
        sheets.view.typed.connect(self._on_edit)
        sheets.shown.connect(self._show)

    def _on_edit(self, _row: int | None, column_id: str, text: str) -> None:
        bound, preferred = self._sheets.bound, self._context.preferences.get("dates", "")
        column = bound.sheet.column(column_id)
        is_known = (
            preferred == column.heading.parse_options.dates != "" or column_id in self._settled
        )
        if bound.spec(column).kind == "date" and dates.needs_order(text) and not is_known:
            self._asked = column_id, text.strip()
            self._show()

    def _show(self) -> None:
        notice, sheet = self._sheets.pane.date_order, self._sheets.bound.sheet
        if not self._asked or self._asked[0] not in sheet.column_ids:
            notice.ask("", {})
            return
        column, text = sheet.column(self._asked[0]), self._asked[1]
        order, found = column.heading.parse_options.dates, dates.parse_by_order(text)
        answers = {
            "Keep that" if each == order else f"It is {format_date(day)}": partial(
                self._choose, column, each
            )
            for each, day in sorted(found.items(), key=lambda pair: pair[0] != order)
            if each == order or day != found.get(order)
        }
        typed, first = quote(text), dates.ORDER_LABELS.get(order, "in no set order")
        if order in found:
            said = f"{typed} is read as {format_date(found[order])}: dates here are {first}."
        else:
            said = f"{typed} cannot be read: dates here are {first}."
        notice.ask(said if answers.keys() - {"Keep that"} else "", answers)

    def _choose(self, asked: Column, order: DateOrder) -> None:
        """It also holds for the sheet's other dates, unless their own cells are at stake."""
        self._context.window.commit()
        self._context.preferences.set("dates", order)
        bound, self._asked = self._sheets.bound, None
        self._settled.add(asked.heading.id)
        edits = [
            set_parse_options(
                bound.sheet, column, replace(column.heading.parse_options, dates=order)
            )
            for column in bound.sheet.columns
            if bound.spec(column).kind == "date" and column.heading.parse_options.dates != order
            if column.heading.id == asked.heading.id
            or not any(map(dates.needs_order, column.cells.distinct()))
        ]
        if edits:
            self._sheets.do("order of dates", combine(edits))
        self._show()
        self._sheets.view.setFocus()
