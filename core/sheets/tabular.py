"""Rows of text on their way to and from spreadsheets: CSV, tab-separated text and HTML."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterable, Sequence
from typing import IO

from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.numbers import parse_by_mark

# Long notes are the user's to keep; the size of a file is limited elsewhere.
csv.field_size_limit(2**30)

_ROWS_AT_ONCE = 5000
_FORMULA = re.compile(r"'*[=+\-@\t\r].", re.DOTALL)


def _needs_escape(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not parse_by_mark(text.lstrip("'"))


def escape_formula(text: str) -> str:
    """Text that a spreadsheet would run as a formula, behind the apostrophe that stops it."""
    return "'" + text if _needs_escape(text) else text


def unescape_formula(text: str) -> str:
    """The exact inverse of `escape_formula`."""
    return text[1:] if text[:1] == "'" and _needs_escape(text) else text


def _rewrite_if_present(cells: Cells, rewrite: Callable[[str], str], signs: str) -> Cells:
    everything = "".join(cells.words.tolist())
    return cells.map_texts(rewrite) if any(sign in everything for sign in signs) else cells


def unescape_cells(cells: Cells) -> Cells:
    return _rewrite_if_present(cells, unescape_formula, "'")


def write_csv(
    file: IO[bytes], headers: Sequence[str], columns: Sequence[Cells], separator: str = ","
) -> None:
    """Write columns in UTF-8, with the byte order mark that Excel needs to recognise it."""
    file.write(to_delimited([map(escape_formula, headers)], separator).encode("utf-8-sig"))
    columns = [_rewrite_if_present(cells, escape_formula, "=+-@\t\r") for cells in columns]
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        texts = (cells.take(slice(start, start + _ROWS_AT_ONCE)).texts() for cells in columns)
        file.write(to_delimited(zip(*texts, strict=True), separator).encode())


def to_delimited(rows: Iterable[Iterable[str]], separator: str = ",") -> str:
    """The rows as CSV or tab-separated text. Apply `escape_formula` to users' text first."""
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\r\n").writerows(rows)
    return out.getvalue()


def to_clipboard_text(rows: Iterable[Sequence[str]]) -> str:
    return to_delimited(([escape_formula(text) for text in row] for row in rows), "\t")


def parse_clipboard_text(text: str, separator: str = "\t") -> list[list[str]]:
    """Separated text as a rectangle. Blank cells stay, and a last line end adds no row."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True))
    except csv.Error:
        # Spreadsheets do not quote a cell like 5" mesh, so its marks are only characters.
        rows = [line.split(separator) for line in re.split(r"\r\n|\r|\n", text.rstrip("\r\n"))]
    width = max([1, *map(len, rows)])
    return [[unescape_formula(cell) for cell in row] + [""] * (width - len(row)) for row in rows]


def to_clipboard_html(
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Sequence[bool],
    footnote: str = "",
) -> str:
    """A table that Word shows ruled, and in which Excel keeps numbers and text as they are."""

    def cell(tag: str, text: str, is_number: bool, rule: str = "") -> str:
        # Without Excel's own text format, 007 would arrive as 7 and 3-4 as a date.
        form = "" if is_number and parse_by_mark(text) else "mso-number-format:'\\@';"
        style = f"{form}{rule}text-align:{'right' if is_number else 'left'};padding:2pt 6pt"
        shown = html.escape(text).replace("\n", "<br style='mso-data-placement:same-cell'>")
        return f'<{tag} style="{style}">{shown}</{tag}>'

    def line(tag: str, texts: Sequence[str], rule: str = "") -> str:
        cells = (cell(tag, *pair, rule) for pair in zip(texts, numeric, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    head = line("th", headers, "border-bottom:0.5pt solid black;") if headers else ""
    rules = "border-top:1pt solid black;border-bottom:1pt solid black" if headers else ""
    return (
        '<html><head><meta charset="utf-8"></head><body>'
        f'<table style="border-collapse:collapse;{rules}">'
        f"{head}{''.join(line('td', row) for row in rows)}</table>"
        f"{footnote and f'<p>{html.escape(footnote)}</p>'}</body></html>"
    )


def choose_separator(decimal: str) -> str:
    """What a spreadsheet with this decimal mark expects between the cells of a CSV."""
    return ";" if decimal == "," else ","
