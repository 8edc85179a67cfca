"""Fits a table to the width of the page, in several parts if it must."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crabwise.core.report.content import (
    Label,
    ReportTable,
    RichText,
    Span,
    TableColumn,
    embolden,
    join_text,
    plain_text,
    rich_text,
)
from crabwise.core.report.line_breaks import break_lines, slice_text
from crabwise.core.report.typeface import Typeface
from crabwise.core.report.typography import CELL_PADDING, STYLES, TEXT_WIDTH

_SIZE = STYLES["table text"].size
# In points. Text beyond these wraps: a word, a column in a tight table, and one in any table.
_LONGEST_WORD, _TIGHT_TEXT, _WIDEST_TEXT = 80, 120, 230
# Another program's font may be a little wider.
_SLACK = 1.03
_HEADER_LINES, _MOST_LINES = 3, 24
# The keys that each part repeats take no more than this share of the page.
_KEYS_SHARE = 0.45
# Text that follows a number is set off from it.
TEXT_INDENT = 8


@dataclass(frozen=True)
class TablePart:
    label: Label
    is_continued: bool
    caption: RichText
    headers: list[RichText]
    rows: list[tuple[RichText, ...]]
    # Which columns are set flush right.
    numeric: list[bool]
    # In points, with the cells' padding.
    widths: list[float]
    note: RichText

    @property
    def indents(self) -> list[float]:
        pairs = zip([False, *self.numeric], self.numeric, strict=False)
        return [TEXT_INDENT * (before and not own) for before, own in pairs]


class _Measured(NamedTuple):
    column: TableColumn
    # With each interval under its estimate; with only text wrapped; at ease; and on one line.
    widths: tuple[float, float, float, float]


def split_table(table: ReportTable, typeface: Typeface) -> list[TablePart]:
    groups = [
        (section.title, group)
        for section in table.sections
        for group in _group_columns([_measure(column, typeface) for column in section.columns])
    ]
    parts = []
    for at, (title, group) in enumerate(groups):
        widths = _share_width(group)
        cells = [_fit_cells(each, w, typeface) for each, w in zip(group, widths, strict=True)]
        caption = () if at else table.caption
        parts.append(
            TablePart(
                table.label,
                at > 0,
                join_text(caption, rich_text(title and f"{title}."), table.warning),
                [each.column.header for each in group],
                list(zip(*cells, strict=True)),
                # Years or visits that name the rows stand at the edge, as words would.
                [
                    each.column.is_numeric and not (each is group[0] and each.column.is_key)
                    for each in group
                ],
                widths,
                table.note if at == len(groups) - 1 else (),
            )
        )
    return parts


def _measure(column: TableColumn, typeface: Typeface) -> _Measured:
    def widest(texts: Sequence[str], like: Span) -> float:
        return max((typeface.measure((like._replace(text=t),), _SIZE) for t in texts), default=0)

    texts, plain = set(map(plain_text, column.cells)), Span("")
    whole = max(typeface.measure(cell, _SIZE) for cell in column.cells)
    title = typeface.measure(embolden(column.header), _SIZE)
    word = widest(plain_text(column.header).split(" "), Span("", is_bold=True))
    header = max(min(word, _LONGEST_WORD), min(1.2 * title / _HEADER_LINES, _TIGHT_TEXT))
    if column.is_numeric:
        halves = [half for text in texts for half in text.replace(" (", "\n(").split("\n")]
        needs = (widest(halves, plain), whole, whole)
    else:
        word = min(widest([w for text in texts for w in text.split(" ")], plain), _LONGEST_WORD)
        tight = min(whole, max(word, 0.6 * whole), _TIGHT_TEXT)
        needs = (tight, tight, min(whole, _WIDEST_TEXT))
    padding = 2 * CELL_PADDING + TEXT_INDENT * (not column.is_numeric)
    stacked, wrapped, easy = (_SLACK * max(need, header) + padding for need in needs)
    unwrapped = max(_SLACK * max(whole, min(title, _TIGHT_TEXT)) + padding, easy)
    return _Measured(column, (stacked, wrapped, easy, unwrapped))


def _share_width(group: Sequence[_Measured]) -> list[float]:
    levels = [[each.widths[level] for each in group] for level in range(4)]
    if (total := sum(levels[-1])) <= TEXT_WIDTH:
        # A table takes the page's width, unless its columns would then lie far apart.
        spare = TEXT_WIDTH - total if total > TEXT_WIDTH / 2 else total / 2
        return [width + spare / len(group) for width in levels[-1]]
    if sum(levels[1]) > TEXT_WIDTH:
        return [width * TEXT_WIDTH / sum(levels[0]) for width in levels[0]]
    low, high = levels[1:3] if sum(levels[2]) > TEXT_WIDTH else levels[2:]
    share = (TEXT_WIDTH - sum(low)) / (sum(high) - sum(low))
    return [a + share * (b - a) for a, b in zip(low, high, strict=True)]


def _fit_cells(measured: _Measured, width: float, typeface: Typeface) -> list[RichText]:
    """Intervals all go under their estimates, or none does. No row grows taller than a page."""
    cells = measured.column.cells
    if not measured.column.is_numeric:
        room = width - 2 * CELL_PADDING - TEXT_INDENT
        return [_shorten_to_fit(cell, typeface, room) for cell in cells]
    if width >= measured.widths[1] - 1e-6:
        return list(cells)
    return [tuple(s._replace(text=s.text.replace(" (", "\n(")) for s in cell) for cell in cells]


def _shorten_to_fit(text: RichText, typeface: Typeface, width: float) -> RichText:
    lines = break_lines(text, typeface, _SIZE, width)
    if len(lines) <= _MOST_LINES:
        return text
    length = sum(len(plain_text(line)) for line in lines[:_MOST_LINES])
    return (*slice_text(text, 0, length - 1), Span("…"))


def _group_columns(columns: Sequence[_Measured]) -> Iterator[list[_Measured]]:
    """Groups of columns that fit the page, each with the keys."""
    if sum(each.widths[0] for each in columns) <= TEXT_WIDTH:
        yield list(columns)
        return
    keys, taken = list[int](), 0.0
    for at, each in enumerate(columns):
        if each.column.is_key and taken + each.widths[1] <= _KEYS_SHARE * TEXT_WIDTH:
            keys.append(at)
            taken += each.widths[1]
    bundles: list[list[int]] = []
    for at in (at for at in range(len(columns)) if at not in keys):
        if bundles and columns[at].column.follows:
            bundles[-1].append(at)
        else:
            bundles.append([at])

    def width_of(places: Sequence[int]) -> float:
        return sum(columns[at].widths[1] for at in places)

    # Aim for equal widths, to avoid a full group followed by a lone column.
    room, total = TEXT_WIDTH - taken, sum(map(width_of, bundles))
    target = total / math.ceil(total / room)
    group: list[int] = []
    for bundle in bundles:
        if group and (width_of(group) >= target or width_of([*group, *bundle]) > room):
            yield [columns[at] for at in sorted([*keys, *group])]
            group = []
        group += bundle
    yield [columns[at] for at in sorted([*keys, *group])]
