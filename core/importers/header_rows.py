"""Headers that are written on two rows, the upper one spanning several columns."""

from crabwise.core.importers.grid import Grid
from crabwise.core.sheets.conventions import is_number_or_date
from crabwise.core.sheets.headers import TIER_SEPARATOR
from crabwise.core.sheets.sheet import MISSING_CODES

_ROWS_TO_SAMPLE = 30


def read_headers(grid: Grid, header: int) -> tuple[list[str], int]:
    """Each column's header, and the position of the last row that they take up."""
    for top in (header, header - 1):
        if 0 <= top < len(grid) - 2 and (upper := _spread_upper_row(grid, top, top == header)):
            lower = _read_row(grid, top + 1)
            return [_join_tiers(*pair) for pair in zip(upper, lower, strict=True)], top + 1
    return _read_row(grid, header), header


def holds_values(grid: Grid, at: int, start: int) -> bool:
    """Whether a column is mostly numbers or dates, in the rows from `start`."""
    texts = grid.columns[at].take(slice(start, start + _ROWS_TO_SAMPLE)).texts()
    texts = [text for text in map(str.strip, texts) if text and text.lower() not in MISSING_CODES]
    return 2 * sum(map(is_number_or_date, texts)) > len(texts)


def _read_row(grid: Grid, position: int) -> list[str]:
    return [" ".join(text.split()) for text in grid.row(position)]


def _join_tiers(upper: str, lower: str) -> str:
    gap = " " if lower[:1] in "([" else TIER_SEPARATOR
    return gap.join(filter(None, (upper, lower)))


def _spread_upper_row(grid: Grid, top: int, is_header: bool) -> list[str]:
    """The upper row with each text repeated over its columns; empty if it is not a header.

    One of the two rows is known to be a header: the upper if `is_header`, and else the lower.
    """
    upper, lower = _read_row(grid, top), _read_row(grid, top + 1)
    if not any(upper) or not any(lower):
        return []
    first = next(at for at, text in enumerate(lower) if text or upper[at])
    is_title = not any(upper[first + 1 :]) or any(":" in text for text in upper)
    if is_title and not is_header:
        return []
    blocks = [block for block in grid.merged if block.top == top]
    has_gap = any(above and not below for above, below in zip(upper, lower, strict=True))
    over_values = [
        text
        for at, text in enumerate(lower)
        if text and not is_number_or_date(text) and text.lower() not in MISSING_CODES
        if holds_values(grid, at, top + 2)
    ]
    if any(block.bottom == top + 1 for block in blocks) or (
        any(all(lower[block.left : block.right + 1]) for block in blocks)
        and (not is_header or len(over_values) > 1)
    ):
        for block in blocks:
            upper[block.left : block.right + 1] = [upper[block.left]] * (
                block.right + 1 - block.left
            )
        return upper
    # Saved as text, a merged cell is its text and then blanks.
    spread = list(upper)
    for at in range(1, len(upper)):
        if not upper[at] and lower[at] and lower[at - 1]:
            spread[at] = spread[at - 1]
    names = list(filter(None, lower))
    repeats = len(set(names)) < len(names)
    return spread if spread != upper and len(over_values) > 1 and (has_gap or repeats) else []
