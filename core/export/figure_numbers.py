"""The numbers that a figure shows, as CSV."""

import math

from crabwise.core.analysis.figure import Axis, Figure, Points, Text
from crabwise.core.analysis.rendering import format_position, mark_numbers
from crabwise.core.common.text import format_exact
from crabwise.core.sheets.tabular import choose_separator, escape_formula, to_delimited

_NUMBER_COLUMNS = ("x", "x_low", "x_high", "y", "y_low", "y_high", "value", "ring")


def figure_to_csv(figure: Figure, decimal: str = ".") -> bytes:
    """One row for each point, bar, interval, cell or corner. Unused columns are left out."""
    rows: list[dict[str, str]] = []
    for panel in figure.panels:
        for mark in (mark for mark in panel.marks if not mark.scenery):
            numbers = mark_numbers(mark)
            names = (
                mark.names
                if isinstance(mark, Points)
                else [mark.text]
                if isinstance(mark, Text)
                else ()
            )
            labels = {
                "panel": panel.title or panel.name,
                "x axis": panel.x.label,
                "y axis": panel.y.label,
                "series": mark.label,
                "mark": type(mark).__name__.lower(),
            }
            for index, values in enumerate(
                zip(*(column.tolist() for column in numbers.values()), strict=True)
            ):
                row = labels | {"name": names[index] if len(names) else ""}
                for key, value in zip(numbers, values, strict=True):
                    row[key] = _format_value(value, getattr(panel, key[0], None), decimal)
                rows.append(row)
    order = ("panel", "x axis", "y axis", "series", "mark", "name", *_NUMBER_COLUMNS)
    headers = [key for key in order if any(row.get(key) for row in rows)]
    lines = [headers, *([escape_formula(row.get(key, "")) for key in headers] for row in rows)]
    return to_delimited(lines, choose_separator(decimal)).encode("utf-8-sig")


def _format_value(value: float, axis: Axis | None, decimal: str) -> str:
    if not math.isfinite(value):
        return ""
    if axis and axis.scale in ("date", "season", "category"):
        return format_position(axis, value)
    return format_exact(value).replace(".", decimal)
