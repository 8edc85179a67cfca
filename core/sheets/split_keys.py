"""What an analysis is split by, and how the command line writes that."""

import re
from collections.abc import Sequence
from typing import Literal

from crabwise.core.common.errors import InputError
from crabwise.core.common.records import Record
from crabwise.core.common.text import format_exact

SplitKind = Literal["label", "month", "season", "year", "classes"]
MOST_KEYS = 2
# Each period's length in months, and how many months before January one of them starts.
PERIODS: dict[SplitKind, tuple[int, int]] = {"month": (1, 0), "season": (3, 1), "year": (12, 0)}
NUMBER_PATTERN = r"\s*[-+]?[0-9]*\.?[0-9]+\s*"


def name_key(title: str, kind: SplitKind) -> str:
    """In a sentence, months are "month", whatever their column is called."""
    return kind if kind in PERIODS else title


class SplitKey(Record, frozen=True):
    # A header, or a column's name.
    column: str
    kind: SplitKind = "label"
    # For classes: where each but the first begins, rising.
    breaks: tuple[float, ...] = ()

    def __str__(self) -> str:
        if self.kind == "classes":
            return f"{self.column}, at {', '.join(map(format_exact, self.breaks))}"
        return self.column if self.kind == "label" else f"{self.kind} of {self.column}"


def parse_split(text: str) -> SplitKey:
    """`Site`, `date:month` or `size:100,152`. Any other colon is part of the header."""
    column, _, way = (part.strip() for part in text.rpartition(":"))
    for period in PERIODS:
        if column and way.lower() == period:
            return SplitKey(column, period)
    if column and re.fullmatch(f"{NUMBER_PATTERN}(,{NUMBER_PATTERN})*", way):
        return SplitKey(column, "classes", tuple(sorted(set(map(float, way.split(","))))))
    if not text.strip():
        raise InputError("A split needs a column, as in Site, date:month or size:100,152.")
    return SplitKey(text.strip())


def validate_split(keys: Sequence[SplitKey]) -> tuple[SplitKey, ...]:
    if len(keys := tuple(dict.fromkeys(keys))) > MOST_KEYS:
        raise InputError(f"An analysis can be split by {MOST_KEYS} columns at most.")
    if any(key.kind == "classes" and not key.breaks for key in keys):
        raise InputError("Classes need at least one break, such as the legal size.")
    return keys
