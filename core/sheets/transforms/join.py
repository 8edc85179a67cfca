"""Finding each row's partner in another table, by the keys that the two share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.header_words import names_things
from crabwise.core.sheets.headers import simplified
from crabwise.core.stats.groups import factorize_columns


class JoinMatches(NamedTuple):
    # The other table's columns, row for row with this one.
    cells: list[Cells]
    notes: list[str]
    # The positions of the other table's rows that no row here is for, if they are to be added.
    spare: Ints


def shared_headers(own: Sequence[str], other: Sequence[str]) -> dict[str, str]:
    """From this table's headers to the same ones in the other."""
    theirs = {simplified(header): header for header in other}
    return {header: theirs[simplified(header)] for header in own if simplified(header) in theirs}


def likely_keys(shared: Sequence[str]) -> list[str]:
    """Two tables may each have a Weight or Notes of their own, which are no keys."""
    return [header for header in shared if names_things(header)] or list(shared)


def look_up(
    keys: Sequence[Cells],
    other_keys: Sequence[Cells],
    wanted: Sequence[Cells],
    other_name: str,
    add_spare: bool,
) -> JoinMatches:
    """With `add_spare`, rows such as empty stomachs, which only the other table has, are kept."""
    count, name = len(keys[0]), quote(other_name)
    both = [np.concatenate([_plain(a), _plain(b)]) for a, b in zip(keys, other_keys, strict=True)]
    codes, has_key = (
        factorize_columns(both, len(both[0])),
        np.any([key != "" for key in both], axis=0),
    )
    own, theirs = codes[:count], codes[count:]
    rows, keyed = np.full(codes.max(initial=0) + 1, len(theirs)), np.flatnonzero(has_key[count:])
    rows[theirs[keyed[::-1]]] = keyed[::-1]

    def told(columns: Sequence[Cells], positions: Ints) -> str:
        texts = (" / ".join(cells[at].strip() for cells in columns) for at in positions[:200])
        return join_words(map(quote, dict.fromkeys(texts)), 4)

    for cells in wanted:
        texts = _plain(cells)
        if len(differing := keyed[texts[keyed] != texts[rows[theirs[keyed]]]]):
            raise InputError(
                f"{name} has several different rows for {told(other_keys, differing)}, so it is "
                "not known which to take. Match by more columns, or import that table, and "
                "take the columns of this one."
            )
    lost = np.flatnonzero((rows[own] == len(theirs)) & has_key[:count])
    if len(lost) == has_key[:count].sum():
        raise InputError(
            f"No key matches. These rows have {told(keys, lost) or 'none'}, and {name} has "
            f"{told(other_keys, keyed) or 'none'}."
        )
    notes = []
    if len(lost):
        notes.append(f"{name} has nothing for {count_of(len(lost), 'row')}: {told(keys, lost)}.")
    spare = keyed[~np.isin(theirs[keyed], own) & (rows[theirs[keyed]] == keyed)]
    if len(spare):
        fate = (
            "Each gets a row of its own."
            if add_spare
            else "If those are empty hauls or stomachs, add them as rows, or they are not counted."
        )
        notes.append(
            f"No row here is for {count_of(len(spare), 'row')} of {name}: "
            f"{told(other_keys, spare)}. {fate}"
        )
    found = [cells.joined(Cells.blank(1)).take(rows[own]).compact() for cells in wanted]
    return JoinMatches(found, notes, spare if add_spare else spare[:0])


def _plain(cells: Cells) -> Array:
    """Case, padding and the .0 that some programs add make no other key."""
    words = [word.strip().casefold().removesuffix(".0") for word in cells.words]
    return np.array(words, object)[cells.codes]
