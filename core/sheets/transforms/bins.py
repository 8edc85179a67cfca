"""A column of classes, from a column of numbers or dates."""

from collections.abc import Callable
from datetime import date

import numpy as np

from crabwise.core.common.dates import MONTHS, as_date
from crabwise.core.common.errors import InputError
from crabwise.core.sheets.sheet import Column, OwnKind
from crabwise.core.sheets.transforms.derived import (
    DerivedColumn,
    build_cells,
    format_cell_number,
    read_source_numbers,
)
from crabwise.core.stats.bins import Period, bin_index, period_starts

NAMINGS = {"range": "Its range, as 10 to <15", "lower": "Its lower end", "middle": "Its middle"}
# For each way of binning dates: its label, its period, the kind of column and how a class is named.
PERIODS: dict[str, tuple[str, Period, OwnKind, Callable[[date], str]]] = {
    "month": ("Month, as 2020-07", "month", "label", lambda day: f"{day:%Y-%m}"),
    "year": ("Year", "year", "number", lambda day: str(day.year)),
    "quarter": ("Quarter", "month", "label", lambda d: f"{d.year} Q{(d.month + 2) // 3}"),
    "week": ("Week, named by its Monday", "week", "date", date.isoformat),
    "day": ("Day", "day", "date", date.isoformat),
    "season": ("Month of any year, as July", "month", "label", lambda day: MONTHS[day.month - 1]),
}


def bin_numbers(
    column: Column, width: float | None, start: float, naming: str, decimal: str
) -> DerivedColumn:
    if width is None or not width > 0:
        raise InputError("Type the width of a class: a number above 0.")
    notes = ["A class includes its lower end, and not its upper."]
    with np.errstate(over="ignore", invalid="ignore"):
        classes = bin_index(read_source_numbers(column, notes), width, start)
    if (abs(classes) > 1e9).any():
        raise InputError("Classes of that width are too narrow for these numbers.")

    def name(number: float) -> str:
        lower, middle, upper = (
            # Rounded to the width's own scale, so that −0.3 + 3 × 0.1 is 0.
            format_cell_number(
                round(start + (number + step) * width, 9 - int(np.log10(width))), decimal
            )
            for step in (0, 0.5, 1)
        )
        return {"range": f"{lower} to <{upper}", "lower": lower, "middle": middle}[naming]

    kind: OwnKind = "label" if naming == "range" else "number"
    return DerivedColumn(build_cells(classes, name), kind, (column,), tuple(notes))


def bin_dates(column: Column, way: str) -> DerivedColumn:
    (_, period, kind, name), notes = PERIODS[way], list[str]()
    starts = period_starts(read_source_numbers(column, notes), period)
    return DerivedColumn(
        build_cells(starts, lambda day: name(as_date(day))), kind, (column,), (*notes,)
    )
