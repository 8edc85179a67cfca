"""Finding a tag's rows, in a time that hardly depends on the log's length."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.methods.shared.capture_log.animals import normalise_tag
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Column, RowIds, Sheet

TAG_ROLES = ("tag", "second_tag")
# A second tag in more rows than this is a batch mark, such as a colour.
_MOST_OF_ONE_ANIMAL = 200


def _hash_tags(words: Iterable[str]) -> tuple[Ints]:
    """0 for what is no tag. Comparing numbers is far quicker than comparing texts."""
    tags = (normalise_tag(word.strip()) for word in words)
    return (np.array([hash(tag) if tag else 0 for tag in tags], np.int64),)


def index_tags(bound: BoundSheet) -> dict[str, Ints]:
    """Each row's tags as numbers, by role. Only the first call for a sheet reads all its words."""
    return {
        role: bound.sheet.column(bound.roles[role]).cells.read("tags", _hash_tags)[0]
        for role in TAG_ROLES
        if role in bound.roles
    }


def find_tag_rows(bound: BoundSheet, tags: Iterable[str]) -> Ints:
    """The positions of the rows with any of these tags, or with a tag that was seen beside one."""
    index, found = index_tags(bound), np.zeros(len(bound.sheet), bool)
    sought, tried = set(_hash_tags(tags)[0].tolist()), {0}
    # An animal that is tagged again and again leaves a chain of pairs.
    while (sought := sought - tried) and len(tried) < _MOST_OF_ONE_ANIMAL:
        for key in sought:
            found |= _rows_with(index, key, len(found))
        tried |= sought
        sought = {key for keys in index.values() for key in keys[found].tolist()}
    return np.flatnonzero(found)


def _rows_with(index: Mapping[str, Ints], key: int, length: int) -> Mask:
    rows = np.zeros(length, bool)
    for role, keys in index.items():
        has_key = keys == key
        if role == "tag" or np.count_nonzero(has_key) <= _MOST_OF_ONE_ANIMAL:
            rows |= has_key
    return rows


def take_rows(
    bound: BoundSheet, positions: Ints, last: Mapping[str, str] | None = None, last_id: int = 0
) -> BoundSheet:
    """A small sheet of these rows, and then of one with the texts `last`, by column id."""
    ids = bound.sheet.rows.array[positions].tolist()
    columns = tuple(
        Column(
            column.heading,
            Cells.of(
                column.cells.take(positions).texts()
                + ([] if last is None else [last.get(column.heading.id, "")])
            ),
        )
        for column in map(bound.sheet.column, bound.roles.values())
    )
    rows = RowIds(ids if last is None else [*ids, last_id])
    return replace(bound, sheet=Sheet(bound.sheet.id, bound.sheet.name, rows, columns))


def suggest_tags(bound: BoundSheet, part: str) -> list[str]:
    """Tags that have this text in them, for one that was only partly read."""
    sought = part.strip().casefold()
    columns = (bound.sheet.column(bound.roles[role]) for role in TAG_ROLES if role in bound.roles)
    words = {word.strip() for column in columns for word in column.cells.distinct()}
    return sorted(word for word in words if sought in normalise_tag(word))
