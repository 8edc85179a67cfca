"""A table cut into pieces that fit across a page."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from string import ascii_lowercase

from crabwise.core.analysis.table import Field
from crabwise.core.export.tables import shown_rows
from crabwise.core.report.content import ReportTable

# A longer table is a listing, which nobody reads on paper.
_ALL_ROWS, _FIRST_ROWS = 60, 12
# In letters of the tables' font: across the page, and for one column of text.
_ACROSS, _WIDEST = 100, 40
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Piece:
    caption: str
    headers: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    # Each column's share of the page's width.
    widths: list[float]
    note: str


def pieces(tabled: ReportTable, decimal: str) -> list[Piece]:
    table = tabled.table
    shown = range(len(table) if len(table) <= _ALL_ROWS else _FIRST_ROWS)
    cut = f"These are the first {len(shown)} of {len(table)} rows; the Excel report has them all."
    found = []
    for section in table.sections():
        fields = section.fields
        rows = [
            [
                _typeset(text) if field.numeric else text
                for text, field in zip(row, fields, strict=True)
            ]
            for row in shown_rows(section, decimal, shown)
        ]
        headers = [
            field.header_beside(before)
            for before, field in zip((None, *fields), fields, strict=False)
        ]
        widths = [_width(header, [row[at] for row in rows]) for at, header in enumerate(headers)]
        keys = [at for at, field in enumerate(fields) if field.name in table.key]
        for later, columns in enumerate(_runs(fields, widths, keys)):
            # A narrow table is given a quarter more air, where the page has it.
            across = max(sum(widths[at] for at in columns), _ACROSS / 1.25)
            piece = Piece(
                section.title + ", continued" * bool(later),
                [headers[at] for at in columns],
                [[row[at] for at in columns] for row in rows],
                [fields[at].numeric for at in columns],
                [widths[at] / across for at in columns],
                "",
            )
            found.append(piece)
    letters = ascii_lowercase if 1 < len(found) <= len(ascii_lowercase) else [""] * len(found)
    found = [
        replace(piece, caption=f"{tabled.number}{letter}. {piece.caption}")
        for piece, letter in zip(found, letters, strict=False)
    ]
    note = f"{table.note} {cut * (len(shown) < len(table))}".strip()
    return [*found[:-1], *(replace(last, note=note) for last in found[-1:])]


def _typeset(number: str) -> str:
    """2.26E+09 as a journal prints it."""
    digits, _, power = number.lower().partition("e")
    return f"{digits}×10{str(int(power)).translate(_RAISED)}" if power else number


def _width(header: str, cells: list[str]) -> int:
    """Headers wrap between words, onto about three lines."""
    longest_word = max(map(len, header.split()), default=0)
    return min(max(longest_word, len(header) // 3 + 1, *map(len, cells), 4), _WIDEST) + 2


def _runs(fields: tuple[Field, ...], widths: list[int], keys: list[int]) -> Iterator[list[int]]:
    """Columns that fit together. Keys are in each run, and an interval stays with its estimate."""
    blocks: list[list[int]] = []
    for at in (at for at in range(len(fields)) if at not in keys):
        if blocks and fields[at].estimate:
            blocks[-1].append(at)
        else:
            blocks.append([at])
    room, total = (
        _ACROSS - sum(widths[at] for at in keys),
        sum(widths[at] for b in blocks for at in b),
    )
    # Runs of about one width, and not a full one followed by a lone column.
    enough = total / math.ceil(total / max(room, 1) or 1)
    run: list[int] = []
    for block in blocks:
        used = sum(widths[at] for at in run)
        if run and (used >= enough or used + sum(widths[at] for at in block) > room):
            yield sorted([*keys, *run])
            run = []
        run += block
    yield sorted([*keys, *run])
