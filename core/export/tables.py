"""Result tables as text: for the clipboard, and for a terminal."""

import math
from collections.abc import Sequence
from typing import Any

from crabwise.core.analysis.table import Field, Table
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.common.text import count_of, with_plain_exponent
from crabwise.core.sheets.tabular import to_clipboard_html, to_clipboard_text

_MAX_PRINTED_ROWS = 500


def _format_plainly(table: Table, decimal: str, rows: Sequence[int]) -> list[list[str]]:
    """With no mark of thousands or other sign that would make a spreadsheet take them for text."""
    roundings = {
        field: column.rounding(table)
        for column in reading_columns(table)
        if column.field.numeric
        for field in column.fields
    }

    def show(field: Field, value: Any) -> str:
        if not field.numeric:
            return field.shown(value)
        if not math.isfinite(value):
            return ""
        return with_plain_exponent(roundings[field](float(value))).replace(".", decimal)

    return [[show(field, table.columns[field.name][row]) for field in table.fields] for row in rows]


def format_for_clipboard(
    table: Table, decimal: str, rows: Sequence[int] | None = None, caveat: str = ""
) -> tuple[str, str]:
    """Plain text and HTML, rounded as on screen, with any caveat in a row under the table."""
    headers, numeric = [f.header for f in table.fields], [f.numeric for f in table.fields]
    cells = _format_plainly(table, decimal, range(len(table)) if rows is None else rows)
    text = to_clipboard_text([headers, *cells, *([[caveat]] if caveat else [])])
    return text, to_clipboard_html(headers, cells, numeric, caveat)


def format_for_terminal(table: Table) -> str:
    shown = range(min(len(table), _MAX_PRINTED_ROWS))
    cells = ([field.shown(table.columns[field.name][at]) for field in table.fields] for at in shown)
    rows = [[field.header for field in table.fields], *cells]
    rows = [[" ".join(text.split()) for text in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            text.rjust(width) if field.numeric else text.ljust(width)
            for text, width, field in zip(row, widths, table.fields, strict=True)
        ).rstrip()
        for row in rows
    ]
    if omitted := len(table) - len(shown):
        lines.append(f"And {count_of(omitted, 'more row')}, which --json gives.")
    return "\n".join([table.title, *lines])
