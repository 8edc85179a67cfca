"""Choosing a layout for a table, and the part that each column plays, by headers and by cells."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, NumberedColumns, SheetSpec
from crabwise.core.common.arrays import Array
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import infer_conventions, infer_kind
from crabwise.core.sheets.dates import month_named
from crabwise.core.sheets.header_words import names_things, words_in
from crabwise.core.sheets.headers import Closeness, closeness, match_headers
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions
from crabwise.core.sheets.values import read_column

_LONGEST_SOAK, _FEW = 90, 12
_MEASURES = {"weight", "length", "width", "size", "depth", "latitude", "longitude", "sex", "area"}


@dataclass(frozen=True)
class Match:
    layout: Layout
    # From the layout's column names to positions among the headers.
    roles: dict[str, int]
    # The names that were only settled by what their cells hold.
    guessed: tuple[str, ...] = ()
    # For names that are not matched, the headers that could be them.
    candidates: dict[str, list[int]] = field(default_factory=dict)


def match_by_headers(headers: Sequence[str], spec: SheetSpec) -> Match:
    """The layout that the headers fit best, before any cell has been seen."""
    layouts = (layout.expanded(len(headers)) for layout in spec.layouts)
    return max((Match(each, match_headers(headers, each)) for each in layouts), key=_rank)


def best_match(headers: Sequence[str], cells: Sequence[Cells], spec: SheetSpec) -> Match:
    return best_of([match_columns(headers, cells, layout) for layout in spec.layouts], cells)


def best_of(matches: Sequence[Match], cells: Sequence[Cells]) -> Match:
    """Many columns of 0s and 1s must not outvote the table of counts or the log that has them."""
    plain = [m for m in matches if not (m.layout.series and m.layout.series.binary)]
    fitting = [match.layout for match in plain if match.layout.suits(match.roles)]
    has_counts = any(sum(c.required and c.kind == "count" for c in f.columns) > 1 for f in fitting)

    def repeats_animals(match: Match) -> bool:
        names = (cells[at] for name, at in match.roles.items() if match.layout.column(name).unique)
        return any(len(set(own.take(own.filled()).texts())) < own.filled().sum() for own in names)

    contenders = [
        match
        for match in matches
        if match in plain or not (has_counts or (fitting and repeats_animals(match)))
    ]
    return max(contenders, key=_rank)


def _rank(match: Match) -> tuple[int, ...]:
    lacking = len(match.layout.missing_columns(match.roles))
    known = len(match.roles) - len(match.guessed)
    return match.layout.suits(match.roles), not lacking, known, -lacking


def match_columns(
    headers: Sequence[str],
    cells: Sequence[Cells],
    layout: Layout,
    fixed: Mapping[str, int] | None = None,
    absent: Collection[str] = (),
) -> Match:
    """`fixed` is what the user has said, and `absent` the names that they say no column has."""

    def evidence(at: int, spec: ColumnSpec, fit: Closeness) -> bool:
        if spec.name in absent:
            return False
        if not spec.required and (fit == Closeness.WORDS or (spec.vague and spec.choices)):
            # A looser match must not turn sound rows into bad ones.
            return _readable(cells[at], spec) == 1
        is_doubtful = spec.vague or (fit == Closeness.WORDS and spec.kind == "date")
        return not is_doubtful or _readable(cells[at], spec) > 0.5

    layout = layout.expanded(len(headers))
    roles = match_headers(headers, layout, fixed, evidence)
    guessed, candidates = [], {}
    for spec in layout.columns:
        if spec.name in roles or spec.name in absent:
            continue
        fits = {
            at: fit
            for at, header in enumerate(headers)
            if at not in roles.values()
            and (fit := closeness(header, spec))
            and (fit > Closeness.PART or not _is_another(header, spec))
            and (
                (fit > Closeness.WORDS and spec.kind != "label") or _readable(cells[at], spec) > 0.5
            )
        }
        if spec.guesses and spec.kind != "label":
            fits = {at: fit for at, fit in fits.items() if not _numbers_rows(cells[at])}
        if spec.kind == "label":
            fits = {at: fit for at, fit in fits.items() if fit == max(fits.values())}
        if spec.kind == "date" and spec.required and not fits:
            free = (at for at in range(len(headers)) if at not in roles.values())
            fits = {at: Closeness.PART for at in free if infer_kind(cells[at]) == "date"}
        if len(fits) == 1 and _is_likely(spec, *next(iter(fits.items())), cells, roles):
            roles[spec.name] = next(iter(fits))
            guessed.append(spec.name)
        else:
            candidates[spec.name] = list(fits)
    for spec in layout.columns:
        if spec.precedes and spec.name not in {*roles, *absent}:
            found, doubtful = _earlier_date(spec, layout, headers, cells, roles, fixed or {})
            guessed = [*dict.fromkeys([*guessed, *found])]
            roles, candidates[spec.name] = roles | found, doubtful
    if (series := layout.series) and series.binary and not series.among(fixed or {}):
        roles = _with_binary_columns(series, headers, cells, roles)
    free_ones = {n: [at for at in ats if at not in roles.values()] for n, ats in candidates.items()}
    open_ones = {name: ats for name, ats in free_ones.items() if ats and name not in roles}
    return Match(layout, roles, tuple(guessed), open_ones)


def _earlier_date(
    spec: ColumnSpec,
    layout: Layout,
    headers: Sequence[str],
    cells: Sequence[Cells],
    roles: Mapping[str, int],
    fixed: Mapping[str, int],
) -> tuple[dict[str, int], list[int]]:
    """Of two columns of dates, the earlier may be the setting: their roles, or a candidate."""
    own = roles.get(spec.precedes)
    free = (at for at in range(len(headers)) if at not in roles.values() and headers[at])
    pair = [at for at in free if infer_kind(cells[at]) == "date"] + ([] if own is None else [own])
    if len(pair) != 2:
        return {}, []
    soak = values_in(cells[pair[1]], spec)[0] - values_in(cells[pair[0]], spec)[0]
    soak = soak[~np.isnan(soak)]
    if not soak.any() or abs(soak).max() > _LONGEST_SOAK or soak.min() < 0 < soak.max():
        return {}, []
    first, last = pair if soak.max() > 0 else pair[::-1]
    # "Date entered" is later too, so a plain "Date" only gives way to a header that says more.
    is_said = closeness(headers[last], layout.column(spec.precedes)) >= Closeness.WORDS
    is_said |= not {"out", "end"}.isdisjoint(words_in(headers[last]))
    if own is None or (own == first and is_said and spec.precedes not in fixed):
        return {spec.name: first, spec.precedes: last}, []
    is_set = not {"set", "shot", "deploy", "in", "start"}.isdisjoint(words_in(headers[first]))
    return ({spec.name: first}, []) if own == last and is_set else ({}, [first] * (own == last))


def _numbers_rows(cells: Cells) -> bool:
    return len(cells) > _FEW and cells.take(slice(_FEW)).texts() == [
        str(n + 1) for n in range(_FEW)
    ]


def _is_another(header: str, spec: ColumnSpec) -> bool:
    """Whether a header with some of a column's words is plainly about something else."""
    if spec.kind == "label":
        return not _MEASURES.isdisjoint(words_in(header))
    is_count = spec.kind == "count" or spec.name in ("count", "frequency")
    is_measure = not _MEASURES.isdisjoint(words_in(header)) and "number" not in words_in(header)
    return names_things(header) or (is_count and (is_measure or words_in(header)[-1] == "number"))


def _is_likely(
    spec: ColumnSpec, at: int, fit: Closeness, cells: Sequence[Cells], roles: Mapping[str, int]
) -> bool:
    if spec.kind == "date":
        return spec.required and bool(cells[at].filled().any())
    if fit != Closeness.GUESS or not spec.likely or _readable(cells[at], spec) <= 0.5:
        return False
    filled = {name: cells[held].filled() for name, held in roles.items()}
    return spec.likely(values_in(cells[at], spec)[0], filled)


def values_in(cells: Cells, spec: ColumnSpec) -> tuple[Array, Array]:
    """A first reading of cells that have no heading yet: their values, and which are unreadable."""
    found = infer_conventions([(cells, spec.kind)], ParseOptions(""))[0]
    reading = ParseOptions(found.decimal or ".", found.dates or "dmy")
    return read_column(Column(Heading("", "", reading), cells), spec)


def _readable(cells: Cells, spec: ColumnSpec) -> float:
    """The share of the filled cells that could be this column's."""
    if spec.kind == "label":
        return float(infer_kind(cells) != "date")
    return 1 - int(values_in(cells, spec)[1].sum()) / max(int(cells.filled().sum()), 1)


def _with_binary_columns(
    series: NumberedColumns, headers: Sequence[str], cells: Sequence[Cells], matched: dict[str, int]
) -> dict[str, int]:
    """Columns of 0s and 1s whose headers hold a number or a month: not a sex coded that way."""
    others = {name: at for name, at in matched.items() if not series.number(name)}
    # Beside whole histories, such columns are covariates.
    if any(set(words_in(header)) & {"history", "ch"} for header in headers):
        return matched
    found = []
    for at, header in enumerate(headers):
        texts = [text.strip() for text in cells[at].take(slice(200)).texts() if text.strip()]
        is_binary = 2 * sum(text in ("0", "1", "0.0", "1.0") for text in texts) > len(texts)
        is_dated = any(map(str.isdigit, header)) or bool(month_named(header))
        if at not in others.values() and ((is_binary and is_dated) or at in matched.values()):
            found.append(at)
    return others | {series.member(number).name: at for number, at in enumerate(found, 1)}
