"""Which column of a file is which: as the user says, said before, or its headers and cells do."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.questions import Question, column_answers
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.header_words import names_things, words_in
from crabwise.core.sheets.headers import Closeness, closeness, find_header, match_headers
from crabwise.core.sheets.roles import Match, best_of, match_columns

_MOST_LABELS = 40


def chosen_columns(
    table: RawTable,
    spec: SheetSpec | None,
    options: ReadOptions,
    remembered: Mapping[str, str],
    finished: bool = True,
) -> Match:
    """Until the table is `finished`, a header that the user named may be yet to be made."""
    if spec is None:
        return Match(Layout("", "", ()), {})
    headers = ["" if c.header in options.own else c.written or c.header for c in table.columns]
    cells = [table.data(at) for at in range(len(headers))]
    absent = {name for name, header in options.columns.items() if not header}
    fits, said = [], {}
    for layout in (spec.layout(options.layout),) if options.layout else spec.layouts:
        layout = layout.expanded(len(headers))
        names = {column.name for column in layout.columns}
        told = {n: at for n, at in _told(table, layout, options, finished).items() if n in names}
        match = match_columns(headers, cells, layout, told, absent)
        again = {
            remembered[header]: at
            for at, header in enumerate(headers)
            if remembered.get(header) in names - absent - set(match.roles)
            and at not in match.roles.values()
        }
        if again:
            match = match_columns(headers, cells, layout, again | told, absent)
            match = replace(match, guessed=(*match.guessed, *again))
        fits.append(match)
        said[layout.name] = len(told)
    most = [match for match in fits if said[match.layout.name] == max(said.values())]
    return best_of(most, cells)


def _told(table: RawTable, layout: Layout, options: ReadOptions, finished: bool) -> dict[str, int]:
    wanted = {name: header for name, header in options.columns.items() if header}
    if layout.counts and layout.series and (header := wanted.get(name := layout.counts.column)):
        parts = header.split("+") if find_header(table.headers, header) is None else [header]
        members = (layout.series.member(number).name for number in range(1, len(parts)))
        wanted |= dict(zip((name, *members), map(str.strip, parts), strict=True))
    told: dict[str, int] = {}
    for name, header in wanted.items():
        is_own = any(column.name == name for column in layout.columns)
        if is_own and (finished or find_header(table.headers, header) is not None):
            if (at := table.position(header)) in told.values():
                raise InputError(f"{table.name}: the column {quote(header)} is given two meanings.")
            told[name] = at
    return told


def column_questions(table: RawTable, match: Match, options: ReadOptions) -> Iterator[Question]:
    lacking = match.layout.missing_columns(match.roles)
    if lacking and not options.pivot and (pivot := _pivot_question(table, match)):
        yield pivot
        return
    for spec in match.layout.columns:
        places = match.candidates.get(spec.name, [])
        headers, label = [table.headers[at] for at in places], quote(spec.label)
        option = f"--column {spec.name}=HEADER"
        close = [at for at in places if closeness(table.written[at], spec) > Closeness.WORDS]
        are_rivals = len(close) > 1 and not spec.vague
        if spec in lacking:
            free = [h for at, h in enumerate(table.headers) if at not in match.roles.values()]
            answers = column_answers(spec.name, [*headers, *free])
            text = (
                _could_be(table, places, spec)
                if are_rivals
                else f"No column is recognised as {label}."
            )
            if headers and not are_rivals:
                text += f" It may be {join_words(map(quote, headers), joint='or')}."
            yield Question(text, option, answers, is_lack=True)
        elif headers and (spec.sought or are_rivals):
            answers = column_answers(spec.name, headers, "Neither" if headers[1:] else "No")
            text = _could_be(table, places, spec)
            if not are_rivals:
                text += " Until you say so, the method does without."
            yield Question(text, option, answers, optional=not are_rivals)


def _could_be(table: RawTable, places: list[int], spec: ColumnSpec) -> str:
    def name_column(at: int) -> str:
        header = quote(table.headers[at])
        return header if table.data(at).filled().any() else f"{header} (which is empty)"

    headers, label = join_words(map(name_column, places)), quote(spec.label)
    return f"{headers} could each be {label}." if places[1:] else f"{headers} could be {label}."


def _pivot_question(table: RawTable, match: Match) -> Question | None:
    """For a long table, in which the names of the lacking columns are the labels of another."""
    layout, lacking = match.layout, match.layout.missing_columns(match.roles)
    kinds = [infer_kind(table.data(at)) for at in range(len(table.columns))]
    amounts = [
        at
        for at, header in enumerate(table.headers)
        if kinds[at] == "number" and at not in match.roles.values() and not names_things(header)
    ]
    amounts.sort(key=lambda at: not {"count", "value", "result"} & set(words_in(table.headers[at])))
    for at, header in enumerate(table.headers):
        labels = table.data(at).distinct()
        if not amounts or kinds[at] != "label" or len(labels) > _MOST_LABELS:
            continue
        named = match_headers(labels, layout)
        if found := [labels[named[spec.name]] for spec in lacking if spec.name in named]:
            values = [table.headers[own] for own in amounts]
            return Question(
                f"{join_words(map(quote, found))} stand in the rows of {quote(header)}, and this "
                "method needs a column for each. The table can be pivoted.",
                f"--read pivot={header},{values[0]}",
                {f"Pivot, filling from {own}": {"pivot": (header, own)} for own in values},
                is_lack=True,
            )
    return None
