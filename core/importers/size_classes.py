"""How tables of sizes write their classes, and a class with no animals in it."""

import re
from dataclasses import replace

import numpy as np

from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.importers.count_headers import amounts_in, are_classes
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets.roles import Match
from crabwise.core.sheets.sheet import MISSING_CODES

NO_COUNT = ("", *MISSING_CODES, *map(str.upper, MISSING_CODES))
_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"
_CLASS = re.compile(rf"[\[(]?{_NUMBER}\s*(?:[-–]|to)\s*<?{_NUMBER}[\])]?")
_OPEN_CLASS = re.compile(rf"[<≤>≥]=?\s*{_NUMBER}|{_NUMBER}\s*\+")
_MOST_CLASSES = 1000


def midpoint(text: str) -> float | None:
    """Of a class such as 40-44; or the number itself."""
    found = _CLASS.fullmatch(text.strip()) or re.fullmatch(_NUMBER, text.strip())
    return float(np.mean([float(n.replace(",", ".")) for n in found.groups()])) if found else None


def with_size_classes(table: RawTable, match: Match) -> RawTable:
    counts = match.layout.counts
    if not counts or counts.along not in match.roles:
        return table
    count = match.roles.get(counts.column)
    table = _with_midpoints(table, match.roles[counts.along], has_counts=count is not None)
    return table if count is None else _with_zeros(table, match, count)


def _with_midpoints(table: RawTable, at: int, has_counts: bool) -> RawTable:
    column, words = table.columns[at], [word.strip() for word in table.data(at).distinct()]
    if len(words) > _MOST_CLASSES:
        return table
    sizes = {word: size for word in words if (size := midpoint(word)) is not None}
    new = {word: size for word, size in sizes.items() if _CLASS.fullmatch(word)}
    # One range among measurements is a slip or a doubt, and is left to be marked.
    if len(sizes) < 3 or 0 < len(new) < len(sizes) / 2:
        return table
    ordered = np.unique(list(sizes.values()))
    step = float(np.median(np.diff(ordered))) if len(ordered) > 1 else 0
    # A fit takes the first and the last class as open, so their midpoints only mark their places.
    for word in filter(_OPEN_CLASS.fullmatch, words if new or has_counts else ()):
        new[word] = max(ordered[0] - step, step / 2) if word[0] in "<≤" else ordered[-1] + step
    if not new:
        return table
    texts = {word: format_exact(round(size, 9)) for word, size in new.items()}
    shown = (f"{quote(word)} as {texts[word]}" for word in dict.fromkeys([min(new), [*new][-1]]))
    return table.changing(at, replace(column, cells=column.cells.relabelled(texts))).noting(
        f"The classes in {quote(column.header)} were read by their midpoints: {join_words(shown)}."
    )


def _with_zeros(table: RawTable, match: Match, at: int) -> RawTable:
    """Beside one animal a blank count is 1, but beside a class it is none."""
    column = table.columns[at]
    if not 0 < np.isnan(amounts_in(table, at)).sum() < 0.6 * len(table):
        return table
    cells = column.cells.relabelled(dict.fromkeys(NO_COUNT, "0"))
    if cells == column.cells or not are_classes(table, match):
        return table
    return table.changing(at, replace(column, cells=cells)).noting(
        f"In this table of sizes, a blank under {quote(column.header)} was read as 0."
    )
