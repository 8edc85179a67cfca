"""Tables with a column of counts for each sex, year or size, stacked to a row for each count."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, is_year, join_words, quote
from crabwise.core.importers.count_headers import (
    amounts_in,
    are_amounts,
    are_classes,
    counted_in,
    free_columns,
    is_total,
    may_count,
)
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.questions import Question
from crabwise.core.importers.raw_table import RawColumn, RawTable
from crabwise.core.importers.size_classes import NO_COUNT, midpoint
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.roles import Match

_LEAST_ACROSS = 5


def with_counts_stacked(
    table: RawTable, match: Match, options: ReadOptions
) -> tuple[RawTable, dict[str, str]]:
    """Also the headers of the columns that this makes, by the method's names for them."""
    counts = match.layout.counts
    if not counts or not counts.by:
        return table, {}
    if options.stack is not None:
        places = [table.position(header) for header in options.stack]
    elif counts.column in options.columns:
        places = []
    elif counts.along and counts.along not in match.roles:
        places = _sizes_across(table)
    else:
        table, places = _with_those_left(
            table, match, options, _plainly_groups(table, match, options)
        )
    return _stacked(table, places, match) if places else (table, {})


def _sizes_across(table: RawTable) -> list[int]:
    sizes = {at: midpoint(counted_in(header).rest) for at, header in enumerate(table.headers)}
    places = [at for at, size in sizes.items() if size and size < 1000]
    rise = np.diff([sizes[at] or 0 for at in places]) > 0
    has_counts = 2 * sum(are_amounts(table, at) for at in places) > len(places)
    return places if len(places) >= _LEAST_ACROSS and rise.all() and has_counts else []


def _plainly_groups(table: RawTable, match: Match, options: ReadOptions) -> list[int]:
    """The columns whose headers are sexes, years or dates."""
    counts = match.layout.counts
    assert counts
    free = (at for at in free_columns(table, match, options) if are_amounts(table, at))
    named = {at: counted_in(table.headers[at]) for at in free}
    sexed = {at: own for at, own in named.items() if own.sex and "sex" not in match.roles}
    places = [at for at, own in sexed.items() if not own.rest]
    # CAMA_M and CAMA_F are one species by sex.
    if not places and len({own.rest for own in sexed.values()}) == 1 and len(sexed) > 1:
        places = [at for at in sexed if may_count(table, at)]
    if counts.along:
        times = (at for at, own in named.items() if own.is_time and (at in sexed or not own.sex))
        places = sorted({*places, *times})
    count = match.roles.get(counts.column)
    if count is not None and count not in places and not is_total(table.headers[count]):
        return []
    # Males may be all that there is, but a lone f is a frequency, and one year may be anything.
    is_lone = len(places) == 1 and count is None and len(table.headers[places[0]]) > 1
    return places if places[1:] or (is_lone and are_classes(table, match)) else []


def _with_those_left(
    table: RawTable, match: Match, options: ReadOptions, places: list[int]
) -> tuple[RawTable, list[int]]:
    """Berried females may or may not be among the females. A total settles it, or the user."""
    free = (at for at in free_columns(table, match, options) if at not in places and places)
    left = [at for at in free if may_count(table, at) and not is_total(table.headers[at])]
    sexed = [at for at in left if counted_in(table.headers[at]).sex]
    for added in ([], sexed, left):
        if (gap := _beyond(table, [*places, *added])) is not None and not gap.any():
            return table, sorted([*places, *added])
    if not left:
        return table, places
    own, more = ([table.headers[at] for at in each] for each in (places, sexed or left))
    question = Question(
        f"Are the animals in {join_words(map(quote, more))} counted besides those in "
        f"{join_words(map(quote, own))}?",
        f'--read "stack={",".join([*own, *more])}" if so, or else --read "stack={",".join(own)}"',
        {"Yes, add them": {"stack": (*own, *more)}, "No": {"stack": tuple(own)}},
        optional=not sexed,
    )
    return table.asking(question), places


def _totals(table: RawTable, places: Sequence[int]) -> list[int]:
    return [at for at, header in enumerate(table.headers) if at not in places and is_total(header)]


def _beyond(table: RawTable, places: Sequence[int]) -> Floats | None:
    """For each row, by how much its total exceeds these columns; None if it has no total."""
    if not places or not (totals := _totals(table, places)):
        return None
    added = np.nansum([amounts_in(table, at) for at in places], axis=0)
    return np.asarray(np.nan_to_num(amounts_in(table, totals[0]) - added).round(6))


def _stacked(
    table: RawTable, places: Sequence[int], match: Match
) -> tuple[RawTable, dict[str, str]]:
    counts, layout = match.layout.counts, match.layout
    assert counts
    headers = [table.headers[at] for at in places]
    cells = reduce(Cells.joined, (table.columns[at].cells for at in places))
    if counts.of_one_animal:
        # In a trap record, a blank is a count that is missing. Elsewhere there was none.
        kept = np.arange(len(cells)).reshape(len(places), -1).T.ravel()
    else:
        kept = np.flatnonzero(cells.filled() & ~np.isin(cells.words, list(NO_COUNT))[cells.codes])
    which, rows = np.divmod(kept, len(table))
    made = {counts.column: RawColumn(layout.column(counts.column).label, cells.take(kept))}
    for name, (header, labels) in _labels(headers, match).items():
        made[name] = RawColumn(header, Cells.of(labels).take(which))

    totals, long = _totals(table, places), table.take(rows)
    others = (column for at, column in enumerate(long.columns) if at not in (*places, *totals))
    long = long.holding([*others, *made.values()]).noting(
        f"{join_words(map(quote, headers))} were read as counts, and stacked in one column."
    )
    if (gap := _beyond(table, places)) is not None and gap.any():
        long = long.noting(
            f"They do not add up to {quote(table.headers[totals[0]])}, which was left out: it "
            f"differs in {count_of(int(np.count_nonzero(gap)), 'row')}, by {gap.sum():+g} in all."
        )
    roles = zip(made, long.headers[-len(made) :], strict=True)
    return long, {name: header for name, header in roles if name}


def _labels(headers: Sequence[str], match: Match) -> dict[str, tuple[str, Sequence[str]]]:
    """What the headers say, as columns: by the method's name for each, its header and labels."""
    counts, layout = match.layout.counts, match.layout
    assert counts
    sexes, rests = zip(*map(counted_in, headers), strict=True)
    if counts.along and counts.along not in match.roles:
        return {counts.along: (layout.column(counts.along).label, rests)}
    if "sex" not in counts.by or "sex" in match.roles:
        sexes, rests = (), tuple(headers)
    made: dict[str, tuple[str, Sequence[str]]] = {"sex": ("Sex", sexes)} if any(sexes) else {}
    years = all(map(is_year, rests))
    if years or len(set(rests)) > 1:
        fitting = (
            n for n in counts.by if n != "sex" and (years or layout.column(n).kind == "label")
        )
        name = next((name for name in fitting if name not in match.roles and all(rests)), "")
        made[name] = ("Year" if years else "Group" if name else "Kind", rests)
    return made
