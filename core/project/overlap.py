"""The rows of a file that a sheet already has, as when it is imported twice."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.common.arrays import Array, Ints, Mask
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.values import has_value, read_column
from crabwise.core.stats.groups import cumulative_count, factorize_columns

# Two animals can be alike by chance, but not this share of a day's or a haul's, nor so long a run.
_SHARE, _RUN = 0.8, 5


def find_repeated_rows(old: BoundSheet, new: BoundSheet) -> Mask:
    """Which of the new rows to leave out. Cells are compared by what they mean."""
    found, count = np.zeros(len(new.sheet), bool), len(old.sheet)
    if not count or not len(found) or old.layout.name != new.layout.name:
        return found
    values = dict(_side_by_side(old, new))
    if not values:
        return found
    row = factorize_columns(list(values.values()), count + len(found))
    # Each old row accounts for one new one, however many are alike.
    repeated = (
        cumulative_count(row[count:])
        < np.bincount(row[:count], minlength=row.max() + 1)[row[count:]]
    )
    for spec in old.layout.columns:
        is_occasion = (spec.kind == "date" and spec.required) or spec.is_code or spec.unique
        if is_occasion and spec.name in values and has_value(own := values[spec.name]).all():
            group = factorize_columns([np.floor(own) if spec.kind == "date" else own], len(own))
            sizes = (
                np.bincount(part, minlength=group.max() + 1) for part in np.split(group, [count])
            )
            possible, alike = np.minimum(*sizes).sum(), repeated.sum()
            if alike >= _SHARE * possible or alike == possible - 1 > 1:
                return repeated
    found[: _shared_start(row[:count], row[count:])] = True
    found[len(found) - _shared_start(row[:count][::-1], row[count:][::-1]) :] = True
    for start in np.flatnonzero(row[count:] == row[0])[:50] if count >= _RUN else ():
        if np.array_equal(row[count:][start : start + count], row[:count]):
            found[start : start + count] = True
    return found


def _side_by_side(old: BoundSheet, new: BoundSheet) -> Iterator[tuple[str, Array]]:
    """Both sheets' values end to end, for each column that both have."""
    for name in (name for name in old.roles if name in new.roles):
        columns = (bound.sheet.column(bound.roles[name]) for bound in (old, new))
        yield name, np.concatenate([read_column(c, old.layout.column(name))[0] for c in columns])
    for column in new.sheet.columns:
        at = find_header(old.sheet.headers, column.heading.header)
        if at is not None and not new.role(column.heading.id):
            parts = [read_column(c, new.spec(column))[0] for c in (old.sheet.columns[at], column)]
            yield column.heading.id, np.concatenate(parts)


def _shared_start(old: Ints, new: Ints) -> int:
    """How many of the new rows' first stand in the old ones in a run, to the end of either."""
    for start in np.flatnonzero(old == new[0])[:2000].tolist():
        length = min(len(old) - start, len(new))
        is_telling = length >= _RUN or length == len(old) == len(new)
        ends_alike = old[start + length - 1] == new[length - 1]
        if is_telling and ends_alike and np.array_equal(old[start : start + length], new[:length]):
            return length
    return 0


def drop_rows(bound: BoundSheet, rows: Mask) -> BoundSheet:
    return BoundSheet(bound.sheet.without(rows), bound.layout, bound.roles)
