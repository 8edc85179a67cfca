"""The numbers that a figure shows, as CSV."""

import math
from collections.abc import Iterator

from crabwise.core.analysis.figure import (
    Axis,
    Figure,
    Guide,
    Mark,
    Panel,
    Plate,
    Points,
    Text,
    letter_part,
)
from crabwise.core.analysis.rendering import format_position, mark_numbers
from crabwise.core.common.text import format_exact, truncate
from crabwise.core.sheets.tabular import choose_separator, escape_formula, to_delimited

_NUMBER_COLUMNS = ("x", "x_low", "x_high", "y", "y_low", "y_high", "value", "ring")
# A label is repeated in every row, so an endless one would make a file of gigabytes.
_LONGEST_LABEL = 300


def figure_to_csv(figure: Figure | Plate, decimal: str = ".") -> bytes:
    """One row for each point, bar, interval, cell or corner. Unused columns are left out."""
    is_plate = isinstance(figure, Plate)
    rows = [
        {"part": letter_part(at) if is_plate else "", **row}
        for at, part in enumerate(figure.parts if isinstance(figure, Plate) else [figure])
        for panel in part.panels
        for mark in panel.marks
        if not mark.scenery
        for row in _list_rows(panel, mark, decimal)
    ]
    order = ("part", "panel", "x axis", "y axis", "series", "mark", "name", *_NUMBER_COLUMNS)
    headers = [key for key in order if any(row.get(key) for row in rows)]
    lines = [headers, *([escape_formula(row.get(key, "")) for key in headers] for row in rows)]
    return to_delimited(lines, choose_separator(decimal)).encode("utf-8-sig")


def _list_rows(panel: Panel, mark: Mark, decimal: str) -> Iterator[dict[str, str]]:
    numbers = mark_numbers(mark)
    names = mark.names if isinstance(mark, Points) else ()
    labels = {
        "panel": panel.title or panel.name,
        "x axis": panel.x.label,
        "y axis": panel.y.label,
        "series": mark.label,
        "mark": type(mark).__name__.lower(),
        "name": mark.text if isinstance(mark, Text | Guide) else "",
    }
    labels = {key: truncate(text, _LONGEST_LABEL) for key, text in labels.items()}
    columns = (column.tolist() for column in numbers.values())
    for index, values in enumerate(zip(*columns, strict=True)):
        row = labels | ({"name": names[index]} if len(names) else {})
        for key, value in zip(numbers, values, strict=True):
            row[key] = _format_value(value, getattr(panel, key[0], None), decimal)
        yield row


def _format_value(value: float, axis: Axis | None, decimal: str) -> str:
    if not math.isfinite(value):
        return ""
    if axis and axis.scale in ("date", "season", "category"):
        return truncate(format_position(axis, value), _LONGEST_LABEL)
    return format_exact(value).replace(".", decimal)
