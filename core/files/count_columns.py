"""Counts that a file does not call a count: a column for each sex, year or kind of animal."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Counts
from crabwise.core.files.grid import ReadOptions
from crabwise.core.files.questions import Answer, Question
from crabwise.core.files.raw_table import RawColumn, RawTable
from crabwise.core.sheets import dates
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.header_words import names_things, words_in
from crabwise.core.sheets.headers import TIERS, split_unit
from crabwise.core.sheets.roles import Match, values_in
from crabwise.core.sheets.units import unit_named
from crabwise.core.words import is_year, listed, quoted

_AMOUNT = ColumnSpec("", "", "number", low=0)
_SEXES = {
    "male": {"m", "male", "males", "machos", "macho"},
    "female": {"f", "female", "females", "hembras", "hembra"},
    "unknown": {"u", "unknown", "unsexed", "juvenile", "juveniles", "indet", "undetermined"},
}
_IDLE = {"number", "count", "frequency", "catch", "caught", "measured", "animals", "total"}
_TOTALS = {"total", "sum", "all", "both", "combined"}
# Whole numbers that are no catch.
_NOT_COUNTS = {"time", "depth", "weight", "temperature", "salinity", "length", "width", "%", "pair"}


def columns_to_stack(table: RawTable, match: Match, options: ReadOptions) -> list[int]:
    """Those that the user named, or those whose headers are plainly sexes, years or dates."""
    counts = match.layout.counts
    if not counts or not counts.by:
        return []
    if options.stack is not None:
        return [table.position(header) for header in options.stack]
    if counts.column in options.columns or (counts.along and counts.along not in match.roles):
        return []
    free = [at for at in _free(table, match, options) if _are_amounts(table, at)]
    told = [at for at in free if _is_told(table.headers[at], counts, match)]
    if counts.column in match.roles and match.roles[counts.column] not in told:
        is_total = set(words_in(table.headers[match.roles[counts.column]])) & _TOTALS
        return told if is_total and told[1:] else []
    # Males and Females may be all that there is, but one year's column may be anything.
    return told if told[1:] or (told and _runs_down(table, match, counts)) else []


def _free(table: RawTable, match: Match, options: ReadOptions) -> list[int]:
    guessed = {match.roles[name] for name in match.guessed}
    taken = set(match.roles.values()) - guessed
    return [at for at, h in enumerate(table.headers) if at not in taken and h not in options.own]


def _are_amounts(table: RawTable, at: int, whole: bool = False) -> bool:
    values, unreadable = values_in(table.data(at), _AMOUNT)
    known = values[~np.isnan(values)]
    return len(known) > 4 * unreadable.sum() and not (whole and (known % 1).any())


def _groups_in(header: str) -> tuple[str, str]:
    """The sex that a header names, and whatever else it says."""
    if dates.readings(header) or re.fullmatch(r"[0-9]{4}-[0-9]{2}", header):
        return "", header
    # R puts an X before a header that starts with a digit.
    words = [w for w in words_in(re.sub(r"^X(?=[0-9])", "", header)) if w not in _IDLE]
    sexes = [sex for sex, names in _SEXES.items() if names & set(words)]
    if len(sexes) != 1:
        return "", re.sub(r"^X(?=[0-9])", "", header)
    return sexes[0], " ".join(word for word in words if word not in _SEXES[sexes[0]])


def _is_told(header: str, counts: Counts, match: Match) -> bool:
    sex, rest = _groups_in(header)
    if sex and ("sex" not in counts.by or "sex" in match.roles):
        return False
    rest = rest.rpartition(TIERS)[2]
    is_time = (
        is_year(rest)
        or dates.readings(rest)
        or re.fullmatch(r"[0-9]{4}[-.][0-9]{2}(?:\.[0-9]{2})?", rest)
        or dates.month_named(re.sub(r"[\W0-9_]", "", rest))
    )
    return bool(is_time and counts.along) if rest else bool(sex)


def _runs_down(table: RawTable, match: Match, counts: Counts) -> bool:
    """Whether the sizes are the classes of a table: evenly spaced, and each there once."""
    if counts.along not in match.roles:
        return False
    sizes = values_in(table.data(match.roles[counts.along]), _AMOUNT)[0]
    steps = np.diff(sizes[~np.isnan(sizes)])
    step = np.median(steps) if len(steps) > 3 else 0
    return bool(step) and bool(np.isclose(steps, step).mean() > 0.7)


def stacked(
    table: RawTable, places: Sequence[int], match: Match
) -> tuple[RawTable, dict[str, str]]:
    """A row for each cell of those columns; and the headers of the columns that this makes."""
    counts, layout = match.layout.counts, match.layout
    assert counts
    headers = [table.headers[at] for at in places]
    sexes, others = zip(*map(_groups_in, headers), strict=True)
    if "sex" not in counts.by or "sex" in match.roles:
        sexes, others = ("",) * len(places), tuple(headers)
    cells = reduce(Cells.joined, (table.columns[at].cells for at in places))
    # A blank among sizes is a class with none in it. In a trap record it is a missing count.
    kept = np.flatnonzero(cells.filled()) if counts.along else np.arange(len(cells))
    which, rows = np.divmod(kept, len(table))
    order = np.arange(len(kept)) if counts.along else np.argsort(rows, kind="stable")
    kept, which, rows = kept[order], which[order], rows[order]

    made = {counts.column: (layout.column(counts.column).label, cells.take(kept))}
    if any(sexes):
        made["sex"] = ("Sex", Cells.of(sexes).take(which))
    if any(others):
        years = all(map(is_year, others))
        fitting = [
            n for n in counts.by if n != "sex" and (years or layout.column(n).kind == "label")
        ]
        name = next((name for name in fitting if name not in match.roles), "")
        made[name] = ("Year" if years else "Group", Cells.of(others).take(which))
    totals = [
        at
        for at, header in enumerate(table.headers)
        if at not in places
        and set(words_in(header)) & _TOTALS
        and not set(words_in(header)) - _TOTALS - _IDLE
    ]
    long = table.take(rows)
    long = long.holding(
        [
            *(column for at, column in enumerate(long.columns) if at not in (*places, *totals)),
            *(RawColumn(*column) for column in made.values()),
        ]
    )
    said = f"{listed(map(quoted, headers))} were read as counts, and stacked in one column."
    if totals:
        said += f" {listed(quoted(table.headers[at]) for at in totals)} was left out, as their sum."
    roles = dict(zip(made, long.headers[-len(made) :], strict=True))
    return long.noting(said), {name: header for name, header in roles.items() if name}


def count_questions(table: RawTable, match: Match, options: ReadOptions) -> Iterator[Question]:
    """For a table whose rows would otherwise each be taken for one animal."""
    counts = match.layout.counts
    if not counts or match.layout.lacking(match.roles):
        return
    name = counts.column
    if name in match.roles:
        yield from _more_to_add(table, match, options)
        return
    if name in options.columns or options.stack is not None:
        return
    single: dict[str, Answer] = {"Each row is one animal": {"columns": {name: ""}}}
    if counts.along and _runs_down(table, match, counts):
        places = [at for at in _free(table, match, options) if _may_count(table, at, whole=False)]
        headers = [table.headers[at] for at in places]
        answers: dict[str, Answer] = {h: {"columns": {name: h}} for h in headers}
        if len(places) > 1 and counts.by:
            answers = {"All of them, as groups": {"stack": tuple(headers)}} | answers
        stack = f", or --read stack={','.join(headers[:2])}… for several" * bool(headers[1:])
        if places:
            yield Question(
                f"The sizes run down in even steps, so {listed(map(quoted, headers), joint='or')} "
                "may hold the number at each.",
                f"--column {name}=HEADER{stack}; or --column {name}= if each row is one animal",
                answers | single,
            )
    elif counts.of_one_animal and not any(
        table.columns[match.roles[own]].cells.filled().any()
        for own in counts.of_one_animal
        if own in match.roles
    ):
        named = match.candidates.get(name, [])
        places = [at for at in _free(table, match, options) if _may_count(table, at)]
        headers = [table.headers[at] for at in dict.fromkeys([*named, *places])]
        if headers:
            yield Question(
                "The rows have no tags or sizes, so each may be a haul or a kind of animal. Which "
                f"column holds the count? It could be {listed(map(quoted, headers), joint='or')}.",
                f"--column {name}=HEADER, or {name}=A+B to add several; or --column {name}= if "
                "each row is one animal",
                {header: {"columns": {name: header}} for header in headers} | single,
            )


def _more_to_add(table: RawTable, match: Match, options: ReadOptions) -> Iterator[Question]:
    counts, series = match.layout.counts, match.layout.series
    if counts and series and options.columns.get(counts.column):
        added = [counts.column, *series.among(match.roles)]
        name = series.member(max(map(series.number, added)) + 1).name
        others = [table.headers[at] for at in _free(table, match, options) if _may_count(table, at)]
        if others:
            yield Question(
                f"The count is {' + '.join(quoted(table.headers[match.roles[n]]) for n in added)}. "
                "Another column can be added to it.",
                "",
                {f"Add {header}": {"columns": {name: header}} for header in others},
                optional=True,
            )


def _may_count(table: RawTable, at: int, whole: bool = True) -> bool:
    header = table.headers[at]
    words = words_in(header)
    is_other = words[:1] != ("number",) and (names_things(header) or _NOT_COUNTS & set(words))
    if is_other or unit_named(split_unit(header)[1]) or not _are_amounts(table, at, whole):
        return False
    values = values_in(table.data(at), _AMOUNT)[0]
    # Row numbers count up.
    return len(values) < 4 or not (np.diff(values) == 1).all()
