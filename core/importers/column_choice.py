"""Assigning a file's columns to roles: by the user's choices, past and present, then by content."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.questions import Question, offer_columns
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.header_words import is_identifier_header, split_header
from crabwise.core.sheets.headers import HeaderMatch, find_header, match_headers, rate_header
from crabwise.core.sheets.roles import LayoutMatch, choose_best_match, match_columns

_MAX_LABELS = 40


def choose_columns(
    table: RawTable,
    spec: SheetSpec | None,
    options: ReadOptions,
    remembered: Mapping[str, str],
    finished: bool = True,
) -> LayoutMatch:
    """Until the table is `finished`, a header that the user named need not exist yet."""
    if spec is None:
        return LayoutMatch(Layout("", "", ()), {})
    headers = [
        "" if c.header in options.extra_headers else c.original_header or c.header
        for c in table.columns
    ]
    cells = [table.included_cells(at) for at in range(len(headers))]
    absent = {name for name, header in options.columns.items() if not header}
    matches, stated_counts = [], {}
    for layout in (spec.layout(options.layout),) if options.layout else spec.layouts:
        layout = layout.expanded(len(headers))
        names = {column.name for column in layout.columns}
        stated = {
            n: at
            for n, at in _find_stated_columns(table, layout, options, finished).items()
            if n in names
        }
        match = match_columns(headers, cells, layout, stated, absent)
        recalled = {
            remembered[header]: at
            for at, header in enumerate(headers)
            if remembered.get(header) in names - absent - set(match.roles)
            and at not in match.roles.values()
        }
        if recalled:
            match = match_columns(headers, cells, layout, recalled | stated, absent)
            match = replace(match, guessed=(*match.guessed, *recalled))
        matches.append(match)
        stated_counts[layout.name] = len(stated)
    best_stated = [
        match
        for match in matches
        if stated_counts[match.layout.name] == max(stated_counts.values())
    ]
    return choose_best_match(best_stated, cells)


def _find_stated_columns(
    table: RawTable, layout: Layout, options: ReadOptions, finished: bool
) -> dict[str, int]:
    wanted = {name: header for name, header in options.columns.items() if header}
    if layout.counts and layout.series and (header := wanted.get(name := layout.counts.column)):
        parts = header.split("+") if find_header(table.headers, header) is None else [header]
        members = (layout.series.member(number).name for number in range(1, len(parts)))
        wanted |= dict(zip((name, *members), map(str.strip, parts), strict=True))
    stated: dict[str, int] = {}
    for name, header in wanted.items():
        is_in_layout = any(column.name == name for column in layout.columns)
        if is_in_layout and (finished or find_header(table.headers, header) is not None):
            if (at := table.find_column(header)) in stated.values():
                raise InputError(f"{table.name}: the column {quote(header)} is given two meanings.")
            stated[name] = at
    return stated


def ask_about_columns(
    table: RawTable, match: LayoutMatch, options: ReadOptions
) -> Iterator[Question]:
    missing = match.layout.missing_columns(match.roles)
    if missing and not options.pivot and (pivot := _offer_pivot(table, match)):
        yield pivot
        return
    for spec in match.layout.columns:
        # The first answer has the focus, so an empty column comes last.
        places = sorted(
            match.candidates.get(spec.name, []),
            key=lambda at: not table.included_cells(at).filled().any(),
        )
        headers, label = [table.headers[at] for at in places], quote(spec.label)
        option = f"--column {spec.name}=HEADER"
        close = [
            at for at in places if rate_header(table.original_headers[at], spec) > HeaderMatch.WORDS
        ]
        are_rivals = len(close) > 1 and not (spec.vague or spec.descriptive)
        if spec in missing:
            unassigned = [h for at, h in enumerate(table.headers) if at not in match.roles.values()]
            answers = offer_columns(spec.name, [*headers, *unassigned])
            text = (
                _describe_candidates(table, places, spec)
                if are_rivals
                else f"No column is recognised as {label}."
            )
            if headers and not are_rivals:
                text += f" It may be {join_words(map(quote, headers), joint='or')}."
            yield Question(text, option, answers, is_missing_column=True)
        elif headers and (spec.sought or are_rivals):
            answers = offer_columns(spec.name, headers, "Neither" if headers[1:] else "No")
            text = _describe_candidates(table, places, spec)
            if not are_rivals:
                text += " Until you say so, the method does without."
            yield Question(text, option, answers, optional=not are_rivals)
        elif spec.if_absent and (spare := _list_spare_numbers(table, match, spec, options)):
            answers = offer_columns(spec.name, spare, spec.if_absent)
            yield Question(f"Which column is {label}? None is recognised.", "", answers, True)


def _list_spare_numbers(
    table: RawTable, match: LayoutMatch, spec: ColumnSpec, options: ReadOptions
) -> list[str]:
    """The headers that could be this column, unless it is settled or others stand in for it."""
    has_stand_ins = spec.unless and all(name in match.roles for name in spec.unless)
    if has_stand_ins or spec.name in match.roles or spec.name in options.columns:
        return []
    return [
        header
        for at, header in enumerate(table.headers)
        if at not in match.roles.values()
        and header not in options.extra_headers
        and not is_identifier_header(header)
        and infer_kind(table.included_cells(at)) == "number"
    ]


def _describe_candidates(table: RawTable, places: list[int], spec: ColumnSpec) -> str:
    def name_column(at: int) -> str:
        header = quote(table.headers[at])
        return header if table.included_cells(at).filled().any() else f"{header} (which is empty)"

    headers, label = join_words(map(name_column, places)), quote(spec.label)
    return f"{headers} could each be {label}." if places[1:] else f"{headers} could be {label}."


def _offer_pivot(table: RawTable, match: LayoutMatch) -> Question | None:
    """Offer to pivot a long table in which the missing columns are labels in another column."""
    layout, missing = match.layout, match.layout.missing_columns(match.roles)
    kinds = [infer_kind(table.included_cells(at)) for at in range(len(table.columns))]
    amounts = [
        at
        for at, header in enumerate(table.headers)
        if kinds[at] == "number"
        and at not in match.roles.values()
        and not is_identifier_header(header)
    ]
    amounts.sort(
        key=lambda at: not {"count", "value", "result"} & set(split_header(table.headers[at]))
    )
    for at, header in enumerate(table.headers):
        labels = table.included_cells(at).distinct()
        if not amounts or kinds[at] != "label" or len(labels) > _MAX_LABELS:
            continue
        named = match_headers(labels, layout)
        if found := [labels[named[spec.name]] for spec in missing if spec.name in named]:
            values = [table.headers[amount] for amount in amounts]
            return Question(
                f"{join_words(map(quote, found))} stand in the rows of {quote(header)}, and this "
                "method needs a column for each. The table can be pivoted.",
                f"--read pivot={header},{values[0]}",
                {f"Pivot, filling from {amount}": {"pivot": (header, amount)} for amount in values},
                is_missing_column=True,
            )
    return None
