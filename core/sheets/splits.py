"""Splitting rows into groups, each of which is nothing but a few more filters."""

from typing import Literal

from crabwise.core.common.records import Record

SplitKind = Literal["label", "month", "season", "year", "classes"]


class SplitKey(Record, frozen=True):
    # A header, or a column's name.
    column: str
    kind: SplitKind = "label"
    # For classes: where each but the first begins, rising.
    breaks: tuple[float, ...] = ()
