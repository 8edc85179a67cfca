"""Splits a table into parts that each fit the width of a page."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from string import ascii_lowercase

from crabwise.core.analysis.table import Field
from crabwise.core.export.tables import format_rows
from crabwise.core.report.content import ReportTable

# A table with more than _MAX_ROWS is cut to its first _SAMPLE_ROWS.
_MAX_ROWS, _SAMPLE_ROWS = 60, 12
# In letters of the tables' font.
_PAGE_WIDTH, _MAX_COLUMN_WIDTH = 100, 40


@dataclass(frozen=True)
class TablePart:
    caption: str
    headers: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    # Each column's share of the page's width.
    widths: list[float]
    note: str


def split_table(report_table: ReportTable, decimal: str) -> list[TablePart]:
    table = report_table.table
    shown = range(len(table) if len(table) <= _MAX_ROWS else _SAMPLE_ROWS)
    parts = []
    for section in table.sections():
        fields = section.fields
        rows = format_rows(section, decimal, shown)
        headers = [
            field.header_beside(before)
            for before, field in zip((None, *fields), fields, strict=False)
        ]
        widths = [
            _measure_column(header, [row[at] for row in rows]) for at, header in enumerate(headers)
        ]
        keys = [at for at, field in enumerate(fields) if field.name in table.key]
        for index, columns in enumerate(_group_columns(fields, widths, keys)):
            # A narrow table is widened by up to a quarter.
            full_width = max(sum(widths[at] for at in columns), _PAGE_WIDTH / 1.25)
            part = TablePart(
                f"{section.title}, continued" if index else section.title,
                [headers[at] for at in columns],
                [[row[at] for at in columns] for row in rows],
                [fields[at].numeric for at in columns],
                [widths[at] / full_width for at in columns],
                "",
            )
            parts.append(part)
    mark = table.caveat and f". {table.caveat}"
    letters = ascii_lowercase if 1 < len(parts) <= len(ascii_lowercase) else [""] * len(parts)
    parts = [
        replace(part, caption=f"{report_table.number}{letter}. {part.caption}{mark}")
        for part, letter in zip(parts, letters, strict=False)
    ]
    notes = [table.note]
    if len(shown) < len(table):
        notes.append(
            f"These are the first {len(shown)} of {len(table)} rows; the Excel report has them all."
        )
    note = " ".join(notes).strip()
    return [*parts[:-1], *(replace(last, note=note) for last in parts[-1:])]


def _measure_column(header: str, cells: list[str]) -> int:
    """The column's width in letters, with its header wrapped onto about three lines."""
    longest_word = max(map(len, header.split()), default=0)
    return min(max(longest_word, len(header) // 3 + 1, *map(len, cells), 4), _MAX_COLUMN_WIDTH) + 2


def _group_columns(
    fields: tuple[Field, ...], widths: list[int], keys: list[int]
) -> Iterator[list[int]]:
    """Groups of columns that fit a page. Each has the keys; intervals stay with their estimate."""
    blocks: list[list[int]] = []
    for at in (at for at in range(len(fields)) if at not in keys):
        if blocks and fields[at].belongs_with(fields[blocks[-1][-1]]):
            blocks[-1].append(at)
        else:
            blocks.append([at])
    available, total = (
        _PAGE_WIDTH - sum(widths[at] for at in keys),
        sum(widths[at] for b in blocks for at in b),
    )
    # Aim for equal widths, to avoid a full group followed by a lone column.
    target_width = total / math.ceil(total / max(available, 1) or 1)
    group: list[int] = []
    for block in blocks:
        used = sum(widths[at] for at in group)
        if group and (used >= target_width or used + sum(widths[at] for at in block) > available):
            yield sorted([*keys, *group])
            group = []
        group += block
    yield sorted([*keys, *group])
