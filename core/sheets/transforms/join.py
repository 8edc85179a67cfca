"""Joining a table to another by the keys that the two share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.header_words import is_identifier_header
from crabwise.core.sheets.headers import normalize_header
from crabwise.core.stats.groups import factorize_columns


class JoinMatches(NamedTuple):
    # The other table's columns, row for row with this one.
    cells: list[Cells]
    notes: list[str]
    # The positions of the other table's rows that no row here is for, if they are to be added.
    other_only: Ints


def find_shared_headers(headers: Sequence[str], other_headers: Sequence[str]) -> dict[str, str]:
    """From this table's headers to the same ones in the other."""
    theirs = {normalize_header(header): header for header in other_headers}
    return {
        header: theirs[normalize_header(header)]
        for header in headers
        if normalize_header(header) in theirs
    }


def suggest_keys(shared: Sequence[str]) -> list[str]:
    """Two tables may each have a Weight or Notes of their own, which are no keys."""
    return [header for header in shared if is_identifier_header(header)] or list(shared)


def join_by_keys(
    keys: Sequence[Cells],
    other_keys: Sequence[Cells],
    wanted: Sequence[Cells],
    other_name: str,
    add_other_only: bool,
) -> JoinMatches:
    """`add_other_only` keeps the rows that only the other table has, such as empty stomachs."""
    count, name = len(keys[0]), quote(other_name)
    both = [
        np.concatenate([_normalize_keys(a), _normalize_keys(b)])
        for a, b in zip(keys, other_keys, strict=True)
    ]
    codes = factorize_columns(both, len(both[0]))
    has_key = np.any([key != "" for key in both], axis=0)
    codes_here, codes_there = codes[:count], codes[count:]
    rows = np.full(codes.max(initial=0) + 1, len(codes_there))
    keyed = np.flatnonzero(has_key[count:])
    rows[codes_there[keyed[::-1]]] = keyed[::-1]

    def list_keys(columns: Sequence[Cells], positions: Ints) -> str:
        texts = (" / ".join(cells[at].strip() for cells in columns) for at in positions[:200])
        return join_words(map(quote, dict.fromkeys(texts)), 4)

    for cells in wanted:
        texts = _normalize_keys(cells)
        if len(differing := keyed[texts[keyed] != texts[rows[codes_there[keyed]]]]):
            repeated = list_keys(other_keys, differing)
            raise InputError(
                f"{name} has several different rows for {repeated}, so it is "
                "not known which to take. Match by more columns, or import that table, and "
                "take the columns of this one."
            )
    unmatched = np.flatnonzero((rows[codes_here] == len(codes_there)) & has_key[:count])
    if len(unmatched) == has_key[:count].sum():
        here, there = list_keys(keys, unmatched) or "none", list_keys(other_keys, keyed) or "none"
        raise InputError(f"No key matches. These rows have {here}, and {name} has {there}.")
    notes = []
    if len(unmatched):
        listed = list_keys(keys, unmatched)
        notes.append(f"{name} has nothing for {count_of(len(unmatched), 'row')}: {listed}.")
    other_only = keyed[
        ~np.isin(codes_there[keyed], codes_here) & (rows[codes_there[keyed]] == keyed)
    ]
    if len(other_only):
        advice = (
            "Each gets a row of its own."
            if add_other_only
            else "If those are empty hauls or stomachs, add them as rows, or they are not counted."
        )
        notes.append(
            f"No row here is for {count_of(len(other_only), 'row')} of {name}: "
            f"{list_keys(other_keys, other_only)}. {advice}"
        )
    found = [cells.concat(Cells.blank(1)).take(rows[codes_here]).compact() for cells in wanted]
    return JoinMatches(found, notes, other_only if add_other_only else other_only[:0])


def _normalize_keys(cells: Cells) -> Array:
    """Keys without case, padding or the .0 that some programs add."""
    words = [word.strip().casefold().removesuffix(".0") for word in cells.words]
    return np.array(words, object)[cells.codes]
