"""Reading size classes such as 40-44 as midpoints, and their blank counts as zeros."""

import re
from dataclasses import replace

import numpy as np

from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.importers.count_headers import has_size_classes, read_amounts
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets.roles import LayoutMatch
from crabwise.core.sheets.sheet import MISSING_CODES

NO_COUNT = ("", *MISSING_CODES, *map(str.upper, MISSING_CODES))
_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"
_CLASS = re.compile(rf"[\[(]?{_NUMBER}\s*(?:[-–]|to)\s*<?{_NUMBER}[\])]?")
_OPEN_CLASS = re.compile(rf"[<≤>≥]=?\s*{_NUMBER}|{_NUMBER}\s*\+")
_MAX_CLASSES = 1000


def parse_midpoint(text: str) -> float | None:
    """The midpoint of a class such as 40-44, or the number itself; otherwise None."""
    found = _CLASS.fullmatch(text.strip()) or re.fullmatch(_NUMBER, text.strip())
    return float(np.mean([float(n.replace(",", ".")) for n in found.groups()])) if found else None


def convert_size_classes(table: RawTable, match: LayoutMatch) -> RawTable:
    counts = match.layout.counts
    if not counts or counts.along not in match.roles:
        return table
    count = match.roles.get(counts.column)
    table = _convert_to_midpoints(table, match.roles[counts.along], has_counts=count is not None)
    return table if count is None else _fill_blank_counts(table, match, count)


def _convert_to_midpoints(table: RawTable, at: int, has_counts: bool) -> RawTable:
    column = table.columns[at]
    words = [word.strip() for word in table.included_cells(at).distinct()]
    if len(words) > _MAX_CLASSES:
        return table
    sizes = {word: size for word in words if (size := parse_midpoint(word)) is not None}
    midpoints = {word: size for word, size in sizes.items() if _CLASS.fullmatch(word)}
    # A few ranges among measurements are not classes, and are left to be marked as bad cells.
    if len(sizes) < 3 or 0 < len(midpoints) < len(sizes) / 2:
        return table
    ordered = np.unique(list(sizes.values()))
    step = float(np.median(np.diff(ordered))) if len(ordered) > 1 else 0
    # A fit takes the first and the last class as open, so their midpoints only mark their places.
    for word in filter(_OPEN_CLASS.fullmatch, words if midpoints or has_counts else ()):
        midpoints[word] = (
            max(ordered[0] - step, step / 2) if word[0] in "<≤" else ordered[-1] + step
        )
    if not midpoints:
        return table
    texts = {word: format_exact(round(size, 9)) for word, size in midpoints.items()}
    shown = (
        f"{quote(word)} as {texts[word]}"
        for word in dict.fromkeys([min(midpoints), [*midpoints][-1]])
    )
    return table.replace_column(at, replace(column, cells=column.cells.relabel(texts))).add_notes(
        f"The classes in {quote(column.header)} were read by their midpoints: {join_words(shown)}."
    )


def _fill_blank_counts(table: RawTable, match: LayoutMatch, at: int) -> RawTable:
    """Write 0 for a blank count in a table of classes. Elsewhere a blank means one animal."""
    column = table.columns[at]
    if not 0 < np.isnan(read_amounts(table, at)).sum() < 0.6 * len(table):
        return table
    cells = column.cells.relabel(dict.fromkeys(NO_COUNT, "0"))
    if cells == column.cells or not has_size_classes(table, match):
        return table
    return table.replace_column(at, replace(column, cells=cells)).add_notes(
        f"In this table of sizes, a blank under {quote(column.header)} was read as 0."
    )
