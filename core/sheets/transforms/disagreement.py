"""One place in which two typings of a sheet differ."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Disagreement:
    # The row's position in each entry. In one that lacks the row, where it would go.
    positions: tuple[int, int]
    # The column's id, or "" if the whole row is in one entry only.
    column: str
    # What each entry has; None for a row that it lacks.
    texts: tuple[str | None, str | None]
