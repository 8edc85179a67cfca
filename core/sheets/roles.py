"""Choosing a layout for a table, and the part that each column plays, by headers and by cells."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, NumberedColumns, SheetSpec
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import find_year
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import infer_conventions, infer_kind
from crabwise.core.sheets.dates import parse_month
from crabwise.core.sheets.header_words import is_identifier_header, split_header
from crabwise.core.sheets.headers import HeaderMatch, match_headers, rate_header, rate_headers
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions
from crabwise.core.sheets.values import read_column

_MAX_SOAK_DAYS, _ROWS_TO_SAMPLE = 90, 12
_MEASUREMENT_WORDS = {
    "weight",
    "length",
    "width",
    "size",
    "depth",
    "latitude",
    "longitude",
    "sex",
    "area",
}


@dataclass(frozen=True)
class LayoutMatch:
    layout: Layout
    # From the layout's column names to positions among the headers.
    roles: dict[str, int]
    # The names that were guessed from the cells, since no header matched well enough.
    guessed: tuple[str, ...] = ()
    # For names that are not matched, the headers that could be them.
    candidates: dict[str, list[int]] = field(default_factory=dict)


def match_by_headers(headers: Sequence[str], spec: SheetSpec) -> LayoutMatch:
    """The layout that the headers fit best, before any cell has been seen."""
    layouts = (layout.expanded(len(headers)) for layout in spec.layouts)
    return max(
        (LayoutMatch(each, match_headers(headers, each)) for each in layouts), key=_rank_match
    )


def choose_layout(headers: Sequence[str], cells: Sequence[Cells], spec: SheetSpec) -> LayoutMatch:
    return choose_best_match(
        [match_columns(headers, cells, layout) for layout in spec.layouts], cells
    )


def choose_best_match(matches: Sequence[LayoutMatch], cells: Sequence[Cells]) -> LayoutMatch:
    """The match of highest rank.

    A layout of binary occasion columns is passed over if a table of counts fits too, or if a log
    fits and animals repeat, because its many columns would otherwise win.
    """
    plain = [m for m in matches if not (m.layout.series and m.layout.series.binary)]
    fitting = [match.layout for match in plain if match.layout.suits(match.roles)]
    has_counts = any(sum(c.required and c.kind == "count" for c in f.columns) > 1 for f in fitting)

    def repeats_animals(match: LayoutMatch) -> bool:
        names = (cells[at] for name, at in match.roles.items() if match.layout.column(name).unique)
        return any(
            len(set(column.take(column.filled()).texts())) < column.filled().sum()
            for column in names
        )

    contenders = [
        match
        for match in matches
        if match in plain or not (has_counts or (fitting and repeats_animals(match)))
    ]
    return max(contenders, key=_rank_match)


def _rank_match(match: LayoutMatch) -> tuple[int, ...]:
    missing = len(match.layout.missing_columns(match.roles))
    telling = sum(not match.layout.column(name).descriptive for name in match.roles)
    known = telling - len(match.guessed)
    return match.layout.suits(match.roles), not missing, known, -missing


def match_columns(
    headers: Sequence[str],
    cells: Sequence[Cells],
    layout: Layout,
    fixed: Mapping[str, int] | None = None,
    absent: Collection[str] = (),
) -> LayoutMatch:
    """`fixed` has the roles that the user chose, and `absent` those that no column may take."""

    def confirm(at: int, spec: ColumnSpec, fit: HeaderMatch) -> bool:
        if spec.name in absent:
            return False
        if not spec.required and (fit == HeaderMatch.WORDS or (spec.vague and spec.choices)):
            # A looser match must not turn valid rows into bad ones.
            return _measure_readable_share(cells[at], spec) == 1
        is_doubtful = spec.vague or (fit == HeaderMatch.WORDS and spec.kind == "date")
        return not is_doubtful or _measure_readable_share(cells[at], spec) > 0.5

    layout = layout.expanded(len(headers))
    roles = match_headers(headers, layout, fixed, confirm)
    guessed, candidates = [], {}
    for spec in layout.columns:
        if spec.name in roles or spec.name in absent:
            continue
        fits = {
            at: fit
            for at, fit in rate_headers(headers, spec).items()
            if at not in roles.values()
            and (fit > HeaderMatch.PART or not _names_other_quantity(headers[at], spec))
            and (
                (fit > HeaderMatch.WORDS and spec.kind != "label")
                or _measure_readable_share(cells[at], spec) > 0.5
            )
        }
        if spec.guesses and spec.kind != "label":
            fits = {at: fit for at, fit in fits.items() if not _is_row_numbering(cells[at])}
        if spec.kind == "label":
            fits = {at: fit for at, fit in fits.items() if fit == max(fits.values())}
        if spec.kind == "date" and spec.required and not fits:
            free = (at for at in range(len(headers)) if at not in roles.values())
            fits = {at: HeaderMatch.PART for at in free if infer_kind(cells[at]) == "date"}
        if len(fits) == 1 and _is_likely_match(spec, *next(iter(fits.items())), cells, roles):
            roles[spec.name] = next(iter(fits))
            guessed.append(spec.name)
        else:
            candidates[spec.name] = list(fits)
    for spec in layout.columns:
        if spec.precedes and spec.name not in {*roles, *absent}:
            found, doubtful = _match_set_date(spec, layout, headers, cells, roles, fixed or {})
            guessed = [*dict.fromkeys([*guessed, *found])]
            roles, candidates[spec.name] = roles | found, doubtful
    if (series := layout.series) and series.binary and not series.among(fixed or {}):
        roles = _match_binary_columns(series, headers, cells, roles)
    if series and series.by_year and not series.among(fixed or {}):
        roles = _match_year_columns(series, headers, roles)
    unassigned = {
        n: [at for at in ats if at not in roles.values()] for n, ats in candidates.items()
    }
    undecided = {name: ats for name, ats in unassigned.items() if ats and name not in roles}
    return LayoutMatch(layout, roles, tuple(guessed), undecided)


def _match_set_date(
    spec: ColumnSpec,
    layout: Layout,
    headers: Sequence[str],
    cells: Sequence[Cells],
    roles: Mapping[str, int],
    fixed: Mapping[str, int],
) -> tuple[dict[str, int], list[int]]:
    """Of two columns of dates, take the earlier as the day on which the traps were set.

    Returns the roles to assign, and the columns that are only candidates.
    """
    later = roles.get(spec.precedes)
    free = (at for at in range(len(headers)) if at not in roles.values() and headers[at])
    pair = [at for at in free if infer_kind(cells[at]) == "date"] + (
        [] if later is None else [later]
    )
    if len(pair) != 2:
        return {}, []
    soak = read_raw_cells(cells[pair[1]], spec)[0] - read_raw_cells(cells[pair[0]], spec)[0]
    soak = soak[~np.isnan(soak)]
    if not soak.any() or abs(soak).max() > _MAX_SOAK_DAYS or soak.min() < 0 < soak.max():
        return {}, []
    first, last = pair if soak.max() > 0 else pair[::-1]
    # "Date entered" is later too, so a plain "Date" only yields to a header about hauling.
    names_haul_date = rate_header(headers[last], layout.column(spec.precedes)) >= HeaderMatch.WORDS
    names_haul_date |= not {"out", "end"}.isdisjoint(split_header(headers[last]))
    if later is None or (later == first and names_haul_date and spec.precedes not in fixed):
        return {spec.name: first, spec.precedes: last}, []
    names_set_date = not {"set", "shot", "deploy", "in", "start"}.isdisjoint(
        split_header(headers[first])
    )
    return (
        ({spec.name: first}, [])
        if later == last and names_set_date
        else ({}, [first] * (later == last))
    )


def _is_row_numbering(cells: Cells) -> bool:
    return len(cells) > _ROWS_TO_SAMPLE and cells.take(slice(_ROWS_TO_SAMPLE)).texts() == [
        str(n + 1) for n in range(_ROWS_TO_SAMPLE)
    ]


def _names_other_quantity(header: str, spec: ColumnSpec) -> bool:
    """Whether a header with some of a column's words is plainly about something else."""
    if spec.kind == "label":
        return not _MEASUREMENT_WORDS.isdisjoint(split_header(header))
    is_count = spec.kind == "count" or spec.name in ("count", "frequency")
    is_measure = not _MEASUREMENT_WORDS.isdisjoint(
        split_header(header)
    ) and "number" not in split_header(header)
    return is_identifier_header(header) or (
        is_count and (is_measure or split_header(header)[-1] == "number")
    )


def _is_likely_match(
    spec: ColumnSpec, at: int, fit: HeaderMatch, cells: Sequence[Cells], roles: Mapping[str, int]
) -> bool:
    if spec.kind == "date":
        return spec.required and bool(cells[at].filled().any())
    if (
        fit != HeaderMatch.GUESS
        or not spec.likely
        or _measure_readable_share(cells[at], spec) <= 0.5
    ):
        return False
    filled = {name: cells[position].filled() for name, position in roles.items()}
    return spec.likely(read_raw_cells(cells[at], spec)[0], filled)


def read_raw_cells(cells: Cells, spec: ColumnSpec) -> tuple[Array, Array]:
    """Read cells that have no heading yet: their values, and which are unreadable."""
    found = infer_conventions([(cells, spec.kind)], ParseOptions(""))[0]
    parse_options = ParseOptions(found.decimal or ".", found.dates or "dmy")
    return read_column(Column(Heading("", "", parse_options), cells), spec)


def _measure_readable_share(cells: Cells, spec: ColumnSpec) -> float:
    """The share of the filled cells that can be read as this column's kind."""
    if spec.kind == "label":
        return float(infer_kind(cells) != "date")
    return 1 - int(read_raw_cells(cells, spec)[1].sum()) / max(int(cells.filled().sum()), 1)


def _match_binary_columns(
    series: NumberedColumns, headers: Sequence[str], cells: Sequence[Cells], matched: dict[str, int]
) -> dict[str, int]:
    """Assign occasions to columns of 0s and 1s whose headers hold a number or a month.

    The header is checked so that a sex coded as 0 and 1 is not taken for an occasion.
    """
    others = {name: at for name, at in matched.items() if not series.number(name)}
    # Beside whole histories, such columns are covariates.
    if any(set(split_header(header)) & {"history", "ch"} for header in headers):
        return matched
    found = []
    for at, header in enumerate(headers):
        texts = [text.strip() for text in cells[at].take(slice(200)).texts() if text.strip()]
        is_binary = 2 * sum(text in ("0", "1", "0.0", "1.0") for text in texts) > len(texts)
        is_dated = any(map(str.isdigit, header)) or bool(parse_month(header))
        if at not in others.values() and ((is_binary and is_dated) or at in matched.values()):
            found.append(at)
    return others | {series.member(number).name: at for number, at in enumerate(found, 1)}


def _match_year_columns(
    series: NumberedColumns, headers: Sequence[str], matched: dict[str, int]
) -> dict[str, int]:
    years = {at: year for at, header in enumerate(headers) if (year := find_year(header))}
    others = {name: at for name, at in matched.items() if not series.number(name)}
    if not (found := sorted(years.keys() - others.values(), key=years.__getitem__)):
        return matched
    return others | {series.member(number).name: at for number, at in enumerate(found, 1)}
