"""Result tables as text: for the clipboard, and for a terminal."""

from collections.abc import Sequence

from crabwise.core.analysis.table import NO_VALUE, Table
from crabwise.core.common.text import count_of, with_plain_exponent
from crabwise.core.sheets.tabular import to_clipboard_html, to_clipboard_text

_MAX_PRINTED_ROWS = 500


def format_rows(
    table: Table, decimal: str = ".", rows: Sequence[int] | None = None
) -> list[list[str]]:
    return [
        [field.shown(table.columns[field.name][row], decimal) for field in table.fields]
        for row in (range(len(table)) if rows is None else rows)
    ]


def format_for_clipboard(
    table: Table, decimal: str, rows: Sequence[int] | None = None, caveat: str = ""
) -> tuple[str, str]:
    """Plain text and HTML, rounded as on screen, with any caveat in a row under the table."""
    headers, numeric = [f.header for f in table.fields], [f.numeric for f in table.fields]
    cells = [
        [
            ("" if text == NO_VALUE else with_plain_exponent(text)) if is_number else text
            for text, is_number in zip(row, numeric, strict=True)
        ]
        for row in format_rows(table, decimal, rows)
    ]
    text = to_clipboard_text([headers, *cells, *([[caveat]] if caveat else [])])
    return text, to_clipboard_html(headers, cells, numeric, caveat)


def format_for_terminal(table: Table) -> str:
    shown = range(min(len(table), _MAX_PRINTED_ROWS))
    rows = [[field.header for field in table.fields], *format_rows(table, rows=shown)]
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
