"""What is shown beside a capture log while it is typed, already in words."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class SizePoint:
    day: float
    size: float
    date: str
    # It is the capture in hand, which the others lead up to.
    is_current: bool


@dataclass(frozen=True)
class AnimalCard:
    tag: str
    kind: Literal["new", "recapture", "gone"]
    status: str
    summary: str
    facts: tuple[tuple[str, str], ...]
    # The gist of those, where there is only room for a line.
    brief: str
    queries: tuple[str, ...]
    sizes: tuple[SizePoint, ...]
    size_label: str
    # The ids of its rows, in the order of their dates.
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Tally:
    """One day's animals by site. The last column is for all of them."""

    day: float
    # The date, and how many traps were hauled.
    caption: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, tuple[str, ...]], ...]
    brief: str
