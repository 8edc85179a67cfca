"""Tables with a column of counts for each sex, year or size, stacked to a row for each count."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, is_year, join_words, quote
from crabwise.core.importers.count_headers import (
    CountHeader,
    has_size_classes,
    holds_amounts,
    is_total_header,
    list_unassigned_columns,
    may_hold_counts,
    parse_count_header,
    read_amounts,
)
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.questions import Question
from crabwise.core.importers.raw_table import RawColumn, RawTable
from crabwise.core.importers.size_classes import NO_COUNT, parse_midpoint
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.roles import LayoutMatch

_MIN_SIZE_COLUMNS = 5


def stack_counts(
    table: RawTable, match: LayoutMatch, options: ReadOptions
) -> tuple[RawTable, dict[str, str]]:
    """The table with its counts stacked, and the new columns' headers by the method's names."""
    counts = match.layout.counts
    if not counts or not counts.by:
        return table, {}
    if options.stack is not None:
        places = [table.find_column(header) for header in options.stack]
    elif counts.column in options.columns:
        places = []
    elif counts.along and counts.along not in match.roles:
        places = _find_size_columns(table)
    else:
        table, places = _resolve_remaining_counts(
            table, match, options, _find_group_columns(table, match, options)
        )
    return _stack_columns(table, places, match) if places else (table, {})


def _find_size_columns(table: RawTable) -> list[int]:
    sizes = {
        at: parse_midpoint(parse_count_header(header).rest)
        for at, header in enumerate(table.headers)
    }
    places = [at for at, size in sizes.items() if size and size < 1000]
    rise = np.diff([sizes[at] or 0 for at in places]) > 0
    has_counts = 2 * sum(holds_amounts(table, at) for at in places) > len(places)
    return places if len(places) >= _MIN_SIZE_COLUMNS and rise.all() and has_counts else []


def _find_group_columns(table: RawTable, match: LayoutMatch, options: ReadOptions) -> list[int]:
    """The columns whose headers are sexes, years or dates."""
    counts = match.layout.counts
    assert counts
    unassigned = list_unassigned_columns(table, match, options)
    headers = {at: parse_count_header(table.headers[at]) for at in unassigned}
    named = {
        at: parsed
        for at, parsed in headers.items()
        if (parsed.sex or parsed.is_time) and holds_amounts(table, at)
    }
    sexed = {at: parsed for at, parsed in named.items() if parsed.sex and "sex" not in match.roles}
    places = [at for at, parsed in sexed.items() if not parsed.rest]
    # CAMA_M and CAMA_F are one species by sex.
    if not places and len({parsed.rest for parsed in sexed.values()}) == 1 and len(sexed) > 1:
        places = [at for at in sexed if may_hold_counts(table, at)]
    if counts.along:
        times = (
            at for at, parsed in named.items() if parsed.is_time and (at in sexed or not parsed.sex)
        )
        places = sorted({*places, *times})
    count = match.roles.get(counts.column)
    if count is not None and count not in places and not is_total_header(table.headers[count]):
        return []
    # Males may be all that there is, but a lone f is a frequency, and one year may be anything.
    is_lone = len(places) == 1 and count is None and len(table.headers[places[0]]) > 1
    return places if places[1:] or (is_lone and has_size_classes(table, match)) else []


def _resolve_remaining_counts(
    table: RawTable, match: LayoutMatch, options: ReadOptions, places: list[int]
) -> tuple[RawTable, list[int]]:
    """Decide whether to stack other counts too, such as berried females beside females.

    A column of totals decides it if the sums agree. Otherwise the user is asked.
    """
    unassigned = (
        at for at in list_unassigned_columns(table, match, options) if at not in places and places
    )
    remaining = [
        at
        for at in unassigned
        if may_hold_counts(table, at) and not is_total_header(table.headers[at])
    ]
    sexed = [at for at in remaining if parse_count_header(table.headers[at]).sex]
    for added in ([], sexed, remaining):
        if (
            excess := _subtract_from_total(table, [*places, *added])
        ) is not None and not excess.any():
            return table, sorted([*places, *added])
    if not remaining:
        return table, places
    stacked, more = ([table.headers[at] for at in each] for each in (places, sexed or remaining))
    if_so, if_not = ",".join([*stacked, *more]), ",".join(stacked)
    question = Question(
        f"Are the animals in {join_words(map(quote, more))} counted besides those in "
        f"{join_words(map(quote, stacked))}?",
        f'--read "stack={if_so}" if so, or else --read "stack={if_not}"',
        {"Yes, add them": {"stack": (*stacked, *more)}, "No": {"stack": tuple(stacked)}},
        optional=not sexed,
    )
    return table.add_question(question), places


def _find_total_columns(table: RawTable, places: Sequence[int]) -> list[int]:
    return [
        at
        for at, header in enumerate(table.headers)
        if at not in places and is_total_header(header)
    ]


def _subtract_from_total(table: RawTable, places: Sequence[int]) -> Floats | None:
    """For each row, by how much its total exceeds these columns; None if it has no total."""
    if not places or not (totals := _find_total_columns(table, places)):
        return None
    added = np.nansum([read_amounts(table, at) for at in places], axis=0)
    return np.asarray(np.nan_to_num(read_amounts(table, totals[0]) - added).round(6))


def _stack_columns(
    table: RawTable, places: Sequence[int], match: LayoutMatch
) -> tuple[RawTable, dict[str, str]]:
    counts, layout = match.layout.counts, match.layout
    assert counts
    headers = [table.headers[at] for at in places]
    cells = reduce(Cells.concat, (table.columns[at].cells for at in places))
    if counts.of_one_animal:
        # In a trap record, a blank is a count that is missing. Elsewhere there was none.
        kept = np.arange(len(cells)).reshape(len(places), -1).T.ravel()
    else:
        kept = np.flatnonzero(cells.filled() & ~np.isin(cells.words, list(NO_COUNT))[cells.codes])
    which, rows = np.divmod(kept, len(table))
    new_columns = {counts.column: RawColumn(layout.column(counts.column).label, cells.take(kept))}
    for name, (header, labels) in _split_header_labels(headers, match).items():
        new_columns[name] = RawColumn(header, Cells.of(labels).take(which))

    totals, long = _find_total_columns(table, places), table.take(rows)
    others = (column for at, column in enumerate(long.columns) if at not in (*places, *totals))
    long = long.replace_columns([*others, *new_columns.values()]).add_notes(
        f"{join_words(map(quote, headers))} were read as counts, and stacked in one column."
    )
    if (excess := _subtract_from_total(table, places)) is not None and excess.any():
        total = quote(table.headers[totals[0]])
        differing = count_of(int(np.count_nonzero(excess)), "row")
        long = long.add_notes(
            f"They do not add up to {total}, which was left out: it "
            f"differs in {differing}, by {excess.sum():+g} in all."
        )
    roles = zip(new_columns, long.headers[-len(new_columns) :], strict=True)
    return long, {name: header for name, header in roles if name}


def _split_header_labels(
    headers: Sequence[str], match: LayoutMatch
) -> dict[str, tuple[str, Sequence[str]]]:
    """The label columns that the headers imply: by the method's name, a header and its labels."""
    counts, layout = match.layout.counts, match.layout
    assert counts
    sexes, rests = zip(*map(parse_count_header, headers), strict=True)
    if counts.along and counts.along not in match.roles:
        return {counts.along: (layout.column(counts.along).label, rests)}
    if "sex" not in counts.by or "sex" in match.roles:
        sexes, rests = (), tuple(headers)
    columns: dict[str, tuple[str, Sequence[str]]] = {"sex": ("Sex", sexes)} if any(sexes) else {}
    years = all(map(is_year, rests))
    dated = [n for n in counts.by if layout.column(n).kind == "date" and n not in match.roles]
    if dated and not years and all(CountHeader("", rest).is_time for rest in rests):
        columns[dated[0]] = (layout.column(dated[0]).label, rests)
    elif years or len(set(rests)) > 1:
        fitting = (
            n
            for n in counts.by
            if n not in ("sex", *dated) and (years or layout.column(n).kind == "label")
        )
        name = next((name for name in fitting if name not in match.roles and all(rests)), "")
        columns[name] = ("Year" if years else "Group" if name else "Kind", rests)
    return columns
