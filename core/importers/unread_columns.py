"""Columns that the method does not read, and yet would change its answer if it did."""

from collections import Counter
from collections.abc import Iterator
from itertools import starmap

from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.header_words import is_species_header, split_header
from crabwise.core.sheets.sheet import Column

_MAX_FLAGS = 12
_FLAG_WORDS = {
    *("flag", "flagged", "qc", "qa", "quality", "usability", "usable", "valid", "validity"),
    *("invalid", "exclude", "omit", "performance"),
}
_GEAR_WORDS = {"trap", "gear", "haul", "tow", "net"}
_FACTOR_WORDS = {"factor", "subfactor", "raising", "expansion"}


def describe_unread_columns(bound: BoundSheet) -> Iterator[str]:
    """Notes on unread columns that look like quality flags, raising factors or species."""
    for column in (c for c in bound.sheet.columns if not bound.role(c.heading.id)):
        header, words = quote(column.heading.header), set(split_header(column.heading.header))
        is_flag = words & _FLAG_WORDS or (words & _GEAR_WORDS and words & {"condition", "status"})
        if (
            is_flag
            and "quality" not in bound.roles
            and 1 < len(flags := _count_texts(column)) <= _MAX_FLAGS
        ):
            rare = join_words(starmap(_describe_flag, flags.most_common()[1:]))
            yield (
                f"{header} looks like a flag, and has {rare}. Those rows are used like the "
                "others, unless you filter by it."
            )
        elif words & _FACTOR_WORDS and bound.layout.counts and len(_count_texts(column)) > 1:
            yield (
                f"{header} looks like a raising factor, which this sheet does not take. To use it, "
                "multiply the counts by it."
            )
        elif (
            is_species_header(column.heading.header)
            and bound.layout.missing_columns({})
            and len(names := _count_texts(column)) > 1
        ):
            found = join_words(map(quote, filter(None, names)), 4)
            yield f"{header} has {found}. Unless you filter to one, they are taken together."


def _describe_flag(flag: str, count: int) -> str:
    rows = count_of(count, "row")
    return f"{quote(flag)} in {rows}" if flag else f"nothing in {rows}"


def _count_texts(column: Column) -> Counter[str]:
    return Counter(map(str.strip, column.cells.texts()))
