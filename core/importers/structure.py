"""Finding the table in a grid: its header, its units, and the rows that are not data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.arrays import Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote
from crabwise.core.importers.grid import PREAMBLE_ROWS, Grid
from crabwise.core.importers.header_rows import holds_values, read_headers
from crabwise.core.sheets import dates
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import is_number_or_date
from crabwise.core.sheets.headers import normalize_header
from crabwise.core.sheets.numbers import parse_by_mark
from crabwise.core.sheets.roles import match_by_headers
from crabwise.core.sheets.units import parse_unit

# "Total catch" is a total, but Mean High Water and the Somme estuary are places.
_TOTAL = re.compile(
    r"\W*(?:(?:grand |sub-?)?tota[a]?l[set]?\b[^0-9]{0,30}|.{1,30} (?:sub)?total|sums?|summe|suma"
    r"|somme|soma|(?:ins)?gesamt|mean|average|mittelwert|moyenne|promedio|Σ)\W*",
    re.IGNORECASE,
)
_TOTAL_HINTS = (
    "tota",
    "sum",
    "som",
    "gesamt",
    "mean",
    "average",
    "mittel",
    "moyenne",
    "promedio",
    "σ",
)
_UNIT_WORDS = re.compile(
    r"n|no|nr|num|number|count|counts|ind|individuals|animals|crabs|fish|id|text|name|label|code"
    r"|none|na|unit|units|unitless|utc|date|ppt|psu|degrees?\w*|volts?|ntu|lux"
    r"|(?=.*y)(?=.*d)[ymd]{3,9}(?:h+m+s*)?|hh?mm(?:ss)?"
)
_SPLIT_THOUSANDS = re.compile(r"(^|,)[0-9]{1,3},[0-9]{3},")
_FOOTER_ROWS = 20


class ExcludedRow(NamedTuple):
    """Why a row is imported as excluded."""

    # Saved as the row's note in the sheet.
    note: str
    # Shown at the import, with the row's line in the file.
    message: str


@dataclass(frozen=True)
class TableStructure:
    # The header's line in the file; 0 if there is none.
    header_line: int
    headers: list[str]
    units: list[str]
    # The rows to bring in.
    body: Mask
    # By position: rows that are brought in but excluded, because they sum up the others...
    totals: dict[int, ExcludedRow]
    # ...or because their cells may have slipped out of their columns.
    misaligned: dict[int, ExcludedRow]
    notes: list[str]


def find_structure(grid: Grid, spec: SheetSpec | None, header_line: int | None) -> TableStructure:
    filled = grid.filled_counts
    body = filled > 0
    if not body.any():
        raise InputError(f"{grid.name} is empty.")
    header = (
        _find_header_row(grid, spec, filled)
        if header_line is None
        else _find_row_at_line(grid, header_line)
    )
    blank = [""] * len(grid.columns)
    headers, units, notes = blank, blank, []
    if header is not None:
        headers, last = read_headers(grid, header)
        headers[0] = headers[0].removeprefix("# ") or headers[0]
        body[: last + 1] = False
        for row in {header, last}:
            body &= ~np.all([c.codes == c.codes[row] for c in grid.columns], axis=0)
        if body.any() and _is_units_row(grid, first := int(body.argmax())):
            units, body[first] = [text.strip("()[] ") for text in grid.row(first)], False
    elif header_line is None:
        body[: _find_first_wide_row(filled)] = False
    for position in _find_remark_rows(grid, body, filled):
        body[position] = False
        text = quote("".join(grid.row(position)))
        notes.append(f"Row {grid.lines[position]}, {text}, is a remark and was not read as data.")
    width = len(grid.columns) if header is None else int(grid.widths[header : last + 1].max())
    if grid.separator and _has_row_names(grid, body, width):
        headers, width = ["", *headers[:-1]], width + 1
    return TableStructure(
        0 if header is None else int(grid.lines[header]),
        headers,
        units,
        body,
        dict(_find_total_rows(grid, body)),
        dict(_find_misaligned_rows(grid, body, width)) if grid.separator else {},
        notes,
    )


def _find_row_at_line(grid: Grid, line: int) -> int | None:
    if line > grid.lines[-1]:
        raise InputError(f"{grid.name} has no row {line}.")
    return int(np.searchsorted(grid.lines, line)) if line else None


def _find_first_wide_row(filled: np.ndarray) -> int:
    start = filled[: 5 * PREAMBLE_ROWS]
    return int(
        np.argmax(
            filled
            > 0.6 * np.percentile(start[start > 0] if start.any() else 1, 90, method="higher")
        )
    )


def _find_header_row(grid: Grid, spec: SheetSpec | None, filled: np.ndarray) -> int | None:
    """The row that names most of the method's columns, or else the first as wide as the data."""
    best: int | None = None
    best_score, rows_of_values = 0.0, 0
    for position in np.flatnonzero(filled)[:PREAMBLE_ROWS].tolist():
        row = grid.row(position)
        values = sum(map(is_number_or_date, row))
        if 2 * values >= filled[position] > 2:
            rows_of_values += 1
        if spec and values < filled[position]:
            match = match_by_headers(row, spec)
            # A title such as "Recaptures" alone on its row names no column, and a line such as
            # "Date, 1 June" names one less surely than a header does.
            score = float(len(match.roles))
            if values:
                score -= 0.5 + sum(
                    _recurs_as_label(grid, position, at) for at in match.roles.values()
                )
            if score > best_score and (filled[position] > 1 or filled.max() == 1):
                best, best_score = position, score
                if match.layout.suits(match.roles):
                    break
        if rows_of_values > 20:
            break
    if best is not None:
        return best
    wide = _find_first_wide_row(filled)
    return (
        None
        if all(is_number_or_date(text) for text in grid.row(wide) if text)
        and not _has_years(grid, wide)
        else wide
    )


def _recurs_as_label(grid: Grid, position: int, at: int) -> bool:
    """Whether a cell's text recurs in different rows nearby, as a label such as "adults" does."""
    text, row = grid.columns[at][position], grid.row(position)
    near = range(max(position - 20, 0), min(position + 20, len(grid)))
    return any(grid.columns[at][other] == text and grid.row(other) != row for other in near)


def _has_years(grid: Grid, position: int) -> bool:
    row = [text for text in grid.row(position) if text]
    return len(row) > 2 and all(re.fullmatch(r"(19|20)[0-9]{2}", text) for text in row)


def _is_units_row(grid: Grid, position: int) -> bool:
    texts = [
        (text, cells) for text, cells in zip(grid.row(position), grid.columns, strict=True) if text
    ]

    def is_unit(text: str, cells: Cells) -> bool:
        bracketed = text[0] in "([" and text[-1] in ")]" and not parse_by_mark(text[1:-1])
        named = bool(parse_unit(text) or _UNIT_WORDS.fullmatch(normalize_header(text)))
        # "M" is a sex, not metres, if the column has it again.
        return bracketed or (named and int((cells.codes == cells.codes[position]).sum()) == 1)

    # A row of nothing but NA is a row of data that are missing; one of dashes means "no unit".
    if all(normalize_header(text) == "na" for text, _ in texts):
        return False
    known = [normalize_header(text) in ("", "na") or is_unit(text, cells) for text, cells in texts]
    if not all(known):
        # Instruments have units that nothing here needs, such as mS/cm, beside those that it does.
        row = grid.row(position)
        over_values = [text for at, text in enumerate(row) if holds_values(grid, at, position + 1)]
        named = [text for text in over_values if parse_unit(text.strip("()[]"))]
        return bool(named) and len(over_values) > 2 and not any(map(is_number_or_date, row))
    # Units stand over measurements. Over nothing but labels, "M" or "0-1" is a label too.
    below = [
        word for c in grid.columns for word in c.take(slice(position + 1, position + 200)).texts()
    ]
    return not below or any(parse_by_mark(word) or dates.parse_by_order(word) for word in below)


def _find_remark_rows(grid: Grid, body: Mask, filled: np.ndarray) -> list[int]:
    """Comment lines anywhere, and lone sentences under the table."""
    if filled.max() < 3:
        return []
    lone = np.flatnonzero(body & (filled == 1))
    last_full = np.flatnonzero(body & (filled > 1)).max(initial=-1)
    remarks = []
    for position in lone[:1000].tolist() + lone[1000:][-_FOOTER_ROWS:].tolist():
        text = "".join(grid.row(position))
        is_sentence = len(text.split()) > 2 or re.match(r"\w+:|\W+$", text)
        if text.startswith(("# ", "//")) or (position > last_full >= 0 and is_sentence):
            remarks.append(position)
    return remarks


def _has_row_names(grid: Grid, body: Mask, width: int) -> bool:
    """R writes no header over its row names, so every row has one cell more than the header."""
    if not body.any() or not (grid.widths[body] == width + 1).all():
        return False
    first = grid.columns[0].take(body)
    counts_up = all(first[at] == str(at + 1) for at in range(min(len(first), 50)))
    return counts_up and bool(grid.columns[width].filled()[body].any()) and grid.separator != ","


def _mark_total_words(words: list[str]) -> tuple[Mask]:
    everything = "\n".join(words).lower()
    if not any(hint in everything for hint in _TOTAL_HINTS):
        return (np.zeros(len(words), bool),)
    return (np.array([bool(_TOTAL.fullmatch(word.strip())) for word in words]),)


def _find_total_rows(grid: Grid, body: Mask) -> Iterator[tuple[int, ExcludedRow]]:
    """Rows whose first cell says that they are totals, and a last row that adds up the others."""
    leading = body.copy()
    for cells in grid.columns[:5]:
        for position in np.flatnonzero(
            leading & cells.read("total", _mark_total_words)[0]
        ).tolist():
            line, label = grid.lines[position], quote(cells[position])
            note = f"In {grid.name}, this row is a {label} row."
            message = f"Row {line} is a {label} row, and was not read as data."
            yield position, ExcludedRow(note, message)
        leading &= ~cells.filled()
    rows = np.flatnonzero(body)
    if 4 <= len(rows) <= 10_000 and _is_last_row_sum(grid, rows):
        line = grid.lines[rows[-1]]
        note = f"In {grid.name}, this row holds the sums of the rows above it."
        message = f"Row {line} holds the sums of the rows above it, and was not read as data."
        yield int(rows[-1]), ExcludedRow(note, message)


def _is_last_row_sum(grid: Grid, rows: np.ndarray) -> bool:
    sums = 0
    for cells in grid.columns:
        if last := parse_by_mark(cells[rows[-1]]):
            mark = next(iter(last))
            texts = cells.take(rows[:-1]).texts()
            values = {text: parse_by_mark(text).get(mark, 0) for text in set(texts)}
            above = [values[text] for text in texts]
            if abs(sum(above) - last[mark]) > 1e-6 * abs(last[mark]):
                return False
            sums += sum(number > 0 for number in above) > 1
    return sums >= 2


def _find_misaligned_rows(grid: Grid, body: Mask, width: int) -> Iterator[tuple[int, ExcludedRow]]:
    """Rows whose cells cannot be trusted to stand under their headers."""
    # A spreadsheet writes every row to one width, so a wider row was cut in the wrong places:
    # by an unquoted 1,234, say. Separators that merely trail after the last cell do no harm.
    wrong = np.zeros(len(grid), bool)
    for cells in grid.columns[width:]:
        wrong |= cells.filled()
    if grid.separator == " ":
        wrong |= grid.widths < width
    wider = np.flatnonzero(body & (grid.widths > width))
    if grid.separator == "," and 2 * len(wider) < body.sum():
        wrong[wider] |= [
            bool(_SPLIT_THOUSANDS.search(",".join(grid.row(at)))) for at in wider.tolist()
        ] or False
    for position in np.flatnonzero(body & wrong).tolist():
        count = grid.widths[position]
        note = f"In {grid.name}, this row has {count} cells where the header has {width}."
        message = f"Row {grid.lines[position]} has {count} cells where the header has {width}."
        yield position, ExcludedRow(note, message)
    may_span_lines = np.diff(grid.lines, append=grid.lines[-1] + 2) > 1
    for position in np.flatnonzero(body & may_span_lines).tolist():
        inner = [line for cells in grid.columns for line in cells[position].splitlines()[1:]]
        if width > 2 and any(
            line.count(grid.separator) == width - 1 for line in inner if line[:1].isdigit()
        ):
            number = grid.lines[position]
            note = f"In {grid.name}, this row has a quotation mark that swallows the rows after it."
            message = f"Row {number} has a quotation mark that swallows the rows after it."
            yield position, ExcludedRow(note, message)
